"""Dense factorizations, and the spanning tree of a set of eigenvalues."""

import numpy as np

from jcf_reference.arrays import Indices, Matrix, Vector


def qr(A: Matrix, complete: bool) -> tuple[Matrix, Matrix]:
    """Q and R in A = Q R. Q is square if `complete`, and otherwise no wider than A."""
    Q, R = np.linalg.qr(A, mode="complete" if complete else "reduced")
    return Q, R


def spanning_tree(z: Vector) -> Indices:
    """The edges (i, j) of a minimum spanning tree of points in the plane, by Prim's method."""
    outside = np.ones(len(z), dtype=bool)
    distance = np.full(len(z), np.inf)
    parent = np.zeros(len(z), dtype=np.intp)
    edges, newest = [], 0
    for _ in range(len(z) - 1):
        outside[newest] = False
        closer = abs(z - z[newest]) < distance
        distance[closer], parent[closer] = abs(z - z[newest])[closer], newest
        newest = int(np.argmin(np.where(outside, distance, np.inf)))
        edges.append((parent[newest], newest))
    return np.array(edges, dtype=np.intp).reshape(-1, 2)

"""QR factorization, balancing, and the spanning tree of a set of eigenvalues."""

import math

import numpy as np

from jcf_reference.arrays import Indices, Matrix, Vector

WORTHWHILE = 0.95  # as in LAPACK: scale a row and column only to gain at least 5%


def qr(A: Matrix, complete: bool) -> tuple[Matrix, Matrix]:
    """Q and R in A = Q R. Q is square if `complete`, and otherwise no wider than A."""
    Q, R = np.linalg.qr(A, mode="complete" if complete else "reduced")
    return Q, R


def triangular_factor(A: Matrix) -> Matrix:
    """The R of A = Q R alone."""
    return np.asarray(np.linalg.qr(A, mode="r"))


def balance(A: Matrix) -> Indices:
    """Exponents e such that D⁻¹ A D, with D = diag(2^e), has rows and columns of like norms."""
    A, exponents = abs(A), np.zeros(len(A), dtype=np.intp)
    changed = True
    while changed:  # each change lowers the norm by a fixed share, so this ends
        changed = False
        for i in range(len(A)):
            column, row = math.hypot(*A[:, i]), math.hypot(*A[i])
            if not (column and row):
                continue
            e = round((math.log2(row) - math.log2(column)) / 2)
            if math.ldexp(column, e) + math.ldexp(row, -e) < WORTHWHILE * (column + row):
                diagonal = A[i, i]
                A[i, i] = 0
                A[:, i], A[i], A[i, i] = np.ldexp(A[:, i], e), np.ldexp(A[i], -e), diagonal
                exponents[i] += e
                changed = True
    return exponents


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

"""For `forms.clusters`: the spanning tree of the eigenvalues, and the level of each edge."""

import numpy as np

from jcf_reference.core.arrays import Indices, Matrix, Vector, fixed_start
from jcf_reference.core.kernels.triangular import inverse_iteration

DISC_MARGIN = 10  # the discs are first-order estimates, so test well beyond their edge
STEPS = 2  # of inverse iteration: σ_min is wanted to a small factor only
MERGE_MARGIN = 2  # that factor; an edge too many costs only time
HOPELESS = 1e4  # times ε: a first step is not this far above σ_min, so no second one follows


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


def merge_levels(T: Matrix, edges: Indices, conditions: Vector, epsilon: float) -> Vector:
    """For each edge the least perturbation of T that merges its ends, or infinity beyond ε.

    We test an edge if the first-order discs of its ends meet, or if it is next to one that merges:
    a well-conditioned eigenvalue has a small disc even deep inside the ring of a defective one.
    """
    z = T.diagonal()
    lengths = abs(z[edges[:, 0]] - z[edges[:, 1]])
    waiting = lengths / 2 <= DISC_MARGIN * epsilon * conditions[edges].sum(axis=1)
    levels, tested = np.full(len(edges), np.inf), np.zeros(len(edges), dtype=bool)
    while waiting.any():
        for edge in np.flatnonzero(waiting):
            i, j = edges[edge]
            levels[edge] = merge_level(T, z[i], z[j], epsilon)
        tested |= waiting
        waiting = np.isin(edges, edges[levels <= epsilon]).any(axis=1) & ~tested
    return levels


def merge_level(T: Matrix, a: complex, b: complex, epsilon: float) -> float:
    """About σ_min(T − zI) halfway between two eigenvalues, or infinity if that exceeds ε."""
    level, vector = abs(a - b) / 2, fixed_start(len(T))
    for step in range(STEPS):
        if level > epsilon and (not step or level <= HOPELESS * epsilon):
            sigma, vector = inverse_iteration(T, vector, 1, (a + b) / 2)
            level = sigma / MERGE_MARGIN
    return level if level <= epsilon else np.inf

"""Wilkinson's distance: the nearest matrix in which two eigenvalues meet."""

import math
from itertools import islice

import numpy as np

from jcf_reference.beyond.nearest.limits import Tolerance
from jcf_reference.beyond.nearest.polish import Iterate, Polish
from jcf_reference.beyond.nearest.prescribed import MOST_STEPS
from jcf_reference.core.arrays import EPS, Matrix, Vector, norm
from jcf_reference.core.characteristics import Eigenvalue
from jcf_reference.core.forms.clusters import condition_numbers
from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.forms.schur import Schur
from jcf_reference.core.kernels import Kernels
from jcf_reference.core.work import WorkLimit

ALL_DIGITS = 1 - 1e-12  # of the distance: a step that leaves more of it is the last


def nearest_double(problem: Problem) -> tuple[Iterate, bool]:
    """The nearest over all pairs that may meet first, and whether the work sufficed for them."""
    kernels, A = problem.kernels, problem.A.astype(complex)
    Z, T = (M.astype(complex) for M in kernels.triangularize(*problem.schur))
    z, conditions, (i, j) = T.diagonal(), condition_numbers(kernels, T), np.triu_indices(len(A), 1)
    first_order = abs(z[i] - z[j]) / (conditions[i] + conditions[j])
    work, order = WorkLimit.of(len(A), math.inf), first_order.argsort(kind="stable").tolist()
    best = meeting_of(kernels, A, Schur(Z, T), [i[order[0]], j[order[0]]], work)
    for k in islice(order, 1, None):
        # Each eigenvalue stays in a disc of n times its first-order radius, by Bauer and Fike.
        if first_order[k] / len(A) >= best.distance or best.distance <= EPS * norm(A):
            break
        if work.exhausted:
            return best, False
        found = meeting_of(kernels, A, Schur(Z, T), [i[k], j[k]], work)
        best = min(best, found, key=lambda each: each.distance)
    return best, not work.exhausted


def meeting_of(
    kernels: Kernels, A: Matrix, schur: Schur, pair: list[int], work: WorkLimit
) -> Iterate:
    """Swap two eigenvalues to the top, let them meet in their 2×2 block, and refine that in A."""
    Z, T = kernels.reorder(*schur, np.isin(np.arange(len(A)), pair))
    Z[:, :2] = Z[:, :2] @ kernels.qr(double_eigenvector(T[:2, :2])[:, None], True)[0]
    polish = Polish(kernels, A, Tolerance.of(A, math.inf), work)
    return polish.run(Z, (Eigenvalue(T[:2, :2].trace() / 2, (1, 1)),), ALL_DIGITS, MOST_STEPS)


def double_eigenvector(W: Matrix) -> Vector:
    """That of the defective matrix nearest to a triangular W of order 2: vᴴ W v is the mean."""
    half, link = (W[0, 0] - W[1, 1]) / 2, W[0, 1]
    if not half:
        return np.array([1, 0j])
    tangent = 2 * abs(half) / (abs(link) + math.hypot(abs(link), 2 * abs(half)))
    return np.array([1, -tangent * np.exp(1j * (np.angle(half) - np.angle(link)))])

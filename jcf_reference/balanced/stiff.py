"""Slow rates that a fast diagonal block hides. No diagonal similarity brings them out."""

import numpy as np

from jcf_reference.arrays import EPS, Matrix, norm
from jcf_reference.balanced.blocks import BlockForm
from jcf_reference.balanced.solution import BlockSolution
from jcf_reference.drivers.solution import Solution
from jcf_reference.inputs import DOUBLE_TOL

LEADING = 1e-3  # two numbers that differ by more than this share differ in their leading digits
SMALL = DOUBLE_TOL**0.5  # beside the largest entry: a product of two such entries counts as noise
BEYOND_ROUNDING = 4 * EPS  # the backward error of one computed eigenvalue stays below this


def is_even(A: Matrix) -> bool:
    """Whether in each row and each column, most entries are neither zero nor small."""
    moduli = abs(A)
    large = moduli > SMALL * moduli.max(initial=0)
    return bool(2 * np.minimum(large.sum(axis=0), large.sum(axis=1)).min(initial=len(A)) > len(A))


def merges_slow_rates(solution: Solution, tol: float) -> bool:
    """Whether a block with small entries has a multiple eigenvalue with few digits above tol."""
    A, multiple = solution.problem.A, [sum(segre) > 1 for segre in solution.segre]
    if not (LEADING * abs(solution.eigenvalues[multiple]) <= tol * norm(A)).any():
        return False
    moduli = abs(A[A != 0])
    return bool(moduli.size and moduli.min() <= SMALL * moduli.max()) and not is_even(A)


def hides_a_leak(apart: BlockForm, answer: BlockSolution, tol: float) -> bool:
    """Whether a block has joined a chain at 0, though it was clear of 0 by more than rounding.

    A fast equilibrium that leaks slowly into a sink looks like that.
    """
    zeros = [i for i in answer.chains if answer.eigenvalues[i] == 0 and answer.segre[i][0] > 1]
    if tol > DOUBLE_TOL or not zeros:
        return False
    small = abs(apart.values) <= BEYOND_ROUNDING * apart.sizes * apart.conditions
    return not set(apart.owners[answer.labels == zeros[0]]) <= set(apart.owners[small])

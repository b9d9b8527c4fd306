"""Which eigenvalue counts as zero, for the Drazin inverse and for negative powers."""

import numpy as np

from jcf_reference.arrays import ROUNDING, is_real, norm
from jcf_reference.certified.pinned import pinned
from jcf_reference.decomposition.solution import Solution
from jcf_reference.functions.spectral import Staircase

FIRST_ORDER_MARGIN = 10  # the bound (44) is of first order, so test well beyond it


def zero_eigenvalue(solution: Solution, tol: float) -> int | None:
    """The eigenvalue that is exactly 0 in a matrix of this structure within `tol`, if any.

    We take the least: a second one at 0 would merge with it, into another structure.
    """
    A, error = solution.problem.A, solution.backward_error()
    allowed, moduli = max(tol, error) + ROUNDING, abs(solution.eigenvalues)
    if not len(A) or np.linalg.norm(A, -2) > allowed * norm(A):
        return None  # no singular matrix is so near
    form = Staircase.of(solution)
    for i in moduli.argsort().tolist():
        if is_real(A) and solution.eigenvalues[i].imag:
            continue  # it would meet its conjugate
        if moduli[i] * sum(solution.segre[i]) ** 0.5 <= (allowed - error) * norm(A):
            return i  # just clear its part of the diagonal of T
        reach = FIRST_ORDER_MARGIN * form.projector_norm(i) * allowed * norm(A)
        if moduli[i] <= reach and pinned(solution, {i: 0.0}).backward_error() <= allowed:
            return i
    return None

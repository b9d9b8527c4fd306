"""Which eigenvalue counts as zero, for the Drazin inverse and for negative powers."""

import numpy as np

from jcf_reference.beyond.conditioning.subspaces import Subspaces
from jcf_reference.beyond.default import nearest_form
from jcf_reference.beyond.diagnosis.scale import is_filled_with_noise, is_well_scaled
from jcf_reference.beyond.nearest.prescribed import pin_eigenvalues
from jcf_reference.beyond.scaling.method import solve_balanced
from jcf_reference.beyond.scaling.similarity import Scaling, rounding_levels
from jcf_reference.core.arrays import ROUNDING, is_real, norm
from jcf_reference.core.forms.block import DiagonalBlock
from jcf_reference.core.forms.solution import Solution
from jcf_reference.core.work import WorkLimit

FIRST_ORDER_MARGIN = 10  # the bound (44) is of first order, so test well beyond it


def zero_eigenvalue(solution: Solution, tol: float) -> int | None:
    """The eigenvalue that is 0, or else the least that is so within the tol of its one block."""
    zeros = np.flatnonzero(solution.eigenvalues == 0).tolist()
    for block, numbers in () if zeros else solution.numbered_blocks:
        i = zero_in_block(block, tol)
        if i is not None and sum(block.segre[i]) == sum(solution.segre[numbers[i]]):
            zeros.append(int(numbers[i]))
    return min(zeros, key=lambda i: abs(solution.eigenvalues[i]), default=None)


def zero_in_block(block: DiagonalBlock, tol: float) -> int | None:
    """The eigenvalue that is exactly 0 in a matrix of this structure within `tol`, if any.

    We take the least: a second one at 0 would merge with it, into another structure.
    """
    A, error = block.problem.A, block.decomposition.backward_error()
    allowed, moduli = max(tol, error) + ROUNDING, abs(block.eigenvalues)
    if not len(A) or np.linalg.norm(A, -2) > allowed * norm(A):
        return None  # no singular matrix is so near
    form = Subspaces.of(block)
    for i in moduli.argsort().tolist():
        if is_real(A) and block.eigenvalues[i].imag:
            continue  # it would meet its conjugate
        if moduli[i] * sum(block.segre[i]) ** 0.5 <= (allowed - error) * norm(A):
            return i  # just clear its part of the diagonal of T
        reach = FIRST_ORDER_MARGIN * form.projector_norm(i) * allowed * norm(A)
        if moduli[i] <= reach and pin_eigenvalues(block, {i: 0.0}).backward_error() <= allowed:
            return i
    return None


def balancing_keeps(solution: Solution, i: int, tol: float) -> bool:
    """Whether eigenvalue i, which counts as 0 within tol, would not with ``balance=True``."""
    kernels, A = solution.problem.kernels, solution.problem.A
    if solution.exact_zeros or is_well_scaled(A) or is_filled_with_noise(A, tol):
        return False
    if abs(solution.eigenvalues[i]) <= rounding_levels(solution)[i]:
        return False
    try:
        balanced = solve_balanced(Scaling.of(kernels, A), tol, nearest_form, WorkLimit.of(len(A)))
    except (OverflowError, np.linalg.LinAlgError):
        return False
    return zero_eigenvalue(balanced, tol) is None

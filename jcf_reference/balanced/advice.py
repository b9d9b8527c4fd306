"""Warnings about scale. Each piece of advice in them has been tried on the matrix."""

import numpy as np

from jcf_reference.arrays import DOUBLE_TOL, SMALLEST_TOL, Matrix, norm, times_power_of_two
from jcf_reference.balanced.functions import BlockNeighbourhood
from jcf_reference.balanced.levels import rounding_levels
from jcf_reference.balanced.method import Balanced, solve_balanced
from jcf_reference.balanced.scaling import BADLY_SCALED, Scaling
from jcf_reference.balanced.solution import BlockSolution
from jcf_reference.balanced.stiff import (
    LEADING,
    SMALL,
    is_dense,
    merges_slow_rates,
    with_slowest_rate,
)
from jcf_reference.certified.method import certified_decomposition
from jcf_reference.decomposition.solution import Solution
from jcf_reference.exact.opinion import Opinion

SCALING_MATTERS = (
    "this answer takes the zeros and small entries of A for noise, as tol is relative to its"
    " norm. If they are accurate, use balance=True, which gives {}"
)
STIFF = "eigenvalues have merged that may differ by a rate far below the fastest of A: "
RESOLVED = STIFF + f"balance=True with tol={SMALLEST_TOL:g} tells them apart"
UNRESOLVED = STIFF + "no option tells them apart in double precision"


def balanced_doubts(scaling: Scaling, found: Balanced, tol: float) -> tuple[str, ...]:
    """The warnings of ``balance=True``."""
    return (stiff_advice(scaling, tol),) if found.stiff else found.doubts


def default_doubts(
    A: Matrix, solution: Solution, tol: float, opinion: Opinion | None
) -> tuple[str, ...]:
    """The warnings of the default call. Cheap tests first, and then the balanced answer itself.

    The doubts of the search lapse if balancing changes the answer. They also lapse if it confirms
    the answer, unless the user has declared errors above rounding, which may fill the zeros.
    """
    doubts = solution.decomposition.doubts
    if opinion and opinion.agrees and not doubts and has_sure_digits(solution, tol, opinion):
        return ()
    if len(A) < 2 or is_well_scaled(solution.problem.A) or is_well_separated(solution, tol):
        return doubts
    if is_filled_with_noise(solution.problem.A, tol):
        return doubts
    scaling = Scaling.of(solution.problem.kernels, A)
    if scaling.is_mild and not (
        merges_slow_rates(solution, tol) or with_slowest_rate(solution, tol)
    ):
        return doubts
    try:
        other = solve_balanced(scaling, tol, certified_decomposition)
    except (OverflowError, np.linalg.LinAlgError):
        return doubts  # then balance=True is no advice
    change = difference(solution, other.answer, tol)
    found = [SCALING_MATTERS.format(change)] if change else []
    if other.stiff:
        found.append(stiff_advice(scaling, tol))
    return tuple(found) or (doubts if other.doubts or tol > DOUBLE_TOL else ())


def has_sure_digits(solution: Solution, tol: float, opinion: Opinion) -> bool:
    """Whether no eigenvalue of exact blocks is so small that its leading digits may be wrong.

    Rounding moves a simple one by a thousandth of its gap at most. Where the entries are alike,
    as in a graph, it is enough that the gap is no larger than the eigenvalue. One may be 0.
    """
    A, z = solution.problem.A, solution.eigenvalues
    size, pairs = norm(A), enumerate(zip(z.tolist(), solution.segre, strict=True))
    small = [i for i, (w, segre) in pairs if abs(w) <= size * (LEADING if segre == (1,) else SMALL)]
    if small and opinion.singular and abs(z[least := abs(z).argmin()]) <= tol * size:
        small.remove(int(least))
    if not small:
        return True
    moduli, gaps = abs(A[A != 0]), np.sort(abs(z[small, None] - z))[:, 1:2]
    alike = moduli.max() <= BADLY_SCALED * moduli.min()
    return bool(alike and gaps.size and (gaps <= 2 * abs(z[small, None])).all())


def is_well_scaled(A: Matrix) -> bool:
    """Whether A is dense, and no diagonal similarity shrinks it much."""
    moduli = abs(A)  # no diagonal similarity changes the sum below, and it bounds the squared norm
    return BADLY_SCALED**2 * np.vdot(moduli, moduli.T) >= norm(A) ** 2 and is_dense(A)


def is_well_separated(solution: Solution, tol: float) -> bool:
    """Whether the eigenvalues are simple beyond doubt, and none is small.

    An error of size tol then moves each by less than its gap, and rounding by a thousandth of it.
    """
    A, z = solution.problem.A, solution.eigenvalues
    simple = len(z) == len(A) and tol >= DOUBLE_TOL and not solution.decomposition.doubts
    return simple and abs(z).min() > LEADING * norm(A)


def is_filled_with_noise(A: Matrix, tol: float) -> bool:
    """Whether A has no zeros, but entries about as large as the noise that the user declared."""
    radius = tol * norm(A)
    small = A[abs(A) <= radius]
    noise = radius / (BADLY_SCALED * len(A))  # in one entry, even if tol is cautious
    return bool(tol != DOUBLE_TOL and A.all() and len(small) and np.median(abs(small)) >= noise)


def zero_is_doubtful(solution: Solution, i: int, tol: float) -> bool:
    """Whether eigenvalue i, which counts as 0 within tol, would not with ``balance=True``."""
    kernels, A = solution.problem.kernels, solution.problem.A
    if is_well_scaled(A) or is_filled_with_noise(A, tol):
        return False
    if abs(solution.eigenvalues[i]) <= rounding_levels(solution)[i]:
        return False
    try:
        balanced = solve_balanced(Scaling.of(kernels, A), tol, certified_decomposition).answer
    except (OverflowError, np.linalg.LinAlgError):
        return False
    return BlockNeighbourhood(balanced).zero(tol) is None


def stiff_advice(scaling: Scaling, tol: float) -> str:
    """Say whether the least tol helps."""
    if tol <= SMALLEST_TOL or solve_balanced(scaling, SMALLEST_TOL, certified_decomposition).stiff:
        return UNRESOLVED
    return RESOLVED


def difference(default: Solution, balanced: BlockSolution, tol: float) -> str:
    """How the balanced answer differs from the default one, in what it is sure of."""
    sure = all(chains.sure for chains in balanced.chains.values())
    mine, theirs = ([s if sure else (sum(s),) for s in a.segre] for a in (default, balanced))
    if sorted(mine) != sorted(theirs):
        return "other Jordan blocks"
    w = balanced.eigenvalues
    with np.errstate(over="ignore"):
        shift = default.problem.exponent - balanced.problem.exponent
        z = times_power_of_two(default.eigenvalues, shift)
        noise = np.ldexp(tol * norm(default.problem.A), shift)
    zero = abs(w) <= tol * balanced.scales  # it has no leading digits, so judge it by the next
    least = abs(w[~zero]).min() if not zero.all() else norm(balanced.problem.A)
    allowed = np.where(zero, max(noise, LEADING * least), LEADING * abs(w))
    for segre in set(mine):
        rows, columns = ([s == segre for s in segres] for segres in (mine, theirs))
        near = abs(z[rows][:, None] - w[columns]) <= allowed[columns]
        if not (near.any(axis=0).all() and near.any(axis=1).all()):
            return "other eigenvalues"
    return ""

"""Whether ``balance=True`` gives another answer. Cheap tests spare most matrices that solution."""

from collections import Counter

import numpy as np

from jcf_reference.beyond.scaling.similarity import BADLY_SCALED, Scaling
from jcf_reference.beyond.scaling.stiff import (
    LEADING,
    SMALL,
    is_dense,
    merged_slow_rate,
    with_slowest_rate,
)
from jcf_reference.core.arrays import DOUBLE_TOL, Mask, Matrix, ldexp, norm
from jcf_reference.core.diagnostics.modular_check import ModularCheck, has_exactly, is_affordable
from jcf_reference.core.diagnostics.record import Diagnostic
from jcf_reference.core.forms.clusters import condition_numbers
from jcf_reference.core.forms.solution import Solution

MOST_JOINED = 500  # copies of an eigenvalue: more take minutes, and end in `uncertain_chains`
ILL_CONDITIONED = 3e7  # beyond this, rounding can take half of an eigenvalue's digits


def may_need_balance(solution: Solution, A: Matrix, tol: float, is_clear: bool) -> Scaling | None:
    """The scaling of A, unless a cheap test shows that it would not change the answer."""
    (block,), scaled = solution.blocks, solution.problem.A
    if len(A) < 2 or is_well_scaled(scaled) or (is_clear and is_well_separated(solution, tol)):
        return None
    if is_filled_with_noise(scaled, tol):
        return None
    scaling = Scaling.of(solution.problem.kernels, A)
    if (
        scaling.is_mild
        and merged_slow_rate(block, tol) is None
        and not with_slowest_rate(block, tol)
    ):
        return None
    return scaling


def has_sure_digits(solution: Solution, tol: float, singular: bool) -> bool:
    """Given that the modular check agrees, whether every eigenvalue has sure leading digits.

    Rounding moves a simple one by a thousandth of its gap at most. Where the entries are alike,
    as in a graph, it is enough that the gap is no larger than the eigenvalue. One may be 0.
    """
    A, z = solution.problem.A, solution.eigenvalues
    size, pairs = norm(A), enumerate(zip(z.tolist(), solution.segre, strict=True))
    small = [i for i, (w, segre) in pairs if abs(w) <= size * (LEADING if segre == (1,) else SMALL)]
    if small and singular and abs(z[least := abs(z).argmin()]) <= tol * size:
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
    """Whether the eigenvalues are simple, and none is small or ill conditioned.

    An error of size tol then moves each by less than its gap, and rounding by a thousandth of it.
    """
    (kernels, A), z = (solution.problem.kernels, solution.problem.A), solution.eigenvalues
    if len(z) < len(A) or tol < DOUBLE_TOL or abs(z).min() <= LEADING * norm(A):
        return False
    T = solution.blocks[0].decomposition.schur.T
    return bool(condition_numbers(kernels, T).max() <= ILL_CONDITIONED)


def is_filled_with_noise(A: Matrix, tol: float) -> bool:
    """Whether A has no zeros, but entries about as large as the noise that the user declared."""
    radius = tol * norm(A)
    small = A[abs(A) <= radius]
    noise = radius / (BADLY_SCALED * len(A))  # in one entry, even if tol is cautious
    return bool(tol != DOUBLE_TOL and A.all() and len(small) and np.median(abs(small)) >= noise)


def has_own_blocks(solution: Solution, scaling: Scaling, exact: ModularCheck | None) -> bool:
    """Whether A is reducible, and ``balance=True`` can be sure of no other Jordan blocks.

    That holds if A has just these, and if a multiplicity is beyond what elimination can join.
    """
    if not scaling.components.any() or len(solution.segre) == len(scaling.A):
        return False
    if exact:
        return exact.agrees
    if max(map(sum, solution.segre)) > MOST_JOINED:
        return True
    return is_affordable(scaling.A) and has_exactly(scaling.kernels, scaling.A, solution.segre)


def balance_changes(default: Solution, balanced: Solution, tol: float) -> tuple[Diagnostic, ...]:
    """How the balanced answer differs from the default one, in what it is sure of."""
    sure = all(d.kind != "uncertain_chains" for d in balanced.diagnostics)
    mine, theirs = ([s if sure else (sum(s),) for s in a.segre] for a in (default, balanced))
    if sorted(mine) != sorted(theirs):
        lost = max(Counter(mine) - Counter(theirs), key=sum)
        value = default.problem.in_user_units(default.eigenvalues[mine.index(lost)])
        return (Diagnostic("balance_changes_blocks", value, {"balance": True}),)
    kinds = {segre: k for k, segre in enumerate(set(mine))}
    rows, columns = (np.array([kinds[s] for s in segres]) for segres in (mine, theirs))
    return moved_eigenvalue(default, balanced, tol, rows[:, None] == columns)


def moved_eigenvalue(
    default: Solution, balanced: Solution, tol: float, alike: Mask | None = None
) -> tuple[Diagnostic, ...]:
    """The eigenvalue that balancing moves most, if it changes leading digits, or half of all.

    `alike` says which of the two answers have the same blocks. Then each needs such a partner.
    """
    w = balanced.eigenvalues
    with np.errstate(over="ignore"):
        shift = default.problem.exponent - balanced.problem.exponent
        z = ldexp(default.eigenvalues, shift)
        noise = np.ldexp(tol * norm(default.problem.A), shift)
    zero = abs(w) <= tol * balanced.scales  # it has no leading digits, so judge it by the next
    least = abs(w[~zero]).min() if not zero.all() else norm(balanced.problem.A)
    allowed = np.minimum(LEADING * abs(w), max(tol, DOUBLE_TOL) ** 0.5 * abs(w).max())
    excess = abs(z[:, None] - w) - np.where(zero, max(noise, LEADING * least), allowed)
    if alike is not None:
        excess[~alike] = np.inf
    worst = excess.min(axis=1)
    if worst.max() <= 0 and (alike is None or excess.min(axis=0).max() <= 0):
        return ()
    value = default.problem.in_user_units(default.eigenvalues[worst.argmax()])
    return (Diagnostic("balance_changes_eigenvalues", value, {"balance": True}),)

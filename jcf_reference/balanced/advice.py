"""Warnings about scale. Each piece of advice in them has been tried on the matrix."""

import numpy as np

from jcf_reference.arrays import Matrix, norm, times_power_of_two
from jcf_reference.balanced.method import Balanced, Scaling, solve_balanced
from jcf_reference.balanced.solution import Answer
from jcf_reference.balanced.stiff import LEADING, is_even, merges_slow_rates
from jcf_reference.certified.method import certified_decomposition
from jcf_reference.drivers.solution import Solution
from jcf_reference.inputs import SMALLEST_TOL

BADLY_SCALED = 100  # a scaling that changes errors by less matters only at the very edge of tol

SCALING_MATTERS = (
    "this answer takes the zeros and small entries of A for noise, as tol is relative to its"
    " norm. If they are accurate, use balance=True, which gives {}"
)
STIFF = "the rates of A span so many decades that slow ones may have merged near 0: "
RESOLVED = STIFF + f"balance=True with tol={SMALLEST_TOL:g} tells them apart"
UNRESOLVED = STIFF + "no option tells them apart in double precision"


def balanced_doubts(scaling: Scaling, found: Balanced, tol: float) -> tuple[str, ...]:
    """The warnings of ``balance=True``."""
    return (stiff_advice(scaling, tol),) if found.stiff else found.doubts


def default_doubts(A: Matrix, solution: Solution, tol: float) -> tuple[str, ...]:
    """The warnings of the default call.

    The doubts of its search lapse if balancing changes the answer, or confirms it beyond doubt.
    """
    doubts = solution.decomposition.doubts
    if is_well_scaled(solution.problem.A):
        return doubts
    scaling = Scaling.of(solution.problem.kernels, A)
    if not scaling.labels.any() and np.ptp(scaling.exponents) < np.log2(BADLY_SCALED):
        return (stiff_advice(scaling, tol),) if merges_slow_rates(solution, tol) else doubts
    try:
        other = solve_balanced(scaling, tol, certified_decomposition)
    except (OverflowError, np.linalg.LinAlgError):
        return doubts  # then balance=True is no advice
    change = difference(solution, other.answer, tol)
    found = [SCALING_MATTERS.format(change)] if change else []
    if other.stiff:
        found.append(stiff_advice(scaling, tol))
    return tuple(found) or (doubts if other.doubts else ())


def is_well_scaled(A: Matrix) -> bool:
    """A cheap test, which dense matrices pass unless a scaling may shrink them much."""
    moduli = abs(A)  # no diagonal similarity changes the sum below, and it bounds the squared norm
    return BADLY_SCALED**2 * np.vdot(moduli, moduli.T) >= norm(A) ** 2 and is_even(A)


def stiff_advice(scaling: Scaling, tol: float) -> str:
    """Say whether the least tol helps."""
    helps = (
        tol > SMALLEST_TOL
        and not solve_balanced(scaling, SMALLEST_TOL, certified_decomposition).stiff
    )
    return RESOLVED if helps else UNRESOLVED


def difference(default: Solution, balanced: Answer, tol: float) -> str:
    """How the balanced answer differs from the default one, if it does."""
    if sorted(default.segre) != sorted(balanced.segre):
        return "other Jordan blocks"
    w = balanced.eigenvalues
    with np.errstate(over="ignore"):
        shift = default.problem.exponent - balanced.problem.exponent
        z = times_power_of_two(default.eigenvalues, shift)
        noise = np.ldexp(tol * norm(default.problem.A), shift)
    zero = abs(w) <= tol * balanced.scales
    least = abs(w[~zero]).min() if not zero.all() else norm(balanced.problem.A)
    allowed = np.where(zero, max(noise, LEADING * least), LEADING * abs(w))
    for segre in set(default.segre):
        mine, theirs = ([s == segre for s in answer.segre] for answer in (default, balanced))
        near = abs(z[mine][:, None] - w[theirs]) <= allowed[theirs]
        if not (near.any(axis=0).all() and near.any(axis=1).all()):
            return "other eigenvalues"
    return ""

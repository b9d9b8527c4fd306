"""Beyond the preprint: choose among factorizations, and say what is doubtful about the choice."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from jcf_reference.arrays import EPS, SMALLEST_TOL, Indices, Vector
from jcf_reference.kernels import Kernels
from jcf_reference.multiplicities.margins import NEAR, Margins, margins
from jcf_reference.roots.gcdroot import GROWTH, gcdroot
from jcf_reference.roots.pejroot import pejroot, root_backward_error

CHANCE = 300  # we take a fit for no accident if about one in so many would be as good
HIDDEN = 3e-4  # of the gap to the next root: the poles of a narrow band lie in a wider cluster
SLACK = 1e4  # a cautious tol exceeds the noise, and the residual may be a small part of that
DECADES = [float(f"1e-{k}") for k in range(1, 16)]  # the tolerances that we try, and may advise


@dataclass(frozen=True, eq=False)
class Fit:
    """Roots of a monic p, with their multiplicities and their backward error."""

    p: Vector
    z: Vector
    multiplicities: Indices
    error: float

    @cached_property
    def margins(self) -> tuple[Margins, Margins]:
        """For two kinds of error in the small coefficients: absolute, and relative."""
        return margins(self.p, self.z, self.multiplicities)

    @property
    def is_simple(self) -> bool:
        """Whether no root is multiple."""
        return len(self.z) == len(self.p) - 1

    def __str__(self) -> str:
        counts = sorted(Counter(self.multiplicities.tolist()).items(), reverse=True)
        kinds = {1: "simple", 2: "double", 3: "triple"}
        return ", ".join(f"{k} {kinds.get(m, f'{m}-fold')} root{'s' * (k > 1)}" for m, k in counts)


Fitter = Callable[[float], Fit]
"""The fit to the multiplicities that GcdRoot finds for a ϱ. For ϱ = 0 it is not asked."""


def fit_roots(kernels: Kernels, p: Vector, level: float) -> Fit:
    """MultRoot on a monic p, with ϱ = level. For 0, only equal roots are one.

    We keep the start if it fits better: where roots are ill conditioned, PejRoot diverges.
    """
    if level:
        start, multiplicities = gcdroot(kernels, p, level)
    else:
        start, multiplicities = np.unique(np.roots(p), return_counts=True)
    refined = pejroot(kernels, p, start, multiplicities)
    fits = (
        Fit(p, z, multiplicities, root_backward_error(p, z, multiplicities))
        for z in (refined, start)
    )
    return min(fits, key=lambda fit: fit.error)


def choose(fit_at: Fitter, tol: float) -> Fit:
    """The first fit that stands out, or else the first within tol, or else the closest."""
    seen = []
    for fit in candidates(fit_at, tol):
        if fit.error <= NEAR * tol and stands_out(fit, tol):
            return fit
        seen.append(fit)
    return min(seen, key=lambda fit: max(fit.error, tol))


def candidates(fit_at: Fitter, tol: float) -> Iterator[Fit]:
    """The fits from ϱ = tol down to simple roots, and then for a somewhat larger ϱ.

    A smaller ϱ undoes a false common factor. A larger one finds a true factor whose error the
    gcds have magnified.
    """
    for level in tol, *(t for t in DECADES if t < tol), 0:
        yield (fit := fit_at(level))
        if fit.is_simple:
            break
    yield from (fit_at(t) for t in reversed(DECADES) if tol < t <= GROWTH * tol)


def stands_out(fit: Fit, tol: float) -> bool:
    """Whether other multiplicities, apart from a mere splitting of these, fit clearly worse.

    The residual of multiple roots hints at the error of the coefficients. Simple roots leave no
    residual, and we must go by tol alone.
    """
    absolute, _ = fit.margins
    if fit.is_simple:
        return are_apart(absolute, tol)
    apart = absolute.merge > min(NEAR * tol, CHANCE * max(fit.error, EPS))
    return apart and any(m.split > CHANCE * max(m.residual, EPS) for m in fit.margins)


def are_apart(m: Margins, tol: float) -> bool:
    """Whether simple roots stay so well beyond tol, and beyond their own backward error."""
    return m.merge > NEAR * max(tol, m.error)


def may_be_cluster(fit: Fit, tol: float, declared: bool) -> bool:
    """Whether close distinct roots explain the residual, and neither rounding nor noise does.

    Noise has a part in every direction, and a tight cluster in only one. But a double root has
    no other, so there we can only compare with the noise that the user has declared.
    """
    rounding = 2 * math.sqrt(len(fit.p) - 1) * EPS  # the user multiplies out, and so do we
    if fit.is_simple or fit.margins[1].residual <= rounding:
        return False
    if fit.multiplicities.max() == 2:
        return not (declared and tol <= SLACK * fit.error)
    return all(m.remainder <= max(m.residual * second_order(m), rounding) for m in fit.margins)


def second_order(m: Margins) -> float:
    """The share of a cluster's residual in other directions: near its radius over the gap."""
    return max(NEAR * math.sqrt(m.residual / max(m.split, EPS)), 1 / CHANCE)


def doubt(fit: Fit, tol: float, declared: bool) -> str | None:
    """What is wrong with this answer, if anything. `declared` is whether the user gave tol."""
    if fit.error > tol:
        return f"the backward error of {fit.error:.1e} exceeds the tolerance"
    if not stands_out(fit, tol):
        return "other multiplicities fit about as well"
    if may_be_cluster(fit, tol, declared):
        return "a multiple root fits less well than rounding explains, and may be a cluster"
    if all(m.split * HIDDEN**2 < EPS for m in fit.margins):
        return "rounding alone would make a cluster of distinct roots look like this"
    return None


def advice(fit_at: Fitter, tol: float) -> str:
    """The tolerances that we have found to give an answer without a doubt, the closest first."""
    nearest_first = sorted(DECADES, key=lambda t: abs(math.log(t / tol)))
    tried = ((t, choose(fit_at, t)) for t in nearest_first if t <= GROWTH * tol)
    clear = [(t, fit) for t, fit in tried if not doubt(fit, t, declared=True)]
    options: dict[str, str] = {}
    for t, fit in sorted(clear, key=lambda pair: pair[1].error):
        options.setdefault(str(fit), f"tol={t:.0e} gives {fit}")
    if not options:
        return last_resort(fit_at(0))
    return f"Pass the relative error of the coefficients: {'; '.join(options.values())}"


def last_resort(simple: Fit) -> str:
    """The advice if no tolerance helps, from the fit that merges no roots."""
    z = np.roots(simple.p)
    _, relative = margins(simple.p, z, np.ones(len(z), dtype=np.intp))
    if are_apart(relative, SMALLEST_TOL):
        return "If even the smallest coefficients have all their digits right, use numpy.roots"
    if simple.error > math.sqrt(EPS):  # half of the digits are lost, through no fault of p
        return "Not even simple roots were found that fit, so do not use these"
    return "Double-precision coefficients cannot tell: work from the factors, if you have them"

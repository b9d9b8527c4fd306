"""Choose among the factorizations at several tolerances, and say what is unclear about it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from jcf_reference.beyond.multiplicities.margins import NEAR, Margins, margins
from jcf_reference.core.arrays import EPS, SMALLEST_TOL, Indices, Vector
from jcf_reference.core.diagnostics.record import Diagnostic
from jcf_reference.core.kernels import Kernels
from jcf_reference.paper.roots.gcdroot import GROWTH, gcdroot
from jcf_reference.paper.roots.pejroot import pejroot, root_backward_error

CHANCE = 300  # we take a factoring for no accident if about one in so many would be as good
HIDDEN = 3e-4  # of the gap to the next root: the poles of a narrow band lie in a wider cluster
SLACK = 1e4  # a cautious tol exceeds the noise, and the residual may be a small part of that
DECADES = [float(f"1e-{k}") for k in range(1, 16)]  # the tolerances that we try, and may advise


@dataclass(frozen=True, eq=False)
class Factoring:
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
    def sizes(self) -> tuple[int, ...]:
        """The multiplicities, largest first."""
        return tuple(sorted(self.multiplicities.tolist(), reverse=True))

    @property
    def is_simple(self) -> bool:
        """Whether no root is multiple."""
        return len(self.z) == len(self.p) - 1


Factorer = Callable[[float], Factoring]
"""The roots for the multiplicities that GcdRoot finds for a ϱ. For ϱ = 0 it is not asked."""


def factor(kernels: Kernels, p: Vector, level: float) -> Factoring:
    """MultRoot on a monic p, with ϱ = level. For 0, only equal roots are one.

    We keep the start if it fits better: where roots are ill conditioned, PejRoot diverges.
    """
    if level:
        start, multiplicities = gcdroot(kernels, p, level)
    else:
        start, multiplicities = np.unique(np.roots(p), return_counts=True)
    refined = pejroot(kernels, p, start, multiplicities)
    both = (
        Factoring(p, z, multiplicities, root_backward_error(p, z, multiplicities))
        for z in (refined, start)
    )
    return min(both, key=lambda found: found.error)


def choose(factor_at: Factorer, tol: float) -> Factoring:
    """The first factoring that stands out, or else the first within tol, or else the closest."""
    seen = []
    for found in candidates(factor_at, tol):
        if found.error <= NEAR * tol and stands_out(found, tol):
            return found
        seen.append(found)
    return min(seen, key=lambda found: max(found.error, tol))


def candidates(factor_at: Factorer, tol: float) -> Iterator[Factoring]:
    """The factorings from ϱ = tol down to simple roots, and then for a somewhat larger ϱ.

    A smaller ϱ undoes a false common factor. A larger one finds a true factor whose error the
    gcds have magnified.
    """
    for level in tol, *(t for t in DECADES if t < tol), 0:
        yield (found := factor_at(level))
        if found.is_simple:
            break
    yield from (factor_at(t) for t in reversed(DECADES) if tol < t <= GROWTH * tol)


def stands_out(found: Factoring, tol: float) -> bool:
    """Whether other multiplicities, apart from a mere splitting of these, fit clearly worse.

    The residual of multiple roots hints at the error of the coefficients. Simple roots leave no
    residual, and we must go by tol alone.
    """
    absolute, _ = found.margins
    if found.is_simple:
        return are_apart(absolute, tol)
    apart = absolute.merge > min(NEAR * tol, CHANCE * max(found.error, EPS))
    return apart and any(m.split > CHANCE * max(m.residual, EPS) for m in found.margins)


def are_apart(m: Margins, tol: float) -> bool:
    """Whether simple roots stay so well beyond tol, and beyond their own backward error."""
    return m.merge > NEAR * max(tol, m.error)


def may_be_cluster(found: Factoring, tol: float, declared: bool) -> bool:
    """Whether close distinct roots explain the residual, and neither rounding nor noise does.

    Noise has a part in every direction, and a tight cluster in only one. But a double root has
    no other, so there we can only compare with the noise that the user has declared.
    """
    rounding = 2 * math.sqrt(len(found.p) - 1) * EPS  # the user multiplies out, and so do we
    if found.is_simple or found.margins[1].residual <= rounding:
        return False
    if found.multiplicities.max() == 2:
        return not (declared and tol <= SLACK * found.error)
    return all(m.remainder <= max(m.residual * second_order(m), rounding) for m in found.margins)


def second_order(m: Margins) -> float:
    """The share of a cluster's residual in other directions: near its radius over the gap."""
    return max(NEAR * math.sqrt(m.residual / max(m.split, EPS)), 1 / CHANCE)


def fault(found: Factoring, tol: float, declared: bool) -> str | None:
    """The kind of diagnostic that it draws, if any. `declared` is whether the user gave tol."""
    if found.error > tol:
        return "roots_beyond_tol"
    if not stands_out(found, tol):
        return "ambiguous_multiplicities"
    if may_be_cluster(found, tol, declared):
        return "root_may_be_cluster"
    if all(m.split * HIDDEN**2 < EPS for m in found.margins):
        return "rounding_hides_cluster"
    return None


def diagnose(factor_at: Factorer, tol: float, kind: str) -> Diagnostic:
    """The record of a fault at tol, with the tolerances that give a clear answer as remedies."""
    nearest_first = sorted(DECADES, key=lambda t: abs(math.log(t / tol)))
    tried = ((t, choose(factor_at, t)) for t in nearest_first if t <= GROWTH * tol)
    clear = [(t, found) for t, found in tried if not fault(found, t, declared=True)]
    choices: dict[tuple[int, ...], float] = {}
    for t, found in sorted(clear, key=lambda pair: pair[1].error):
        choices.setdefault(found.sizes, t)
    found = choose(factor_at, tol)
    p, remedy = found.p, dict[str, Any]()
    if choices:
        remedy = {"tol": next(iter(choices.values()))}
    elif are_apart(margins(p, np.roots(p), np.ones(len(p) - 1, np.intp))[1], SMALLEST_TOL):
        remedy = {"function": "numpy.roots"}
    details = {
        "multiplicities": found.sizes,
        "error": found.error,
        "choices": [(t, sizes) for sizes, t in choices.items()],
        "simple_roots_fit": bool(choices or factor_at(0).error <= math.sqrt(EPS)),
    }
    return Diagnostic(kind, None, remedy, details)

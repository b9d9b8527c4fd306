"""``tol="auto"``: the answer that holds over the widest range of tolerances, on a log scale."""

import math
from collections.abc import Callable
from typing import NamedTuple

from jcf_reference.beyond.nearest.sweep import Outcome
from jcf_reference.core.diagnostics.record import Diagnostic

CEILING = 1e-2  # data with fewer than two digits has no Jordan form to speak of
STEP = 10  # from one tol to the next, and from the default one down to the rounding of the entries
RIVAL = 0.75  # of the widest range: another that is this wide draws a warning
PLATEAU = 3  # decades: so do blocks that hold this widely, if all simple eigenvalues have won


class Range(NamedTuple):
    """An answer, the tol at which it was found, and the tolerances over which it holds."""

    outcome: Outcome
    low: float
    high: float

    @property
    def width(self) -> float:
        """In decades."""
        return math.log10(self.high / self.low)

    @property
    def rival_width(self) -> float:
        """That of a rival which is worth a warning. Coarse noise leaves the true range narrow."""
        return min(RIVAL * self.width, math.inf if self.outcome.codimension else PLATEAU)


def choose_tol(
    solve: Callable[[float], tuple[Outcome, float]], default: float
) -> tuple[float, tuple[Diagnostic, ...]]:
    """Raise tol until no later answer can hold as widely as one so far.

    `solve` gives the answer at a tol, and the bound up to which it is proved. That is skipped.
    """
    ranges, tol = list[Range](), default
    while tol <= CEILING:
        outcome, bound = solve(tol)
        ranges = extended(ranges, outcome, min(max(tol, bound), CEILING), default / STEP)
        if math.log10(CEILING / ranges[-1].high) < max(ranges, key=lambda r: r.width).rival_width:
            break
        tol = float(f"{max(STEP * tol, bound):.0e}")
    best, *others = sorted(ranges, key=lambda each: -each.width)
    if others and others[0].width >= best.rival_width:
        remedy, details = {"tol": others[0].outcome.tol}, {"tol": best.outcome.tol}
        return best.outcome.tol, (Diagnostic("ambiguous_tol", None, remedy, details),)
    return best.outcome.tol, ()


def extended(ranges: list[Range], outcome: Outcome, high: float, floor: float) -> list[Range]:
    """The ranges after one more answer. A more degenerate one ends the others at its distance."""
    if ranges and outcome.codimension <= (last := ranges[-1]).outcome.codimension:
        is_clearer = outcome.codimension == last.outcome.codimension and not last.outcome.clear
        found = outcome if is_clearer and outcome.clear else last.outcome
        return [*ranges[:-1], Range(found, last.low, max(last.high, high))]
    low = max(outcome.distance, floor)
    earlier = (
        each._replace(high=low) if each is ranges[-1] or each.high > low else each
        for each in ranges
    )
    return [
        *(each for each in earlier if each.low < each.high),
        Range(outcome, low, max(low, high)),
    ]

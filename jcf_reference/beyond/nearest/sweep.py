"""Each structure that a matrix takes as the tolerance grows.

By Definition 1, the structure within tol is that of the most degenerate bundle so near. So a
structure at distance d holds from tol = d until a more degenerate one comes within reach, and
the one before it is found at a tol just below d. We go from the largest tol down, so that one
clear finding answers every tolerance from its own down to d.
"""

from collections.abc import Callable
from typing import NamedTuple

from jcf_reference.core.arrays import ROUNDING

JUST_BELOW = 0.98  # distances are minimized to about a percent
MOST_STEPS = 12  # solves between the given tolerances: at most the work of the decades again


class Outcome(NamedTuple):
    """What the search finds at one tol."""

    tol: float
    distance: float
    codimension: int
    clear: bool
    exhausted: bool


def sweep(solve: Callable[[float], Outcome], grid: list[float]) -> tuple[list[float], list[float]]:
    """Solve at each tolerance that is not yet answered, and then just below each distance found.

    Returns the tolerances that gave the structures, and those at which the search fell short.
    """
    tried: dict[float, Outcome] = {}
    for tol, lower in reversed(list(zip(grid, [-1.0, *grid], strict=False))):
        # The least tolerance within reach of a structure is the one to report, so it is tried.
        if not any(known.clear and known.distance <= lower for known in tried.values()):
            tried[tol] = solve(tol)
    for _ in range(MOST_STEPS):
        if not (queue := unexplored(tried, grid)):
            break
        tried[queue[0]] = solve(queue[0])
    found = frontier(tried, grid[0])
    return [f.tol for f in found], [tol for tol in sorted(tried) if fell_short(tried[tol], found)]


def fell_short(outcome: Outcome, found: list[Outcome]) -> bool:
    """Whether a search may have missed a structure."""
    within = (other.codimension for other in found if other.distance <= outcome.tol)
    return outcome.exhausted or max(within, default=0) > outcome.codimension


def frontier(tried: dict[float, Outcome], least: float) -> list[Outcome]:
    """The outcomes that no other beats in both distance and codimension, nearest first.

    Distances below the least tolerance count as equal, and so do those that differ by less
    than they can be minimized.
    """
    kept: list[Outcome] = []
    for outcome in sorted(tried.values(), key=lambda each: (-each.codimension, each.tol)):
        if kept and max(outcome.distance, least) >= JUST_BELOW * kept[-1].distance:
            continue
        if kept and outcome.codimension == kept[-1].codimension:
            kept.pop()
        kept.append(outcome)
    return kept[::-1]


def unexplored(tried: dict[float, Outcome], grid: list[float]) -> list[float]:
    """The untried tolerances just below a distance, with the widest gap beneath them first.

    A search that ran out of work has met a crowd of chance structures, with more just below.
    """
    distances = (each.distance for each in frontier(tried, grid[0]) if not each.exhausted)
    # Three digits, so that the table shows exactly what was tried.
    below = (float(f"{JUST_BELOW * distance - ROUNDING:.3g}") for distance in distances)
    known = {*grid, *tried}
    fresh = [tol for tol in below if tol > grid[0] and tol not in known]
    return sorted(fresh, key=lambda tol: max(t for t in known if t < tol) / tol)

"""Share the radius among several windows, each with its own list of candidates."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from jcf_reference.beyond.nearest.candidate import Candidate, best_first, gather
from jcf_reference.beyond.nearest.grow import Growth, estimates_of
from jcf_reference.beyond.nearest.limits import Tolerance
from jcf_reference.beyond.nearest.refine import refine
from jcf_reference.beyond.nearest.window import Window
from jcf_reference.core.arrays import Matrix, is_real
from jcf_reference.core.characteristics import Structure
from jcf_reference.core.work import WorkLimit


class Shortlist(NamedTuple):
    """The accepted candidates of one window: the best, and the others in order."""

    window: Window
    best: Candidate
    others: list[Candidate]

    def copies(self, real: bool) -> int:
        """A complex window of a real matrix stands for its mirror image too."""
        return 2 if real and not is_real(self.window.W) else 1


def shortlist(window: Window, candidates: list[Candidate]) -> list[Shortlist]:
    """The window with its candidates in order, in a list that is empty if there are none."""
    ranked = best_first(candidates)
    return [Shortlist(window, ranked[0], ranked[1:])] if ranked else []


def total_codimension(pool: list[Shortlist], real: bool) -> int:
    """The codimension of the best candidates together."""
    return sum(each.copies(real) * each.best.codimension for each in pool)


def total_distance(pool: list[Shortlist], real: bool) -> float:
    """The distance of the best candidates together, if the windows are independent."""
    return math.sqrt(sum(each.copies(real) * each.best.distance**2 for each in pool))


def side_by_side(pool: list[Shortlist], real: bool) -> tuple[Matrix, Structure]:
    """The columns of the best ones in the enclosing window. Larger first makes the QR cheaper."""
    pool = sorted(pool, key=lambda each: -each.best.codimension)
    return gather([(window.basis @ best.Y, best.structure) for window, best, _ in pool], real)


def choices(
    pool: list[Shortlist], real: bool, tolerance: Tolerance, work: WorkLimit, max_distance: float
) -> Iterator[list[Shortlist]]:
    """The lists as they are, and then with ever less degenerate candidates at their heads."""
    if offered := bool(pool) and total_distance(pool, real) <= max_distance:
        yield pool
    pool = [with_fallbacks(each, tolerance, work) for each in pool]
    while pool:
        if not offered and total_distance(pool, real) <= max_distance:
            yield pool
        *pool, (window, _, others) = sorted(pool, key=saving)
        if work.exhausted and pool:  # so that few choices remain
            pool = pool[: (len(pool) + 1) // 2]
        else:
            pool += [with_fallbacks(each, tolerance, work) for each in shortlist(window, others)]
        offered = False


def with_fallbacks(listed: Shortlist, tolerance: Tolerance, work: WorkLimit) -> Shortlist:
    """The best candidate at its least distance, and after it only those that are nearer."""
    window, best, others = listed
    best = refine(window, best, tolerance, work, 0)
    growth = Growth(window, tolerance, work, best.distance / 2, best.distance)
    others = [*others, growth.grow(estimates_of(best))]
    nearer = [other for other in others if other.columns and other.distance < best.distance]
    return Shortlist(window, best, best_first(nearer))


def saving(listed: Shortlist) -> float:
    """The squared distance saved per unit of codimension, if the best candidate is given up."""
    _, best, others = listed
    options = [(other.distance, other.codimension) for other in others] + [(0.0, 0)]
    return max((best.distance**2 - d**2) / max(best.codimension - c, 1) for d, c in options)

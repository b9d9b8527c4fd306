"""Share the radius among the groups: each has its own candidates, but there is one matrix."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from jcf_reference.arrays import is_real
from jcf_reference.certified.budget import Budget
from jcf_reference.certified.certify import refine
from jcf_reference.certified.fit import Fit, Part, measured
from jcf_reference.certified.window import Window
from jcf_reference.structure.characteristics import Eigenvalue, Structure

GENTLE_RETREATS = 8  # after these, each retreat gives up half of the groups


class Candidates(NamedTuple):
    """The certified fits of one window, best first."""

    window: Window
    fits: list[Fit]

    def copies(self, real: bool) -> int:
        """A complex window of a real matrix stands for its mirror image too."""
        return 2 if real and not is_real(self.window.W) else 1


def best_first(fits: list[Fit]) -> list[Fit]:
    """The order of Definition 1: highest codimension, then least distance."""
    return sorted(fits, key=lambda fit: (-fit.codimension, fit.distance))


def ranked(window: Window, fits: list[Fit]) -> list[Candidates]:
    """The window with its fits in order, in a list that is empty if there are none."""
    return [Candidates(window, best_first(fits))] if fits else []


def total_codimension(groups: list[Candidates], real: bool) -> int:
    """The codimension of the best fits together."""
    return sum(group.copies(real) * group.fits[0].codimension for group in groups)


def total_distance(groups: list[Candidates], real: bool) -> float:
    """The distance of the best fits together, if the groups are independent."""
    return math.sqrt(sum(group.copies(real) * group.fits[0].distance ** 2 for group in groups))


def choices(groups: list[Candidates], real: bool, budget: Budget) -> Iterator[list[Part]]:
    """One fit for each group: the best first, and then ever less degenerate choices."""
    if groups and total_distance(groups, real) <= budget.radius:
        yield [Part(window, fits[0]) for window, fits in groups]
        groups = retreat([settled(group, budget) for group in groups], budget)
    else:
        groups = [settled(group, budget) for group in groups]
    retreats = 0
    while groups:
        if total_distance(groups, real) <= budget.radius:
            yield [Part(window, fits[0]) for window, fits in groups]
            retreats += 1
        if retreats <= GENTLE_RETREATS and not budget.exhausted:
            groups = retreat(groups, budget)
        else:
            groups = sorted(groups, key=lambda group: -value(group.fits[0]))[: len(groups) // 2]


def value(fit: Fit) -> float:
    """The codimension that a fit gives for its share of the squared radius."""
    return fit.codimension / fit.distance**2 if fit.distance**2 else math.inf


def settled(group: Candidates, budget: Budget) -> Candidates:
    """The first fit at its least distance, and after it the nearer fits to fall back on.

    Certifying only brought that distance below the radius.
    """
    window, (first, *others) = group
    enough = budget.rounding / 10
    first = refine(window, first, budget, enough)
    nearer = [fit for fit in others if fit.distance < first.distance]
    if structure := shortened(first.structure, is_real(window.W)):
        nearer.append(refine(window, measured(window, first.frame, structure), budget, enough))
    return Candidates(window, [first, *best_first(nearer)])


def shortened(structure: Structure, real: bool) -> Structure:
    """The structure without its last stair. A conjugate pair goes as a whole."""
    *earlier, (last, weyr) = structure
    if real and last.imag:
        earlier.pop()
    elif sum(weyr[:-1]) > 1:
        earlier.append(Eigenvalue(last, weyr[:-1]))
    return tuple(earlier)


def retreat(groups: list[Candidates], budget: Budget) -> list[Candidates]:
    """Give up the settled fit that saves the most distance for the codimension lost."""

    def saving(i: int) -> float:  # by its best fallback, or by giving up the group
        now, *others = groups[i].fits
        options = [(fit.distance, fit.codimension) for fit in others] + [(0.0, 0)]
        return max(
            (now.distance**2 - distance**2) / max(now.codimension - codimension, 1)
            for distance, codimension in options
        )

    i = max(range(len(groups)), key=saving)
    rest = [settled(group, budget) for group in ranked(groups[i].window, groups[i].fits[1:])]
    return groups[:i] + rest + groups[i + 1 :]

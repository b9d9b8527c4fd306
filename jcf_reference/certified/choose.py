"""Share the radius among the groups: each has its own candidates, but there is one matrix."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from jcf_reference.arrays import Matrix, is_real
from jcf_reference.certified.budget import Budget
from jcf_reference.certified.certify import refine
from jcf_reference.certified.fit import Fit, gather
from jcf_reference.certified.grow import Growth, estimates_of
from jcf_reference.certified.window import Window
from jcf_reference.structure.characteristics import Structure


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
    fits = [fit for fit in fits if fit.columns]
    return [Candidates(window, best_first(fits))] if fits else []


def total_codimension(groups: list[Candidates], real: bool) -> int:
    """The codimension of the best fits together."""
    return sum(group.copies(real) * group.fits[0].codimension for group in groups)


def total_distance(groups: list[Candidates], real: bool) -> float:
    """The distance of the best fits together, if the groups are independent."""
    return math.sqrt(sum(group.copies(real) * group.fits[0].distance ** 2 for group in groups))


def side_by_side(groups: list[Candidates], real: bool) -> tuple[Matrix, Structure]:
    """The columns of the best fits in the enclosing window. Larger first makes the QR cheaper."""
    best = sorted(((w, fits[0]) for w, fits in groups), key=lambda pair: -pair[1].codimension)
    return gather([(w.basis @ f.frame.Q[:, : f.columns], f.structure) for w, f in best], real)


def choices(
    groups: list[Candidates], real: bool, budget: Budget, limit: float
) -> Iterator[list[Candidates]]:
    """The groups with the fits to take first: the best ones, and then ever less degenerate."""
    if offered := bool(groups) and total_distance(groups, real) <= limit:
        yield groups
    groups = [settled(group, budget) for group in groups]
    while groups:
        if not offered and total_distance(groups, real) <= limit:
            yield groups
        groups, offered = retreat(groups, budget), False


def settled(group: Candidates, budget: Budget) -> Candidates:
    """The first fit at its least distance, and after it the nearer fits to fall back on."""
    window, (first, *others) = group
    first = refine(window, first, budget, 0, budget.radius)
    growth = Growth(window, budget, first.distance / 2, first.distance)
    others.append(growth.grow(estimates_of(first)))
    nearer = [fit for fit in others if fit.columns and fit.distance < first.distance]
    return Candidates(window, [first, *best_first(nearer)])


def retreat(groups: list[Candidates], budget: Budget) -> list[Candidates]:
    """Give up the settled fit that saves the most distance for the codimension lost."""

    def saving(group: Candidates) -> float:  # by its best fallback, or by giving up the group
        now, *others = group.fits
        options = [(fit.distance, fit.codimension) for fit in others] + [(0.0, 0)]
        return max((now.distance**2 - d**2) / max(now.codimension - c, 1) for d, c in options)

    *others, (window, fits) = sorted(groups, key=saving)
    if budget.exhausted:  # so that few choices remain
        return others[: len(groups) // 2]
    return others + [settled(group, budget) for group in ranked(window, fits[1:])]

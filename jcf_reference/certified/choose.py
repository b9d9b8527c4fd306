"""Share the radius among the groups: each has its own candidates, but there is one matrix."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from jcf_reference.arrays import is_real
from jcf_reference.certified.budget import Budget
from jcf_reference.certified.fit import Fit, Part, measured
from jcf_reference.certified.newton import refine
from jcf_reference.certified.window import Window
from jcf_reference.structure.characteristics import Eigenvalue

GENTLE_RETREATS = 8  # after these, each retreat gives up half of the groups


class Candidates(NamedTuple):
    """The certified fits of one window, most degenerate first."""

    window: Window
    fits: list[Fit]


def ranked(window: Window, fits: list[Fit]) -> list[Candidates]:
    """The window with its fits in order, in a list that is empty if there are none."""
    fits = sorted(fits, key=lambda fit: (-fit.codimension, fit.distance))
    return [Candidates(window, fits)] if fits else []


def choices(groups: list[Candidates], real: bool, budget: Budget) -> Iterator[list[Part]]:
    """One fit for each group: the best first, and then ever less degenerate choices."""
    retreats = 0
    while groups:
        if retreats == 0 and total_distance(groups, real) > budget.radius:
            groups = [settled(group, budget) for group in groups]
        while total_distance(groups, real) > budget.radius:
            groups = retreat(groups)
        if groups:
            yield [Part(window, fits[0]) for window, fits in groups]
            retreats += 1
            if retreats == 1:
                groups = [settled(group, budget) for group in groups]
            if retreats <= GENTLE_RETREATS:
                groups = retreat(groups)
            else:
                groups = sorted(groups, key=lambda group: group.fits[0].distance)[: len(groups) // 2]


def total_distance(groups: list[Candidates], real: bool) -> float:
    """The joint distance if the groups are independent. A mirrored group counts twice."""
    copies = [2 if real and not is_real(window.W) else 1 for window, _ in groups]
    return math.sqrt(sum(k * g.fits[0].distance ** 2 for k, g in zip(copies, groups, strict=True)))


def settled(group: Candidates, budget: Budget) -> Candidates:
    """The same, with the first distance minimized: certifying only got it below the radius."""
    window, (first, *others) = group
    return Candidates(window, [refine(window, first, budget, 0.0), *others])


def retreat(groups: list[Candidates]) -> list[Candidates]:
    """Give up the fit that saves the most distance for the codimension lost."""
    fallbacks = [fallback(group) for group in groups]

    def saving(i: int) -> float:
        now, then = groups[i].fits[0], fallbacks[i][:1]
        saved = now.distance**2 - sum(fit.distance**2 for fit in then)
        return saved / max(now.codimension - sum(fit.codimension for fit in then), 0.5)

    i = max(range(len(groups)), key=saving)
    return groups[:i] + ranked(groups[i].window, fallbacks[i]) + groups[i + 1 :]


def fallback(group: Candidates) -> list[Fit]:
    """The other fits of a group, and the first without its last stair, best first."""
    window, (first, *others) = group
    *earlier, (value, weyr) = first.structure
    if is_real(window.W) and value.imag:  # a pair goes as a whole
        earlier.pop()
    elif sum(weyr[:-1]) > 1:
        earlier.append(Eigenvalue(value, weyr[:-1]))
    shorter = [measured(window, first.frame, tuple(earlier))] if earlier else []
    nearer = [fit for fit in others if fit.distance < first.distance] + shorter
    return sorted(nearer, key=lambda fit: (-fit.codimension, fit.distance))

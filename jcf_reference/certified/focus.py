"""A second search for a crowded spectrum, from the points that have most eigenvectors.

When one group holds most of the spectrum, splitting it may cut through the ring of a multiple
eigenvalue, and almost any two neighbours can merge. But only near a derogatory eigenvalue are
several singular values of W − λI small. From there we grow in the undivided window.
"""

import numpy as np

from jcf_reference.arrays import is_real
from jcf_reference.certified.budget import Budget
from jcf_reference.certified.choose import Candidates, ranked
from jcf_reference.certified.fit import Frame, empty_fit
from jcf_reference.certified.grow import Growth
from jcf_reference.certified.stairs import next_stair
from jcf_reference.certified.window import Window

ESTIMATES = 40  # that are rated, at one SVD each
CENTRES = 3  # that are grown from
SHARE = 0.25  # of the radius, for each centre


def focus(outer: Window, found: list[Candidates], budget: Budget) -> list[Candidates]:
    """Fits grown from the most promising of the eigenvalues found so far."""
    empty, grown = empty_fit(outer), []
    waiting = promising(outer, empty.frame, found, budget)
    for _ in range(CENTRES):
        if not waiting:
            break
        centre = waiting.pop(0)
        if fit := Growth(outer, budget, SHARE * budget.radius).one_eigenvalue(empty, centre):
            budget.judge("grew", fit.structure, fit.distance)
            grown += ranked(outer.narrowed(outer.members), [fit])
            value, weyr = fit.structure[0]
            ring = np.sort(abs(outer.eigenvalues - value))[sum(weyr) // 2]
            waiting = [other for other in waiting if abs(other - value) > ring]
    return grown


def promising(
    outer: Window, frame: Frame, found: list[Candidates], budget: Budget
) -> list[complex]:
    """The eigenvalues at which a second eigenvector is cheap, the cheapest first."""
    fits = sorted((fit for _, fits in found for fit in fits[:2]), key=lambda f: -f.codimension)
    values = [value for fit in fits for value, _ in fit.structure]
    if is_real(outer.W):
        values = [value for value in values if value.imag >= 0]
    costs = {v: next_stair(outer, frame, 0, v, budget)[1] for v in values[:ESTIMATES]}
    cheap = [value for value, cost in costs.items() if cost[1] <= SHARE * budget.radius]
    return sorted(cheap, key=lambda value: np.prod(costs[value][1:3]))

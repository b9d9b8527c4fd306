"""The most degenerate fits that can be certified for one group.

A generous limit on the distance lets false stairs in, and they block the true ones. A tight one
shuts true stairs out. So we try several limits, and stop at the first fit that is clear.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from jcf_reference.arrays import EPS, is_real
from jcf_reference.certified.budget import Budget
from jcf_reference.certified.certify import refine
from jcf_reference.certified.choose import Candidates, best_first, choices, side_by_side
from jcf_reference.certified.doubts import (
    MARGIN,
    has_clear_ranks,
    is_rival,
    left_over,
    weakest_link,
)
from jcf_reference.certified.fit import Fit, empty_fit, framed, in_order
from jcf_reference.certified.grow import Estimate, Growth, estimates_of
from jcf_reference.certified.parts import parts_of
from jcf_reference.certified.propose import GROWTH, proposals, rules
from jcf_reference.certified.step import stairs_of, values_of
from jcf_reference.certified.window import LARGE, Window
from jcf_reference.decomposition.groups import Spectrum, link_eigenvalues
from jcf_reference.decomposition.schur import Schur

LIMITS = (1 / 8, 1 / 64, 1, 1 / 256)  # of the radius: noise takes only its share of the directions


@dataclass
class Search:
    """The search in one group. Its generators yield the fits that they certify."""

    window: Window
    spectrum: Spectrum
    budget: Budget
    fits: list[Fit] = field(default_factory=list)
    clear: list[Fit] = field(default_factory=list)
    apart: list[Candidates] = field(default_factory=list)
    """The first fits of its parts, each on its own."""

    def run(self) -> bool:
        """Collect the fits, and say whether the best of them is in doubt."""
        window, budget, radius = self.window, self.budget, self.budget.radius
        limits, work = (max(share * radius, EPS * budget.size) for share in LIMITS), budget.work
        fits = (fit for limit in limits for fit in self.candidates(limit))
        weakest = next(filter(None, map(self.margin, fits)), 0.0)
        small = len(window.W) <= LARGE
        if crowded := budget.exhausted and budget.noisy and not small:
            self.budget = replace(budget, work=work / 2)  # as the whole radius is still untried
        if crowded or (weakest and small and sum(self.best.pattern.weyrs[0]) < len(window.W)):
            self.challenge(self.proposed(radius))  # a tight limit may have split one eigenvalue
        if not self.fits:
            return True
        if weakest <= GROWTH * radius or (small and self.best.columns < len(window.W)):
            self.challenge(self.grown([estimates_of(self.best)], radius))
        self.challenge(self.extended(self.best, radius))
        while self.in_doubt and (fit := next(fits, None)):  # a rival has turned up: search on
            self.margin(fit)
        return self.in_doubt

    @property
    def in_doubt(self) -> bool:
        """Whether no fit is clear, or the best clear one has a rival."""
        return not self.clear or any(is_rival(fit, best_first(self.clear)[0]) for fit in self.fits)

    def challenge(self, fits: Iterator[Fit]) -> None:
        """Let these fits compete with the best."""
        for fit in fits:
            if fit is self.best:
                self.margin(fit)

    def margin(self, fit: Fit) -> float:
        """Note whether the latest fit is clear. Return its weakest link, or 0 to search on."""
        window, budget = self.window, self.budget
        if not has_clear_ranks(fit, weakest := weakest_link(window, fit, budget), budget):
            self.fits[-1] = fit = self.refined(fit)  # it may just not have been refined yet
            weakest = weakest_link(window, fit, budget)
        spare, allowed = left_over(window, self.spectrum, fit, budget), fit.columns // LARGE
        if not has_clear_ranks(fit, weakest, budget) or spare > max(1, allowed):
            return 0
        self.clear.append(fit)  # one simple eigenvalue may well lie in the ring of another
        alone = sum(fit.pattern.weyrs[0]) + 1 == len(window.W)  # the mean was tried, and failed
        fragile = budget.noisy and weakest <= MARGIN * budget.radius
        return weakest if (spare <= allowed or alone) and not fragile else 0

    @property
    def best(self) -> Fit:
        """The best fit so far."""
        return best_first(self.fits)[0]

    def candidates(self, limit: float) -> Iterator[Fit]:
        """The fits within one limit, from the cheapest to the long shots."""
        window, budget, known = self.window, self.budget, len(self.fits)
        yield from self.proposed(limit)
        parts = parts_of(window, self.spectrum, self.spectrum.split(window.members), budget, limit)
        self.apart = self.apart or parts.within(window)
        yield from self.joined(empty_fit(window), parts.best, limit)
        yield from self.grown(parts.estimates(limit), limit)
        small = len(window.W) <= LARGE
        for k, (estimates, whole) in enumerate(rules(window), start=2):
            if whole or (small and k <= 3):
                yield from self.grown([[Estimate(value) for value, _ in estimates]], limit)
        if small:
            yield from self.grown([[Estimate(window.mean)]], limit)
        if found := best_first(self.fits[known:]):
            yield from self.grown([estimates_of(found[0])], limit)  # these are now accurate
            first, *others = best_first(self.fits[known:])
            nearer = [fit for fit in others if MARGIN * fit.distance < first.distance]
            for fit in first, *nearer[:1]:  # false stairs may have made the first the best
                yield from self.extended(fit, limit)

    def proposed(self, limit: float) -> Iterator[Fit]:
        """The proposals for the group as a whole."""
        for fit in proposals(self.window, self.budget, limit):
            yield from self.judged("proposed", fit)

    def extended(self, fit: Fit, limit: float) -> Iterator[Fit]:
        """The fit with more multiple eigenvalues, if there are any among those that it leaves."""
        window, budget = self.window, self.budget
        if len(window.W) - fit.columns < 2 or budget.exhausted:
            return
        rest = window.remainder(fit.frame.Q[:, : fit.columns])
        level = budget.radius * rest.magnification
        spectrum = link_eigenvalues(window.kernels, Schur(rest.basis, rest.W), level)
        parts = parts_of(rest, spectrum, spectrum.groups(), budget, limit)
        yield from (joined := list(self.joined(fit, parts.within(rest), limit)))
        if not joined:
            yield from self.grown([*parts.estimates(limit), [Estimate(rest.mean)]], limit, fit)

    def grown(
        self, rounds: list[list[Estimate]], limit: float, fit: Fit | None = None
    ) -> Iterator[Fit]:
        """Grow one set of eigenvalues after another, and refine every column that needs it."""
        fit = fit or empty_fit(self.window)
        for estimates in rounds:
            longer = Growth(self.window, self.budget, limit).grow(estimates, fit)
            if longer.columns > fit.columns:
                fit = self.refined(longer)
                yield from self.judged("grown", fit)

    def joined(self, first: Fit, parts: list[Candidates], limit: float) -> Iterator[Fit]:
        """The best fits of some parts that can be refined together with the first one."""
        window, real = self.window, is_real(self.window.W)
        room = math.sqrt(max(0, limit**2 - first.distance**2))
        for chosen in choices(parts, real, self.budget, room):
            Y, structure = side_by_side(chosen, real)
            Y = np.hstack([first.frame.Q[:, : first.columns], Y])
            structure = first.structure + structure
            if Y.shape[1] <= len(Y):
                fit = self.refined(framed(window, Y, values_of(structure), stairs_of(structure)))
                yield from self.judged("joined", in_order(window, fit))
                if fit.distance <= self.budget.radius:
                    return

    def refined(self, fit: Fit) -> Fit:
        """The fit at about its least distance."""
        return refine(self.window, fit, self.budget, EPS * self.budget.size, self.budget.radius)

    def judged(self, source: str, fit: Fit) -> Iterator[Fit]:
        """Keep the fit if it lies within the radius."""
        if fit.columns and self.budget.judge(source, fit.structure, fit.distance):
            self.fits.append(fit)
            yield fit

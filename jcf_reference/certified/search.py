"""Steps 4–7: the most degenerate fits that can be certified for each group."""

import logging
from dataclasses import dataclass, replace
from itertools import islice

from jcf_reference.arrays import Indices, is_real, plain
from jcf_reference.certified.budget import Budget, log
from jcf_reference.certified.certify import certify, refine
from jcf_reference.certified.choose import (
    Candidates,
    best_first,
    choices,
    ranked,
    total_codimension,
)
from jcf_reference.certified.fit import Fit, empty_fit, joined, pieces_of, undeflated
from jcf_reference.certified.grow import grow, held_back
from jcf_reference.certified.neighbours import may_widen, neighbours
from jcf_reference.certified.propose import propose
from jcf_reference.certified.window import LARGE, Window
from jcf_reference.drivers.groups import Spectrum, link_eigenvalues
from jcf_reference.drivers.schur import Schur
from jcf_reference.errors import ConvergenceError

JOINS = 2  # choices of the subgroups' fits that are tried together
SECOND_LOOKS = 3  # fits that are grown again from their refined eigenvalues
DEEPEST = 40  # splits within splits: each lowers the level fourfold, so this is far below rounding


@dataclass
class Search:
    """The search among one set of linked eigenvalues."""

    spectrum: Spectrum
    budget: Budget
    crowded: bool = False
    """Whether a large group had to be taken apart."""
    depth: int = 0

    def groups(self, outer: Window, groups: list[Indices], thorough: bool) -> list[Candidates]:
        """The candidates of these groups of a window. Of two mirror images, only one is taken."""
        found: list[Candidates] = []
        self.depth += 1
        for group in sorted(groups, key=len):  # a large group must not starve the small ones
            mirrored = is_real(outer.W) and self.spectrum.eigenvalues[group].imag.max() < 0
            if mirrored or self.depth > DEEPEST:
                continue
            if self.budget.spend(len(outer.W) ** 2 * len(group)):
                try:
                    found += self.group(outer, outer.narrowed(group), thorough)
                except ConvergenceError:  # it cannot be swapped past its neighbours: take them too
                    if self.depth == 1 and len(group) < len(outer.W):
                        found = self.groups(outer, [outer.members], thorough)
                        break
        self.depth -= 1
        return found

    def group(self, outer: Window, window: Window, thorough: bool) -> list[Candidates]:
        """The candidates of one group, or of its subgroups if it is large and they do better."""
        g = len(window.W)
        if log.isEnabledFor(logging.INFO):
            mean = window.eigenvalues.mean()
            centre = self.budget.place(plain(mean.real if is_real(window.W) else mean))
            log.info("group of %d eigenvalues around %s", g, f"{centre:.6g}")
        empty = empty_fit(window)
        fits, sure, estimates = propose(window, empty, self.budget)
        if not sure and g <= LARGE:  # step 7
            subgroups = self.groups(window, self.spectrum.split(window.members), thorough=False)
            fits += self.join(window, empty, subgroups)
        elif not sure and not any(2 * fit.columns > g for fit in fits):
            self.crowded = True
            subgroups = self.groups(outer, self.spectrum.split(window.members), thorough)
            real = is_real(outer.W)
            if total_codimension(subgroups, real) > total_codimension(ranked(window, fits), real):
                return subgroups
        if thorough and not sure:
            fits += self.look_closer(window, empty, fits, estimates)
        if thorough and fits:
            fits += self.remainder(window, best_first(fits)[0])
        return ranked(window, fits)

    def look_closer(
        self, window: Window, empty: Fit, known: list[Fit], estimates: list[list[complex]]
    ) -> list[Fit]:
        """More fits for a group in doubt: grow them, and then improve on the best."""
        fits, small = [], len(window.W) <= LARGE
        if small or not known:
            estimates = estimates + [[value for value, _ in fit.structure] for fit in known]
            fits += grow(window, empty, estimates, self.budget)
        if not known + fits:
            return []
        if small:  # the first stair was decided before its eigenvalue was accurate
            weak = [f for f in best_first(known + fits) if may_widen(window, empty, f, self.budget)]
            again = [[value for value, _ in fit.structure] for fit in weak[:SECOND_LOOKS]]
            fits += grow(window, empty, again, self.budget)
            fits += held_back(window, empty, known, fits, self.budget)
        return fits + neighbours(window, best_first(known + fits)[0], self.budget)

    def remainder(self, window: Window, fit: Fit) -> list[Fit]:
        """The fit with more multiple eigenvalues, if there are any among those that it leaves."""
        if len(window.W) - fit.columns < 2:
            return []
        rest = window.remainder(fit.frame.Q[:, : fit.columns])
        level = self.budget.radius * rest.magnification
        spectrum = link_eigenvalues(window.kernels, Schur(rest.basis, rest.W), level)
        found = Search(spectrum, self.budget).groups(rest, spectrum.groups(), thorough=False)
        found = [Candidates(replace(w, basis=rest.basis @ w.basis), fits) for w, fits in found]
        return self.join(window, fit, found)

    def join(self, window: Window, first: Fit, subgroups: list[Candidates]) -> list[Fit]:
        """A fit of each subgroup, certified together with the first one, if we can."""
        for parts in islice(choices(subgroups, is_real(window.W), self.budget), JOINS):
            pieces = [undeflated(window, first, *piece) for piece in pieces_of(parts)]
            fit = joined(window, [(first.frame.Q, first.structure), *pieces])
            if fit and (fit := certify(window, fit, self.budget, "joined")):
                return [refine(window, fit, self.budget, self.budget.rounding)]
        return []

"""Steps 4–7: the most degenerate fits that can be certified for each group."""

import logging
from dataclasses import dataclass
from itertools import islice

from jcf_reference.arrays import Indices, is_real, norm, plain
from jcf_reference.certified.budget import Budget, log
from jcf_reference.certified.choose import Candidates, choices, ranked
from jcf_reference.certified.fit import Fit, empty_fit, joined, pieces_of
from jcf_reference.certified.grow import Growth
from jcf_reference.certified.newton import certify
from jcf_reference.certified.propose import LARGE, propose
from jcf_reference.certified.window import Window
from jcf_reference.drivers.groups import Spectrum, link_eigenvalues
from jcf_reference.drivers.schur import Schur
from jcf_reference.certified.neighbours import may_widen, neighbours
from jcf_reference.errors import ConvergenceError

JOINS = 2  # attempts to certify the subgroups of a group together
SAME = 0.02  # of a group's radius: estimates this close grow into the same fit


@dataclass
class Search:
    """The search on one matrix."""

    spectrum: Spectrum
    budget: Budget

    def groups(self, outer: Window, groups: list[Indices], thorough: bool) -> list[Candidates]:
        """The candidates of these groups of a window. Of two mirror images, only one is taken."""
        found = []
        for group in sorted(groups, key=len):  # a large group must not starve the small ones
            if is_real(outer.W) and self.spectrum.eigenvalues[group].imag.max() < 0:
                continue
            if self.budget.spend(len(outer.W) ** 2 * len(group)):
                try:
                    found += self.group(outer, outer.narrowed(group), thorough)
                except ConvergenceError:  # it cannot be separated from its neighbours
                    continue
        return found

    def group(self, outer: Window, window: Window, thorough: bool) -> list[Candidates]:
        """The candidates of one group, or of its subgroups if it is large and they do better."""
        g, budget = len(window.W), self.budget
        if log.isEnabledFor(logging.INFO):
            centre = budget.place(plain(window.eigenvalues.mean()))
            log.info("group of %d eigenvalues around %s", g, f"{centre:.6g}")
        empty = empty_fit(window)
        fits, sure, estimates = propose(window, empty, budget)
        if not sure and g <= LARGE:
            fits += self.rejoin(window, self.groups(window, self.spectrum.split(window.members), False))
        elif not sure and not any(2 * fit.columns > g for fit in fits):
            parts = self.groups(outer, self.spectrum.split(window.members), thorough)
            if codimension(parts, outer) > codimension(ranked(window, fits), outer):
                return parts
        if thorough and not sure and (g <= LARGE or not fits):
            best = [[value for value, _ in fit.structure] for fit in fits]
            for values in distinct(window, estimates + best):
                fits += Growth(window, budget, values).fits(empty)
        if thorough and fits:
            best_fit = ranked(window, fits)[0].fits[0]
            if not sure and g <= LARGE and may_widen(window, empty, best_fit, budget):
                values = distinct(window, [[value for value, _ in best_fit.structure]])[0]
                fits += Growth(window, budget, values).fits(empty)
                best_fit = ranked(window, fits)[0].fits[0]
            if not sure:
                fits += neighbours(window, best_fit, budget)
            fits += self.remainder(window, ranked(window, fits)[0].fits[0])
        return ranked(window, fits)

    def remainder(self, window: Window, fit: Fit) -> list[Fit]:
        """The fit with multiple eigenvalues found among those that it leaves, if there are any."""
        if len(window.W) - fit.columns < 2:
            return []
        rest = window.complement(fit.frame.Q[:, : fit.columns])
        level = self.budget.radius * norm(rest.K)
        spectrum = link_eigenvalues(window.kernels, Schur(rest.basis, rest.W), level)
        found = Search(spectrum, self.budget).groups(rest, spectrum.groups(), False)
        for parts in islice(choices(found, is_real(window.W), self.budget), JOINS):
            pieces = [(rest.basis @ Y, structure) for Y, structure in pieces_of(parts)]
            longer = joined(window, [(fit.frame.Q, fit.structure), *pieces])
            if longer and (longer := certify(window, longer, self.budget, "joined")):
                return [longer]
        return []

    def rejoin(self, window: Window, subgroups: list[Candidates]) -> list[Fit]:
        """The fits of the subgroups, certified together."""
        for parts in islice(choices(subgroups, is_real(window.W), self.budget), JOINS):
            fit = joined(window, pieces_of(parts))
            if fit and (fit := certify(window, fit, self.budget, "joined")):
                return [fit]
        return []


def codimension(found: list[Candidates], outer: Window) -> int:
    """Of the best fits together, with their mirror images."""
    mirrored = [is_real(outer.W) and not is_real(window.W) for window, _ in found]
    return sum((1 + m) * fits[0].codimension for m, (_, fits) in zip(mirrored, found, strict=True))


def distinct(window: Window, estimates: list[list[complex]]) -> list[list[complex]]:
    """The sets of estimates that differ from all before them, with real values first."""
    z = window.eigenvalues
    near = SAME * abs(z - z.mean()).max()
    kept: list[list[complex]] = []
    for values in estimates:
        if is_real(window.W):
            values = sorted((v for v in values if v.imag >= 0), key=lambda v: v.imag > 0)
        known = (all(min(abs(v - w) for w in other) <= near for v in values) for other in kept)
        if values and not any(known):
            kept.append(values)
    return kept

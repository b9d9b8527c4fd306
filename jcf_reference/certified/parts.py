"""Take a group apart: a lower level of the pseudospectrum leaves smaller, plainer groups."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from jcf_reference.arrays import Indices, is_real
from jcf_reference.certified.budget import Budget
from jcf_reference.certified.choose import Candidates, best_first, ranked, total_codimension
from jcf_reference.certified.fit import Fit
from jcf_reference.certified.grow import Estimate, estimates_of
from jcf_reference.certified.propose import NODES, proposals
from jcf_reference.certified.window import Window
from jcf_reference.decomposition.groups import Spectrum
from jcf_reference.errors import ConvergenceError


class Parts(NamedTuple):
    """The best choice of disjoint parts, and a fit of every part at every level."""

    best: list[Candidates]
    fits: list[Fit]

    def within(self, outer: Window) -> list[Candidates]:
        """The best parts of a window, in the coordinates that enclose it."""
        return [Candidates(replace(w, basis=outer.basis @ w.basis), fits) for w, fits in self.best]

    def estimates(self, limit: float) -> list[list[Estimate]]:
        """The eigenvalues of each part that fits within the limit, the most degenerate first."""
        return [estimates_of(f) for f in best_first(self.fits) if f.distance <= limit][:NODES]


def windows(
    outer: Window, spectrum: Spectrum, groups: list[Indices], budget: Budget
) -> Iterator[Window]:
    """The window onto each group, the smallest first. Of two mirror images, only one is taken."""
    for group in sorted(groups, key=len):
        mirrored = is_real(outer.W) and spectrum.eigenvalues[group].imag.max() < 0
        if not mirrored and budget.spend(len(outer.W) ** 2 * len(group)):
            yield outer.narrowed(group)


def parts_of(
    outer: Window, spectrum: Spectrum, groups: list[Indices], budget: Budget, limit: float
) -> Parts:
    """The proposals for these groups, or for their own parts where those do better."""
    best: list[Candidates] = []
    every: list[Fit] = []
    with suppress(ConvergenceError):  # a part that cannot be swapped out is no part
        for window in windows(outer, spectrum, groups, budget):
            fits, inner = [], Parts([], [])
            for fit in proposals(window, budget, limit):
                if fit.columns and fit.distance <= budget.radius:
                    fits.append(fit)
                    if fit.columns == len(window.W):
                        break
            else:
                inner = parts_of(outer, spectrum, spectrum.split(window.members), budget, limit)
            rivals = ranked(window, fits), inner.best
            best += max(rivals, key=lambda parts: total_codimension(parts, is_real(outer.W)))
            every += best_first(fits)[:1] + inner.fits
    return Parts(best, every)

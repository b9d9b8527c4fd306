"""Take a group apart: a lower level of the pseudospectrum leaves smaller, plainer groups."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from jcf_reference.arrays import Indices, is_real
from jcf_reference.certified.budget import Budget
from jcf_reference.certified.choose import Candidates, best_first, ranked, total_codimension
from jcf_reference.certified.fit import Fit
from jcf_reference.certified.grow import Estimate, estimates_of
from jcf_reference.certified.propose import NODES, proposals
from jcf_reference.certified.window import Window
from jcf_reference.decomposition.groups import Spectrum
from jcf_reference.decomposition.schur import Schur
from jcf_reference.errors import ConvergenceError

FEW = 8  # groups, which are quicker to swap out one by one


class Parts(NamedTuple):
    """The best choice of disjoint parts, and a fit of every part at every level."""

    best: list[Candidates]
    fits: list[Fit]

    def within(self, outer: Window) -> list[Candidates]:
        """The best parts of a window, in the coordinates that enclose it."""
        return [Candidates(window.within(outer), fits) for window, fits in self.best]

    def estimates(self, limit: float) -> list[list[Estimate]]:
        """The eigenvalues of each part that fits within the limit, the most degenerate first."""
        return [estimates_of(f) for f in best_first(self.fits) if f.distance <= limit][:NODES]


def windows(
    outer: Window, spectrum: Spectrum, groups: list[Indices], budget: Budget
) -> Iterator[Window]:
    """The window onto each group, the smallest first. Of two mirror images, only one is taken."""
    real = is_real(outer.W)
    wanted = [group for group in groups if not real or spectrum.eigenvalues[group].imag.max() >= 0]
    if len(wanted) > FEW:
        whole, wanted = replace(outer, basis=np.eye(len(outer.W))), sorted(wanted, key=np.mean)
        yield from sorted(by_halves(whole, wanted, budget), key=lambda window: len(window.W))
        return
    for group in sorted(wanted, key=len):
        if budget.spend(len(outer.W) ** 2 * len(group)):
            yield outer.narrowed(group)


def by_halves(outer: Window, groups: list[Indices], budget: Budget) -> Iterator[Window]:
    """Narrow to half of the groups at a time. Each on its own would cross the whole window.

    The bases are those of the matrix that encloses `outer`.
    """
    partners = outer.members[Schur(outer.W, outer.W).partners()]
    for half in groups[: len(groups) // 2], groups[len(groups) // 2 :]:
        members = np.concatenate(half)
        if len(half) > 1:  # keep the window real
            members = np.union1d(members, partners[outer.members.searchsorted(members)])
        if budget.spend(len(outer.W) ** 2 * len(members)):
            inner = outer.narrowed(members).within(outer)
            yield from by_halves(inner, half, budget) if len(half) > 1 else [inner]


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

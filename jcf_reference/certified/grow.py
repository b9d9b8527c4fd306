"""Grow a staircase one stair at a time, each as wide as a limit on the distance allows.

The small singular values of the block that is left propose the next stair. If it takes the fit
beyond the limit, we refine the eigenvalues and all earlier stairs, and keep the stair only if
that brings it back. So errors cannot build up.

Several eigenvalues take turns. Close ones have ill-determined invariant subspaces, but their
eigenvectors together, then with the next vectors of their chains, and so on, span good ones.
"""

import math
from collections import deque
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from jcf_reference.arrays import is_real, plain
from jcf_reference.certified.budget import Budget
from jcf_reference.certified.certify import is_direct, refine
from jcf_reference.certified.fit import Fit, Frame, empty_fit, in_order, measured
from jcf_reference.certified.step import Stair
from jcf_reference.certified.window import Window

REFINED = 0.01  # of the limit: this leaves room for the errors of the next stairs


class Estimate(NamedTuple):
    """Where to look for an eigenvalue, and the most columns that it may take."""

    value: complex
    multiplicity: float = math.inf


def estimates_of(fit: Fit) -> list[Estimate]:
    """The eigenvalues of a fit, free to grow further."""
    return [Estimate(value) for value in fit.values.tolist()]


@dataclass
class Growth:
    """Growth in one window, up to a limit on the distance from A."""

    window: Window
    budget: Budget
    limit: float
    ceiling: float = math.inf
    """A column whose singular value exceeds this is not worth a refinement."""

    def grow(self, estimates: list[Estimate], fit: Fit | None = None) -> Fit:
        """The fit, or an empty one, with as many more stairs as these eigenvalues can take."""
        fit, real = fit or empty_fit(self.window), is_real(self.window.W)
        turns = deque((-1, plain(z), most) for z, most in estimates if z.imag >= 0 or not real)
        while turns:
            owner, value, most = turns.popleft()
            copies = [value, value.conjugate()] if real and value.imag else [value]
            start, room = fit, (len(fit.frame.Q) - fit.columns) // len(copies)
            if owner < 0:
                owner, widest = len(fit.values), min(room, most)
                start = fit._replace(values=np.append(fit.values, copies))
            else:
                weyr = fit.pattern.weyrs[owner]
                widest = min(room, most - sum(weyr), weyr[-1])
            if wider := self.widest_stair(start, range(owner, owner + len(copies)), int(widest)):
                fit = wider
                turns.append((owner, value, most))
        return in_order(self.window, fit)

    def widest_stair(self, fit: Fit, owners: range, widest: int) -> Fit | None:
        """The fit with one more stair for an eigenvalue, if one lies within the limit."""
        best, width, latest = None, 0, fit
        while width < widest and not self.budget.exhausted:
            frame, costs = self.next_stair(latest.frame, fit.columns, latest.values[owners[0]])
            free = int((np.hypot.accumulate([fit.distance, *costs])[1:] <= self.limit).sum())
            if free <= width and costs[width] > self.ceiling:
                break
            width = min(max(width + 1, free), widest)
            stairs = (*fit.pattern.stairs, *(Stair(owner, width) for owner in owners))
            if len(owners) > 1:  # the conjugate gets the same stair
                frame, _ = self.next_stair(frame, fit.columns + width, latest.values[owners[1]])
            latest = measured(self.window, frame, latest.values, stairs)
            if latest.distance > self.limit and is_direct(latest.pattern):
                latest = refine(self.window, latest, self.budget, REFINED * self.limit, self.limit)
            elif width < widest and costs[width] > self.ceiling and latest.distance <= self.limit:
                return latest
            if latest.distance > self.limit:
                break
            best = latest
        return best

    def next_stair(self, frame: Frame, p: int, value: complex) -> tuple[Frame, list[float]]:
        """The frame with its best null vectors from column p on, and their singular values."""
        self.budget.spend(4 * (len(frame.Q) - p) ** 3)
        *turned, costs = self.window.kernels.next_stair(*frame, p, plain(value))
        return Frame(*turned), costs.tolist()

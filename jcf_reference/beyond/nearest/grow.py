"""Grow a staircase one stair at a time, each as wide as a maximum distance allows.

The small singular values of the block that is left propose the next stair. If it takes the
candidate too far, we refine the eigenvalues and all earlier stairs, and keep the stair only if
that brings it back. So errors cannot build up.

Several eigenvalues take turns. Close ones have ill-determined invariant subspaces, but their
eigenvectors together, then with the next vectors of their chains, and so on, span good ones.
"""

import math
from collections import deque
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from jcf_reference.beyond.nearest.candidate import (
    Basis,
    Candidate,
    candidate_in,
    in_order,
    no_candidate,
)
from jcf_reference.beyond.nearest.limits import Tolerance
from jcf_reference.beyond.nearest.refine import is_direct, refine
from jcf_reference.beyond.nearest.step import Stair
from jcf_reference.beyond.nearest.window import Window
from jcf_reference.core.arrays import is_real, plain
from jcf_reference.core.work import WorkLimit

REFINED = 0.01  # of the maximum distance: this leaves room for the errors of the next stairs


class Estimate(NamedTuple):
    """Where to look for an eigenvalue, and the most columns that it may take."""

    value: complex
    multiplicity: float = math.inf


def estimates_of(candidate: Candidate) -> list[Estimate]:
    """The eigenvalues of a candidate, free to grow further."""
    return [Estimate(value) for value in candidate.values.tolist()]


@dataclass
class Growth:
    """Growth in one window, up to a maximum distance from A."""

    window: Window
    tolerance: Tolerance
    work: WorkLimit
    max_distance: float
    ceiling: float = math.inf
    """A column whose singular value exceeds this is not worth a refinement."""

    def grow(self, estimates: list[Estimate], start: Candidate | None = None) -> Candidate:
        """The start, if any, with as many more stairs as these eigenvalues can take."""
        grown, real = start or no_candidate(self.window), is_real(self.window.W)
        turns = deque((-1, plain(z), most) for z, most in estimates if z.imag >= 0 or not real)
        while turns:
            owner, value, most = turns.popleft()
            copies = [value, value.conjugate()] if real and value.imag else [value]
            start, room = grown, (len(self.window.W) - grown.columns) // len(copies)
            if owner < 0:  # its first stair
                owner, widest = len(grown.values), min(room, most)
                start = grown._replace(values=np.append(grown.values, copies))
            else:
                weyr = grown.pattern.weyrs[owner]
                widest = min(room, most - sum(weyr), weyr[-1])
            if wider := self.widest_stair(start, range(owner, owner + len(copies)), int(widest)):
                grown = wider
                turns.append((owner, value, most))
        return in_order(self.window, grown)

    def widest_stair(self, start: Candidate, owners: range, widest: int) -> Candidate | None:
        """The start with one more stair for an eigenvalue, if one is near enough."""
        best, width, latest, p, radius = None, 0, start, start.columns, self.max_distance
        while width < widest and not self.work.exhausted:
            basis, costs = self.next_stair(latest.basis, p, latest.values[owners[0]])
            free = int((np.hypot.accumulate([start.distance, *costs])[1:] <= radius).sum())
            if free <= width and costs[width] > self.ceiling:
                break
            width = min(max(width + 1, free), widest)
            stairs = (*start.pattern.stairs, *(Stair(owner, width) for owner in owners))
            if len(owners) > 1:  # the conjugate gets the same stair
                basis, _ = self.next_stair(basis, p + width, latest.values[owners[1]])
            latest = candidate_in(self.window, basis, latest.values, stairs)
            if latest.distance > radius and is_direct(latest.pattern):
                tolerance = self.tolerance._replace(radius=radius)
                latest = refine(self.window, latest, tolerance, self.work, REFINED * radius)
            elif width < widest and costs[width] > self.ceiling and latest.distance <= radius:
                return latest
            if latest.distance > radius:
                break
            best = latest
        return best

    def next_stair(self, basis: Basis, p: int, value: complex) -> tuple[Basis, list[float]]:
        """The basis with its best null vectors from column p on, and their singular values."""
        self.work.spend_svds(1.5, basis.M[p:])
        *turned, costs = self.window.kernels.next_stair(*basis, p, plain(value))
        return Basis(*turned), costs.tolist()

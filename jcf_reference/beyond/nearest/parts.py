"""Take a cluster apart: a lower level of the pseudospectrum leaves smaller, plainer clusters."""

from contextlib import suppress
from typing import NamedTuple

from jcf_reference.beyond.nearest.candidate import Candidate, best_first
from jcf_reference.beyond.nearest.grow import Estimate, estimates_of
from jcf_reference.beyond.nearest.limits import Tolerance
from jcf_reference.beyond.nearest.propose import NODES, proposals
from jcf_reference.beyond.nearest.shortlist import Shortlist, shortlist, total_codimension
from jcf_reference.beyond.nearest.window import Window, windows_onto
from jcf_reference.core.arrays import Indices, is_real
from jcf_reference.core.errors import ConvergenceError
from jcf_reference.core.forms.clusters import Clustering
from jcf_reference.core.work import WorkLimit


class Parts(NamedTuple):
    """The best choice of disjoint parts, and a candidate for every part at every level."""

    best: list[Shortlist]
    every: list[Candidate]

    def within(self, outer: Window) -> list[Shortlist]:
        """The best parts of a window, in the coordinates that enclose it."""
        return [part._replace(window=part.window.within(outer)) for part in self.best]

    def estimates(self, max_distance: float) -> list[list[Estimate]]:
        """The eigenvalues of each part that is near enough, the most degenerate first."""
        near = [part for part in best_first(self.every) if part.distance <= max_distance]
        return list(map(estimates_of, near[:NODES]))


def search_parts(
    outer: Window,
    clustering: Clustering,
    clusters: list[Indices],
    tolerance: Tolerance,
    work: WorkLimit,
    max_distance: float,
) -> Parts:
    """The proposals for these clusters, or for their own parts where those do better."""
    parts, real = Parts([], []), is_real(outer.W)
    with suppress(ConvergenceError):  # a part that cannot be swapped out is no part
        for window in windows_onto(outer, clustering, clusters, work):
            accepted, inner = [], Parts([], [])
            for candidate in proposals(window, tolerance, work, max_distance):
                if candidate.columns and candidate.distance <= tolerance.radius:
                    accepted.append(candidate)
                    if candidate.columns == len(window.W):
                        break
            else:
                pieces = clustering.split(window.members)
                inner = search_parts(outer, clustering, pieces, tolerance, work, max_distance)
            options = shortlist(window, accepted), inner.best
            parts.best.extend(max(options, key=lambda pool: total_codimension(pool, real)))
            parts.every.extend(best_first(accepted)[:1] + inner.every)
    return parts

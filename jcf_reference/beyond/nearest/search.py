"""Steps 4 and 5, repeated: the most degenerate candidates that each cluster has within the radius.

Stairs are grown up to a maximum distance. A generous one lets false stairs in, and they block
the true ones. A tight one shuts true stairs out. So we try several, until a verdict is final.
"""

import logging
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from jcf_reference.beyond.nearest.candidate import (
    Candidate,
    best_first,
    candidate_of,
    in_order,
    no_candidate,
)
from jcf_reference.beyond.nearest.grow import Estimate, Growth, estimates_of
from jcf_reference.beyond.nearest.limits import Tolerance
from jcf_reference.beyond.nearest.parts import search_parts
from jcf_reference.beyond.nearest.propose import GROWTH, gauss_rules, proposals
from jcf_reference.beyond.nearest.refine import refine
from jcf_reference.beyond.nearest.shortlist import Shortlist, choices, shortlist, side_by_side
from jcf_reference.beyond.nearest.verdict import MARGIN, Verdict, classify, is_rival
from jcf_reference.beyond.nearest.window import LARGE, Window
from jcf_reference.core.arrays import EPS, is_real
from jcf_reference.core.characteristics import Structure
from jcf_reference.core.forms.clusters import Clustering, cluster_eigenvalues
from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.forms.schur import Schur
from jcf_reference.core.work import WorkLimit

log = logging.getLogger("jcf")

SHARES = (1 / 8, 1 / 64, 1, 1 / 256)  # of the radius: a structure removes only part of the noise


class Findings(NamedTuple):
    """What the searches have found, from the smallest cluster to the largest."""

    shortlists: list[Shortlist]
    parts: list[Shortlist]
    """For `refine_greedily`: the shortlists, or once the work has run out, those of the parts."""
    unclear: list[Window]


def search_windows(
    problem: Problem,
    windows: list[Window],
    clustering: Clustering,
    tolerance: Tolerance,
    work: WorkLimit,
) -> Findings:
    """Search each window. One that uses up the work must not starve the next."""
    findings = Findings([], [], [])
    for window in windows:
        if log.isEnabledFor(logging.INFO):
            mean = problem.in_user_units(window.mean)
            log.info("cluster of %d eigenvalues around %s", len(window.W), f"{mean:.6g}")
        own = work.anew(1 / 2 / len(windows)) if work.exhausted else work
        search = Search(problem, window, clustering, tolerance, own)
        search.run()
        findings.shortlists.extend(best := shortlist(window, search.accepted))
        findings.parts.extend(search.parts if work.exhausted else best)
        if search.is_unclear:
            findings.unclear.append(window)
    return findings


@dataclass
class Search:
    """The search in one window. Its generators yield each candidate that they accept."""

    problem: Problem
    window: Window
    clustering: Clustering
    tolerance: Tolerance
    work: WorkLimit
    accepted: list[Candidate] = field(default_factory=list)
    clear: list[Candidate] = field(default_factory=list)
    """Those of them whose verdict is clear."""
    parts: list[Shortlist] = field(default_factory=list)
    """The first candidates for the parts of the cluster, each on its own."""

    def run(self) -> None:
        """Make the moves until a verdict is final, and then see what the whole radius adds."""
        (radius, size), final = self.tolerance, None
        pending = (c for share in SHARES for c in self.moves(max(share * radius, EPS * size)))
        for candidate in pending:  # a move is made only when its candidates are asked for
            if (verdict := self.judge(candidate)).final:
                final = verdict
                break
        for candidate in self.moves_at_full_radius(final):
            if candidate is self.best:
                self.judge(candidate)
        while self.accepted and self.is_unclear and (another := next(pending, None)):
            self.judge(another)  # a rival has turned up, so the remaining moves are made too

    @property
    def best(self) -> Candidate:
        """The best candidate so far."""
        return best_first(self.accepted)[0]

    @property
    def is_unclear(self) -> bool:
        """Whether no candidate is clear, or the best clear one has a rival."""
        return not self.clear or any(is_rival(c, best_first(self.clear)[0]) for c in self.accepted)

    def judge(self, candidate: Candidate) -> Verdict:
        """Classify an accepted candidate. If its ranks are unclear, first refine it further."""
        verdict = classify(self.window, self.clustering, candidate, self.tolerance, self.work)
        if not verdict.clear_ranks:
            rough, candidate = candidate, self.refine(candidate)
            self.accepted = [candidate if c is rough else c for c in self.accepted]
            verdict = classify(self.window, self.clustering, candidate, self.tolerance, self.work)
        if verdict.clear:
            self.clear.append(candidate)
        return verdict

    def moves(self, max_distance: float) -> Iterator[Candidate]:
        """The candidates within one maximum distance, from the cheapest move to the long shots.

        1. Propose eigenvalues for the cluster as a whole.
        2. Split it, and join the candidates of its parts.
        3. Grow stairs at the eigenvalues of those parts, of the Gauss rules, and at the mean.
        4. Grow the best candidate again, and look among the eigenvalues that it leaves simple.
        """
        window, known, small = self.window, len(self.accepted), len(self.window.W) <= LARGE
        yield from self.propose(max_distance)
        if self.work.exhausted:
            return
        pieces = self.clustering.split(window.members)
        parts = search_parts(
            window, self.clustering, pieces, self.tolerance, self.work, max_distance
        )
        self.parts = self.parts or parts.within(window)
        yield from self.join(no_candidate(window), parts.best, max_distance)
        yield from self.grow(parts.estimates(max_distance), max_distance)
        for k, (estimates, whole, _) in enumerate(gauss_rules(window), start=2):
            if whole or (small and k <= 3):  # the nodes may be good, and the weights not
                yield from self.grow([[Estimate(value) for value, _ in estimates]], max_distance)
        if small:
            yield from self.grow([[Estimate(window.mean)]], max_distance)
        if found := best_first(self.accepted[known:]):
            yield from self.grow([estimates_of(found[0])], max_distance)  # these are now accurate
            first, *others = best_first(self.accepted[known:])
            nearer = [other for other in others if MARGIN * other.distance < first.distance]
            for candidate in first, *nearer[:1]:  # false stairs may have made the first the best
                yield from self.extend(candidate, max_distance)

    def moves_at_full_radius(self, final: Verdict | None) -> Iterator[Candidate]:
        """What the whole radius allows, where a smaller maximum distance may have shut it out."""
        g, radius = len(self.window.W), self.tolerance.radius
        if self.work.exhausted and self.tolerance.noisy and g > LARGE:
            self.work = self.work.anew(1 / 2)  # it ran out before the radius was tried
            yield from self.propose(radius)
        elif final and g <= LARGE and sum(self.best.pattern.weyrs[0]) < g:
            yield from self.propose(radius)  # what we found may be the pieces of one eigenvalue
        if self.accepted:
            has_weak_link = not final or final.weakest_link <= GROWTH * radius
            if has_weak_link or (g <= LARGE and self.best.columns < g):
                yield from self.grow([estimates_of(self.best)], radius)  # wider or longer stairs
            yield from self.extend(self.best, radius)

    def propose(self, max_distance: float) -> Iterator[Candidate]:
        """The proposals for the cluster as a whole."""
        for candidate in proposals(self.window, self.tolerance, self.work, max_distance):
            yield from self.accept("proposed", candidate)

    def extend(self, first: Candidate, max_distance: float) -> Iterator[Candidate]:
        """A candidate with more multiple eigenvalues, from among those that it leaves simple."""
        window, tolerance, work = self.window, self.tolerance, self.work
        if len(window.W) - first.columns < 2 or work.exhausted:
            return
        rest = window.remainder(first.Y)
        level = tolerance.radius * rest.magnification
        clustering = cluster_eigenvalues(window.kernels, Schur(rest.basis, rest.W), level)
        parts = search_parts(rest, clustering, clustering.clusters(), tolerance, work, max_distance)
        yield from (joined := list(self.join(first, parts.within(rest), max_distance)))
        if not joined:
            rounds = [*parts.estimates(max_distance), [Estimate(rest.mean)]]
            yield from self.grow(rounds, max_distance, first)

    def grow(
        self, rounds: list[list[Estimate]], max_distance: float, first: Candidate | None = None
    ) -> Iterator[Candidate]:
        """Grow the stairs of one set of eigenvalues after another."""
        growth = Growth(self.window, self.tolerance, self.work, max_distance)
        candidate = first or no_candidate(self.window)
        for estimates in rounds:
            if (longer := growth.grow(estimates, candidate)).columns > candidate.columns:
                candidate = self.refine(longer)
                yield from self.accept("grown", candidate)

    def join(
        self, first: Candidate, parts: list[Shortlist], max_distance: float
    ) -> Iterator[Candidate]:
        """The best candidates of some parts that can be refined together with the first one."""
        window, real = self.window, is_real(self.window.W)
        room = math.sqrt(max(0, max_distance**2 - first.distance**2))
        for chosen in choices(parts, real, self.tolerance, self.work, room):
            Y, structure = side_by_side(chosen, real)
            Y, structure = np.hstack([first.Y, Y]), first.structure + structure
            if Y.shape[1] <= len(Y):
                candidate = self.refine(candidate_of(window, Y, structure))
                yield from self.accept("joined", in_order(window, candidate))
                if candidate.distance <= self.tolerance.radius:
                    return

    def refine(self, candidate: Candidate) -> Candidate:
        """The candidate at about its least distance."""
        return refine(self.window, candidate, self.tolerance, self.work, EPS * self.tolerance.norm)

    def accept(self, move: str, candidate: Candidate) -> Iterator[Candidate]:
        """Keep the candidate if it lies within the radius."""
        structure, distance = candidate.structure, candidate.distance
        if structure and is_accepted(self.problem, self.tolerance, move, structure, distance):
            self.accepted.append(candidate)
            yield candidate


def is_accepted(
    problem: Problem, tolerance: Tolerance, move: str, structure: Structure, distance: float
) -> bool:
    """Whether a structure at this distance lies within the radius. The answer is logged."""
    accepted = distance <= tolerance.radius
    if log.isEnabledFor(logging.INFO):
        blocks, word = problem.describe(structure), "accepted" if accepted else "rejected"
        log.info("%s %s: %s at distance %.1e", move, blocks, word, distance / tolerance.norm)
    return accepted

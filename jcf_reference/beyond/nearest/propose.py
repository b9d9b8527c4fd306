"""Step 4: propose eigenvalues and multiplicities from the power sums of a cluster.

The computed eigenvalues of a cluster scatter widely, but their power sums are accurate. If the
cluster is k multiple eigenvalues, these are the nodes of the k-point Gauss rule for the sums,
and their multiplicities are its weights. The rule of one point is the mean.
"""

import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from jcf_reference.beyond.nearest import nilpotent
from jcf_reference.beyond.nearest.candidate import Candidate, candidate_of, no_candidate
from jcf_reference.beyond.nearest.grow import Estimate, Growth
from jcf_reference.beyond.nearest.limits import Tolerance
from jcf_reference.beyond.nearest.refine import refine
from jcf_reference.beyond.nearest.window import LARGE, Window
from jcf_reference.core.arrays import Matrix, Vector, adjoint, is_real, norm, plain
from jcf_reference.core.characteristics import Eigenvalue, Structure
from jcf_reference.core.forms.long_chains import LONG
from jcf_reference.core.forms.schur import Schur
from jcf_reference.core.work import CALL, WorkLimit

NODES = 8  # rules with more nodes drown in rounding; larger mixtures are split instead
WHOLE = 0.25  # a weight this near an integer counts as one
GROWTH = 1e3  # a singular value can be this many times the distance that refinement leaves


def proposals(
    window: Window, tolerance: Tolerance, work: WorkLimit, max_distance: float
) -> Iterator[Candidate]:
    """Candidates at the mean, at exact repetitions, and at each Gauss rule with whole weights.

    The mean comes first: equal subsystems have equal rounding errors, which look like repetitions.
    """
    if not work.spend(NODES * CALL / 2):  # for the Gauss rules
        return
    kernels, g, counts = window.kernels, len(window.W), Counter(window.eigenvalues.tolist())
    repeated = [value for value, count in counts.most_common() if count > 1]
    halfway = math.sqrt(max_distance * tolerance.norm)  # to ‖A‖, on a log scale
    small = min(GROWTH * max_distance, halfway)
    zeros = halfway, math.sqrt(halfway * small)  # what counts as 0: the first may hide a weak link
    ceiling = min(small + window.magnification * max_distance, halfway)  # with an estimate's error

    def tested(Y: Matrix, structure: Structure) -> Candidate:
        if not Y.size or any(sorted(weyr, reverse=True) != list(weyr) for _, weyr in structure):
            return no_candidate(window)
        return refine(window, candidate_of(window, Y, structure), tolerance, work, tolerance.radius)

    def deflated(values: list[complex], zero: float) -> Candidate:
        schur = nilpotent.deflate_both_ends(kernels, window.W, values, zero, work)
        own = work.anew(1 / 2)  # stairs that have been found are not to be lost for want of work
        return tested(*nilpotent.stairs_of_repetitions(kernels, schur, values, zero, zero, own))

    def from_both_ends(values: list[complex]) -> Iterator[Candidate]:
        if not work.exhausted:
            sure = deflated(values, max_distance)  # it needs no refinement, so it cannot fail
            yield from (deflated(values, z) for z in zeros if sure.columns < g and work.left > 0)
            yield sure

    def at(value: complex, ceiling: float) -> Iterator[Candidate]:
        before = None
        if g > LARGE:
            yield from from_both_ends([plain(value)])
        for zero in zeros if g <= LARGE and value == window.mean else ():
            Y, structure = nilpotent.stairs_by_deflation(window, plain(value), zero, work)
            if structure != before:
                yield tested(Y, before := structure)  # one refinement, so the value cannot drift
        yield Growth(window, tolerance, work, max_distance, ceiling).grow([Estimate(value)])

    N = window.W - window.mean * np.eye(g)
    if len(counts) > 1 and may_be_nilpotent(window, N, max_distance):
        for zero in zeros:
            if g >= 2 * LONG and work.spend_svds(4, N):
                Y, weyr = nilpotent.stairs_by_chains(kernels, N, zero)
                yield tested(Y, (Eigenvalue(window.mean, weyr),))
        if not repeated or abs(repeated[0] - window.mean) > max_distance:  # or that is better
            yield from at(window.mean, ceiling)
    rules = (rule for rule in gauss_rules(window) if rule.is_whole)
    for rule in rules if g > LARGE else ():
        if rule.misfit <= halfway / tolerance.norm:  # there is work for one rule only
            yield from from_both_ends([plain(value) for value, _ in rule.estimates])
            break
    if 2 * len(counts) <= g:
        schur, rounding = Schur(np.eye(g), window.W), tolerance.rounding
        yield tested(
            *nilpotent.stairs_of_repetitions(kernels, schur, repeated, small, rounding, work)
        )
    if repeated:
        yield from at(repeated[0], small)
    for rule in rules if g <= LARGE else ():
        yield Growth(window, tolerance, work, max_distance, ceiling).grow(rule.estimates)


def may_be_nilpotent(window: Window, N: Matrix, distance: float) -> bool:
    """Whether a change of A by this distance can make the trace of N² vanish, as it must."""
    reach = 2 * norm(N @ adjoint(window.K)) * distance + (window.magnification * distance) ** 2
    return bool(abs((N * N.T).sum()) <= 2 * reach)


class Rule(NamedTuple):
    """A Gauss rule of k points, with its weights rounded to integers."""

    estimates: list[Estimate]
    """The nodes that are multiple."""
    is_whole: bool
    """Whether the weights were near those integers."""
    misfit: float
    """How far it then misses the power sums up to the 2k-th, relative to their size."""


def gauss_rules(window: Window) -> Iterator[Rule]:
    """Those of 2, 3, … points."""
    z = window.eigenvalues - window.mean
    scale = abs(z).max() or 1
    for k in range(2, min(len(z) - 1, NODES) + 1):
        nodes, weights = window.kernels.gauss_rule(z / scale, k)
        if not (len(nodes) and np.isfinite(weights).all()):
            return
        counts = np.rint(weights.real)
        whole = counts.min() > 0 and counts.sum() == len(z) and abs(weights - counts).max() < WHOLE
        if whole:
            nodes = matching_nodes(z / scale, nodes, counts)
        if is_real(window.W):  # a node is real if it is its own nearest mirror image
            nodes = (nodes + nodes[abs(nodes - nodes.conj()[:, None]).argmin(axis=1)].conj()) / 2
        order = [i for i in np.argsort(-counts, kind="stable") if counts[i] > 1]
        p = np.arange(2 * k + 1)[:, None]
        misfit = (
            abs(nodes**p @ counts - ((z / scale) ** p).sum(axis=1)).max() / len(z) if whole else 1
        )
        estimates = [Estimate(window.mean + scale * nodes[i], counts[i]) for i in order]
        yield Rule(estimates, bool(whole), misfit)


def matching_nodes(z: Vector, nodes: Vector, counts: Vector) -> Vector:
    """The nodes for whole weights, by Newton's method on the first k power sums.

    Those are far more accurate than the 2k that gave the rule.
    """
    p = np.arange(1, len(nodes) + 1)[:, None]
    sums = (z**p).sum(axis=1)
    for _ in range(2):
        nodes = nodes - np.linalg.lstsq(p * counts * nodes ** (p - 1), nodes**p @ counts - sums)[0]
    return nodes

"""Whether an accepted candidate is clear, or some other structure may fit about as well.

A candidate removes its distance from as many directions as its codimension, so it shows the noise
in each. It is clear if that noise can neither break one of its chains nor move the eigenvalues
that it leaves simple into one another.
"""

import math
from typing import NamedTuple

import numpy as np

from jcf_reference.beyond.nearest.candidate import Candidate
from jcf_reference.beyond.nearest.limits import Tolerance
from jcf_reference.beyond.nearest.window import LARGE, Window
from jcf_reference.core.arrays import DOUBLE_TOL, EPS
from jcf_reference.core.forms.clusters import Clustering
from jcf_reference.core.work import WorkLimit

MARGIN = 10  # between the singular values that count as zero and those that do not


class Verdict(NamedTuple):
    """How firmly a candidate holds. Each of the three tests includes those before it."""

    weakest_link: float
    clear_ranks: bool = False
    """That link stands well above the noise."""
    clear: bool = False
    """Hardly any of the eigenvalues that it leaves simple can merge."""
    final: bool = False
    """No further move is likely to find a more degenerate candidate."""


def classify(
    window: Window,
    clustering: Clustering,
    candidate: Candidate,
    tolerance: Tolerance,
    work: WorkLimit,
) -> Verdict:
    """Compare the links and the simple eigenvalues of a candidate with the noise that it shows."""
    noise = max(candidate.distance / math.sqrt(candidate.codimension), EPS / 2 * tolerance.norm)
    link = weakest_link(window, candidate, tolerance, work)
    if not link > MARGIN * noise:
        return Verdict(link)
    # A few simple eigenvalues may well lie in the ring of a large multiple one, and one in any.
    allowed = candidate.columns // LARGE
    merging = count_merging(window, clustering, candidate, noise)
    if merging > max(1, allowed):
        return Verdict(link, clear_ranks=True)
    all_but_one = sum(candidate.pattern.weyrs[0]) + 1 == len(window.W)  # all were tried first
    fragile = tolerance.noisy and link <= MARGIN * tolerance.radius
    return Verdict(link, True, True, final=(merging <= allowed or all_but_one) and not fragile)


def weakest_link(
    window: Window, candidate: Candidate, tolerance: Tolerance, work: WorkLimit
) -> float:
    """The least singular value that kept a stair from being wider, or a chain from going on.

    A weak link ℓ in the first stair magnifies rounding errors by ‖W‖/ℓ, and in the later stairs
    those can pass for links. So if rounding is all the noise, later links count for that much less.
    It is 0 if the work runs out.
    """
    (_, M, B), g, p, weakest = candidate.basis, len(window.W), 0, math.inf
    rounded = 0 < candidate.distance <= DOUBLE_TOL * tolerance.norm
    for value, weyr in candidate.structure:
        magnification = 1.0
        for j, (before, width) in enumerate(zip((g, *weyr), (*weyr, 0), strict=True)):
            start = p if j else 0  # eigenvectors need no earlier stair
            if width < min(before, g - start):
                if not work.spend_svds(0.6, M[start:]):
                    return 0
                N = B[start:, start:] @ (M[start:, start:] - value * np.eye(g - start))
                sigma = np.linalg.svd(N, compute_uv=False)
                weakest = min(weakest, link := sigma[-1 - width] / magnification)
                if rounded and not j and sum(weyr) == g and link:
                    magnification = sigma[0] / link
            p += width
    return weakest


def count_merging(
    window: Window, clustering: Clustering, candidate: Candidate, noise: float
) -> int:
    """How many eigenvalues stay simple in the candidate, though this noise can merge them."""
    if candidate.columns == len(window.W):
        return 0
    simple = window.members
    for value, weyr in candidate.structure:
        simple = simple[abs(clustering.eigenvalues[simple] - value).argsort()[sum(weyr) :]]
    return sum(int(np.isin(simple, cluster).sum()) for cluster in clustering.clusters(noise))


def is_rival(candidate: Candidate, clear: Candidate) -> bool:
    """Whether a candidate has other blocks than the clear one, and is at least as degenerate."""
    differs = sorted(candidate.pattern.weyrs) != sorted(clear.pattern.weyrs)
    return differs and candidate.codimension >= clear.codimension

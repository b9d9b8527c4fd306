"""Whether A's own structure leaves nothing for a search of the whole matrix.

A more degenerate matrix breaks a chain, or merges eigenvalues. A change that fills the zeros can
scatter a long chain over its neighbours, but it loses more than it gains. So in a large matrix we
do not search among neighbours that one part of A has, and keeps apart.
"""

import numpy as np

from jcf_reference.beyond.nearest.propose import GROWTH
from jcf_reference.beyond.nearest.window import LARGE
from jcf_reference.beyond.zeros.blocks import spectrum
from jcf_reference.beyond.zeros.own import Own
from jcf_reference.core.arrays import Matrix, fixed_start, norm, stairs
from jcf_reference.core.characteristics import runs
from jcf_reference.core.forms.clusters import cluster_eigenvalues
from jcf_reference.core.forms.schur import Schur
from jcf_reference.core.forms.staircase import Decomposition
from jcf_reference.core.kernels import Kernels


def is_settled(kernels: Kernels, own: Own, radius: float) -> bool:
    """The links and the parts need a margin, for a change elsewhere in A is magnified in them."""
    found, margin = own.decomposition, GROWTH * radius
    halfway = (radius * norm(found.A)) ** 0.5  # on a log scale: a weaker link may be such an error
    if not own.is_clear or distance_to_break(kernels, found) <= halfway:
        return False
    parts = own.parts if len(found.A) > LARGE else []
    apart = [spectrum(kernels, T) for T in parts if not mixed_clusters(kernels, T, margin)]
    if any(spectrum(kernels, found.schur.T) <= known for known in apart[:1]):
        return True
    clusters = mixed_clusters(kernels, found.schur.T, radius)
    return all(any(cluster <= known for known in apart) for cluster in clusters)


def distance_to_break(kernels: Kernels, found: Decomposition) -> float:
    """About the least change that makes a stair wider. None can be wider than the one before."""
    weakest = np.inf
    for (first, last), (_, weyr) in zip(runs(found.structure), found.structure, strict=True):
        S = np.triu(found.T[first:last, first:last], 1)
        for (p, q), before in zip(stairs(weyr[:-1]), (np.inf, *weyr), strict=False):
            if q - p < before:
                R = S[p : -weyr[-1], q:]
                R = R if q - p == 1 else kernels.qr_append_rows(np.zeros((R.shape[1],) * 2), R)
                weakest = min(weakest, kernels.inverse_iteration(R, fixed_start(len(R)), 2, 0)[0])
    return weakest


def mixed_clusters(kernels: Kernels, T: Matrix, radius: float) -> list[set[complex]]:
    """The eigenvalues of each cluster of a Schur form, where they are not all equal."""
    if len(spectrum(kernels, T)) == 1:
        return []
    clustering = cluster_eigenvalues(kernels, Schur(T[:0], T), radius)
    clusters = (set(clustering.eigenvalues[c].tolist()) for c in clustering.clusters())
    return [cluster for cluster in clusters if len(cluster) > 1]

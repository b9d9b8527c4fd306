"""§7.1, step 2: swap the well-conditioned simple eigenvalues to the bottom of the Schur form."""

import logging
from dataclasses import dataclass, replace

import numpy as np

from jcf_reference.core.arrays import Indices, Mask, Matrix, norm
from jcf_reference.core.diagnostics.notes import note
from jcf_reference.core.forms.clusters import cluster_eigenvalues
from jcf_reference.core.forms.schur import Schur
from jcf_reference.core.kernels import Kernels

log = logging.getLogger("jcf")

MOST_ILL_CONDITIONED = 10  # simple eigenvalues kept in the block; each makes Stage II dearer


@dataclass(frozen=True)
class Deflation:
    """A Schur form of A whose leading block W holds every multiple eigenvalue: A V = V W."""

    A: Matrix
    schur: Schur
    V: Matrix
    W: Matrix
    clusters: tuple[Indices, ...] = ()
    """The places in that Schur form of each set of eigenvalues that could merge."""

    @classmethod
    def of(cls, kernels: Kernels, A: Matrix, schur: Schur, kept: Mask) -> "Deflation":
        """Swap the eigenvalues that are kept, and their conjugates, to the top."""
        kept = kept | kept[schur.partners()]
        g = int(kept.sum())
        if g == len(A):  # then W may be A itself, free of the Schur form's rounding
            return cls(A, schur, np.eye(len(A)), A)
        Z, T = kernels.reorder(*schur, kept) if g else schur
        return cls(A, Schur(Z, T), Z[:, :g], T[:g, :g])


def deflate_simple_eigenvalues(
    kernels: Kernels, A: Matrix, schur: Schur, tol: float, threshold: float
) -> Deflation:
    """Keep on top the eigenvalues that may be multiple, and the ill-conditioned ones.

    Departure: the paper goes by the condition number alone, with the threshold δ. But a Jordan
    block of size 1 looks well conditioned, even at a multiple eigenvalue. So we keep each
    cluster that an error of size tol could merge, and δ only adds simple ones that Stage II may
    then move. With no cluster there is no Stage II, and all are deflated.
    """
    clustering = cluster_eigenvalues(kernels, schur, tol * norm(A))
    clusters, kept = clustering.clusters(), np.zeros(len(A), dtype=bool)
    if clusters:
        kept[np.concatenate(clusters)] = True
        conditions = np.where(kept, 0, clustering.conditions)
        worst = conditions.argsort()[-MOST_ILL_CONDITIONED:]  # Departure: the paper keeps all
        kept[worst[conditions[worst] >= threshold]] = True
        kept |= kept[schur.partners()]
    log.info("%d of %d eigenvalues are deflated", len(A) - kept.sum(), len(A))
    note("deflation", clustering=clustering, kept=kept)
    places = kept.cumsum() - 1  # after the swaps, which keep the order of those that stay
    deflation = Deflation.of(kernels, A, schur, kept)
    return replace(deflation, clusters=tuple(places[cluster] for cluster in clusters))

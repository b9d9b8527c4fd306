"""A normal matrix needs no search: its Schur form is diagonal, and each cluster is semisimple."""

import logging

import numpy as np

from jcf_reference.core.arrays import ROUNDING, Indices, Matrix, Vector, exact_mean, is_real, norm
from jcf_reference.core.characteristics import Eigenvalue
from jcf_reference.core.forms.clusters import components
from jcf_reference.core.forms.schur import Schur
from jcf_reference.core.forms.staircase import Decomposition
from jcf_reference.core.kernels import Kernels
from jcf_reference.core.kernels.merging import MERGE_MARGIN


def normal_decomposition(
    kernels: Kernels, A: Matrix, schur: Schur, radius: float
) -> Decomposition | None:
    """Each cluster at its mean, if A is normal to rounding and that lies within the radius."""
    if not is_normal(schur, size := norm(A)):
        return None
    partners, rows = schur.partners(), np.arange(len(A))
    D = diagonal_blocks(schur)
    Z, T = kernels.triangularize(schur.Z, D)
    z = T.diagonal()
    clusters = close_clusters(kernels, z, 2 * MERGE_MARGIN * radius, partners)
    pieces = [piece for c in clusters for piece in at_its_mean(schur.Z, Z, z, c, partners)]
    if not pieces or norm(T.diagonal(1)) > ROUNDING * size:
        return None
    pieces.sort(key=lambda piece: is_real(A) and bool(piece[1].imag))  # real eigenvalues first
    structure = tuple(Eigenvalue(value, (U.shape[1],)) for U, value in pieces)
    U = np.concatenate([U for U, _ in pieces], axis=1)
    diagonal = np.repeat([value for value, _ in structure], [weyr[0] for _, weyr in structure])
    order = np.isin(rows, np.concatenate(clusters), invert=True).argsort(kind="stable")
    sorted_schur = Schur(schur.Z[:, order], D[np.ix_(order, order)])
    found = Decomposition(A, sorted_schur, U, np.diag(diagonal), structure)
    if np.hypot(found.backward_error() * size, norm(schur.T - D)) > radius:
        return None
    logging.getLogger("jcf").info("A is normal, so each cluster is one semisimple eigenvalue")
    return found


def is_normal(schur: Schur, size: float) -> bool:
    """Whether T is block diagonal to rounding. Its first row usually shows that it is not."""
    bound = ROUNDING * size
    return norm(schur.T[:1, 2:]) <= bound and norm(schur.T - diagonal_blocks(schur)) <= bound


def diagonal_blocks(schur: Schur) -> Matrix:
    """T without the entries above its diagonal blocks."""
    rows, partners, D = np.arange(len(schur.T)), schur.partners(), np.diag(schur.T.diagonal())
    D[rows, partners] = schur.T[rows, partners]
    return D


def close_clusters(kernels: Kernels, z: Vector, gap: float, partners: Indices) -> list[Indices]:
    """The sets of eigenvalues that follow each other within this gap, with their mirror images."""
    edges = kernels.spanning_tree(z)
    edges = edges[abs(z[edges[:, 0]] - z[edges[:, 1]]) <= gap]
    return components(np.concatenate([edges, partners[edges]]).tolist())


def at_its_mean(
    real_vectors: Matrix, vectors: Matrix, z: Vector, cluster: Indices, partners: Indices
) -> list[tuple[Matrix, complex]]:
    """The eigenvectors of a cluster, and its mean. For real A, an upper one brings the lower."""
    mean = exact_mean(z[cluster])
    if not is_real(real_vectors):
        return [(vectors[:, cluster], mean)]
    if partners[cluster[0]] in cluster:
        return [(real_vectors[:, cluster], mean.real)]
    U = vectors[:, cluster]
    return [(U, mean), (U.conj(), mean.conjugate())] if mean.imag > 0 else []

"""A normal matrix needs no search: its Schur form is diagonal, and each group is semisimple."""

import numpy as np

from jcf_reference.arrays import ROUNDING, Indices, Matrix, Vector, exact_mean, is_real, norm
from jcf_reference.decomposition.groups import components
from jcf_reference.decomposition.schur import Schur
from jcf_reference.decomposition.staircase import Decomposition
from jcf_reference.kernels import Kernels
from jcf_reference.kernels.links import LINK_MARGIN
from jcf_reference.structure.characteristics import Eigenvalue


def normal_decomposition(
    kernels: Kernels, A: Matrix, schur: Schur, radius: float
) -> Decomposition | None:
    """Each group at its mean, if A is normal to rounding and that lies within the radius."""
    if norm(schur.T[:1, 2:]) > ROUNDING * (size := norm(A)):  # most matrices show it at once
        return None
    partners, rows = schur.partners(), np.arange(len(A))
    blocks = np.tile(rows, 2), np.concatenate([rows, partners])
    D = np.zeros_like(schur.T)
    D[blocks] = schur.T[blocks]
    if (departure := norm(schur.T - D)) > ROUNDING * size:
        return None
    Z, T = kernels.triangularize(schur.Z, D)
    z = T.diagonal()
    groups = close_groups(kernels, z, 2 * LINK_MARGIN * radius, partners)
    pieces = [piece for group in groups for piece in at_its_mean(schur.Z, Z, z, group, partners)]
    if not pieces or norm(T.diagonal(1)) > ROUNDING * size:
        return None
    pieces.sort(key=lambda piece: is_real(A) and bool(piece[1].imag))  # real eigenvalues first
    structure = tuple(Eigenvalue(value, (U.shape[1],)) for U, value in pieces)
    U = np.concatenate([U for U, _ in pieces], axis=1)
    diagonal = np.repeat([value for value, _ in structure], [weyr[0] for _, weyr in structure])
    order = np.isin(rows, np.concatenate(groups), invert=True).argsort(kind="stable")
    sorted_schur = Schur(schur.Z[:, order], D[np.ix_(order, order)])
    found = Decomposition(A, sorted_schur, U, np.diag(diagonal), structure)
    return found if np.hypot(found.backward_error() * size, departure) <= radius else None


def close_groups(kernels: Kernels, z: Vector, gap: float, partners: Indices) -> list[Indices]:
    """The sets of eigenvalues that follow each other within this gap, with their mirror images."""
    edges = kernels.spanning_tree(z)
    edges = edges[abs(z[edges[:, 0]] - z[edges[:, 1]]) <= gap]
    return components([(i, j, 0) for i, j in np.concatenate([edges, partners[edges]]).tolist()])


def at_its_mean(
    real_vectors: Matrix, vectors: Matrix, z: Vector, group: Indices, partners: Indices
) -> list[tuple[Matrix, complex]]:
    """The eigenvectors of a group and its mean. For real A, an upper group brings the lower one."""
    mean = exact_mean(z[group])
    if not is_real(real_vectors):
        return [(vectors[:, group], mean)]
    if partners[group[0]] in group:
        return [(real_vectors[:, group], mean.real)]
    U = vectors[:, group]
    return [(U, mean), (U.conj(), mean.conjugate())] if mean.imag > 0 else []

"""Block diagonalization of a staircase form: the invariant subspace of each eigenvalue.

T Y = Y D, where D holds the diagonal blocks of T and Y is unit block upper triangular. Inside
the subspace of one eigenvalue, Y is as well conditioned as the projector allows. Jordan chains
are not, and that is why no function of A is computed from X.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from jcf_reference.arrays import Matrix, Vector, adjoint
from jcf_reference.kernels import Kernels


@dataclass(frozen=True)
class Staircase:
    """The matrix 2^exponent · U T Uᴴ of Eq. (14), and the columns of each of its eigenvalues."""

    kernels: Kernels
    U: Matrix
    T: Matrix
    exponent: int
    columns: list[slice]

    @property
    def eigenvalues(self) -> Vector:
        """The distinct eigenvalues of T."""
        return self.T.diagonal()[[run.start for run in self.columns]]

    @cached_property
    def Y(self) -> Matrix:
        """The Y of T Y = Y D."""
        labels = np.zeros(len(self.T), dtype=np.intp)
        for i, run in enumerate(self.columns):
            labels[run] = i
        with np.errstate(all="ignore"):  # a projector may well exceed the range of doubles
            return block_eigenvectors(self.kernels, self.T, labels)

    @cached_property
    def bases(self) -> tuple[Matrix, Matrix]:
        """U Y and its inverse. Their columns and rows span the right and left subspaces."""
        with np.errstate(all="ignore"):
            return self.U @ self.Y, self.kernels.solve_triangular(self.Y, adjoint(self.U))

    def factors(self, i: int) -> tuple[Matrix, Matrix]:
        """The two thin matrices whose product is the spectral projector of eigenvalue i."""
        right, left = self.bases
        return right[:, self.columns[i]], left[self.columns[i]]

    def nilpotent(self, i: int) -> Matrix:
        """The S of eigenvalue i, Eq. (13)."""
        return np.triu(self.T[self.columns[i], self.columns[i]], 1)


def block_eigenvectors(kernels: Kernels, T: Matrix, labels: Vector) -> Matrix:
    """The Y of T Y = Y D, in O(n³) operations. Each run of equal labels is one block of D."""
    n, cuts = len(T), np.flatnonzero(np.diff(labels)) + 1
    Y = np.eye(n, dtype=T.dtype)
    if len(cuts):
        p = cuts[abs(2 * cuts - n).argmin()]
        Y[:p, :p] = block_eigenvectors(kernels, T[:p, :p], labels[:p])
        Y[p:, p:] = block_eigenvectors(kernels, T[p:, p:], labels[p:])
        D = np.where(labels[p:, None] == labels[p:], T[p:, p:], 0)
        Y[:p, p:] = kernels.sylvester(T[:p, :p], D, -T[:p, p:] @ Y[p:, p:])
    return Y

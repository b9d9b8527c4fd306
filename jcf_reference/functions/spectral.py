"""Block diagonalization of a staircase form: the invariant subspace of each eigenvalue.

T Y = Y D, where D holds the diagonal blocks of T and Y is unit block upper triangular. Inside
the subspace of one eigenvalue, Y is as well conditioned as the projector allows. Jordan chains
are not, and that is why no function of A is computed from X.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from jcf_reference.arrays import Indices, Matrix, Vector, adjoint
from jcf_reference.decomposition.solution import Solution
from jcf_reference.eigentriplets.conditions import projector_norm
from jcf_reference.kernels import Kernels


@dataclass(frozen=True)
class Staircase:
    """The matrix 2^exponent · U T Uᴴ of Eq. (14), and the columns of each of its eigenvalues."""

    kernels: Kernels
    U: Matrix
    T: Matrix
    exponent: int
    columns: list[slice]

    @classmethod
    def of(cls, solution: Solution) -> "Staircase":
        """The square staircase form of a solution."""
        U, T, columns = solution.staircase
        return cls(solution.problem.kernels, U, T, solution.problem.exponent, columns)

    @property
    def eigenvalues(self) -> Vector:
        """The distinct eigenvalues of T."""
        return self.D.diagonal()[[run.start for run in self.columns]]

    @cached_property
    def labels(self) -> Indices:
        """For each column, the number of its eigenvalue."""
        labels = np.zeros(len(self.T), dtype=np.intp)
        for i, run in enumerate(self.columns):
            labels[run] = i
        return labels

    @cached_property
    def D(self) -> Matrix:
        """The D of T Y = Y D."""
        return block_diagonal_part(self.T, self.labels)

    @cached_property
    def Y(self) -> Matrix:
        """The Y of T Y = Y D."""
        with np.errstate(all="ignore"):  # a projector may well exceed the range of doubles
            return block_eigenvectors(self.kernels, self.T, self.labels)

    @cached_property
    def bases(self) -> tuple[Matrix, Matrix]:
        """U Y and its inverse. Their columns and rows span the right and left subspaces."""
        with np.errstate(all="ignore"):
            return self.U @ self.Y, self.kernels.solve_triangular(self.Y, adjoint(self.U))

    def inversion_error(self, errors: Matrix) -> Matrix:
        """The K for which the left basis errs by K times itself, given relative errors in Y."""
        return self.bases[1] @ self.U @ (self.Y * errors)

    def factors(self, i: int) -> tuple[Matrix, Matrix]:
        """The two thin matrices whose product is the spectral projector of eigenvalue i."""
        right, left = self.bases
        return right[:, self.columns[i]], left[self.columns[i]]

    def without(self, i: int | None) -> tuple[Matrix, Matrix, Matrix]:
        """The right and left subspaces of all eigenvalues but i, and the triangular A there."""
        selected = self.labels == i
        U, T = self.kernels.reorder(self.U, self.T, selected)
        m = int(selected.sum())
        Y = self.kernels.sylvester(T[:m, :m], T[m:, m:], -T[:m, m:])  # [Y; I] is invariant
        return U[:, :m] @ Y + U[:, m:], adjoint(U[:, m:]), T[m:, m:]

    def projector_norm(self, i: int) -> float:
        """The cluster condition number of eigenvalue i, Eq. (44)."""
        return projector_norm(self.kernels, *self.factors(i))

    def projector_norms(self) -> Vector:
        """That of each eigenvalue."""
        return np.array([self.projector_norm(i) for i in range(len(self.columns))])

    def nilpotent(self, i: int) -> Matrix:
        """The S of eigenvalue i, Eq. (13)."""
        return np.triu(self.D[self.columns[i], self.columns[i]], 1)


def block_eigenvectors(kernels: Kernels, T: Matrix, labels: Indices) -> Matrix:
    """The Y of T Y = Y D, in O(n³) operations. Each run of equal labels is one block of D."""
    Y = np.eye(len(T), dtype=T.dtype)
    if p := middle(labels):
        Y[:p, :p] = block_eigenvectors(kernels, T[:p, :p], labels[:p])
        Y[p:, p:] = block_eigenvectors(kernels, T[p:, p:], labels[p:])
        D = block_diagonal_part(T[p:, p:], labels[p:])
        Y[:p, p:] = kernels.sylvester(T[:p, :p], D, -T[:p, p:] @ Y[p:, p:])
    return Y


def middle(labels: Indices) -> int:
    """The boundary between two blocks that is nearest to the middle, or 0 if there is none."""
    cuts = np.flatnonzero(np.diff(labels)) + 1
    return int(cuts[abs(2 * cuts - len(labels)).argmin()]) if len(cuts) else 0


def block_diagonal_part(T: Matrix, labels: Indices) -> Matrix:
    """The D of T Y = Y D: the diagonal blocks of T, one for each run of equal labels."""
    return np.where(labels[:, None] == labels, T, 0)

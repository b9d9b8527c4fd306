"""Block diagonalization of a staircase form: the invariant subspace of each eigenvalue.

T Y = Y D, where D joins only columns of the same eigenvalue. Inside the subspace of one
eigenvalue, Y is as well conditioned as the projector allows. Jordan chains are not, and that is
why no function of A is computed from X.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from jcf_reference.beyond.conditioning.decouple import decouple
from jcf_reference.core.arrays import Indices, Matrix, Partition, Vector, adjoint, stairs
from jcf_reference.core.characteristics import Eigenvalue, conjugate_partition, staircase_part
from jcf_reference.core.forms.block import DiagonalBlock
from jcf_reference.core.kernels import Kernels
from jcf_reference.paper.eigentriplets.conditions import projector_norm


class Isolated(NamedTuple):
    """A triangular form Z T Zᴴ with one eigenvalue on top, whose left subspace is [I, R] Zᴴ."""

    Z: Matrix
    T: Matrix
    R: Matrix

    @property
    def factors(self) -> tuple[Matrix, Matrix, Matrix]:
        """The right subspace, the nilpotent part there, and the left subspace."""
        Z, m = self.Z, len(self.R)
        left = adjoint(Z[:, :m] + Z[:, m:] @ adjoint(self.R))
        return Z[:, :m], np.triu(self.T[:m, :m], 1), left

    @property
    def projector_norm(self) -> float:
        """A bound on Eq. (44), which is exact for a simple eigenvalue."""
        return float(np.hypot.reduce(abs(self.R), axis=None, initial=1))


@dataclass(frozen=True)
class Subspaces:
    """The matrix 2^exponent · U T Uᴴ. In `bases` and D its eigenvalues come in order."""

    kernels: Kernels
    exponent: int
    U: Matrix
    T: Matrix
    numbers: Indices
    """For each column of T, the number of its eigenvalue."""
    segre: tuple[Partition, ...]
    graded: bool = False
    """Whether the small entries of T are accurate, and those of the bases must be too."""

    @classmethod
    def of(cls, block: DiagonalBlock) -> "Subspaces":
        """Those of one diagonal block."""
        return cls(block.problem.kernels, block.problem.exponent, *block.staircase, block.segre)

    @cached_property
    def columns(self) -> list[slice]:
        """Those of each eigenvalue in D."""
        return [slice(p, q) for p, q in stairs(map(sum, self.segre))]

    @property
    def labels(self) -> Indices:
        """For each column of D, the number of its eigenvalue."""
        return np.sort(self.numbers)

    @property
    def eigenvalues(self) -> Vector:
        """The distinct eigenvalues of T."""
        return self.D.diagonal()[[run.start for run in self.columns]]

    @cached_property
    def D(self) -> Matrix:
        """A in the basis of the subspaces. Those of a semisimple eigenvalue have no coupling."""
        D, defective = self.separated[2], np.array([segre[0] > 1 for segre in self.segre], bool)
        return np.where(defective[self.labels], D, np.diag(D.diagonal()))

    @property
    def bases(self) -> tuple[Matrix, Matrix]:
        """U Y and its inverse. Their columns and rows span the right and left subspaces."""
        return self.separated[:2]

    @cached_property
    def separated(self) -> tuple[Matrix, Matrix, Matrix]:
        """The two bases and D, with every eigenvalue apart from the others."""
        return self.separate(self.numbers)

    def with_bases(self, right: Matrix, left: Matrix) -> "Subspaces":
        """The same form with other matrices in the place of its bases."""
        copy = replace(self)
        vars(copy)["separated"] = right, left, self.D
        return copy

    def without(self, i: int | None) -> tuple[Matrix, Matrix, Matrix]:
        """The right and left subspaces of all eigenvalues but i, and the triangular A there."""
        if i is None:
            return self.U, adjoint(self.U), self.T
        (right, left, D), m = self.separate(1 * (self.numbers != i)), sum(self.segre[i])
        return right[:, m:], left[m:], D[m:, m:]

    @np.errstate(all="ignore")  # a projector may well exceed the range of doubles
    def separate(self, labels: Indices) -> tuple[Matrix, Matrix, Matrix]:
        """The right and left bases and D, with the columns of each label together."""
        order, every = labels.argsort(kind="stable"), np.arange(len(labels))
        Y, D = decouple(self.kernels, self.T, labels, every)
        if self.graded:  # inverting Y would cancel small entries, so solve Z T = D Z as well
            Z = np.flip(decouple(self.kernels, np.flip(self.T.T), labels[::-1], every)[0]).T
            overlap = np.where(labels[:, None] == labels, Z @ Y, 0)
            left = self.kernels.solve_triangular(overlap, Z @ adjoint(self.U))
        else:  # an exact inverse lets large projectors cancel in a sum
            left = self.kernels.solve_triangular(Y, adjoint(self.U))
        return (self.U @ Y)[:, order], left[order], D[np.ix_(order, order)]

    def isolated(self, i: int) -> Isolated:
        """Eigenvalue i swapped to the top. For a few columns, that costs O(n²) operations."""
        own, m = self.numbers == i, sum(self.segre[i])
        Z, T = self.kernels.reorder(self.U, self.T, own)
        if not self.graded:  # then its columns were a staircase, which the swaps have kept
            eigenvalue = Eigenvalue(T[0, 0], conjugate_partition(self.segre[i]))
            T[:m, :m] = staircase_part(T[:m, :m], (eigenvalue,))
        return Isolated(Z, T, self.kernels.sylvester(T[:m, :m], T[m:, m:], T[:m, m:]))

    def factors(self, i: int) -> tuple[Matrix, Matrix]:
        """The two thin matrices whose product is the spectral projector of eigenvalue i."""
        right, left = self.bases
        return right[:, self.columns[i]], left[self.columns[i]]

    def projector_norm(self, i: int) -> float:
        """The cluster condition number of eigenvalue i, Eq. (44)."""
        return projector_norm(self.kernels, *self.factors(i))

    def nilpotent(self, i: int) -> Matrix:
        """The S of eigenvalue i, Eq. (13)."""
        return np.triu(self.D[self.columns[i], self.columns[i]], 1)

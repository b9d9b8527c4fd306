"""A pencil in unitary bases, with the stairs that it nearly has."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np

from jcf_reference.core.arrays import Matrix, adjoint, norm
from jcf_reference.core.characteristics import Eigenvalue, Structure


class Stair(NamedTuple):
    """Columns on which the pencil vanishes at one point, and the rows that they reach elsewhere.

    Let N be the value of the pencil at the point, and M the combination orthogonal to it: at
    infinity, E and A. In the first `width` columns of the rest, N is 0, and M is 0 below its
    first `height` rows. Those rows and columns then leave the rest.
    """

    point: complex
    width: int
    height: int
    transposed: bool = False
    """Whether it is a stair of the transposed pencil."""

    @property
    def rotation(self) -> Matrix:
        """The unitary 2 × 2 matrix that takes A and E to N and M. So it keeps distances."""
        z = self.point
        if z == math.inf:
            return np.array([[0.0, 1.0], [1.0, 0.0]])
        return np.array([[1, -z], [z.conjugate(), 1]]) / math.hypot(1, abs(z))

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns that it takes of the pencil."""
        return (self.width, self.height) if self.transposed else (self.height, self.width)

    def facing(self, pairs: Matrix) -> Matrix:
        """A view of pairs in which this is a stair of columns."""
        return pairs.swapaxes(-1, -2) if self.transposed else pairs

    def equations(self, rest: Matrix) -> Matrix:
        """The entries that should vanish: those of N, above those of M."""
        N, M = mixed(self.rotation, self.facing(rest)[..., : self.width])
        return np.concatenate([N, M[self.height :]])

    def add(self, equations: Matrix, rests: Matrix) -> None:
        """Add those entries to their places. Both may have a leading axis, for several pairs."""
        rests = self.facing(rests)
        m, G = rests.shape[-2], adjoint(self.rotation)[:, :, None, None]
        rests[..., : self.width] += G[:, 0] * equations[..., None, :m, :]
        rests[..., self.height :, : self.width] += G[:, 1] * equations[..., None, m:, :]


def mixed(G: Matrix, pair: Matrix) -> Matrix:
    """The two combinations of A and E with the weights in the rows of G."""
    return (G @ pair.reshape(2, pair[0].size)).reshape(pair.shape)


@dataclass(frozen=True)
class Staircase:
    """Each stair takes the leading rows and columns of what the stairs before it have left."""

    pair: Matrix
    U: Matrix
    """The conjugate of Q in Qᴴ A Z. To transpose the pencil is then to exchange U and Z."""
    Z: Matrix
    stairs: tuple[Stair, ...] = ()

    @classmethod
    def of(cls, pair: Matrix) -> "Staircase":
        """The pencil as it is."""
        return cls(pair, np.eye(pair.shape[1]), np.eye(pair.shape[2]))

    @cached_property
    def form(self) -> Matrix:
        """The pair in these bases."""
        return self.U.T @ self.pair @ self.Z

    @property
    def corner(self) -> tuple[int, int]:
        """The first row and column of the rest."""
        return sum(s.shape[0] for s in self.stairs), sum(s.shape[1] for s in self.stairs)

    @property
    def rest(self) -> Matrix:
        """The pair that no stair has taken."""
        r, c = self.corner
        return self.form[:, r:, c:]

    @property
    def finite(self) -> Structure:
        """Each finite point, with the widths of its stairs."""
        runs = groupby((s for s in self.stairs if s.point != math.inf), lambda s: s.point)
        return tuple(Eigenvalue(z, tuple(s.width for s in run)) for z, run in runs)

    def placed(self) -> Iterator[tuple[Stair, int, int]]:
        """Each stair, with its first row and column."""
        r = c = 0
        for stair in self.stairs:
            yield stair, r, c
            r, c = r + stair.shape[0], c + stair.shape[1]

    @cached_property
    def residual(self) -> Matrix:
        """What must be taken from `form` to make the stairs exact."""
        F = np.zeros(self.form.shape, np.result_type(self.form, *(s.point for s in self.stairs)))
        for stair, r, c in self.placed():
            stair.add(stair.equations(self.form[:, r:, c:]), F[:, r:, c:])
        return F

    @property
    def distance(self) -> float:
        """The larger of the changes to A and to E."""
        return max(map(norm, self.residual))

    def extended(self, rows: Matrix, columns: Matrix, *stairs: Stair) -> "Staircase":
        """With more stairs, which the rest shows once it is rowsᵀ · rest · columns."""
        (r, c), U, Z = self.corner, self.U, self.Z
        U, Z = np.hstack([U[:, :r], U[:, r:] @ rows]), np.hstack([Z[:, :c], Z[:, c:] @ columns])
        return Staircase(self.pair, U, Z, (*self.stairs, *stairs))

    def change(self) -> Matrix:
        """The residual in the bases of the given pencil."""
        return self.U.conj() @ self.residual @ adjoint(self.Z)

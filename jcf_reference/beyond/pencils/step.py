"""The linear problem of a Gauss–Newton step on a staircase.

Let the columns of a stair turn towards those of the rest by R, and its rows by L. That changes
its own equations, and adds −L times its rows to the rest. So the Jacobian is block triangular,
as the paper's is, and stair after stair could solve its own equations as well as it can. But
that is the plain staircase algorithm, and it lets errors grow.

Instead a sweep from the last stair to the first builds an orthonormal basis of the residuals that
no turn can remove: the normal space. A sweep forward then leaves, at each stair, just the
projection on that space. Both work with matrices of the order of the pencil.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from jcf_reference.beyond.pencils.staircase import Stair, Staircase, mixed
from jcf_reference.core.arrays import Matrix, Vector, adjoint, norm
from jcf_reference.core.kernels import Kernels


class Turns:
    """How the turns R and L of one stair change its equations: by [N₂; M₂] R − [0; L M₁].

    N₂ and M₂ are the later columns, and M₁ = X Σ Vᴴ is the stair's diagonal block. In the first
    `height` columns of V, L can remove all of M's equations. In the others it has no effect.
    """

    def __init__(self, kernels: Kernels, stair: Stair, rest: Matrix) -> None:
        self.stair, (_, w, u, _) = stair, stair
        self.rows = stair.facing(rest)[:, :u, w:]
        N, M = mixed(stair.rotation, stair.facing(rest))
        self.own, self.later = M[:, :w], np.concatenate([N[:, w:], M[u:, w:]])
        self.X, self.sigmas, Vh = np.linalg.svd(M[:u, :w])
        self.V, self.m = adjoint(Vh), len(N)
        self.first = least_squares(kernels, N[:, w:])
        self.last = least_squares(kernels, self.later if w > u else self.later[:, :0], w > u)

    def solve(self, f: Matrix) -> tuple[Matrix, Matrix]:
        """The L and R that make the equations f least."""
        f, u, m = f @ self.V, self.stair.height, self.m
        R = -self.first.inverse @ f[:m, :u]
        L = (f[m:, :u] + self.later[m:] @ R) / self.sigmas @ adjoint(self.X)
        if u < self.stair.width:
            R = np.hstack([R, -self.last.inverse @ f[:, u:]])
        return L, R @ adjoint(self.V)

    def carry(self, f: Matrix, change: Matrix) -> tuple[Matrix, Matrix]:
        """The same, and add their effect to a change of the rest, which starts at this stair."""
        L, R = self.solve(f)
        self.stair.facing(change)[:, self.stair.height :, self.stair.width :] -= L @ self.rows
        return L, R

    def left_over(self, f: Matrix) -> Vector:
        """The coordinates of what they leave of f."""
        f, u = f @ self.V, self.stair.height
        parts = adjoint(self.first.normal) @ f[: self.m, :u], adjoint(self.last.normal) @ f[:, u:]
        return np.concatenate([part.ravel() for part in parts])

    @cached_property
    def count(self) -> int:
        """The number of those coordinates: the codimension that this stair adds."""
        _, w, u, _ = self.stair
        return self.first.normal.shape[1] * u + self.last.normal.shape[1] * (w - u)

    def normals(self) -> Matrix:
        """The equations that they stand for, along the first axis."""
        first = np.pad(self.first.normal, ((0, len(self.later) - self.m), (0, 0)))
        parts = zip((first, self.last.normal), np.hsplit(self.V, [self.stair.height]), strict=True)
        products = (np.einsum("ia,jb->abij", K, V.conj()) for K, V in parts)
        return np.concatenate([P.reshape(math.prod(P.shape[:2]), *P.shape[2:]) for P in products])

    def balancing(self, normals: Matrix) -> Matrix:
        """For each normal of the later stairs, the equations that make it normal to L and R too."""
        u, rows = self.stair.height, self.rows[..., : normals.shape[-1]]
        of_M = -(normals @ rows.conj().swapaxes(1, 2)).sum(axis=1) @ self.X / self.sigmas
        of_N = -adjoint(self.first.inverse) @ (adjoint(self.later[self.m :]) @ of_M)
        return np.concatenate([of_N, of_M], axis=1) @ adjoint(self.V[:, :u])


class LeastSquares(NamedTuple):
    """The pseudo-inverse of a matrix of full column rank, and the complement of its range."""

    inverse: Matrix
    normal: Matrix


def least_squares(kernels: Kernels, B: Matrix, is_needed: bool = True) -> LeastSquares:
    """By a QR factorization."""
    if not is_needed:
        return LeastSquares(B.T, B)
    (Q, R), n = np.linalg.qr(B, mode="complete"), B.shape[1]
    return LeastSquares(kernels.solve_triangular(R[:n], adjoint(Q[:, :n])), Q[:, n:])


class Step(NamedTuple):
    """Strictly lower triangular turns of U and Z, and what they make of a change."""

    turns: tuple[Matrix, Matrix]
    change: Matrix

    @property
    def length(self) -> float:
        """The size of the turns."""
        return max(map(norm, self.turns))


class Linearization:
    """The normal space of a staircase, as a product of small orthonormal factors."""

    def __init__(self, kernels: Kernels, staircase: Staircase) -> None:
        self.shape, self.dtype = staircase.pair.shape, staircase.residual.dtype
        self.places = [(r, c) for _, r, c in staircase.placed()]
        form = staircase.form
        self.turns = [Turns(kernels, s, form[:, r:, c:]) for s, r, c in staircase.placed()]
        self.factors: list[tuple[Matrix, Matrix]] = []
        normals, count = np.zeros(normals_shape(staircase), self.dtype), 0
        for j in reversed(range(len(self.turns))):
            turns, (r, c) = self.turns[j], self.places[j]
            stair, here = turns.stair, normals[..., r:, c:]
            later = stair.facing(here)[:count, :, stair.height :, stair.width :]
            T = turns.balancing(later)
            Q = np.linalg.qr(
                np.vstack([T.reshape(count, math.prod(T.shape[1:])).T, np.eye(count)])
            ).Q
            own, mixing = np.vsplit(Q, [len(Q) - count])
            self.factors.insert(0, (own, mixing))
            if j:
                later[:] = np.tensordot(mixing.T, later, 1)
                equations = np.concatenate([own.T.reshape(T.shape), turns.normals()])
                stair.add(equations, here[: (count := len(equations))])

    def equations(self, change: Matrix, start: int = 0) -> list[Matrix]:
        """Those of each stair from this one on."""
        pairs = zip(self.turns[start:], self.places[start:], strict=True)
        return [turns.stair.equations(change[:, r:, c:]) for turns, (r, c) in pairs]

    def coordinates(self, equations: Sequence[Matrix]) -> Vector:
        """Those in the normal space of the last stairs, whose equations are given."""
        t = np.zeros(0)
        backwards = zip(equations[::-1], self.turns[::-1], self.factors[::-1], strict=False)
        for f, turns, (own, mixing) in backwards:
            t = np.concatenate([adjoint(own) @ f.ravel() + adjoint(mixing) @ t, turns.left_over(f)])
        return t

    def shifts(self, point: complex) -> Matrix:
        """The change that stands for N + M in place of N, in the stairs of this point."""
        change = np.zeros(self.shape, self.dtype)
        for turns, (r, c) in zip(self.turns, self.places, strict=True):
            if turns.stair.point == point:
                below = len(turns.later) - turns.m
                turns.stair.add(np.pad(turns.own, ((0, below), (0, 0))), change[:, r:, c:])
        return change

    def step(self, change: Matrix) -> Step:
        """The turns that leave the least of a change of the form, in the equations."""
        change = change.astype(np.result_type(change, self.dtype))
        U, Z = (np.zeros((n, n), change.dtype) for n in self.shape[1:])
        for j, (turns, (r, c)) in enumerate(zip(self.turns, self.places, strict=True)):
            own, (_, w, u, transposed) = self.factors[j][0], turns.stair
            f = turns.stair.equations(change[:, r:, c:])
            if own.size:
                t = self.coordinates(self.equations(change, j))
                f = f - (own @ t[: own.shape[1]]).reshape(f.shape)
            L, R = turns.carry(f, change[:, r:, c:])
            rows, columns = (Z[c:, c:], U[r:, r:]) if transposed else (U[r:, r:], Z[c:, c:])
            rows[u:, :u], columns[w:, :w] = L.conj(), R
        return Step((U, Z), change)


def normals_shape(staircase: Staircase) -> tuple[int, int, int, int]:
    """That of the pairs which span the normal space of all stairs but the first.

    Without transposed stairs, they vanish in the columns of the rest, which are left out.
    """
    (_, m, n), count = staircase.pair.shape, 0
    for stair, r, c in list(staircase.placed())[1:]:
        (rows, columns), (_, w, u, transposed) = (m - r, n - c), stair
        rows, columns = (columns, rows) if transposed else (rows, columns)
        count += w * (rows - columns + w) + (w - u) * (rows - u)
    return count, 2, m, n if any(s.transposed for s in staircase.stairs) else staircase.corner[1]

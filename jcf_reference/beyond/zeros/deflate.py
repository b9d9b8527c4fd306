"""The stairs of an exact eigenvalue, by a deflation that keeps the zeros of a sparse matrix.

The eigenvalue is held fixed, and no Schur form comes first. That would fill the zeros with
rounding errors, which every small eigenvalue magnifies from stair to stair.
"""

import math
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass
from itertools import accumulate
from typing import TypeAlias

import numpy as np

from jcf_reference.beyond.nearest.gather import turn
from jcf_reference.beyond.nearest.limits import Tolerance, WorkLimit
from jcf_reference.beyond.nearest.polish import Polish
from jcf_reference.beyond.nearest.propose import GROWTH
from jcf_reference.beyond.nearest.refine import DIRECT_UNKNOWNS, is_direct
from jcf_reference.beyond.nearest.step import Stair, pattern_of
from jcf_reference.beyond.nearest.window import separate_range
from jcf_reference.core.arrays import EPS, Indices, Matrix, Partition, Vector, adjoint, norm, stairs
from jcf_reference.core.characteristics import Eigenvalue, staircase_part
from jcf_reference.core.kernels import Kernels

NullSpace: TypeAlias = tuple[Indices, Vector, Matrix]
"""Some columns, and the ascending residuals and the null vectors that lie in them."""


def exact_staircase(
    kernels: Kernels, A: Matrix, value: complex, tolerance: Tolerance, work: WorkLimit
) -> tuple[Matrix, Matrix, Partition]:
    """Z and T with A ≈ Z T Zᴴ to the radius, and the stairs at this value that T starts with.

    Errors grow along a chain. So a stair that is somewhat too far is tried, with a refinement.
    """
    N, radius = A - value * np.eye(len(A)), tolerance.radius
    done = Deflation(np.eye(len(N), dtype=N.dtype, order="F"), N.copy("F"), [], [])
    zero = 4 * EPS * abs(N).max(initial=0)
    while (p := sum(done.weyr)) < len(N):
        spaces = list(
            null_spaces(kernels, done.T[p:, p:], zero, GROWTH * radius, work, exact=not p)
        )
        costs = np.sort(np.concatenate([[], *(sigma for _, sigma, _ in spaces)]))
        costs = costs[: min(done.weyr, default=len(N))]
        width = int((np.hypot.accumulate([done.distance, *costs])[1:] <= radius).sum())
        if width < len(costs) and can_refine([len(costs)], len(N) - p) and not work.exhausted:
            (trial := deepcopy(done)).add_stair(spaces, costs)
            trial.refine_last_stairs(kernels, N, tolerance, work)
            if trial.distance <= radius:
                done = trial
                continue
        if not width:
            break
        done.add_stair(spaces, costs[:width])
    done.T[np.diag_indices(len(N))] += value
    return done.Z, done.T, tuple(done.weyr)


@dataclass
class Deflation:
    """N ≈ Z T Zᴴ, where T starts with stairs at 0. Each has its width, and what it cost."""

    Z: Matrix
    T: Matrix
    weyr: list[int]
    errors: list[float]

    @property
    def distance(self) -> float:
        """That of Z T Zᴴ from N."""
        return math.hypot(*self.errors)

    def add_stair(self, spaces: list[NullSpace], costs: Vector) -> None:
        """Add the null vectors that have these, the least residuals."""
        Z, T, p, width, stair = self.Z, self.T, sum(self.weyr), len(costs), list[int]()
        for columns, sigma, Y in spaces:
            k = min(int((sigma <= costs[-1]).sum()), width - len(stair))
            stair += reflect(Z, T, p + columns, Y[:, :k]).tolist()
        move_to_front(Z, T, np.array(stair), p)
        self.weyr.append(width)
        self.errors.append(norm(T[p:, p : p + width]))
        T[p:, p : p + width] = 0

    def refine_last_stairs(
        self, kernels: Kernels, N: Matrix, tolerance: Tolerance, work: WorkLimit
    ) -> None:
        """Gauss–Newton on as many as a Jacobian can hold, with the eigenvalue held at 0."""
        starts = enumerate(accumulate(self.weyr[:-1], initial=0))
        k = sum(can_refine(self.weyr[j:], len(N) - p) for j, p in starts)
        p, last = sum(self.weyr[:-k]), (Eigenvalue(0.0, tuple(self.weyr[-k:])),)
        M, U = adjoint(self.Z[:, p:]) @ N @ self.Z[:, p:], np.eye(len(N) - p)
        with work.halved():
            V = Polish(M, separate_range(kernels, M, U), tolerance, work, (0,)).run(U, last).U
        S = staircase_part(M := adjoint(V) @ M @ V, last)
        turn(self.Z, self.T, p, V, S)
        self.errors[-k:] = [norm((M - S)[:, a:b]) for a, b in stairs(self.weyr[-k:])]


def can_refine(widths: list[int], order: int) -> bool:
    """Whether the Jacobian of these stairs can be formed, in a matrix of this order."""
    is_near = sum(widths) * order <= 2 * DIRECT_UNKNOWNS  # or else its pattern is not worth making
    return is_near and is_direct(pattern_of(tuple(Stair(0, w) for w in widths), order))


def null_spaces(
    kernels: Kernels, N: Matrix, zero: float, small: float, work: WorkLimit, *, exact: bool
) -> Iterator[NullSpace]:
    """Each set of columns that may hold null vectors, with `null_vectors` on it.

    While the entries are `exact`, even a tiny one counts.
    """
    zero, pivot = (0.0, 0.0) if exact else (zero, small)
    labels = kernels.null_supports(N, zero, pivot)
    for label in np.unique(labels[labels >= 0]).tolist():
        M = N[:, columns := np.flatnonzero(labels == label)]
        M = M[(abs(M) > zero).any(axis=1)]
        if not len(M):
            yield columns, np.zeros(1), np.eye(1)
        elif work.spend(4 * len(M) * len(columns) ** 2):
            yield columns, *null_vectors(M, small)


def null_vectors(M: Matrix, small: float) -> tuple[Vector, Matrix]:
    """The ascending residuals of the singular vectors that count as null, and those vectors.

    One step of refinement removes the error of the SVD, which is well above that of the entries.
    """
    U, sigma, Vh = np.linalg.svd(M, full_matrices=len(M) < M.shape[1])
    rank = int((sigma > small).sum())
    Y = adjoint(Vh[rank:])
    Y = Y - adjoint(Vh[:rank]) @ (adjoint(U[:, :rank]) @ (M @ Y) / sigma[:rank, None])
    Y = np.linalg.qr(Y[:, ::-1]).Q
    order = (residuals := np.linalg.norm(M @ Y, axis=0)).argsort()
    return residuals[order], Y[:, order]


def reflect(Z: Matrix, T: Matrix, columns: Indices, Y: Matrix) -> Indices:
    """Turn as few of these columns as possible, so that the first span Y. Name those.

    These are the Householder reflections of its QR factorization, all in one: I − V Wᴴ.
    """
    k, used = Y.shape[1], (abs(Y) > EPS).any(axis=1)
    if len(columns := columns[used]) > k:
        packed, taus = np.linalg.qr(Y[used], "raw")
        W = (np.tril(packed.T, -1) + np.eye(len(columns), k))[:, taus != 0]
        V = W @ np.linalg.inv(np.triu(adjoint(W) @ W, 1) + np.diag(1 / taus[taus != 0]))
        Z[:, columns] -= Z[:, columns] @ V @ adjoint(W)
        T[:, columns] -= T[:, columns] @ V @ adjoint(W)
        T[columns] -= W @ (adjoint(V) @ T[columns])
    return columns[:k]


def move_to_front(Z: Matrix, T: Matrix, stair: Indices, p: int) -> None:
    """Exchange these columns with those from p on, and the rows of T likewise."""
    late, early = stair[stair >= p + len(stair)], np.setdiff1d(p + np.arange(len(stair)), stair)
    old, new = np.append(late, early), np.append(early, late)
    Z[:, new], T[:, new] = Z[:, old], T[:, old]
    T[new] = T[old]

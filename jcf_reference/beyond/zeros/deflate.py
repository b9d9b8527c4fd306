"""The stairs of an exact eigenvalue, by a deflation that keeps the zeros of a sparse matrix.

The eigenvalue is held fixed, and no Schur form comes first. That would fill the zeros with
rounding errors, which every small eigenvalue magnifies from stair to stair.
"""

import math
from copy import deepcopy
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from jcf_reference.beyond.nearest.limits import Tolerance
from jcf_reference.beyond.nearest.polish import Polish
from jcf_reference.beyond.nearest.propose import GROWTH
from jcf_reference.beyond.nearest.refine import DIRECT_ENTRIES, is_direct
from jcf_reference.beyond.nearest.step import Stair, pattern_of
from jcf_reference.beyond.zeros.null_spaces import NullSpace, null_spaces
from jcf_reference.core.arrays import EPS, Indices, Matrix, Partition, Vector, adjoint, norm, stairs
from jcf_reference.core.characteristics import Eigenvalue, staircase_part
from jcf_reference.core.forms.schur import turn
from jcf_reference.core.kernels import Kernels
from jcf_reference.core.work import WorkLimit


def exact_staircase(
    kernels: Kernels, A: Matrix, value: complex, tolerance: Tolerance, work: WorkLimit
) -> tuple[Matrix, Matrix, Partition]:
    """Z and T with A ≈ Z T Zᴴ to the radius, and the stairs at this value that T starts with.

    Errors grow along a chain. So a stair that is somewhat too far is tried, with a refinement.
    """
    N, radius = A - value * np.eye(len(A)) if value else A, tolerance.radius
    done = Deflation(np.eye(len(N), dtype=N.dtype, order="F"), N.copy("F"), [], [])
    zero = 4 * EPS * abs(N).max(initial=0)
    while (p := sum(done.weyr)) < len(N):
        spaces = list(null_spaces(kernels, done.T[p:, p:], zero, radius, work, exact=not p))
        costs = np.sort(np.concatenate([[], *(space.residuals for space in spaces)]))
        costs = costs[costs <= GROWTH * radius][: min(done.weyr, default=len(N))]
        width = int((np.hypot.accumulate([done.distance, *costs])[1:] <= radius).sum())
        if width < len(costs) and can_refine([len(costs)], len(N) - p) and not work.exhausted:
            (trial := deepcopy(done)).add_stair(kernels, spaces, costs)
            trial.refine_last_stairs(kernels, N, tolerance, work)
            if trial.distance <= radius:
                done = trial
                continue
        if not width:
            break
        done.add_stair(kernels, spaces, costs[:width])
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

    def add_stair(self, kernels: Kernels, spaces: list[NullSpace], costs: Vector) -> None:
        """Add the null vectors that have these, the least residuals."""
        Z, T, p, width, stair = self.Z, self.T, sum(self.weyr), len(costs), list[int]()
        for turns, places, residuals in spaces:
            stair += (chosen := p + places[residuals <= costs[-1]][: width - len(stair)]).tolist()
            for each in turns if len(chosen) else ():
                each.on_rows(kernels, T[p:, p:])
                each.on_columns(kernels, T[:, p:])
                each.on_columns(kernels, Z[:, p:])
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
        M, U = adjoint(self.Z[:, p:]) @ kernels.product(N, self.Z[:, p:]), np.eye(len(N) - p)
        with work.halved():
            V = Polish(kernels, M, tolerance, work, (0,)).run(U, last).U
        S = staircase_part(M := adjoint(V) @ M @ V, last)
        turn(kernels, self.Z, self.T, p, V, S)
        self.errors[-k:] = [norm((M - S)[:, a:b]) for a, b in stairs(self.weyr[-k:])]


def can_refine(widths: list[int], order: int) -> bool:
    """Whether the Jacobian of these stairs can be formed, in a matrix of this order."""
    is_near = (sum(widths) * order / 2) ** 2 <= DIRECT_ENTRIES  # or its pattern is not worth making
    return is_near and is_direct(pattern_of(tuple(Stair(0, w) for w in widths), order))


def move_to_front(Z: Matrix, T: Matrix, stair: Indices, p: int) -> None:
    """Exchange these columns with those from p on, and the rows of T likewise."""
    late, early = stair[stair >= p + len(stair)], np.setdiff1d(p + np.arange(len(stair)), stair)
    old, new = np.append(late, early), np.append(early, late)
    Z[:, new], T[:, new] = Z[:, old], T[:, old]
    T[new] = T[old]

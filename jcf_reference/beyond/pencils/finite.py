"""The finite eigenvalues: the search for matrices proposes their stairs, and the pencil judges."""

import math
from typing import NamedTuple

import numpy as np

from jcf_reference.beyond.pencils.ranks import Progress
from jcf_reference.beyond.pencils.refine import AMBIGUOUS, CUT_SHORT, Judge, symmetric
from jcf_reference.beyond.pencils.staircase import Stair, Staircase, mixed
from jcf_reference.core.arrays import SMALLEST_TOL, Matrix, is_real, norm, plain
from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.forms.solution import Solution, Solver

ANGLES = 0.0, 0.6, -0.9, 1.4  # for Möbius maps; no simple fraction is near their cotangents
BETTER = 10  # another map must gain this factor over the identity, which keeps zeros and units
SAFETY = 10  # the first search allows for this many times the typical effect of an error
LOOSEST = 1e-2  # a search at a higher tol would merge everything
MOST_SEARCHES = 8


class Quotient(NamedTuple):
    """W = M⁻¹ N for N = cA − sE and M = sA + cE. It has the blocks of the regular A − λE."""

    rotation: Matrix
    inverse: Matrix
    W: Matrix

    @classmethod
    def of(cls, pair: Matrix) -> "Quotient":
        """With an M that is about as well conditioned as any."""
        best, least = None, math.inf
        for angle in ANGLES:
            c, s = math.cos(angle), math.sin(angle)
            N, M = mixed(G := np.array([[c, -s], [s, c]]), pair)
            try:
                inverse = np.linalg.inv(M)
            except np.linalg.LinAlgError:
                continue
            if (size := norm(inverse) * (BETTER if angle else 1)) < least:
                best, least = (G, inverse, N, M), size
            if least * norm(M) <= BETTER * len(M):  # no other can be that much better
                break
        if not best:
            raise np.linalg.LinAlgError("the rest of the pencil is singular to rounding: raise tol")
        G, inverse, N, M = best
        return cls(G, inverse, np.linalg.solve(M, N))

    def eigenvalues(self, values: Matrix) -> Matrix:
        """Those of the pencil, from those of W."""
        c, s = self.rotation[1, ::-1]
        with np.errstate(all="ignore"):
            return (c * values + s) / (c - s * values)

    def rows_for(self, pair: Matrix, columns: Matrix) -> Matrix:
        """The unitary rows that make the pencil triangular, if the columns do that for W."""
        return np.linalg.qr(mixed(self.rotation, pair)[1] @ columns, mode="complete").Q.conj()


def finite_stairs(judge: Judge, progress: Progress, search: Solver) -> Staircase:
    """Add those of the multiple eigenvalues. The simple ones stay in the rest.

    A distance from W is only roughly one from the pencil. So the first search is too generous,
    and each answer that the pencil rejects sets a lower tol for the next.
    """
    staircase, rest = progress.staircase, regular_rest(progress.staircase)
    if len(rest[0]) < 2:
        return staircase
    _, inverse, W = quotient = Quotient.of(rest)
    noise_N, noise_M = mixed(quotient.rotation, progress.noise)
    effect = norm(inverse @ (noise_N - noise_M @ W)) / math.sqrt(staircase.pair[0].size)
    shift = math.copysign(1 / norm(rest), W.trace().real)  # W itself may be nothing but noise
    shifted = W + shift * np.eye(len(W))
    problem = Problem.scaled(judge.kernels, shifted)
    tol = min(LOOSEST, SAFETY * judge.tol * effect / norm(shifted))
    for _ in range(MOST_SEARCHES):
        solution = search(problem, max(tol, SMALLEST_TOL))
        candidate = with_stairs_of(solution, staircase, quotient, shift)
        if found := judge.accepted(symmetric(judge.kernels, candidate), staircase):
            for record in solution.diagnostics:
                judge.doubt(CUT_SHORT if record.kind == "search_cut_short" else AMBIGUOUS)
            return found
        if (tol := min(tol, solution.backward_error()) / 2) < SMALLEST_TOL:
            break
    judge.doubt(AMBIGUOUS)
    return staircase


def with_stairs_of(
    solution: Solution, staircase: Staircase, quotient: Quotient, shift: float
) -> Staircase:
    """The staircase with the stairs that a search has found in W + shift · I."""
    found, stairs = solution.blocks[0].decomposition, []
    for value, weyr in found.structure:
        point = quotient.eigenvalues(np.array(solution.problem.in_user_units(value) - shift))
        stairs += [Stair(plain(complex(point)), width, width) for width in weyr]
    if not stairs:
        return staircase
    columns = found.U[:, : sum(stair.width for stair in stairs)]
    columns = columns if columns.imag.any() else columns.real
    rows = quotient.rows_for(staircase.rest, columns)
    return staircase.extended(rows, np.linalg.qr(columns, mode="complete").Q, *stairs)


def regular_rest(staircase: Staircase) -> Matrix:
    """The rest, which is real for a real pencil even after complex stairs."""
    return staircase.rest.real if is_real(staircase.pair) else staircase.rest

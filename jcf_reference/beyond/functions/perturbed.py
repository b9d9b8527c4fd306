"""Matrices a rounding error away from a staircase form, with the same Jordan structure.

A result that changes much between the form and a neighbour cannot be trusted. The difference
shows the sensitivity of the problem and the rounding errors of the formula together.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import permutations

import numpy as np

from jcf_reference.beyond.conditioning.decouple import graded_sylvester
from jcf_reference.beyond.conditioning.subspaces import Subspaces
from jcf_reference.beyond.scaling.noise import perturbed, spreads
from jcf_reference.core.arrays import EPS, Indices, Matrix, adjoint, is_real, norm
from jcf_reference.core.characteristics import Eigenvalue, multiplicity, staircase_part
from jcf_reference.core.forms.block import DiagonalBlock
from jcf_reference.core.forms.schur import Schur
from jcf_reference.core.forms.solution import Solution
from jcf_reference.core.forms.staircase import Decomposition
from jcf_reference.core.kernels import Kernels

NUDGE = 2 * EPS  # the relative distance of a neighbour: what a Schur form usually commits


@dataclass(frozen=True)
class Neighbourhood:
    """The triangular form of a solution, and the matrices around it that check its functions."""

    solution: Solution

    @cached_property
    def form(self) -> Subspaces:
        """The form of the matrix that has the structure."""
        s, problem = self.solution, self.solution.problem
        if abs(problem.A).max(initial=0) > 1 / EPS:  # `Problem.balanced` had to make room
            raise OverflowError("the entries of A span too many decades for its functions")
        graded = s.exact_zeros
        return Subspaces(problem.kernels, problem.exponent, s.U, s.T, s.labels, s.segre, graded)

    @cached_property
    def neighbour(self) -> Subspaces:
        """The form of a matrix with the same structure, a rounding error away.

        With exact zeros, that error is relative to each block of T, and to each entry of U.
        """
        solution, U, rng = self.solution, self.form.U, np.random.default_rng(0)
        if not solution.exact_zeros:
            return Subspaces.of(nudged(solution.blocks[0]))
        T = perturbed(solution, NUDGE, spreads(solution, NUDGE, np.zeros(len(U))), rng)
        errors = np.where(abs(U) == 1, 0, NUDGE * rng.standard_normal(U.shape))  # 1 only permutes
        return replace(self.form, U=U + U * errors, T=T)

    @cached_property
    def tilted(self) -> list[Subspaces]:
        """The form with the change that rounding makes in its right basis, and in its left one.

        `neighbour` leaves the subspaces of the multiple eigenvalues in place, but a projector may
        be most sensitive to their tilt. A formula is linear in each basis, so its results on these
        two add up to its change, to first order.
        """
        solution, form, E = self.solution, self.form, np.zeros(self.form.T.shape)
        for block in solution.blocks:
            rows = solution.order[block.rows]
            E[np.ix_(rows, rows)] = solution.rescaled(block, rounding_error(block.staircase[1]))
        right, left = form.bases
        K = decoupling(form.kernels, form.D, left @ E @ right, form.labels)
        return [form.with_bases(right @ K, left), form.with_bases(right, -K @ left)]

    @cached_property
    def omitted(self) -> Matrix:
        """The E for which U (T + E) Uᴴ is A, so accurately that it keeps an exact structure."""
        solution, kernels = self.solution, self.solution.problem.kernels
        E = np.diag(solution.diagonal - solution.entries).astype(solution.T.dtype)
        for block in solution.blocks if E.size else ():
            U, T, _ = block.staircase
            own = adjoint(U) @ kernels.extended_residual(block.problem.A, U, T)
            E[block.rows, block.rows] = solution.rescaled(block, own)
        return E


def rounding_error(T: Matrix) -> Matrix:
    """A real random matrix of the size of a rounding error in T, the same every time."""
    return np.random.default_rng(0).standard_normal(T.shape) * (NUDGE * norm(T) / max(len(T), 1))


def nudged(block: DiagonalBlock) -> DiagonalBlock:
    """Perturb the staircases within their pattern, and the rest of the matrix freely."""
    (U, T, _), d = block.staircase, block.decomposition
    if not T.any():
        return block
    m, E, shift = multiplicity(d.structure), rounding_error(T), NUDGE * norm(T) / len(T) ** 0.5
    A = U @ T @ adjoint(U)
    A = (A.real if is_real(d.A) else A) + E
    structure = tuple(Eigenvalue(z + shift, weyr) for z, weyr in d.structure)
    staircases = staircase_part(T[:m, :m] + E[:m, :m], structure)
    schur = d.schur if m else Schur(*block.problem.kernels.schur(A))  # unused if m > 0
    return replace(block, decomposition=Decomposition(A, schur, U[:, :m], staircases, structure))


def decoupling(kernels: Kernels, D: Matrix, G: Matrix, labels: Indices) -> Matrix:
    """The K that makes G + D K − K D block diagonal, like D."""
    K = np.zeros(G.shape, np.result_type(D, G))
    if len(cuts := np.flatnonzero(np.diff(labels)) + 1):
        p = cuts[abs(2 * cuts - len(labels)).argmin()]  # the one nearest to the middle
        for rows, columns in permutations([slice(p), slice(p, None)]):
            K[rows, rows] = decoupling(kernels, D[rows, rows], G[rows, rows], labels[rows])
            K[rows, columns] = graded_sylvester(
                kernels, D[rows, rows], D[columns, columns], -G[rows, columns]
            )
    return K

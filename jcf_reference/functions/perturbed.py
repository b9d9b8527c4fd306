"""Matrices a rounding error away from a staircase form, with the same Jordan structure.

A result that changes much between the form and a neighbour cannot be trusted. The difference
shows the sensitivity of the problem and the rounding errors of the formula together.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import permutations

import numpy as np

from jcf_reference.arrays import EPS, Indices, Matrix, adjoint, is_real, norm
from jcf_reference.decomposition.schur import Schur
from jcf_reference.decomposition.solution import Solution
from jcf_reference.decomposition.staircase import Decomposition
from jcf_reference.functions.spectral import Staircase, middle
from jcf_reference.functions.sylvester import graded_sylvester
from jcf_reference.functions.zero import zero_eigenvalue
from jcf_reference.kernels import Kernels
from jcf_reference.structure.characteristics import Eigenvalue, multiplicity, staircase_part

NUDGE = 2 * EPS  # the relative distance of a neighbour: what a Schur form usually commits


@dataclass(frozen=True)
class Neighbourhood:
    """The staircase form of a solution, and the matrices around it that check its functions."""

    solution: Solution

    @cached_property
    def form(self) -> Staircase:
        """The form of the matrix that has the structure."""
        return Staircase.of(self.solution)

    @cached_property
    def neighbour(self) -> Staircase:
        """The form of a matrix with the same structure, a rounding error away."""
        return nudged(self.solution)

    @cached_property
    def tilted(self) -> list[Staircase]:
        """A second check, for the results that depend on single invariant subspaces."""
        return tilts(self.form, rounding_error(self.form.T))

    @cached_property
    def omitted(self) -> Matrix:
        """The E for which U (T + E) Uᴴ is A itself."""
        return omitted(self.solution.problem.A, self.form)

    def zero(self, tol: float) -> int | None:
        """The eigenvalue that counts as 0, if any."""
        return zero_eigenvalue(self.solution, tol)


def omitted(A: Matrix, form: Staircase) -> Matrix:
    """Uᴴ (A U − U T), so accurately that T + E keeps a structure that A has exactly."""
    if not A.size:
        return A
    return adjoint(form.U) @ form.kernels.extended_residual(A, form.U, form.T)


def rounding_error(T: Matrix) -> Matrix:
    """A real random matrix of the size of a rounding error in T, the same every time."""
    return np.random.default_rng(0).standard_normal(T.shape) * (NUDGE * norm(T) / max(len(T), 1))


def nudged(solution: Solution) -> Staircase:
    """Perturb the staircases within their pattern, and the rest of the matrix freely."""
    (U, T, _), d = solution.staircase, solution.decomposition
    if not T.any():
        return Staircase.of(solution)
    m, E, shift = multiplicity(d.structure), rounding_error(T), NUDGE * norm(T) / len(T) ** 0.5
    A = U @ T @ adjoint(U)
    A = (A.real if is_real(d.A) else A) + E
    structure = tuple(Eigenvalue(z + shift, weyr) for z, weyr in d.structure)
    staircases = staircase_part(T[:m, :m] + E[:m, :m], structure)
    schur = d.schur if m else Schur(*solution.problem.kernels.schur(A))  # unused if m > 0
    near = Decomposition(A, schur, U[:, :m], staircases, structure)
    return Staircase.of(replace(solution, decomposition=near))


@dataclass(frozen=True)
class Rebased(Staircase):
    """A staircase form with other matrices in the place of its bases."""

    substitutes: tuple[Matrix, Matrix]

    @cached_property
    def bases(self) -> tuple[Matrix, Matrix]:
        """The substitutes."""
        return self.substitutes


def tilts(form: Staircase, E: Matrix) -> list[Staircase]:
    """The form with the change that an error E makes in its right basis, and in its left one.

    `nudged` leaves the subspaces of the multiple eigenvalues in place, but a projector may be
    most sensitive to their tilt. A formula is linear in each basis, so its results on these two
    add up to its change, to first order.
    """
    right, left = form.bases
    K = decoupling(form.kernels, form.D, left @ E @ right, form.labels)
    return [
        Rebased(form.kernels, form.U, form.D, form.exponent, form.columns, bases)
        for bases in [(right @ K, left), (right, -K @ left)]
    ]


def decoupling(kernels: Kernels, D: Matrix, G: Matrix, labels: Indices) -> Matrix:
    """The K that makes G + D K − K D block diagonal, like D."""
    K = np.zeros(G.shape, np.result_type(D, G))
    if p := middle(labels):
        for rows, columns in permutations([slice(p), slice(p, None)]):
            K[rows, rows] = decoupling(kernels, D[rows, rows], G[rows, rows], labels[rows])
            K[rows, columns] = graded_sylvester(
                kernels, D[rows, rows], D[columns, columns], -G[rows, columns]
            )
    return K

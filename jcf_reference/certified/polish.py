"""Step 8: Gauss–Newton on A itself, for all the multiple eigenvalues together.

The rows of the residual outside the window are eliminated by the R of step 3, which leaves
the linear problem of step 6. Residuals are computed in extended precision, so that exact
data give eigenvalues to the last digit.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from jcf_reference.arrays import EPS, ROUNDING, Matrix, adjoint, is_real, norm
from jcf_reference.certified.budget import Budget, work_bound
from jcf_reference.certified.descent import LONGEST, Descent, Goal
from jcf_reference.certified.newton import is_direct, solver
from jcf_reference.certified.step import Solver, Step, System, moved, pattern_of, values_of
from jcf_reference.certified.window import Outer, outer_around
from jcf_reference.drivers.decomposition import restore_symmetry
from jcf_reference.kernels import Kernels
from jcf_reference.structure.characteristics import Structure, staircase_part

STRIDES = 20  # two are typical, and more are needed only where the valley is flat
SETTLED = 0.999  # three digits of the distance
FINAL_STEPS = 8  # they converge quadratically unless the distance is large
FLAT = 1e-2  # a longer step that gains nothing only wanders along the valley
STALE = 1e-5  # once U has turned this far out of the window, R no longer fits it


class Iterate(NamedTuple):
    """A U ≈ U T with U orthonormal, at the distance ‖A U − U T‖_F."""

    U: Matrix
    T: Matrix
    structure: Structure
    residual: Matrix
    distance: float
    step: tuple[float, float]
    """The length of the step that led here, and the distance that it predicted."""


@dataclass
class Polish(Descent[Iterate]):
    """The iteration, in the coordinates of a Schur form that is renewed when U leaves it."""

    A: Matrix
    outer: Outer
    budget: Budget
    pinned: tuple[int, ...] = ()

    def run(self, U: Matrix, structure: Structure) -> Iterate:
        """Lower the distance, and then take full steps until the eigenvalues stand still."""
        radius, floor = self.budget.radius, self.budget.rounding
        direct = is_direct(pattern_of(structure, U.shape[1]))
        enough = floor if direct else min(ROUNDING * self.budget.size, radius)
        best = self.iterate(U, structure, (math.inf, 0.0))
        best = self.descend(best, Goal(enough, radius, SETTLED, STRIDES))
        if best.distance > radius or not direct:
            return best
        for _ in range(FINAL_STEPS):
            if self.converged(best) or not (solve := self.linearize(best)):
                break
            step = solve(0.0)
            if not step.length < min(best.step[0], FLAT):
                break
            new = self.advance(best, step)
            if new.distance > min(max(best.distance / SETTLED, floor), radius):
                break
            best = new
        return best

    def converged(self, point: Iterate) -> bool:
        """Whether the error that the last step left is below the error in the data."""
        length, predicted = point.step
        return length**2 <= max(predicted / self.budget.size, EPS / 1000)

    def iterate(self, U: Matrix, structure: Structure, step: tuple[float, float]) -> Iterate:
        """The best T for this U, and the residual."""
        A, kernels = self.A, self.outer.window.kernels
        if is_real(A):
            U = restore_symmetry(kernels, U, structure)
        AU = A @ U
        T = staircase_part(adjoint(U) @ AU, structure)
        direct = is_direct(pattern_of(structure, len(T)))  # only that solver is accurate enough
        residual = kernels.extended_residual(A, U, T) if direct else AU - U @ T
        return Iterate(U, T, structure, residual, norm(residual), step)

    def advance(self, point: Iterate, step: Step) -> Iterate:
        """Add the step to U, and orthonormalize."""
        U, _ = self.outer.window.kernels.qr(point.U + step.L, False)
        return self.iterate(U, moved(point.structure, step.values), (step.length, step.predicted))

    def linearize(self, point: Iterate) -> Solver | None:
        """Step 6 on the residual seen through the window. Its steps are changes to U."""
        kernels, g = self.outer.window.kernels, len(point.T)
        Q = adjoint(self.outer.schur.Z) @ point.U
        if norm(Q[g:]) > STALE and self.budget.spend(10 * len(self.A) ** 3):
            self.outer = outer_around(kernels, self.A, point.U)
            Q = adjoint(self.outer.schur.Z) @ point.U
        outer, Q = self.outer, Q[:g]
        pattern = pattern_of(point.structure, g)
        E = adjoint(outer.schur.Z) @ point.residual
        B = kernels.qr(outer.window.B @ Q, False)[1]
        forbidden = np.arange(g)[:, None] >= pattern.layout[:, 0]
        F = forbidden * (B @ adjoint(Q) @ (E[:g] + outer.R @ E[g:])[:, : len(pattern.layout)])
        system = System(
            point.T, B, F, values_of(point.structure), pattern, is_real(self.A), self.pinned
        )
        solve = solver(kernels, system, self.budget)

        def lift(step: Step) -> Step:
            if not step.length <= LONGEST:
                return step
            L2 = outside_part(outer, Q, E[g:], forbidden * linear_residual(system, step), B)
            change = (outer.schur.Z[:, g:] @ L2 - outer.schur.Z[:, :g] @ (outer.R @ L2)) @ Q
            change = change.astype(np.result_type(change, step.L), copy=False)
            change[:, : step.L.shape[1]] += point.U @ step.L
            return Step(change, step.values, step.length + norm(L2), step.predicted)

        return solve and (lambda damping: lift(solve(damping)))


def polish_freely(
    kernels: Kernels, A: Matrix, U: Matrix, structure: Structure, pinned: tuple[int, ...] = ()
) -> tuple[Iterate, Budget]:
    """The nearest matrix with this structure from the start U, at whatever distance."""
    budget = Budget(math.inf, work_bound(len(A)), norm(A) or 1, 0)
    return Polish(A, outer_around(kernels, A, U), budget, pinned).run(U, structure), budget


def linear_residual(system: System, step: Step) -> Matrix:
    """B (E + T L − L T − δλ I), of which the forbidden entries count."""
    T, B, F, values, pattern, *_ = system
    m, shifts = F.shape[1], (step.values - values)[pattern.layout[:, 4]]
    return F + B @ (T @ step.L - step.L @ T[:m, :m]) - B[:, :m] * shifts


def outside_part(outer: Outer, Q: Matrix, E2: Matrix, F: Matrix, B: Matrix) -> Matrix:
    """The turn out of the window that changes the residual there from E₂ to its least, Rᴴ Bᴴ F."""
    (_, S), g = outer.schur, len(Q)
    C = adjoint(outer.R) @ (Q @ (adjoint(B) @ F) @ adjoint(Q[:, : F.shape[1]])) - E2 @ adjoint(Q)
    return outer.window.kernels.sylvester(S[g:, g:], S[:g, :g], C.real if is_real(S) else C)

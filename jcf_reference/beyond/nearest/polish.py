"""Step 6: Gauss–Newton on A itself, for all the multiple eigenvalues together.

The rows of the residual outside the window are eliminated by the R of step 3, which leaves
the linear problem of step 5. Residuals are computed in extended precision, so that exact
data give eigenvalues to the last digit.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from jcf_reference.beyond.nearest.damped import (
    CORRECTIONS,
    LONGEST,
    MOST_STEPS,
    DampedGaussNewton,
    Goal,
)
from jcf_reference.beyond.nearest.limits import Tolerance
from jcf_reference.beyond.nearest.refine import is_cheap, is_direct, step_solver
from jcf_reference.beyond.nearest.step import (
    Step,
    StepSolver,
    System,
    pattern_of,
    stairs_of,
    values_of,
)
from jcf_reference.beyond.nearest.window import Separation, separate_range
from jcf_reference.core.arrays import DOUBLE_TOL, EPS, Matrix, adjoint, is_real, norm, plain
from jcf_reference.core.characteristics import Eigenvalue, Structure, staircase_part
from jcf_reference.core.forms.staircase import restore_symmetry
from jcf_reference.core.kernels import Kernels
from jcf_reference.core.work import CALL, SCHUR, WorkLimit, price

THREE_DIGITS = 0.999  # of the distance: a step that leaves more of it is the last
INEXACT = 100  # data whose own error is within this factor of rounding allow no more digits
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
class Polish(DampedGaussNewton[Iterate]):
    """The iteration, in the coordinates of a Schur form that is renewed when U leaves it."""

    kernels: Kernels
    A: Matrix
    tolerance: Tolerance
    work: WorkLimit
    pinned: tuple[int, ...] = ()
    separation: Separation | None = None
    symmetric: bool = False
    """Whether each iterate is given the symmetry of a real matrix."""

    @property
    def good(self) -> float:
        """A distance that is worth no dear step, as rounding alone can cause it."""
        return min(DOUBLE_TOL * self.tolerance.norm, self.tolerance.radius)

    def run(
        self, U: Matrix, structure: Structure, share: float = THREE_DIGITS, steps: int = MOST_STEPS
    ) -> Iterate:
        """The nearest matrix with this structure that the start U leads to. See `Goal`."""
        radius, floor = self.tolerance.radius, self.tolerance.rounding
        cheap = is_cheap(pattern_of(stairs_of(structure), U.shape[1]))
        goal = Goal(floor if cheap else self.good, radius, share, steps)
        best = self.minimize(self.iterate(U, structure, (math.inf, 0.0)), goal)
        if is_real(self.A) and not is_real(best.U):
            self.symmetric = True  # only now, as it spoils a step that is far from the minimum
            best = self.minimize(self.iterate(best.U, best.structure, best.step), goal)
        return self.converge(best) if cheap and best.distance <= radius else best

    def converge(self, best: Iterate) -> Iterate:
        """Take full steps until the eigenvalues stand still, though the distance has already."""
        for _ in range(CORRECTIONS):
            if self.converged(best) or not (step := self.step(best, 0.0)):
                break
            if not step.length < min(best.step[0], FLAT):
                break
            new = self.advance(best, step)
            allowed = max(best.distance / THREE_DIGITS, self.tolerance.rounding)
            if new.distance > min(allowed, self.tolerance.radius):
                break
            best = new
        return best

    def converged(self, point: Iterate) -> bool:
        """Whether the error that the last step has left is below the error in the data."""
        length, predicted = point.step  # that distance is free of rounding: for exact data, 0
        if point.distance <= min(self.tolerance.rounding, INEXACT * predicted):
            return True
        return length**2 <= max(predicted / self.tolerance.norm, EPS / 1000)

    def iterate(self, U: Matrix, structure: Structure, step: tuple[float, float]) -> Iterate:
        """The best T for this U, and the residual."""
        if self.symmetric:
            U = restore_symmetry(self.kernels, U, structure)
        AU = self.A @ U
        T = staircase_part(adjoint(U) @ AU, structure)
        residual = AU - U @ T
        return Iterate(U, T, structure, residual, norm(residual), step)

    def advance(self, point: Iterate, step: Step) -> Iterate:
        """Add the step to U, and orthonormalize."""
        U, _ = self.kernels.qr(point.U + step.L, False)
        pairs = zip(step.values.tolist(), point.structure, strict=True)
        structure = tuple([Eigenvalue(plain(value), weyr) for value, (_, weyr) in pairs])
        return self.iterate(U, structure, (step.length, step.predicted))

    def linearize(self, point: Iterate) -> StepSolver | None:
        """Step 5 on the residual seen through the window. Its steps are changes to U."""
        kernels, (U, T, structure, residual, *_) = self.kernels, point
        g, pattern = len(T), pattern_of(stairs_of(structure), len(T))
        afforded = self.work.spend(CALL + price(U) * 8 * U.size * (len(U) + g))  # to and from A
        if not (afforded and (separation := self.separation_for(U))):
            return None
        if is_direct(pattern):  # the other solver is not accurate enough to gain by this
            residual = kernels.extended_residual(self.A, U, T)
        (Z, _), R, window = separation
        Q = adjoint(Z[:, :g]) @ U
        E, B = adjoint(Z) @ residual, kernels.qr(window.B @ Q, False)[1]
        seen = adjoint(Q) @ (E[:g] + R @ E[g:])[:, : len(pattern.layout)]
        F = pattern.forbidden * (B @ seen)
        system = System(T, B, F, values_of(structure), pattern, is_real(self.A), self.pinned)
        solve = step_solver(kernels, system, self.good / 2, self.work)
        return solve and (lambda damping: lift(solve(damping), system, separation, U, Q, E[g:]))

    def separation_for(self, U: Matrix) -> Separation | None:
        """The window onto U, which is renewed if U has left it and there is work for that."""
        known = self.separation
        is_stale = not known or norm(adjoint(known.schur.Z[:, U.shape[1] :]) @ U) > STALE
        if is_stale and self.work.spend_svds(SCHUR + 1, self.A):
            self.separation = separate_range(self.kernels, self.A, U)
        return self.separation


def lift(
    step: Step, system: System, separation: Separation, U: Matrix, Q: Matrix, E2: Matrix
) -> Step:
    """The change to U that a step on the window stands for.

    Outside the window the residual must go from E₂ to its least, Rᴴ Bᴴ F, where F is the
    residual that the step leaves inside. A turn L₂ out of the window does that.
    """
    if not step.length <= LONGEST:
        return step
    ((Z, S), R, window), (g, m) = separation, step.L.shape
    change = np.zeros(U.shape, step.L.dtype)
    change[:, :m] = U @ step.L
    if g == len(Z):
        return step._replace(L=change)
    least = adjoint(R) @ (Q @ (adjoint(system.B) @ linear_residual(system, step)))
    C = least @ adjoint(Q[:, :m]) - E2 @ adjoint(Q)
    L2 = window.kernels.sylvester(S[g:, g:], S[:g, :g], C.real if is_real(S) else C)
    change += (Z[:, g:] @ L2 - Z[:, :g] @ (R @ L2)) @ Q
    t = min(1, LONGEST / (step.length + norm(L2) or 1))  # damping does not shorten L₂
    values = step.values if t == 1 else system.values + t * (step.values - system.values)
    return Step(t * change, values, min(step.length + norm(L2), LONGEST), step.predicted)


def linear_residual(system: System, step: Step) -> Matrix:
    """The forbidden entries of B (E + T L − L T − δλ I)."""
    T, B, F, values, pattern, *_ = system
    m, shifts = F.shape[1], (step.values - values)[pattern.owners]
    change = B @ (T @ step.L - step.L @ T[:m, :m]) - B[:, :m] * shifts
    return F + pattern.forbidden * change

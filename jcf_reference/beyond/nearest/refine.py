"""Step 5: the distance of a candidate from A, by Gauss–Newton in its window."""

from dataclasses import dataclass

from jcf_reference.beyond.nearest.candidate import Basis, Candidate, candidate_in
from jcf_reference.beyond.nearest.damped import STALLED, DampedGaussNewton, Goal
from jcf_reference.beyond.nearest.large_step import krylov_solver
from jcf_reference.beyond.nearest.limits import Tolerance, WorkLimit
from jcf_reference.beyond.nearest.step import (
    Pattern,
    Step,
    StepSolver,
    System,
    direct_solver,
    shortened,
)
from jcf_reference.beyond.nearest.window import Window
from jcf_reference.core.arrays import is_real
from jcf_reference.core.kernels import Kernels

CHEAP_WORK = 1e8  # a structured QR of a few hundredths of a second
DIRECT_WORK = 1e9  # and of about a second
DIRECT_UNKNOWNS = 2500  # its triangular factor then takes at most 100 MB


def is_direct(pattern: Pattern) -> bool:
    """Whether the Jacobian is small enough to be formed."""
    return pattern.work <= DIRECT_WORK and pattern.unknowns <= DIRECT_UNKNOWNS


def is_cheap(pattern: Pattern) -> bool:
    """Whether a step is worth taking for the last digits alone."""
    return pattern.work <= CHEAP_WORK and is_direct(pattern)


def step_solver(
    kernels: Kernels, system: System, tolerance: Tolerance, work: WorkLimit
) -> StepSolver | None:
    """The solver that suits the size of the problem, if there is work left for it."""
    pattern, price = system.pattern, 1 if is_real(system.T) else 4  # of one multiplication
    if not work.spend(
        price * (pattern.work / 4 if is_direct(pattern) else 10 * len(system.T) ** 3)
    ):
        return None
    if not is_direct(pattern):
        return krylov_solver(kernels, system, tolerance.rounding, work.spend)
    solve = direct_solver(kernels, system)

    def counted(damping: float) -> Step:
        if damping and (cost := price * pattern.unknowns**3 / 4) > work.left:
            return shortened(solve(0.0), system, damping)
        if damping:
            work.spend(cost)
        return solve(damping)

    return counted


@dataclass
class InWindow(DampedGaussNewton[Candidate]):
    """Turn the basis of a candidate, and move its eigenvalues."""

    window: Window
    tolerance: Tolerance
    work: WorkLimit

    def linearize(self, point: Candidate) -> StepSolver | None:
        """Split M into a staircase and the forbidden rest."""
        kernels, ((_, M, B), values, pattern, _) = self.window.kernels, point
        T, F, _ = kernels.split_staircase(M, B, values, pattern.layout)
        system = System(T, B, F, values, pattern, is_real(self.window.W))
        return step_solver(kernels, system, self.tolerance, self.work)

    def advance(self, point: Candidate, step: Step) -> Candidate:
        """Replace Q by the orthonormalized Q (I + L)."""
        window, Y = self.window, point.Y + point.basis.Q @ step.L
        basis = Basis(*window.kernels.change_basis(window.W, window.B, Y))
        return candidate_in(window, basis, step.values, point.pattern.stairs)


def refine(
    window: Window, start: Candidate, tolerance: Tolerance, work: WorkLimit, enough: float
) -> Candidate:
    """A nearer candidate with the same blocks. Only the order of magnitude of its distance matters.

    The iteration stops at a distance that is `enough`, or when it sees no way into the radius.
    """
    if start.distance <= enough:
        return start
    with work.halved():
        goal = Goal(enough, tolerance.radius, STALLED)
        return InWindow(window, tolerance, work).minimize(start, goal)

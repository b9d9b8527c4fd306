"""Step 5: the distance of a candidate from A, by Gauss–Newton in its window."""

from dataclasses import dataclass

from jcf_reference.beyond.nearest.candidate import Basis, Candidate, candidate_in
from jcf_reference.beyond.nearest.damped import STALLED, DampedGaussNewton, Goal
from jcf_reference.beyond.nearest.large_step import krylov_solver
from jcf_reference.beyond.nearest.limits import Tolerance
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
from jcf_reference.core.work import SCHUR, WorkLimit, price

CHEAP_WORK = 1e8  # a structured QR of a few hundredths of a second
DIRECT_WORK = 1e9  # and of about a second
DIRECT_ENTRIES = 6e6  # of the Jacobian, which then takes at most 100 MB


def is_direct(pattern: Pattern) -> bool:
    """Whether the Jacobian is small enough to be formed."""
    return pattern.work <= DIRECT_WORK and pattern.entries <= DIRECT_ENTRIES


def is_cheap(pattern: Pattern) -> bool:
    """Whether a step is worth taking for the last digits alone."""
    return pattern.work <= CHEAP_WORK and is_direct(pattern)


def direct_work(system: System) -> float:
    """That of its structured QR. Columns outside the staircase fill the blocks of the Jacobian."""
    (g, m), pattern = system.F.shape, system.pattern
    return price(system.T) * (pattern.work / 2 + pattern.entries * (8 + (g - m) / 3) + 2 * g**3)


def step_solver(
    kernels: Kernels, system: System, enough: float, work: WorkLimit
) -> StepSolver | None:
    """The direct solver if it can be afforded, or else the Krylov solver, if that can."""
    T, unknowns = system.T, system.pattern.unknowns
    if not is_direct(system.pattern) or direct_work(system) > work.left:
        afforded = work.spend_svds(2 * SCHUR, T)
        return krylov_solver(kernels, system, enough, work) if afforded else None
    work.spend(direct_work(system))
    solve, cost = direct_solver(kernels, system), price(T) * unknowns**2 * (25 + unknowns / 12)
    is_large = price(T) * unknowns**2 > DIRECT_ENTRIES  # damping takes three more such arrays

    def counted(damping: float) -> Step:
        if damping and (is_large or cost > work.left):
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
        return step_solver(kernels, system, self.tolerance.rounding, self.work)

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

"""Step 5: certify a fit, by Gauss–Newton on its window."""

from dataclasses import dataclass

from jcf_reference.arrays import is_real
from jcf_reference.certified.budget import Budget
from jcf_reference.certified.descent import STALLED, Descent, Goal
from jcf_reference.certified.fit import Fit, framed
from jcf_reference.certified.large_step import krylov_solver
from jcf_reference.certified.step import Pattern, Solver, Step, System, direct_solver, shortened
from jcf_reference.certified.window import Window
from jcf_reference.kernels import Kernels

CHEAP_WORK = 1e8  # a structured QR of a few hundredths of a second
DIRECT_WORK = 1e9  # and of about a second
DIRECT_UNKNOWNS = 2500  # its triangular factor then takes at most 100 MB


def is_direct(pattern: Pattern) -> bool:
    """Whether the Jacobian is small enough to be formed."""
    return pattern.work <= DIRECT_WORK and pattern.unknowns <= DIRECT_UNKNOWNS


def is_cheap(pattern: Pattern) -> bool:
    """Whether a step is worth taking for the last digits alone."""
    return pattern.work <= CHEAP_WORK and is_direct(pattern)


def solver(kernels: Kernels, system: System, budget: Budget) -> Solver | None:
    """The solver that suits the size of the problem, if the budget covers it."""
    pattern, price = system.pattern, 1 if is_real(system.T) else 4  # of one multiplication
    if not budget.spend(
        price * (pattern.work / 4 if is_direct(pattern) else 10 * len(system.T) ** 3)
    ):
        return None
    if not is_direct(pattern):
        return krylov_solver(kernels, system, budget.rounding, budget.spend)
    solve = direct_solver(kernels, system)

    def counted(damping: float) -> Step:
        if damping and (cost := price * pattern.unknowns**3 / 4) > budget.work:
            return shortened(solve(0.0), system, damping)
        if damping:
            budget.spend(cost)
        return solve(damping)

    return counted


@dataclass
class WindowDescent(Descent[Fit]):
    """Turn the frame of a fit, and move its eigenvalues."""

    window: Window
    budget: Budget

    def linearize(self, point: Fit) -> Solver | None:
        """Split M into a staircase and the forbidden rest."""
        kernels, (_, M, B) = self.window.kernels, point.frame
        values, pattern = point.values, point.pattern
        T, F, _ = kernels.split_staircase(M, B, values, pattern.layout)
        system = System(T, B, F, values, pattern, is_real(self.window.W))
        return solver(kernels, system, self.budget)

    def advance(self, point: Fit, step: Step) -> Fit:
        """Replace Q by the orthonormalized Q (I + L)."""
        Q = point.frame.Q
        Y = Q[:, : step.L.shape[1]] + Q @ step.L
        return framed(self.window, Y, step.values, point.pattern.stairs)


def refine(window: Window, fit: Fit, budget: Budget, enough: float, limit: float) -> Fit:
    """A nearer fit with the same blocks. Here only the order of magnitude of a distance matters.

    The iteration stops at a distance that is `enough`, or when it sees no way below the limit.
    """
    if fit.distance <= enough:
        return fit
    with budget.halved():
        return WindowDescent(window, budget).descend(fit, Goal(enough, limit, STALLED))

"""Step 6: certify a fit, by Gauss–Newton on its window."""

from dataclasses import dataclass

from jcf_reference.arrays import is_real
from jcf_reference.certified import large_step
from jcf_reference.certified.budget import Budget
from jcf_reference.certified.descent import Descent, Goal
from jcf_reference.certified.fit import Fit, framed
from jcf_reference.certified.step import (
    Pattern,
    Solver,
    Step,
    System,
    direct_solver,
    moved,
    values_of,
)
from jcf_reference.certified.window import Window
from jcf_reference.kernels import Kernels

CHEAP_WORK = 1e8  # a structured QR of a few hundredths of a second
DIRECT_WORK = 1e9  # and of about a second
DIRECT_UNKNOWNS = 2500  # its triangular factor then takes at most 100 MB
STRIDES = 8  # a true structure seldom needs more than three
SETTLED = 0.8  # inside the radius only the order of magnitude of a distance matters


def is_direct(pattern: Pattern) -> bool:
    """Whether the Jacobian is small enough to be formed."""
    return pattern.work <= DIRECT_WORK and pattern.unknowns <= DIRECT_UNKNOWNS


def is_cheap(pattern: Pattern) -> bool:
    """Whether a step is worth taking for the last digits alone."""
    return pattern.work <= CHEAP_WORK and is_direct(pattern)


def solver(kernels: Kernels, system: System, budget: Budget) -> Solver | None:
    """The solver that suits the size of the problem, if the budget covers it."""
    pattern = system.pattern
    if not budget.spend(pattern.work if is_direct(pattern) else large_step.work(system)):
        return None
    if not is_direct(pattern):
        return large_step.krylov_solver(kernels, system, budget.rounding)
    solve = direct_solver(kernels, system)

    def counted(damping: float) -> Step:
        if damping:
            budget.spend(pattern.unknowns**3 / 4)  # it is all in matrix products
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
        values, pattern = values_of(point.structure), point.pattern
        T, F, _ = kernels.split_staircase(M, B, values, pattern.layout)
        system = System(T, B, F, values, pattern, is_real(self.window.W))
        return solver(kernels, system, self.budget)

    def advance(self, point: Fit, step: Step) -> Fit:
        """Replace Q by the orthonormalized Q (I + L)."""
        Q = point.frame.Q
        Y = Q[:, : step.L.shape[1]] + Q @ step.L
        return framed(self.window, Y, moved(point.structure, step.values))


def refine(window: Window, fit: Fit, budget: Budget, enough: float) -> Fit:
    """A nearer fit with the same blocks. The iteration stops at a distance that is `enough`."""
    if fit.distance <= enough:
        return fit
    return WindowDescent(window, budget).descend(fit, Goal(enough, budget.radius, SETTLED, STRIDES))


def certify(window: Window, fit: Fit, budget: Budget, source: str) -> Fit | None:
    """The fit, refined until it lies within the radius, or None."""
    fit = refine(window, fit, budget, budget.radius)
    return fit if budget.judge(source, fit.structure, fit.distance) else None

"""Step 6: certify a fit, by Gauss–Newton on its window."""

import numpy as np

from jcf_reference.arrays import Matrix, Vector, is_real, norm, plain
from jcf_reference.certified.budget import Budget
from jcf_reference.certified.fit import Fit, Frame
from jcf_reference.certified.krylov import krylov_step
from jcf_reference.certified.step import Pattern, Step, direct_step, values_of
from jcf_reference.certified.window import Window
from jcf_reference.kernels import Kernels
from jcf_reference.structure.characteristics import Eigenvalue, Structure

DIRECT_WORK = 3e8  # multiplications in a structured QR, about a third of a second
DIRECT_UNKNOWNS = 3000  # its triangular factor then takes 150 MB
STEPS = 12
CONVERGED = 0.9
TRACE = False


def is_direct(pattern: Pattern) -> bool:
    """Whether the Jacobian is small enough to be formed."""
    return pattern.work <= DIRECT_WORK and pattern.widths.sum() <= DIRECT_UNKNOWNS


def linear_step(
    kernels: Kernels, T: Matrix, B: Matrix, F: Matrix, values: Vector, pattern: Pattern, real: bool
) -> Step:
    """One Gauss–Newton step, by the solver that suits its size."""
    solver = direct_step if is_direct(pattern) else krylov_step
    with np.errstate(all="ignore"):  # a singular Jacobian gives a step that is not finite
        return solver(kernels, T, B, F, values, pattern, real)


def moved(structure: Structure, values: Vector) -> Structure:
    """The same blocks at new eigenvalues."""
    pairs = zip(values.tolist(), structure, strict=True)
    return tuple(Eigenvalue(plain(value), weyr) for value, (_, weyr) in pairs)


def refine(window: Window, fit: Fit, radius: float, budget: Budget, enough: float) -> Fit:
    """The nearest fit that Gauss–Newton meets. It stops early at a distance that is `enough`."""
    if fit.distance <= enough:
        return fit
    kernels, pattern = window.kernels, fit.pattern
    best, frame, values, m = fit, fit.frame, values_of(fit.structure), fit.columns
    T, F, distance = kernels.split_staircase(frame.M, frame.B, values, pattern.layout)
    previous = np.inf
    for count in range(STEPS):
        if not budget.spend(len(T)):
            break
        L, values, predicted = linear_step(kernels, T, frame.B, F, values, pattern, is_real(window.W))
        if TRACE: print(f"      {count} dist {distance/radius:.2e} pred {predicted/radius:.2e} L {norm(L):.1e} {values}")
        if not norm(L) < 1e8:
            break
        if predicted >= CONVERGED * distance and (distance <= radius or predicted > 1.5 * radius or predicted > 0.999 * distance):
            break
        if predicted > 3 * radius and predicted > previous / 2:
            break
        previous = predicted
        frame = Frame(*kernels.change_basis(window.W, window.B, frame.Q[:, :m] + frame.Q @ L))
        T, F, distance = kernels.split_staircase(frame.M, frame.B, values, pattern.layout)
        if distance < best.distance:
            best = Fit(frame, moved(fit.structure, values), distance)
        if distance <= enough or (distance <= radius and CONVERGED * distance <= predicted):
            break
    return best

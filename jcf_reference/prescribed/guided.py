"""The default method's route to a structure that the user prescribes."""

import numpy as np

from jcf_reference.arrays import Indices, Matrix, is_real
from jcf_reference.certified.budget import Budget, work_bound
from jcf_reference.certified.certify import refine
from jcf_reference.certified.doubts import with_bound
from jcf_reference.certified.fit import Fit, empty_fit, gather, measured
from jcf_reference.certified.grow import Growth
from jcf_reference.certified.polish import Polish
from jcf_reference.certified.step import Stair
from jcf_reference.certified.window import Window, outer_window
from jcf_reference.decomposition.schur import Schur
from jcf_reference.decomposition.staircase import Decomposition, assemble
from jcf_reference.errors import ConvergenceError
from jcf_reference.kernels import Kernels
from jcf_reference.structure.characteristics import Eigenvalue, Structure


def guided_decomposition(
    kernels: Kernels, A: Matrix, schur: Schur, members: Indices, estimates: Structure
) -> Decomposition:
    """Grow each eigenvalue by its given stairs, among these members, and polish them together."""
    budget = Budget.at_any_distance(A)
    outer = outer_window(kernels, schur, members)
    fits = [grown(outer.window, estimate, budget) for estimate in estimates]
    Y, structure = gather([(fit.frame.Q, fit.structure) for fit in fits], is_real(A))
    budget.work = work_bound(len(A))
    best = Polish(A, outer, budget).run(outer.window.basis @ kernels.qr(Y, True)[0], structure)
    wanted = sum(2 if is_real(A) and value.imag else 1 for value, _ in estimates)
    if len({value for value, _ in best.structure}) < wanted:
        raise ConvergenceError("two eigenvalues ran together: give them as one estimate")
    return with_bound(assemble(kernels, A, outer.schur, best.U, best.structure), budget)


def grown(window: Window, estimate: Eigenvalue, budget: Budget) -> Fit:
    """One eigenvalue, refined after each stair from the second column on."""
    fit = empty_fit(window)._replace(values=np.array([estimate.value]))
    for width in estimate.weyr:
        frame, _ = Growth(window, budget, np.inf).next_stair(fit.frame, fit.columns, fit.values[0])
        fit = measured(window, frame, fit.values, (*fit.pattern.stairs, Stair(0, width)))
        if fit.columns > 1:
            fit = refine(window, fit, budget, budget.rounding / 10, budget.radius)
    return fit

"""Grow a staircase one column at a time, and refine all of it after each."""

from jcf_reference.arrays import EPS, norm
from jcf_reference.certified.budget import Budget
from jcf_reference.certified.fit import Fit, Frame, measured
from jcf_reference.certified.newton import refine
from jcf_reference.certified.window import Window
from jcf_reference.structure.characteristics import Eigenvalue
from jcf_reference.certified import newton


def grow(window: Window, start: Fit, value: complex, m: int, radius: float, budget: Budget) -> list[Fit]:
    """Ever longer certified fits with at most m more columns, each stair the widest possible."""
    fits, fit, weyr = [], start, ()
    while sum(weyr) < m:
        widest = min(weyr[-1] if weyr else m, m - sum(weyr))
        wider = widest_stair(window, fit, value, weyr, widest, radius, budget)
        if wider is None:
            break
        fit = wider
        value, weyr = fit.structure[-1]
        fits.append(fit)
    return fits


def widest_stair(window, fit, value, weyr, widest, radius, budget):
    p, best, width = fit.columns, None, 0
    earlier = fit.structure[:-1] if weyr else fit.structure
    frame = fit.frame
    while width < widest and budget.spend(len(window.W)):
        Q, M, B, costs = window.kernels.next_stair(*frame, p, value)
        free = int((costs[:widest] <= 0.1 * radius).sum())
        width = max(width + 1, free)
        trial = measured(window, Frame(Q, M, B), (*earlier, Eigenvalue(value, (*weyr, width))))
        if newton.TRACE: print("    try", *trial.structure, (*weyr, width), costs[:widest+1] / radius)
        trial = refine(window, trial, radius, budget, 0.01 * radius)
        if trial.distance > radius:
            break
        best, frame, earlier, value = trial, trial.frame, trial.structure[:-1], trial.structure[-1].value
    return best

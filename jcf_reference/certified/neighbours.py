"""Move from a certified fit to neighbouring bundles of higher codimension.

A rank decided early, with a rough eigenvalue, may have been too high. The fit then has a weak
link in a chain. Now that its eigenvalue and subspace are accurate, a new staircase shows that.
"""

import numpy as np

from jcf_reference.arrays import is_real
from jcf_reference.certified.budget import Budget
from jcf_reference.certified.certify import certify, refine
from jcf_reference.certified.fit import Fit, Frame, joined
from jcf_reference.certified.propose import TRIALS
from jcf_reference.certified.stairs import next_stair, staircases
from jcf_reference.certified.window import Window
from jcf_reference.structure.characteristics import Eigenvalue, codimension, runs

NEARLY = 10  # radii: the eigenvalue may still have to move a little


def may_widen(window: Window, empty: Fit, fit: Fit, budget: Budget) -> bool:
    """Whether a refined eigenvalue nearly has one more eigenvector than its fit gives it."""
    for value, (width, *_) in fit.structure:
        costs = next_stair(window, empty.frame, 0, value, budget)[1]
        if width < len(costs) and costs[width] <= NEARLY * budget.radius:
            return True
    return False


def neighbours(window: Window, fit: Fit, budget: Budget) -> list[Fit]:
    """Ever more degenerate certified fits with the same multiplicities."""
    fits = []
    while better := neighbour(window, refine(window, fit, budget, 0.0), budget):
        fits.append(fit := better)
    return fits


def neighbour(window: Window, fit: Fit, budget: Budget) -> Fit | None:
    """The first certified fit in which one eigenvalue has more degenerate blocks."""
    (Q, M, B), real = fit.frame, is_real(window.W)
    own: list[tuple[int, int, Eigenvalue]] = []
    for (p, q), e in zip(runs(fit.structure), fit.structure, strict=True):
        if not (real and own and own[-1][2].value == e.value.conjugate()):  # `joined` mirrors it
            own.append((p, q, e))
    pieces = [(Q[:, p:q], (e,)) for p, q, e in own]
    for i, (p, q, (value, weyr)) in enumerate(own):
        block = Frame(np.eye(q - p), M[p:q, p:q], B[p:q, p:q])
        paths = staircases(window, block, value, q - p, budget)
        for path in [path for path in paths if sum(path.weyr) == q - p][:TRIALS]:
            if codimension([path.weyr]) <= codimension([weyr]):
                break
            piece = (Q[:, p:q] @ path.frame.Q, (Eigenvalue(value, path.weyr),))
            trial = joined(window, [*pieces[:i], piece, *pieces[i + 1 :]])
            if trial and (trial := certify(window, trial, budget, "moved to")):
                return trial
    return None

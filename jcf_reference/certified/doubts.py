"""When a certified fit is in doubt, and what we then tell the user.

A fit removes its distance from as many directions as its codimension, so it shows the noise in
each. It is clear if that noise can neither break one of its chains nor move the eigenvalues
that it leaves simple into one another. Otherwise some other structure fits about as well.
"""

import math
from dataclasses import replace

import numpy as np

from jcf_reference.arrays import DOUBLE_TOL, EPS
from jcf_reference.certified.budget import Budget
from jcf_reference.certified.fit import Fit
from jcf_reference.certified.window import Window
from jcf_reference.decomposition.groups import Spectrum
from jcf_reference.decomposition.staircase import Decomposition

MARGIN = 10  # between the singular values that count as zero and those that do not


def noise(fit: Fit, budget: Budget) -> float:
    """The error of A in one direction, if the fit is right."""
    return max(fit.distance / math.sqrt(fit.codimension), EPS / 2 * budget.size)


def has_clear_ranks(fit: Fit, weakest: float, budget: Budget) -> bool:
    """Whether the weakest link of a fit stands well above the noise."""
    return weakest > MARGIN * noise(fit, budget)


def weakest_link(window: Window, fit: Fit, budget: Budget) -> float:
    """The least singular value that kept a stair from being wider, or a chain from going on.

    A weak link ℓ in the first stair magnifies rounding errors by ‖W‖/ℓ, and in the later stairs
    those can pass for links. So if rounding is all the noise, later links count for that much less.
    """
    (_, M, B), g, p, weakest = fit.frame, len(window.W), 0, math.inf
    rounded = 0 < fit.distance <= DOUBLE_TOL * budget.size
    for value, weyr in fit.structure:
        magnification = 1.0
        for j, (before, width) in enumerate(zip((g, *weyr), (*weyr, 0), strict=True)):
            start = p if j else 0  # eigenvectors need no earlier stair
            if width < min(before, g - start):
                budget.spend(4 * (g - start) ** 3)
                N = B[start:, start:] @ (M[start:, start:] - value * np.eye(g - start))
                sigma = np.linalg.svd(N, compute_uv=False)
                weakest = min(weakest, link := sigma[-1 - width] / magnification)
                if rounded and not j and sum(weyr) == g and link:
                    magnification = sigma[0] / link
            p += width
    return weakest


def left_over(window: Window, spectrum: Spectrum, fit: Fit, budget: Budget) -> int:
    """How many eigenvalues stay simple in the fit, though its noise links them to others."""
    if fit.columns == len(window.W):
        return 0
    left = window.members
    for value, weyr in fit.structure:
        left = left[abs(spectrum.eigenvalues[left] - value).argsort()[sum(weyr) :]]
    return sum(int(np.isin(left, group).sum()) for group in spectrum.groups(noise(fit, budget)))


def is_rival(fit: Fit, clear: Fit) -> bool:
    """Whether a fit has other blocks than the clear one, and is at least as degenerate."""
    differs = sorted(fit.pattern.weyrs) != sorted(clear.pattern.weyrs)
    return differs and fit.codimension >= clear.codimension


def warning(places: list[complex], exhausted: bool, better_tol: float | None) -> str:
    """What is in doubt, and what helps. `better_tol` has been tried, and left no doubt."""
    if exhausted:
        doubt = "the search reached its bound on the work, and may have missed a structure"
    else:
        doubt = f"other blocks may fit the eigenvalues around {places[-1]:.6g} about as well"
    if better_tol is None:
        return f"{doubt}. tolerance_sweep shows the choices, and structure= takes one"
    return f"{doubt}. If it suits your data, tol={better_tol:.0e} gives other blocks, with no doubt"


def with_bound(found: Decomposition, budget: Budget) -> Decomposition:
    """A refined decomposition, with a doubt if the refinement ran out of work."""
    doubt = "the refinement reached its bound, so a nearer matrix may have this structure"
    return replace(found, doubts=(doubt,)) if budget.exhausted else found

"""The recipe for a larger matrix: each group in its own window, as one eigenvalue at its mean.

Groups that lie within rounding of a structure do not compete for the radius. So nothing is lost
by refining them one by one, and their Jacobians together cost far less than that of the whole.
`jcf_fast` runs `group_recipe` as one kernel.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from jcf_reference.arrays import ROUNDING, Indices, Matrix, is_real
from jcf_reference.certified.budget import Budget
from jcf_reference.certified.fit import gather
from jcf_reference.certified.grow import Estimate
from jcf_reference.certified.parts import FEW
from jcf_reference.certified.polish import FLAT, Polish
from jcf_reference.certified.propose import GROWTH
from jcf_reference.certified.recipe import SHARE, STEPS, ZERO, Recipe, climbed, whole_window
from jcf_reference.certified.window import LARGE, Outer, outer_window
from jcf_reference.decomposition.groups import Spectrum
from jcf_reference.decomposition.problem import Problem
from jcf_reference.decomposition.schur import Schur
from jcf_reference.decomposition.staircase import Decomposition, assemble
from jcf_reference.errors import ConvergenceError
from jcf_reference.structure.characteristics import Structure

GroupRecipe: TypeAlias = Callable[[Matrix, Outer, Budget], tuple[Matrix, Structure] | None]


class Recipes(NamedTuple):
    """What a backend tries before the search: on a small matrix, and on each group."""

    whole: Recipe
    group: GroupRecipe


def group_by_group(
    problem: Problem,
    schur: Schur,
    spectrum: Spectrum,
    groups: list[Indices],
    budget: Budget,
    recipe: GroupRecipe,
) -> Decomposition | None:
    """The staircases of all the groups, if each is plain and together they fit as well."""
    kernels, A = problem.kernels, problem.A
    if budget.noisy or len(groups) > FEW or not all(may_be_plain(spectrum, g) for g in groups):
        return None
    places = np.arange(len(A))  # where each eigenvalue is in the latest Schur form
    pieces: list[tuple[Matrix, Structure]] = []
    for group in sorted(groups, key=len):
        try:
            outer = outer_window(kernels, schur, places[group])
        except ConvergenceError:
            return None
        if not (piece := recipe(A, outer, budget)):
            return None
        members = outer.window.members
        schur, pieces = outer.schur, [piece, *pieces]
        places += len(group) - members.searchsorted(places)
        places[group] = np.arange(len(group))
    Y, structure = gather(pieces, is_real(A))
    found = assemble(kernels, A, schur, kernels.qr(Y, False)[0], structure)
    distance = found.backward_error() * budget.size
    if distance > min(ROUNDING * budget.size, SHARE * budget.radius):
        return None
    budget.judge("the recipe gave", structure, distance)
    return found


def may_be_plain(spectrum: Spectrum, group: Indices) -> bool:
    """Whether a group is small, and real in a real matrix. Exact repetitions need the search."""
    z = spectrum.eigenvalues[group].tolist()
    mirrored = not spectrum.real or {value.conjugate() for value in z} == set(z)
    return len(set(z)) == len(z) <= LARGE and mirrored


def group_recipe(A: Matrix, outer: Outer, budget: Budget) -> tuple[Matrix, Structure] | None:
    """The refined columns of one eigenvalue that fills the window, if every rank is clear."""
    window = outer.window
    plain, estimate = whole_window(window.kernels, window.W), Estimate(window.mean, len(window.W))
    weakest = GROWTH * budget.radius * window.magnification  # the search challenges a weaker link
    if not (fit := climbed(plain, [estimate], ZERO * budget.size, weakest)):
        return None
    polish = Polish(A, outer, replace(budget, work=math.inf))
    point = polish.iterate(window.basis @ fit.frame.Q, fit.structure, (math.inf, 0.0))
    for _ in range(STEPS):
        if not ((solve := polish.linearize(point)) and (step := solve(0.0)).length < FLAT):
            break
        if polish.converged(point := polish.advance(point, step)):
            return point.U, point.structure
    return None

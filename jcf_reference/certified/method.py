"""The default method from end to end: groups, their candidates, and one nearest matrix."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from jcf_reference.arrays import DOUBLE_TOL, ROUNDING, SMALLEST_TOL, Indices, is_real, norm
from jcf_reference.certified.budget import SLACK, Budget, log, work_bound
from jcf_reference.certified.choose import (
    Candidates,
    choices,
    ranked,
    side_by_side,
    total_codimension,
)
from jcf_reference.certified.doubts import warning
from jcf_reference.certified.group_recipe import GroupRecipe, group_by_group
from jcf_reference.certified.normal import normal_decomposition
from jcf_reference.certified.parts import windows
from jcf_reference.certified.polish import Polish
from jcf_reference.certified.search import Search
from jcf_reference.certified.window import LARGE, Outer, Window, outer_around, outer_window
from jcf_reference.decomposition.groups import Spectrum, link_eigenvalues
from jcf_reference.decomposition.problem import Problem
from jcf_reference.decomposition.schur import Schur, schur_form
from jcf_reference.decomposition.staircase import Decomposition, assemble
from jcf_reference.errors import ConvergenceError

NOISY_WORK = 10  # times the bound, above the default tol: noise needs a refinement at each stair
RETRY_SHARE = 0.1  # of the bound: a structure that is clear takes little


class Attempt(NamedTuple):
    """The outcome of the search at one tol."""

    tol: float
    found: Decomposition
    doubtful: list[complex]
    """The places of the groups that are in doubt, the largest last."""
    exhausted: bool = False

    @property
    def clear(self) -> bool:
        """Whether nothing is in doubt."""
        return not (self.doubtful or self.exhausted)

    @property
    def blocks(self) -> list[tuple[int, ...]]:
        """The Weyr characteristics, in an order that does not depend on the search."""
        return sorted(weyr for _, weyr in self.found.structure)


def certified_decomposition(
    problem: Problem, tol: float, recipe: GroupRecipe | None = None
) -> Decomposition:
    """The most degenerate decomposition found within tol.

    If it is in doubt, we look for a tol that leaves none. That confirms the answer, or else is
    our advice. What turns up on the way may lie within tol too, and be more degenerate.
    """
    schur = schur_form(problem.kernels, problem.A)  # step 1
    work = work_bound(len(problem.A)) * (NOISY_WORK if tol > DOUBLE_TOL else 1)
    best = first = last = attempt(problem, schur, tol, work, recipe)
    for other in () if first.clear else other_tolerances(first):
        log.info("in doubt: trying tol = %.0e", other)
        last = attempt(problem, schur, other, RETRY_SHARE * work)
        if last.found.codimension > best.found.codimension and last.found.backward_error() <= tol:
            best = last
        if last.clear:
            break
    confirmed = last.clear and last.blocks == best.blocks
    if confirmed and (best.tol > tol or (best is first and not first.exhausted)):
        return best.found
    advice = last.tol if last.clear and not confirmed else None
    return replace(best.found, doubts=(warning(first.doubtful, first.exhausted, advice),))


def other_tolerances(first: Attempt) -> Iterator[float]:
    """A larger one, for a structure that was just missed, and then ever smaller ones."""
    for decades in (*([] if first.exhausted else [1]), *range(-1, -16, -1)):
        if SMALLEST_TOL <= (other := float(f"{first.tol * 10.0**decades:.0e}")) < 1:
            yield other


def attempt(
    problem: Problem, schur: Schur, tol: float, work: float, recipe: GroupRecipe | None = None
) -> Attempt:
    """Steps 2–6. The last has work of its own."""
    A, size = problem.A, norm(problem.A)
    budget = Budget((tol + SLACK) * size, work, size or 1, problem.exponent)
    if normal := normal_decomposition(problem.kernels, A, schur, budget.radius):
        log.info("A is normal, so each group is one semisimple eigenvalue")
        return Attempt(tol, normal, [])
    spectrum = link_eigenvalues(problem.kernels, schur, budget.radius)  # step 2
    groups = spectrum.groups()
    log.info("%d of %d eigenvalues are in groups", sum(map(len, groups)), len(A))
    simple = Decomposition(A, schur, schur.Z[:, :0], schur.T[:0, :0], ())
    if not groups:
        return Attempt(tol, simple, [])
    if recipe and (plain := group_by_group(problem, schur, spectrum, groups, budget, recipe)):
        return Attempt(tol, plain, [])
    outer, views = windows_onto(problem, schur, spectrum, groups, budget)  # step 3
    candidates, apart, doubtful = [], [], []
    for window in views:  # steps 4 and 5, in which a hard group must not starve the next
        own = replace(budget, work=work / 2 / len(views)) if budget.exhausted else budget
        place, search = budget.place(window.mean), Search(window, spectrum, own)
        log.info("group of %d eigenvalues around %s", len(window.W), f"{place:.6g}")
        doubtful += [place] if search.run() else []
        candidates += ranked(window, search.fits)
        apart += search.apart if budget.exhausted else ranked(window, search.fits)
    final = replace(budget, work=work / 2 if doubtful else 4 * work)  # clear fits are worth it
    found = best_together(problem, outer, candidates, final)  # step 6
    if found.codimension < total_codimension(candidates, is_real(A)):
        doubtful.append(budget.place(candidates[-1].window.mean))
    if budget.exhausted:
        found = built_up(problem, outer, apart, replace(budget, work=work / 2), found)
    if not found.structure and len(set(spectrum.eigenvalues.tolist())) == len(A):
        found = simple  # whose eigenvalues no swap has touched
    return Attempt(tol, found, doubtful, budget.exhausted)


def windows_onto(
    problem: Problem, schur: Schur, spectrum: Spectrum, groups: list[Indices], budget: Budget
) -> tuple[Outer, list[Window]]:
    """The window onto all groups and one onto each, or just one if they cannot be swapped."""
    try:
        outer = outer_window(problem.kernels, schur, np.concatenate(groups))
        return outer, list(windows(outer.window, spectrum, groups, budget))
    except ConvergenceError:
        outer = outer_window(problem.kernels, schur, np.arange(len(schur.T)))
        return outer, [outer.window.narrowed(outer.window.members)]


def built_up(
    problem: Problem, outer: Outer, parts: list[Candidates], budget: Budget, best: Decomposition
) -> Decomposition:
    """Polish more and more parts together, the most degenerate first, to beat the best so far.

    A crowded group has many chance pairs, and with all of them the refinement may never end.
    """
    parts = sorted(parts, key=lambda part: -part.fits[0].codimension)
    for k in range(1, len(parts) + 1):
        if (wanted := total_codimension(parts[:k], is_real(problem.A))) > best.codimension:
            found = best_together(problem, outer, parts[:k], budget)
            best = max(best, found, key=lambda decomposition: decomposition.codimension)
            if found.codimension < wanted:
                break
    return best


def best_together(
    problem: Problem, outer: Outer, candidates: list[Candidates], budget: Budget
) -> Decomposition:
    """Polish the best choice of fits, and retreat to lesser ones until one is within the radius."""
    kernels, A = problem.kernels, problem.A
    for parts in choices(candidates, is_real(A), budget, budget.radius):
        Y, structure = side_by_side(parts, is_real(A))
        g, m = Y.shape
        if m > g:
            continue
        whole = g <= max(LARGE, 2 * m)  # or else leave out the eigenvalues that stay simple
        U = outer.window.basis @ kernels.qr(Y, whole)[0]
        near = outer if whole else outer_around(kernels, A, U)
        with budget.halved():
            best = Polish(A, near, budget).run(U, structure)
        if budget.judge("polished", best.structure, best.distance):
            found = assemble(kernels, A, near.schur, best.U, best.structure)
            # A change at the level of rounding leaves the deflated eigenvalues as they are.
            unchanged = whole and best.distance <= ROUNDING * budget.size
            return found if unchanged else found.completed(kernels)
    return assemble(kernels, A, outer.schur, outer.window.basis, ())

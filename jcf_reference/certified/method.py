"""The default method from end to end: groups, their candidates, and one nearest matrix."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from jcf_reference.arrays import ROUNDING, Indices, is_real, norm
from jcf_reference.certified.budget import SLACK, Budget, log, work_bound
from jcf_reference.certified.choose import Candidates, choices
from jcf_reference.certified.doubts import BOUND_REACHED, CROWDED, unexplained
from jcf_reference.certified.fit import gather, pieces_of
from jcf_reference.certified.focus import focus
from jcf_reference.certified.polish import Polish
from jcf_reference.certified.search import Search
from jcf_reference.certified.window import LARGE, Outer, outer_around, outer_window
from jcf_reference.drivers.decomposition import Decomposition, assemble
from jcf_reference.drivers.groups import link_eigenvalues
from jcf_reference.drivers.problem import Problem
from jcf_reference.drivers.schur import Schur
from jcf_reference.errors import ConvergenceError
from jcf_reference.inputs import DOUBLE_TOL

TIGHTER = 10  # a structure is plain to see over a range of tol at least this wide
RETRY_SHARE = 0.05  # of the bound on the work: a structure that is plain to see takes little


class Attempt(NamedTuple):
    """The outcome of the search at one tol."""

    decomposition: Decomposition
    doubts: list[str]
    crowded: bool
    """Whether the groups were too large, or too many, for the search to be thorough."""


def certified_decomposition(problem: Problem, tol: float) -> Decomposition:
    """The most degenerate decomposition found within tol.

    A generous tol may link most of the spectrum, and so hide a structure that a smaller one
    shows plainly. That structure lies within tol too, so we look for it.
    """
    schur, work = Schur(*problem.kernels.schur(problem.A)), work_bound(len(problem.A))  # step 1
    best = first = last = attempt(problem, schur, tol, work, second_search=True)
    while last.crowded and (tol := tol / TIGHTER) >= DOUBLE_TOL / 2:
        log.info("the groups are crowded: trying tol = %.1e too", tol)
        last = attempt(problem, schur, tol, RETRY_SHARE * work, second_search=False)
        best = max(best, last, key=lambda found: found.decomposition.codimension)
    doubts = first.doubts if best is first else [CROWDED]
    return replace(best.decomposition, doubts=tuple(doubts)) if doubts else best.decomposition


def attempt(
    problem: Problem, schur: Schur, tol: float, work: float, *, second_search: bool
) -> Attempt:
    """Steps 2–8. Each search and each polishing may take the given work."""
    A, size = problem.A, norm(problem.A)
    budget = Budget((tol + SLACK) * size, work, size or 1, problem.exponent)
    spectrum = link_eigenvalues(problem.kernels, schur, budget.radius)  # step 2
    groups = spectrum.groups()
    log.info("%d of %d eigenvalues are in groups", sum(map(len, groups)), len(A))
    if not groups:
        return Attempt(Decomposition(A, schur, schur.Z[:, :0], schur.T[:0, :0], ()), [], False)
    outer = window_onto(problem, schur, np.concatenate(groups))  # step 3
    search = Search(spectrum, budget)
    candidates = search.groups(outer.window, groups, thorough=True)  # steps 4–7
    exhausted, budget.work = budget.exhausted, work
    best = best_together(problem, outer, candidates, budget)  # step 8
    exhausted |= budget.exhausted
    if search.crowded and second_search:
        budget.work = work
        focused = focus(outer.window, candidates, budget)
        budget.work = work
        other = best_together(problem, outer, focused, budget)
        best = max(best, other, key=lambda found: found.codimension)
    doubts = [BOUND_REACHED] if exhausted else unexplained(spectrum, groups, best.structure, budget)
    return Attempt(best, doubts, search.crowded or bool(doubts))


def window_onto(problem: Problem, schur: Schur, members: Indices) -> Outer:
    """The window onto these eigenvalues, or onto all if they cannot be swapped to the top."""
    try:
        return outer_window(problem.kernels, schur, members)
    except ConvergenceError:
        return outer_window(problem.kernels, schur, np.arange(len(schur.T)))


def best_together(
    problem: Problem, outer: Outer, candidates: list[Candidates], budget: Budget
) -> Decomposition:
    """Polish the best choice of fits, and retreat to lesser ones until one is within the radius."""
    kernels, A = problem.kernels, problem.A
    for parts in choices(candidates, is_real(A), budget):
        Y, structure = gather(pieces_of(parts), is_real(A))
        g, m = Y.shape
        if m > g:
            continue
        whole = g <= max(LARGE, 2 * m)  # or else leave out the eigenvalues that stay simple
        U = outer.window.basis @ kernels.qr(Y, whole)[0]
        near = outer if whole else outer_around(kernels, A, U)
        best = Polish(A, near, budget).run(U, structure)
        if budget.judge("polished", best.structure, best.distance):
            found = assemble(kernels, A, near.schur, best.U, best.structure)
            # A change at the level of rounding leaves the deflated eigenvalues as they are.
            unchanged = whole and best.distance <= ROUNDING * budget.size
            return found if unchanged else found.completed(kernels)
    return assemble(kernels, A, outer.schur, outer.window.basis, ())

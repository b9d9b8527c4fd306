"""The default method from end to end: groups, their candidates, and one nearest matrix."""

import numpy as np

from jcf_reference.arrays import ROUNDING, Indices, adjoint, is_real, norm, plain
from jcf_reference.certified.budget import SLACK, Budget, log, work_bound
from jcf_reference.certified.choose import Candidates, choices
from jcf_reference.certified.fit import Part, gather, pieces_of
from jcf_reference.certified.polish import Iterate, Polish
from jcf_reference.certified.search import Search
from jcf_reference.certified.propose import LARGE
from jcf_reference.certified.window import Outer, outer_window
from jcf_reference.drivers.decomposition import Decomposition, assemble
from jcf_reference.drivers.groups import Spectrum, link_eigenvalues
from jcf_reference.drivers.problem import Problem
from jcf_reference.drivers.schur import Schur
from jcf_reference.errors import ConvergenceError


def certified_decomposition(problem: Problem, tol: float) -> tuple[Decomposition, list[str]]:
    """The most degenerate decomposition found within tol, and what the user should be told."""
    kernels, A, size = problem.kernels, problem.A, norm(problem.A)
    budget = Budget((tol + SLACK) * size, work_bound(len(A)), size or 1, problem.exponent)
    schur = Schur(*kernels.schur(A))  # step 1
    spectrum = link_eigenvalues(kernels, schur, budget.radius)  # step 2
    groups = spectrum.groups()
    log.info("%d of %d eigenvalues are in groups", sum(map(len, groups)), len(A))
    if not groups:
        return Decomposition(A, schur, schur.Z[:, :0], schur.T[:0, :0], ()), []
    outer = window_onto(problem, schur, np.concatenate(groups))  # step 3
    candidates = Search(spectrum, budget).groups(outer.window, groups, thorough=True)  # steps 4–7
    exhausted, budget.work = budget.exhausted, work_bound(len(A))
    decomposition, parts = best_together(problem, schur, outer, candidates, budget)  # step 8
    return decomposition, doubts(spectrum, groups, parts, budget, exhausted or budget.exhausted)


def window_onto(problem: Problem, schur: Schur, members: Indices) -> Outer:
    """The window onto these eigenvalues, or onto all if they cannot be swapped to the top."""
    try:
        return outer_window(problem.kernels, schur, members)
    except ConvergenceError:
        return outer_window(problem.kernels, schur, np.arange(len(schur.T)))


def best_together(
    problem: Problem, schur: Schur, outer: Outer, candidates: list[Candidates], budget: Budget
) -> tuple[Decomposition, list[Part]]:
    """Polish the best choice of fits, and retreat to lesser ones until one is within the radius."""
    kernels, A = problem.kernels, problem.A
    for parts in choices(candidates, is_real(A), budget):
        Y, structure = gather(pieces_of(parts), is_real(A))
        near = outer
        if 2 * Y.shape[1] < len(Y) > LARGE:  # leave out the eigenvalues that no fit involves
            near = window_onto(problem, schur, np.concatenate([w.members for w, _ in parts]))
            Y = adjoint(near.window.basis) @ (outer.window.basis @ Y)
        if Y.shape[1] > len(Y):
            continue
        U = near.window.basis @ kernels.qr(Y, True)[0]
        best = Polish(A, near, budget).run(U, structure)
        if budget.judge("polished", best.structure, best.distance):
            decomposition = assemble(kernels, A, near.schur, best.U, best.structure)
            if best.distance > ROUNDING * budget.size or near is not outer:
                decomposition = decomposition.completed(kernels)
            return decomposition, parts
    return assemble(kernels, A, outer.schur, outer.window.basis, ()), []


def doubts(
    spectrum: Spectrum, groups: list[Indices], parts: list[Part], budget: Budget, exhausted: bool
) -> list[str]:
    """A message if the search reached its bound, and one for the largest unexplained group."""
    messages = []
    if exhausted:
        messages.append(
            "the search reached its bound on the work: the answer is certified, but a more"
            " degenerate one may lie within tol. A smaller tol, or structure=, narrows the search"
        )
    explained = {int(window.members[0]): fit.columns for window, fit in parts}
    z = spectrum.eigenvalues
    mirrored = {z[i].conjugate() for window, _ in parts for i in window.members}
    open_groups = [
        group
        for group in groups
        if 2 * sum(explained.get(i, 0) for i in group.tolist()) < len(group)
        and not (z[group].imag.max() < 0 and z[group[0]] in mirrored)
    ]
    if open_groups:
        group = max(open_groups, key=len)
        tol = 2 * min(budget.nearest_miss, 50 * budget.radius) / budget.size
        messages.append(
            f"{len(group)} eigenvalues around {budget.place(plain(z[group].mean())):.6g} are too"
            " close to be told apart within tol, but no structure explains most of them."
            + (f" Try tol={tol:.0e}" if tol < 0.5 else " Try a smaller tol")
        )
    return messages

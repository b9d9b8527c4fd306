"""`tolerance_sweep` and ``tol="auto"``. Their searches share the scaling and the Schur forms."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from jcf_reference.api.arguments.numbers import MatrixLike, as_matrix, as_tolerance
from jcf_reference.api.arguments.request import Request
from jcf_reference.api.build import build_structure
from jcf_reference.api.results.structure import JordanStructure
from jcf_reference.api.results.sweep import ToleranceSweep
from jcf_reference.beyond.default import nearest_form
from jcf_reference.beyond.diagnosis.diagnose import diagnose_balanced
from jcf_reference.beyond.nearest.route import SEARCH_KINDS
from jcf_reference.beyond.nearest.sweep import Outcome, sweep
from jcf_reference.beyond.proof.automatic import choose_tol
from jcf_reference.beyond.scaling.method import solve_balanced
from jcf_reference.beyond.scaling.similarity import Scaling
from jcf_reference.core.arrays import DOUBLE_TOL, Matrix
from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.forms.solution import Solution
from jcf_reference.core.kernels import Kernels
from jcf_reference.core.work import WorkLimit

DECADES = tuple(float(f"1e-{k}") for k in range(13, 1, -1))  # from the default tol to two digits


def tolerance_sweep(
    kernels: Kernels, given: MatrixLike, tols: Any, balance: bool
) -> ToleranceSweep:
    """The structures of the user's matrix, from the least of the tolerances to the largest."""
    A, grid, found = as_matrix(given)[0], as_tolerances(DECADES if tols is None else tols), {}
    solve = solver_for(kernels, A, balance)

    def at(tol: float) -> Outcome:
        found[tol] = build_structure(solve(tol), tol)
        return outcome_of(found[tol])

    kept, doubtful = sweep(at, grid)
    tried = tuple(sorted({*grid, *found}))
    return ToleranceSweep(tuple(found[tol] for tol in kept), tried, tuple(doubtful))


def with_tol_chosen(kernels: Kernels, request: Request) -> Request:
    """The request with the tol that ``tol="auto"`` stands for."""
    solve = solver_for(kernels, request.A, request.balance)

    def at(tol: float) -> tuple[Outcome, float]:
        found = build_structure(solve(tol), tol)  # with balance, tol is not what the proof bounds
        return outcome_of(found), 0.0 if request.balance else found.tol_range[1]

    tol, notes = choose_tol(at, request.tol)
    return request._replace(tol=tol, has_default_tol=tol == request.tol, notes=notes)


def solver_for(kernels: Kernels, A: Matrix, balance: bool) -> Callable[[float], Solution]:
    """The answer at any tol, with the diagnostics that cost no further search."""
    if not balance:
        return partial(search, Problem.scaled(kernels, A))
    scaling = Scaling.of(kernels, A)

    def solve(tol: float) -> Solution:
        work = WorkLimit.of(len(A))
        solution = solve_balanced(scaling, tol, search, work)
        unclear = (d for d in solution.diagnostics if d.kind in SEARCH_KINDS)
        records = dict.fromkeys((*diagnose_balanced(solution, scaling, tol, work), *unclear))
        return replace(solution, diagnostics=tuple(records))

    return solve


def outcome_of(found: JordanStructure) -> Outcome:
    """What a sweep needs to know of an answer."""
    kinds = {d.kind for d in found.diagnostics} & set(SEARCH_KINDS)
    exhausted = "search_cut_short" in kinds
    return Outcome(found.tol, found.backward_error, found.codimension, not kinds, exhausted)


def search(problem: Problem, tol: float) -> Solution:
    """The default method, with a part of the work that noise gets, as a sweep has a dozen tols."""
    return nearest_form(problem, tol, WorkLimit.of(len(problem.A), np.inf).share(1 / 20))


def as_tolerances(tols: Any) -> list[float]:
    """The distinct tolerances, ascending."""
    if isinstance(tols, str) or not isinstance(tols, Iterable):
        raise TypeError(f"tols must be a sequence of tolerances, not {tols!r}")
    grid = {as_tolerance(tol, DOUBLE_TOL, f"tols[{i}]") for i, tol in enumerate(tols)}
    if not grid:
        raise ValueError("tols is empty, but must hold a tolerance")
    return sorted(grid)

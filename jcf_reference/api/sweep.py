"""The public `tolerance_sweep`. Its searches share the scaling and the Schur forms."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from jcf_reference.api.arguments.numbers import MatrixLike, as_matrix, as_tolerance
from jcf_reference.api.build import build_structure
from jcf_reference.api.results.sweep import ToleranceSweep
from jcf_reference.beyond.default import nearest_form
from jcf_reference.beyond.diagnosis.diagnose import diagnose_balanced
from jcf_reference.beyond.nearest.limits import WorkLimit
from jcf_reference.beyond.nearest.route import SEARCH_KINDS
from jcf_reference.beyond.nearest.sweep import Outcome, sweep
from jcf_reference.beyond.scaling.method import solve_balanced
from jcf_reference.beyond.scaling.similarity import Scaling
from jcf_reference.core.arrays import DOUBLE_TOL
from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.forms.solution import Solution
from jcf_reference.core.kernels import Kernels

DECADES = tuple(float(f"1e-{k}") for k in range(13, 1, -1))  # from the default tol to two digits


def tolerance_sweep(
    kernels: Kernels, given: MatrixLike, tols: Any, balance: bool
) -> ToleranceSweep:
    """The structures of the user's matrix, from the least of the tolerances to the largest."""
    A, grid, found = as_matrix(given)[0], as_tolerances(DECADES if tols is None else tols), {}
    problem, scaling = Problem.scaled(kernels, A), Scaling.of(kernels, A) if balance else None

    def at(tol: float) -> Outcome:
        solution = solve_balanced(scaling, tol, search) if scaling else search(problem, tol)
        kinds = {d.kind for d in solution.diagnostics} & set(SEARCH_KINDS)
        if scaling:
            solution = replace(solution, diagnostics=diagnose_balanced(solution, scaling, tol))
        found[tol] = s = build_structure(solution, tol)
        return Outcome(tol, s.backward_error, s.codimension, not kinds, "search_cut_short" in kinds)

    kept, doubtful = sweep(at, grid)
    tried = tuple(sorted({*grid, *found}))
    return ToleranceSweep(tuple(found[tol] for tol in kept), tried, tuple(doubtful))


def search(problem: Problem, tol: float) -> Solution:
    """The default method, with no more work at a large tol than at the default one."""
    return nearest_form(problem, tol, WorkLimit.of(len(problem.A)))


def as_tolerances(tols: Any) -> list[float]:
    """The distinct tolerances, ascending."""
    if isinstance(tols, str) or not isinstance(tols, Iterable):
        raise TypeError(f"tols must be a sequence of tolerances, not {tols!r}")
    grid = {as_tolerance(tol, DOUBLE_TOL, f"tols[{i}]") for i, tol in enumerate(tols)}
    if not grid:
        raise ValueError("tols is empty, but must hold a tolerance")
    return sorted(grid)

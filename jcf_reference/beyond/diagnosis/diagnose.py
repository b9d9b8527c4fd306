"""The diagnostics of the default method, without `balance` and with it."""

from dataclasses import replace
from functools import partial

import numpy as np

from jcf_reference.beyond.default import nearest_form
from jcf_reference.beyond.diagnosis.scale import (
    balance_changes,
    has_own_blocks,
    has_sure_digits,
    may_need_balance,
    moved_eigenvalue,
)
from jcf_reference.beyond.diagnosis.tolerance import nearest_with_advice, try_other_tolerances
from jcf_reference.beyond.proof.bound import is_quick, lower_bound
from jcf_reference.beyond.proof.fragile import fragile
from jcf_reference.beyond.scaling.blocks import solve_blocks
from jcf_reference.beyond.scaling.method import solve_balanced
from jcf_reference.beyond.scaling.similarity import Scaling
from jcf_reference.core.arrays import DOUBLE_TOL, SMALLEST_TOL, Matrix
from jcf_reference.core.diagnostics.modular_check import ModularCheck
from jcf_reference.core.diagnostics.record import Diagnostic
from jcf_reference.core.forms.solution import Solution
from jcf_reference.core.work import WorkLimit


def diagnose(
    solution: Solution, A: Matrix, tol: float, exact: ModularCheck | None, work: WorkLimit
) -> tuple[Diagnostic, ...]:
    """What to warn of in the default answer for A. A new test adds its records here.

    `exact` is the modular check, if one was made. Its own record is added for every method.
    """
    records = open_questions(solution, tol, work, is_exact=bool(exact and exact.agrees))
    confirmed = exact and exact.agrees and has_sure_digits(solution, tol, exact.singular)
    if records or not confirmed:
        records = compare_with_balance(solution, A, tol, records, exact, work)
    return records


def open_questions(
    solution: Solution, tol: float, work: WorkLimit, *, is_exact: bool
) -> tuple[Diagnostic, ...]:
    """What the search left open, and a fragile answer, unless the proof settles them.

    An answer is not fragile if A has just these blocks, which `is_exact` says.
    """
    if not solution.diagnostics and (is_exact or not solution.is_fragile):
        return ()
    if is_quick(solution) and tol < lower_bound(solution, tol, work.share(1 / 2)):
        return ()
    if solution.diagnostics:
        return try_other_tolerances(solution, tol, work)
    place = solution.problem.in_user_units(solution.eigenvalues[fragile(solution)].mean())
    return (Diagnostic("ambiguous_blocks", place),)


def compare_with_balance(
    solution: Solution,
    A: Matrix,
    tol: float,
    search_records: tuple[Diagnostic, ...],
    exact: ModularCheck | None,
    work: WorkLimit,
) -> tuple[Diagnostic, ...]:
    """The records of the search, or others if ``balance=True`` changes or confirms the answer."""
    if not (scaling := may_need_balance(solution, A, tol, is_clear=not search_records)):
        return search_records
    try:
        if has_own_blocks(solution, scaling, exact):  # then only the eigenvalues are in question
            balanced = solve_blocks(scaling, tol, partial(nearest_form, work=work))
            changes = moved_eigenvalue(solution, balanced, tol)
        else:
            balanced = solve_balanced(scaling, tol, partial(nearest_with_advice, work=work), work)
            changes = balance_changes(solution, balanced, tol)
            changes += slow_rates(scaling, balanced, tol, work)
    except (OverflowError, np.linalg.LinAlgError):
        return search_records  # then balance=True is no remedy
    is_cut_short = any(d.kind == "search_cut_short" for d in balanced.diagnostics)
    if changes and not (is_cut_short and exact and exact.agrees):  # or A itself knows better
        return changes
    confirms = not balanced.diagnostics and tol <= DOUBLE_TOL  # larger errors may fill the zeros
    return () if confirms else search_records


def diagnose_balanced(
    balanced: Solution, scaling: Scaling, tol: float, work: WorkLimit
) -> tuple[Diagnostic, ...]:
    """What to warn of in an answer of ``balance=True``. Merged rates would explain all else."""
    return slow_rates(scaling, balanced, tol, work) or balanced.diagnostics


def slow_rates(
    scaling: Scaling, balanced: Solution, tol: float, work: WorkLimit
) -> tuple[Diagnostic, ...]:
    """The record of slow rates that have merged, if any, with the least tol if that helps."""
    if not (merged := [d for d in balanced.diagnostics if d.kind == "merged_slow_rates"]):
        return ()
    finest = balanced
    if tol > SMALLEST_TOL and not work.exhausted:
        finest = solve_balanced(scaling, SMALLEST_TOL, partial(nearest_form, work=work), work)
    helps = all(d.kind != "merged_slow_rates" for d in finest.diagnostics)
    return (replace(merged[0], remedy={"balance": True, "tol": SMALLEST_TOL} if helps else {}),)

"""The diagnostics of the default method. A new test of its answers goes here."""

from dataclasses import replace

import numpy as np

from jcf_reference.beyond.diagnosis.scale import balance_changes, has_sure_digits, may_need_balance
from jcf_reference.beyond.diagnosis.tolerance import nearest_with_advice, try_other_tolerances
from jcf_reference.beyond.nearest.route import nearest_form
from jcf_reference.beyond.scaling.method import solve_balanced
from jcf_reference.beyond.scaling.similarity import Scaling
from jcf_reference.core.arrays import DOUBLE_TOL, SMALLEST_TOL, Matrix
from jcf_reference.core.diagnostics.modular_check import ModularCheck
from jcf_reference.core.diagnostics.record import Diagnostic
from jcf_reference.core.forms.solution import Solution


def diagnose(
    solution: Solution, A: Matrix, tol: float, exact: ModularCheck | None
) -> tuple[Diagnostic, ...]:
    """What to warn of in the default answer for A. `exact` is the modular check, if one was made.

    What the search left open lapses if balancing changes the answer. It also lapses if balancing
    confirms it, unless the user has declared errors above rounding, which may fill the zeros.
    """
    of_search = try_other_tolerances(solution, tol)
    if exact and exact.agrees and not of_search and has_sure_digits(solution, tol, exact.singular):
        return ()
    if not (scaling := may_need_balance(solution, A, tol, is_clear=not of_search)):
        return of_search
    try:
        balanced = solve_balanced(scaling, tol, nearest_with_advice)
    except (OverflowError, np.linalg.LinAlgError):
        return of_search  # then balance=True is no remedy
    of_scale = *balance_changes(solution, balanced, tol), *slow_rates(scaling, balanced, tol)
    return of_scale or (of_search if balanced.diagnostics or tol > DOUBLE_TOL else ())


def diagnose_balanced(balanced: Solution, scaling: Scaling, tol: float) -> tuple[Diagnostic, ...]:
    """What to warn of in an answer of ``balance=True``. Merged rates would explain all else."""
    return slow_rates(scaling, balanced, tol) or balanced.diagnostics


def slow_rates(scaling: Scaling, balanced: Solution, tol: float) -> tuple[Diagnostic, ...]:
    """The record of slow rates that have merged, if any, with the least tol if that helps."""
    if not (merged := [d for d in balanced.diagnostics if d.kind == "merged_slow_rates"]):
        return ()
    finest = solve_balanced(scaling, SMALLEST_TOL, nearest_form) if tol > SMALLEST_TOL else balanced
    helps = all(d.kind != "merged_slow_rates" for d in finest.diagnostics)
    return (replace(merged[0], remedy={"balance": True, "tol": SMALLEST_TOL} if helps else {}),)

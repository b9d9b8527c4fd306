"""When an answer gets the modular check: if some eigenvalue is multiple, and A looks exact."""

import numbers

from jcf_reference.api.arguments.numbers import MatrixLike
from jcf_reference.api.arguments.rational import MAX_ORDER, as_entries, as_integer_parts
from jcf_reference.api.arguments.request import Request
from jcf_reference.core.arrays import Matrix
from jcf_reference.core.diagnostics.modular_check import (
    ModularCheck,
    as_integers,
    is_affordable,
    modular_check,
)
from jcf_reference.core.diagnostics.record import Diagnostic
from jcf_reference.core.forms.solution import Solution


def check_exact_data(solution: Solution, request: Request) -> ModularCheck | None:
    """The check, if it applies and is affordable. Any tol but the default says A is inexact."""
    A, n = request.A, len(request.A)
    if len(solution.segre) == n or not request.has_default_tol or not is_affordable(A):
        return None
    M, in_doubles = as_integers(A), getattr(request.given, "dtype", None) in (float, complex)
    if M is None and n <= MAX_ORDER and not in_doubles:
        M = unrounded_integers(request.given)
    return None if M is None else modular_check(solution.problem.kernels, M, solution.segre)


def exact_diagnostics(check: ModularCheck | None, n: int) -> list[Diagnostic]:
    """The record of a disagreement, if there is one."""
    if check is None or check.agrees:
        return []
    remedy = {"function": "exact_jordan_form"} if n <= MAX_ORDER else {}
    return [Diagnostic("exact_blocks_differ", None, remedy, {"max_order": MAX_ORDER})]


def unrounded_integers(A: MatrixLike) -> Matrix | None:
    """Integer real and imaginary parts of a multiple of A, if A holds no float."""
    entries = as_entries(A, lambda x, _: x)
    if any(isinstance(x, numbers.Complex) != isinstance(x, numbers.Rational) for x in entries.flat):
        return None
    try:
        return as_integer_parts(entries)[0]
    except (TypeError, ValueError):
        return None

"""Turn a solution for the scaled matrix into the result that the user asked for."""

import math
from dataclasses import replace
from typing import TypeVar

from jcf_reference.api.results.forms import JordanForm, StaircaseForm, chains_of, jordan_pair
from jcf_reference.api.results.structure import JordanStructure
from jcf_reference.core.arrays import adjoint, is_real, norm
from jcf_reference.core.diagnostics.record import Diagnostic
from jcf_reference.core.forms.solution import Solution

LARGEST_KEPT = 1000  # beyond this order, a second copy of X is not worth its memory

Result = TypeVar("Result", bound=JordanStructure)
NOT_REAL = "real=True needs a real matrix, but A has complex entries"


def build_structure(solution: Solution, tol: float) -> JordanStructure:
    """The eigenvalues and blocks alone."""
    eigenvalues = solution.problem.unscale(solution.eigenvalues)
    return JordanStructure(eigenvalues, solution.segre, tol, solution.backward_error(), solution)


def build_jordan_form(solution: Solution, tol: float, real: bool) -> JordanForm:
    """The structure with X and J."""
    if real and not is_real(solution.problem.A):
        raise ValueError(NOT_REAL)
    z, segre = solution.problem.unscale(solution.eigenvalues), solution.segre
    chains = chains_of(solution)
    kept = chains.copy() if len(chains) <= LARGEST_KEPT else None
    X, J = jordan_pair(chains, z, segre, real)
    return JordanForm(z, segre, tol, solution.backward_error(), solution, X, J, kept, real)


def with_basis_checked(form: JordanForm) -> JordanForm:
    """The form of a balanced matrix, with a diagnostic if undoing the scaling has spoiled X."""
    if not form.residual > math.sqrt(max(form.tol, form.backward_error)):
        return form
    return with_diagnostics(form, Diagnostic("inaccurate_basis", details={"error": form.residual}))


def with_diagnostics(result: Result, *more: Diagnostic) -> Result:
    """The result with these records after its own."""
    solution = replace(result._solution, diagnostics=(*result.diagnostics, *more))
    return replace(result, _solution=solution)


def build_staircase_form(solution: Solution, tol: float) -> StaircaseForm:
    """The structure with U and T. The backward error is measured on the whole of them."""
    problem, A = solution.problem, solution.problem.A
    whole = solution.blocks[0].decomposition.completed(problem.kernels)
    error = norm(A - whole.U @ whole.T @ adjoint(whole.U)) / (norm(A) or 1)
    solution = Solution.dense(problem, whole, for_jordan_form(solution.diagnostics))
    z, T = problem.unscale(solution.eigenvalues), problem.unscale(whole.T)
    return StaircaseForm(z, solution.segre, tol, error, solution, whole.U.copy(), T)


def for_jordan_form(records: tuple[Diagnostic, ...]) -> tuple[Diagnostic, ...]:
    """For a function that lacks the ``balance=True`` of `jordan_form`, let a remedy name that."""
    return tuple(
        replace(d, remedy={"function": "jordan_form", **d.remedy}) if "balance" in d.remedy else d
        for d in records
    )

"""The public functions of `jcf_reference`, with the short cuts and a limit on BLAS threads."""

from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any

from jcf_fast.short_cuts import clusters, small
from jcf_fast.threads import UNCHANGED, threads_for
from jcf_reference.api.arguments.numbers import MatrixLike
from jcf_reference.api.arguments.request import Request
from jcf_reference.api.backend import Backend, Warned
from jcf_reference.api.build import build_jordan_form, with_basis_checked
from jcf_reference.api.results.forms import JordanForm
from jcf_reference.api.solve import solve, with_diagnostics
from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.forms.solution import Solution
from jcf_reference.core.work import WorkLimit


@dataclass(frozen=True)
class FastBackend(Backend):
    """A default call on a small matrix first meets one compiled short cut."""

    def _setting(self, A: MatrixLike) -> AbstractContextManager[Any]:
        return threads_for(A)

    def _short_cut(self, request: Request) -> small.Report | None:
        return small.report(self.kernels, request)

    def _solve(self, request: Request, *, wants_basis: bool = False) -> Solution:
        return self._solution(request, self._short_cut(request), wants_basis)

    def _search(self, problem: Problem, tol: float) -> Solution:
        return clusters.nearest_form(problem, tol, WorkLimit.of(len(problem.A), tol))

    def _jordan_form(self, request: Request, real: bool) -> JordanForm:
        report = self._short_cut(request)
        solution = self._solution(request, report, wants_basis=True)
        if report and (form := report.jordan_form(solution, request.tol, real)):
            return form
        form = build_jordan_form(solution, request.tol, real)
        return with_basis_checked(form) if request.balance else form

    def _solution(
        self, request: Request, report: small.Report | None, wants_basis: bool
    ) -> Solution:
        if report is None:
            return solve(self.kernels, request, clusters.nearest_form, wants_basis=wants_basis)
        if report.quiet:
            return report.solution
        return with_diagnostics(report.solution, request, WorkLimit.of(len(request.A), request.tol))


@dataclass(frozen=True)
class QuietBackend(FastBackend):
    """For the workers of a batch, whose caller sets the BLAS threads and issues the warnings."""

    def _setting(self, A: MatrixLike) -> AbstractContextManager[Any]:
        return UNCHANGED

    def _warn_of(self, result: Warned) -> Warned:
        return result

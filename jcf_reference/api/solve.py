"""From a request to a solution: run the method that it asks for, and then diagnose the answer."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import numpy as np
from numpy.random import default_rng

from jcf_reference.api.arguments.request import Request
from jcf_reference.api.exactness import check_exact_data, exact_diagnostics
from jcf_reference.beyond.default import own_solution
from jcf_reference.beyond.diagnosis.diagnose import diagnose, diagnose_balanced
from jcf_reference.beyond.diagnosis.tolerance import nearest_with_advice
from jcf_reference.beyond.nearest.prescribed import held_form, prescribed_form
from jcf_reference.beyond.scaling.method import solve_balanced
from jcf_reference.beyond.scaling.similarity import Scaling
from jcf_reference.core.arrays import Partition, is_real, ldexp, norm, plain
from jcf_reference.core.characteristics import Eigenvalue, conjugate_partition
from jcf_reference.core.diagnostics.record import Diagnostic
from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.forms.solution import Solution, Solver
from jcf_reference.core.kernels import Kernels
from jcf_reference.core.work import WorkLimit
from jcf_reference.paper.numjcf.attempts import links, numjcf_with_retries
from jcf_reference.paper.numjcf.given import given_structure

Default: TypeAlias = Callable[..., Solution]
"""The backend's `nearest_form`."""


def solve(kernels: Kernels, request: Request, default: Default, *, wants_basis: bool) -> Solution:
    """The answer with its diagnostics, all within one limit on the work."""
    work = WorkLimit.of(len(request.A), request.tol)
    if request.structure is not None:
        solution = solve_prescribed(kernels, request, work)
        return with_links_checked(solution, request.tol) if wants_basis else solution
    method: Solver = partial(nearest_with_advice if request.balance else default, work=work)
    if controls := request.controls:
        rng = default_rng(request.rng)
        method = partial(numjcf_with_retries, controls=controls, rng=rng, chains=wants_basis)
    if request.balance:
        solution = solve_by_blocks(Scaling.of(kernels, request.A), request.tol, method, work)
    else:
        solution = method(Problem.scaled(kernels, request.A), request.tol)
    return with_diagnostics(solution, request, work)


def with_diagnostics(solution: Solution, request: Request, work: WorkLimit) -> Solution:
    """Diagnose a default answer, as the other methods do their own, and check any on exact data."""
    exact, records = check_exact_data(solution, request), solution.diagnostics
    if not (request.balance or request.controls):
        records = diagnose(solution, request.A, request.tol, exact, work)
    return replace(solution, diagnostics=(*records, *exact_diagnostics(exact, len(request.A))))


def solve_by_blocks(scaling: Scaling, tol: float, method: Solver, work: WorkLimit) -> Solution:
    """``balance=True``, with its diagnostics."""
    solution = solve_balanced(scaling, tol, method, work)
    return replace(solution, diagnostics=diagnose_balanced(solution, scaling, tol, work))


def solve_prescribed(kernels: Kernels, request: Request, work: WorkLimit) -> Solution:
    """``structure=``. The zeros of a reducible A stay only if it has these blocks already."""
    A, tol, wanted = request.A, request.tol, request.structure or []
    problem = Problem.scaled(kernels, A)
    if request.balance:
        scaling, solver = Scaling.of(kernels, A), partial(nearest_with_advice, work=work)
        own = solve_by_blocks(scaling, tol, solver, work) if scaling.components.any() else None
        problem = Problem.balanced(kernels, A, scaling.exponents)
    else:
        own = None if request.controls else own_solution(problem, tol, work)
    if own and has_blocks(own, wanted) and not request.fixed:
        return own
    if request.fixed:
        values = map(plain, ldexp(np.array([z for z, _ in wanted]), -problem.exponent).tolist())
        held = map(Eigenvalue, values, (conjugate_partition(segre) for _, segre in wanted))
        return held_form(problem, tol, tuple(held))
    estimates = (Eigenvalue(problem.scale_estimate(z), conjugate_partition(s)) for z, s in wanted)
    method = given_structure if request.controls else prescribed_form
    return method(problem, tol, tuple(estimates), default_rng(request.rng))


def with_links_checked(solution: Solution, tol: float) -> Solution:
    """The nearest matrix may lie on the edge of the bundle. It then lacks the chains for X."""
    records = [
        Diagnostic("broken_chain", block.problem.in_user_units(z))
        for block in solution.blocks
        for sigma, z in links(block.decomposition)
        if sigma <= tol * norm(block.problem.A)
    ]
    return replace(solution, diagnostics=(*solution.diagnostics, *dict.fromkeys(records)))


def has_blocks(solution: Solution, wanted: list[tuple[complex, Partition]]) -> bool:
    """Whether the eigenvalue nearest to each estimate has its blocks, and all others are simple."""
    z = solution.problem.unscale(solution.eigenvalues)
    places = [int(abs(z - estimate).argmin()) for estimate, _ in wanted]
    named = dict(zip(places, (segre for _, segre in wanted), strict=True))
    if len(named) < len(wanted):
        return False
    if is_real(solution.problem.A):  # a conjugate need not be listed
        named = {int(abs(z - z[i].conjugate()).argmin()): s for i, s in named.items()} | named
    return all(segre == named.get(i, (1,)) for i, segre in enumerate(solution.segre))

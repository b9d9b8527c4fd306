"""From a request to a solution: run the method that it asks for, and then diagnose the answer."""

from dataclasses import replace
from functools import partial

from numpy.random import default_rng

from jcf_reference.api.arguments.request import Request
from jcf_reference.api.exactness import check_exact_data, exact_diagnostics
from jcf_reference.beyond.diagnosis.diagnose import diagnose, diagnose_balanced
from jcf_reference.beyond.diagnosis.tolerance import nearest_with_advice
from jcf_reference.beyond.nearest.prescribed import prescribed_form
from jcf_reference.beyond.scaling.method import solve_balanced
from jcf_reference.beyond.scaling.similarity import Scaling
from jcf_reference.core.characteristics import Eigenvalue, conjugate_partition
from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.forms.solution import Solution, Solver
from jcf_reference.core.kernels import Kernels
from jcf_reference.paper.numjcf.attempts import numjcf_with_retries
from jcf_reference.paper.numjcf.given import given_structure


def solve(kernels: Kernels, request: Request, default: Solver, *, chains: bool) -> Solution:
    """`default` is the backend's `nearest_form`, and `chains` says that X will be wanted."""
    if request.structure is not None:
        return solve_prescribed(kernels, request)
    paper = request.controls and partial(
        numjcf_with_retries, controls=request.controls, rng=default_rng(request.rng), chains=chains
    )
    if request.balance:
        scaling = Scaling.of(kernels, request.A)
        solution = solve_balanced(scaling, request.tol, paper or nearest_with_advice)
        solution = replace(solution, diagnostics=diagnose_balanced(solution, scaling, request.tol))
    else:
        solution = (paper or default)(Problem.scaled(kernels, request.A), request.tol)
    return with_diagnostics(solution, request)


def with_diagnostics(solution: Solution, request: Request) -> Solution:
    """The same answer, with all that there is to warn of."""
    exact, records = check_exact_data(solution, request), solution.diagnostics
    if not (request.balance or request.controls):
        records = diagnose(solution, request.A, request.tol, exact)
    return replace(solution, diagnostics=(*records, *exact_diagnostics(exact, len(request.A))))


def solve_prescribed(kernels: Kernels, request: Request) -> Solution:
    """``structure=``. With `balance`, the zeros of A stay only if it has these blocks already."""
    A, tol, blocks = request.A, request.tol, request.structure or []
    if request.balance:
        scaling = Scaling.of(kernels, A)
        if scaling.labels.any():
            own = solve_balanced(scaling, tol, nearest_with_advice)
            z = own.problem.unscale(own.eigenvalues)
            wanted = {int(abs(z - estimate).argmin()): segre for estimate, segre in blocks}
            segre = tuple(wanted.get(i, (1,)) for i in range(len(z)))
            if len(wanted) == len(blocks) and own.segre == segre:
                return replace(own, diagnostics=diagnose_balanced(own, scaling, tol))
        problem = Problem.balanced(kernels, A, scaling.exponents)
    else:
        problem = Problem.scaled(kernels, A)
    estimates = (Eigenvalue(problem.scale_estimate(z), conjugate_partition(s)) for z, s in blocks)
    method = given_structure if request.controls else prescribed_form
    return method(problem, tol, tuple(estimates), default_rng(request.rng))

"""Turn a solution for the scaled matrix into the result that the user asked for."""

from jcf_reference.arrays import adjoint, is_real, norm
from jcf_reference.balanced.basis import block_basis
from jcf_reference.balanced.solution import Answer
from jcf_reference.certified.recipe import Form
from jcf_reference.decomposition.basis import jordan_basis
from jcf_reference.decomposition.solution import Solution, sort_solution
from jcf_reference.results.forms import JordanForm, StaircaseForm, jordan_pair
from jcf_reference.results.structure import JordanStructure


def build_structure(solution: Answer, tol: float, form: Form | None = None) -> JordanStructure:
    """The eigenvalues and blocks alone."""
    if form:
        return JordanStructure(form.eigenvalues, solution.segre, tol, form.backward_error, solution)
    eigenvalues = solution.problem.unscale(solution.eigenvalues)
    return JordanStructure(eigenvalues, solution.segre, tol, solution.backward_error(), solution)


def build_jordan_form(solution: Answer, tol: float, real: bool, form: Form | None) -> JordanForm:
    """The structure with X and J, unless the recipe has left them in its `form`."""
    if real and not is_real(solution.problem.A):
        raise ValueError("real=True needs a real matrix, but A has complex entries")
    segre = solution.segre
    if form:
        eigenvalues, error, chains, _ = form
    else:
        eigenvalues, error = (
            solution.problem.unscale(solution.eigenvalues),
            solution.backward_error(),
        )
        chains = jordan_basis(solution) if isinstance(solution, Solution) else block_basis(solution)
    if form and not real:
        X, J = chains.copy(), form.J
    else:
        X, J = jordan_pair(chains, eigenvalues, segre, real)
    return JordanForm(eigenvalues, segre, tol, error, solution, X, J, chains, real)


def build_staircase_form(solution: Answer, tol: float) -> StaircaseForm:
    """The structure with U and T. The backward error is measured on the whole of them."""
    assert isinstance(solution, Solution)  # only balance=True solves by blocks
    problem, A = solution.problem, solution.problem.A
    whole = solution.decomposition.completed(problem.kernels)
    solution, U, T = sort_solution(problem, whole), whole.U, whole.T
    error = norm(A - U @ T @ adjoint(U)) / (norm(A) or 1)
    eigenvalues = problem.unscale(solution.eigenvalues)
    return StaircaseForm(
        eigenvalues, solution.segre, tol, error, solution, U.copy(), problem.unscale(T)
    )

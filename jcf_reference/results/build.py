"""Turn a solution for the scaled matrix into the result that the user asked for."""

from jcf_reference.arrays import adjoint, is_real, norm
from jcf_reference.balanced.basis import block_basis
from jcf_reference.balanced.solution import Answer
from jcf_reference.decomposition.basis import jordan_basis
from jcf_reference.decomposition.solution import Solution, sort_solution
from jcf_reference.results.forms import JordanForm, StaircaseForm, jordan_pair
from jcf_reference.results.structure import JordanStructure


def build_structure(solution: Answer, tol: float) -> JordanStructure:
    """The eigenvalues and blocks alone."""
    eigenvalues = solution.problem.unscale(solution.eigenvalues)
    return JordanStructure(eigenvalues, solution.segre, tol, solution.backward_error(), solution)


def build_jordan_form(solution: Answer, tol: float, real: bool) -> JordanForm:
    """The structure with X and J."""
    if real and not is_real(solution.problem.A):
        raise ValueError("real=True needs a real matrix, but A has complex entries")
    s = build_structure(solution, tol)
    chains = jordan_basis(solution) if isinstance(solution, Solution) else block_basis(solution)
    X, J = jordan_pair(chains, s.eigenvalues, s.segre, real)
    return JordanForm(s.eigenvalues, s.segre, tol, s.backward_error, solution, X, J, chains, real)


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

"""Turn a solution for the scaled matrix into the result that the user asked for."""

from dataclasses import replace

import numpy as np

from jcf_reference.arrays import adjoint, norm
from jcf_reference.drivers.basis import jordan_basis
from jcf_reference.drivers.schur import Schur
from jcf_reference.drivers.solution import Solution, sort_solution
from jcf_reference.results.forms import JordanForm, JordanStructure, StaircaseForm
from jcf_reference.structure.characteristics import jordan_matrix


def build_structure(solution: Solution, tol: float) -> JordanStructure:
    """The eigenvalues and blocks alone."""
    eigenvalues = solution.problem.unscale(solution.eigenvalues)
    error = solution.decomposition.backward_error()
    return JordanStructure(eigenvalues, solution.segre, tol, error, solution)


def build_jordan_form(solution: Solution, tol: float, real: bool) -> JordanForm:
    """The structure with X and J."""
    s = build_structure(solution, tol)
    X, J = jordan_basis(solution), jordan_matrix(s.eigenvalues, s.segre)
    return JordanForm(s.eigenvalues, s.segre, tol, s.backward_error, solution, X, J)


def build_staircase_form(solution: Solution, tol: float) -> StaircaseForm:
    """The structure with U and T. The backward error is measured on the whole of them."""
    problem, A = solution.problem, solution.problem.A
    U, T = solution.decomposition.completed(problem.kernels)
    whole = replace(solution.decomposition, schur=Schur(U, np.triu(T)), U=U, T=T)
    solution = sort_solution(problem, whole)
    error = norm(A - U @ T @ adjoint(U)) / (norm(A) or 1)
    eigenvalues = problem.unscale(solution.eigenvalues)
    return StaircaseForm(
        eigenvalues, solution.segre, tol, error, solution, U.copy(), problem.unscale(T)
    )

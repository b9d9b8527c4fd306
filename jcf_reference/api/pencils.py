"""The public `kronecker_form` and `polynomial_structure`."""

from typing import Any

import numpy as np

from jcf_reference.api.build import for_jordan_form
from jcf_reference.api.results.pencils import KroneckerForm, PolynomialStructure
from jcf_reference.beyond.pencils.polynomials import Companion
from jcf_reference.beyond.pencils.route import Blocks, Reduction, reduce, reduction_of_matrix
from jcf_reference.core.arrays import Matrix
from jcf_reference.core.forms.solution import Solution, Solver
from jcf_reference.core.kernels import Kernels


def kronecker_form(
    kernels: Kernels, pair: Matrix, tol: float, search: Solver, balance: bool
) -> KroneckerForm:
    """That of a general pencil."""
    found = reduce(kernels, pair, tol, search, balance)
    return KroneckerForm(*fields(found, found.blocks, pair, tol))


def is_matrix(pair: Matrix) -> bool:
    """Whether E is the identity. Nobody has measured that, so it has no error."""
    return bool(pair.size) and np.array_equal(pair[1], np.eye(pair.shape[1]))


def form_of_matrix(pair: Matrix, tol: float, solution: Solution) -> KroneckerForm:
    """That of A − λI, from the answer of `jordan_form`, whose options its warnings name."""
    found = reduction_of_matrix(pair, solution, for_jordan_form(solution.diagnostics))
    return KroneckerForm(*fields(found, found.blocks, pair, tol))


def polynomial_structure(
    kernels: Kernels, coefficients: Matrix, tol: float, search: Solver, balance: bool
) -> PolynomialStructure:
    """That of the companion form, with the right indices shifted back."""
    degree = len(coefficients) - 1
    if not degree:  # a constant is a pencil with E = 0, but for its blocks at infinity
        coefficients = np.concatenate([coefficients, 0 * coefficients])
    companion = Companion.of(coefficients)
    found = reduce(kernels, companion.pair(coefficients), tol, search, balance)
    segre, infinite, right, left = found.blocks
    right = tuple(index - (len(coefficients) - 2) for index in right)
    if min(right, default=0) < 0:
        raise np.linalg.LinAlgError(
            f"at tol={tol:g} the linearization is no longer that of a polynomial: lower tol"
        )
    blocks = Blocks(segre, infinite if degree else (), right, left)
    values: tuple[Any, ...] = (*fields(found, blocks, coefficients, tol), degree, companion)
    return PolynomialStructure(*values)


def fields(found: Reduction, blocks: Blocks, given: Matrix, tol: float) -> tuple[Any, ...]:
    """Those of a `KroneckerStructure`."""
    return found.eigenvalues.copy(), *blocks, given.shape[1:], tol, found.staircase.distance, found

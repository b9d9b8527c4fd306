"""The public `nearest_defective`."""

import numpy as np

from jcf_reference.api.arguments.numbers import MatrixLike, as_matrix
from jcf_reference.api.results.defective import NearestDefective
from jcf_reference.beyond.proof.bound import AMPLE, lower_bound
from jcf_reference.beyond.proof.defective import nearest_double
from jcf_reference.core.arrays import ROUNDING, finite, is_real, norm
from jcf_reference.core.diagnostics.record import Diagnostic, warn
from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.forms.solution import Solution
from jcf_reference.core.forms.staircase import Decomposition, nearest_matrix
from jcf_reference.core.kernels import Kernels


def nearest_defective(kernels: Kernels, given: MatrixLike) -> NearestDefective:
    """The nearest matrix with a double eigenvalue, in the user's units."""
    A = as_matrix(given)[0]
    if len(A) < 2:
        raise ValueError(f"A has order {len(A)}, but a defective matrix has an order of 2 or more")
    problem = Problem.scaled(kernels, A)
    (U, T, ((z, _),), _, distance, _), is_complete = nearest_double(problem)
    B, size = nearest_matrix(problem.A, U, T), norm(problem.A)
    if is_real(A) and norm(B.imag) <= ROUNDING * size:
        B, z = B.real, z.real
    simple = Solution.dense(problem, Decomposition.simple(problem.A, problem.schur))
    bound = lower_bound(simple, distance / size / AMPLE**1.5) * size if distance else 0.0
    numbers = np.array([norm(problem.A - B), min(bound, distance)])
    diagnostics = () if is_complete else (Diagnostic("pairs_left_out"),)
    for diagnostic in diagnostics:
        warn(diagnostic)
    matrix = finite(problem.restore(B), "the nearest matrix")
    distance, bound = problem.unscale(numbers).tolist()
    return NearestDefective(matrix, problem.in_user_units(z), distance, bound, diagnostics)

"""The public `eigentriplet`: EigTrip for the user's matrix, with damped steps if they help."""

from typing import Any

import numpy as np

from jcf_reference.arrays import plain
from jcf_reference.decomposition.problem import Problem
from jcf_reference.eigentriplets.initial import initial_eigentriplet
from jcf_reference.eigentriplets.refine import Refinement, fits_in_memory
from jcf_reference.eigentriplets.system import jacobian_shape
from jcf_reference.inputs import MatrixLike, Seed, as_matrix, as_number, as_segre
from jcf_reference.kernels import Kernels
from jcf_reference.prescribed.damped import refine_from_afar
from jcf_reference.results.eigentriplet import Eigentriplet
from jcf_reference.structure.characteristics import Eigenvalue, conjugate_partition


def eigentriplet(
    kernels: Kernels, A: MatrixLike, eigenvalue: complex, segre: Any, rng: Seed
) -> Eigentriplet:
    """The eigentriplet with the given blocks that the user's estimate leads to."""
    problem = Problem.scaled(kernels, as_matrix(A)[0])
    n, segre = len(problem.A), as_segre(segre, len(problem.A))
    value = problem.scale_estimate(as_number(eigenvalue, "eigenvalue"))
    estimate = Eigenvalue(value, conjugate_partition(segre))
    if not fits_in_memory(n, (estimate,)):
        height, width = jacobian_shape(n, (estimate,))
        raise ValueError(
            f"segre needs a dense Jacobian of {height} × {width}, which is too large: pass"
            " structure=[(eigenvalue, segre)] to staircase_form, which deflates first"
        )
    refinement = Refinement.of(kernels, problem.A)
    start = initial_eigentriplet(kernels, problem.A, estimate, np.random.default_rng(rng))  # §5.1
    triplet = refine_from_afar(refinement, start)  # §5.2, and damped steps if it falls short
    T = problem.unscale(triplet.T)
    error = refinement.error(triplet)
    return Eigentriplet(plain(T[0, 0]), triplet.Y, np.triu(T, 1), segre, error, problem)

"""§5, EigTrip: InitialEigentriplet followed by EigentripletRefine."""

from typing import Any

import numpy as np

from jcf_reference.arrays import binary_exponent, norm, plain, times_power_of_two
from jcf_reference.drivers.problem import Problem
from jcf_reference.eigentriplets.descent import refine_from_afar
from jcf_reference.eigentriplets.initial import initial_eigentriplet
from jcf_reference.eigentriplets.refine import Refinement, fits_in_memory
from jcf_reference.eigentriplets.system import jacobian_shape
from jcf_reference.inputs import MatrixLike, Seed, as_matrix, as_number, as_segre
from jcf_reference.kernels import Kernels
from jcf_reference.results.eigentriplet import Eigentriplet
from jcf_reference.structure.characteristics import Eigenvalue, conjugate_partition

FAR = 64  # powers of two: beyond the norm of any scaled matrix, and well short of overflow


def eigentriplet(
    kernels: Kernels, A: MatrixLike, eigenvalue: complex, segre: Any, rng: Seed
) -> Eigentriplet:
    """The eigentriplet with the given blocks that the user's estimate leads to."""
    problem = Problem.scaled(kernels, as_matrix(A)[0])
    n, segre = len(problem.A), as_segre(segre, len(problem.A))
    value = scaled_estimate(problem, as_number(eigenvalue, "eigenvalue"))
    estimate = Eigenvalue(value, conjugate_partition(segre))
    if not fits_in_memory(n, (estimate,)):
        height, width = jacobian_shape(n, (estimate,))
        raise ValueError(
            f"segre needs a dense Jacobian of {height} × {width}, which is too large: pass"
            " structure=[(eigenvalue, segre)] to staircase_form, which deflates first"
        )
    refinement = Refinement.of(kernels, problem.A)
    start = initial_eigentriplet(kernels, problem.A, estimate, np.random.default_rng(rng))
    triplet = refine_from_afar(refinement, start)
    T = problem.unscale(triplet.T)
    error = refinement.error(triplet)
    return Eigentriplet(plain(T[0, 0]), triplet.Y, np.triu(T, 1), segre, error, problem)


def scaled_estimate(problem: Problem, estimate: complex) -> complex:
    """The estimate in the units of the scaled A, drawn into the disc that holds the spectrum."""
    z = np.array([estimate])
    value = plain(times_power_of_two(z, min(-problem.exponent, FAR - binary_exponent(z)))[0])
    return within(value, norm(problem.A))


def within(value: complex, radius: float) -> complex:
    """The value, or the nearest point of the disc about 0 if it lies outside."""
    return plain(value if abs(value) <= radius else value * (radius / abs(value)))

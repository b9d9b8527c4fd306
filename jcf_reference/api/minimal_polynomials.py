"""The public `minimal_polynomials`: the p_i as coefficients in the user's variable."""

from itertools import pairwise

import numpy as np

from jcf_reference.api.arguments.numbers import MatrixLike, Seed, as_matrix, as_tolerance
from jcf_reference.core.arrays import Vector, ldexp, norm
from jcf_reference.core.errors import ConvergenceError
from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.kernels import Kernels
from jcf_reference.core.series import taylor_coefficients
from jcf_reference.paper.minimal import polynomials
from jcf_reference.paper.minimal.polynomials import GAP, centred

DEFAULT_TOL = 1e-10  # the same as MultRoot's, which takes these polynomials
ATTEMPTS = 6  # two must agree, and a random vector is seldom unlucky


def minimal_polynomials(
    kernels: Kernels, A: MatrixLike, tol: float | None, rng: Seed
) -> list[Vector]:
    """The coefficients of p₁, p₂, … for the user's matrix."""
    problem = Problem.scaled(kernels, as_matrix(A)[0])
    epsilon = as_tolerance(tol, DEFAULT_TOL) * norm(problem.A)
    generator = np.random.default_rng(rng)
    W, shift, scale = centred(problem.A, epsilon)
    seen: list[list[int]] = []
    for _ in range(ATTEMPTS):
        found = polynomials.minimal_polynomials(kernels, W, epsilon / scale, GAP, generator)
        seen.append(degrees := [len(p) - 1 for p in found])
        if is_partition(degrees) and seen.count(degrees) > 1:
            return [
                in_user_units(p, epsilon / scale, shift, scale, problem.exponent) for p in found
            ]
    raise ConvergenceError(
        f"the degrees {degrees} of the minimal polynomials vary or rise: change tol or rng,"
        " or use jordan_structure, which deflates the simple eigenvalues first"
    )


def is_partition(degrees: list[int]) -> bool:
    """Whether the degrees descend, as they must if each polynomial divides the one before."""
    return all(first >= second for first, second in pairwise(degrees))


def in_user_units(q: Vector, error: float, shift: complex, scale: float, exponent: int) -> Vector:
    """Undo the centring and the scaling of A, for a polynomial q with the given error.

    A power of t is returned as such. Left with its rounding errors, it could not be told from
    a polynomial whose roots are small and simple.
    """
    degrees = np.arange(len(q))
    with np.errstate(all="ignore"):
        p = np.array(taylor_coefficients(q * scale**degrees, -shift, len(q))[::-1])
        if (abs(p[1:]) <= error * scale ** degrees[1:]).all():
            p[1:] = 0
        p = ldexp(p, exponent * degrees)
    if not np.isfinite(p).all():
        raise OverflowError("a coefficient exceeds the range of doubles: scale A down")
    return p

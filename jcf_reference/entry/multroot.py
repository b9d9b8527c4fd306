"""The public `multroot`: check and scale the coefficients, factor them, and warn of doubts."""

import warnings
from functools import cache, partial
from typing import Any

import numpy as np

from jcf_reference.arrays import (
    ROUNDING,
    Indices,
    Vector,
    binary_exponent,
    times_power_of_two,
)
from jcf_reference.decomposition.solution import ascending
from jcf_reference.errors import JordanWarning
from jcf_reference.inputs import as_tolerance, as_vector
from jcf_reference.kernels import Kernels
from jcf_reference.multiplicities.doubts import advice, choose, doubt, fit_roots
from jcf_reference.multiplicities.scaling import root_exponent, scaled_monic
from jcf_reference.results.roots import Roots
from jcf_reference.roots.multroot import DEFAULT_TOL

LARGEST_DEGREE = 1000  # with distinct roots the cost is cubic in the degree


def multroot(kernels: Kernels, coefficients: Any, tol: float | None) -> Roots:
    """The distinct roots of the user's polynomial, with their multiplicities."""
    p = np.trim_zeros(as_vector(coefficients, "coefficients"), "f")
    declared, tol = tol is not None, as_tolerance(tol, DEFAULT_TOL)
    if not len(p):
        raise ValueError("coefficients has no nonzero entry, so every number is a root")
    if len(p) - 1 > LARGEST_DEGREE:
        raise ValueError(f"coefficients has degree {len(p) - 1}, and the limit is {LARGEST_DEGREE}")
    exponent = root_exponent(p)
    p = scaled_monic(p, exponent)
    z, multiplicities, error = factor_or_warn(kernels, p, tol, declared)
    if binary_exponent(z) + exponent > np.finfo(float).maxexp:
        raise OverflowError("a root exceeds the range of doubles: scale the variable")
    order = ascending(z, ROUNDING * abs(z).max(initial=0))
    z, multiplicities = z[order], multiplicities[order]
    roots = times_power_of_two(z, exponent)
    return Roots(roots, tuple(multiplicities.tolist()), error, p, exponent)


def factor_or_warn(
    kernels: Kernels, p: Vector, tol: float, declared: bool
) -> tuple[Vector, Indices, float]:
    """The best factorization of a monic p, with a warning if it is doubtful."""
    if len(p) <= 2:
        return -p[1:], np.ones(len(p) - 1, dtype=np.intp), 0.0
    fit_at = cache(partial(fit_roots, kernels, p))
    fit = choose(fit_at, tol)
    if reason := doubt(fit, tol, declared):
        message = f"found {fit}, but {reason}. {advice(fit_at, tol)}"
        warnings.warn(message, JordanWarning, stacklevel=4)
    return fit.z, fit.multiplicities, fit.error

"""The public `multroot`: check and scale the coefficients, factor them, and warn of doubts."""

from collections.abc import Sequence
from functools import cache, partial
from typing import Any

import numpy as np

from jcf_reference.arrays import (
    ROUNDING,
    SINGLE_TOL,
    Indices,
    Vector,
    binary_exponent,
    times_power_of_two,
)
from jcf_reference.decomposition.solution import ascending
from jcf_reference.entry.foreign import in_window
from jcf_reference.errors import warn
from jcf_reference.inputs import as_tolerance, as_vector, is_single
from jcf_reference.kernels import Kernels
from jcf_reference.multiplicities.doubts import advice, choose, doubt, fit_roots
from jcf_reference.multiplicities.scaling import root_exponent, scaled_monic
from jcf_reference.results.roots import Roots
from jcf_reference.roots.multroot import DEFAULT_TOL

LARGEST_DEGREE = 1000  # with distinct roots the cost is cubic in the degree


def multroot(
    kernels: Kernels, coefficients: Any, tol: float | None, finer: Sequence[float] = ()
) -> Roots:
    """The distinct roots of the user's polynomial, with their multiplicities.

    If tol leaves a doubt, the `finer` tolerances are tried in turn.
    """
    tol = implied_tolerance(coefficients) if tol is None else tol
    coefficients, centre, radius = in_window(coefficients)
    p = np.trim_zeros(as_vector(coefficients, "coefficients"), "f")
    declared, tol = tol is not None, as_tolerance(tol, DEFAULT_TOL)
    if not len(p):
        raise ValueError("coefficients has no nonzero entry, so every number is a root")
    if len(p) - 1 > LARGEST_DEGREE:
        raise ValueError(f"coefficients has degree {len(p) - 1}, and the limit is {LARGEST_DEGREE}")
    exponent = root_exponent(p)
    p = scaled_monic(p, exponent)
    z, multiplicities, error = factor_or_warn(kernels, p, tol, declared, finer)
    if binary_exponent(z) + exponent > np.finfo(float).maxexp:
        raise OverflowError("a root exceeds the range of doubles: scale the variable")
    order = ascending(z * np.sign(radius), ROUNDING * abs(z).max(initial=0))
    z, multiplicities = z[order], multiplicities[order]
    roots = centre + radius * times_power_of_two(z, exponent)
    return Roots(roots, tuple(multiplicities.tolist()), error, p, exponent, centre, radius)


def implied_tolerance(p: Any) -> float | None:
    """The error that coefficients declare by being stored in single precision."""
    stored = getattr(p, "coef", p)
    return SINGLE_TOL if isinstance(stored, np.ndarray) and is_single(stored) else None


def factor_or_warn(
    kernels: Kernels, p: Vector, tol: float, declared: bool, finer: Sequence[float]
) -> tuple[Vector, Indices, float]:
    """The best factorization of a monic p, with a warning if it is doubtful."""
    if len(p) <= 2:
        return -p[1:], np.ones(len(p) - 1, dtype=np.intp), 0.0
    fit_at = cache(partial(fit_roots, kernels, p))
    for level in tol, *finer:
        if not doubt(fit := choose(fit_at, level), level, declared):
            break
    else:
        fit = choose(fit_at, tol)
        warn(f"found {fit}, but {doubt(fit, tol, declared)}. {advice(fit_at, tol)}")
    return fit.z, fit.multiplicities, fit.error

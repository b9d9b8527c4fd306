"""MultRoot: GcdRoot finds the multiplicities, and PejRoot refines the roots."""

import logging
import warnings
from functools import cache, partial
from typing import Any

import numpy as np

from jcf_reference.arrays import (
    ROUNDING,
    Indices,
    Vector,
    binary_exponent,
    is_real,
    times_power_of_two,
)
from jcf_reference.drivers.solution import ascending
from jcf_reference.errors import ConvergenceError, JordanWarning
from jcf_reference.inputs import as_tolerance, as_vector
from jcf_reference.kernels import Kernels
from jcf_reference.results.roots import Roots
from jcf_reference.roots.doubts import Fit, advice, choose, doubt
from jcf_reference.roots.gcdroot import GROWTH, gcdroot
from jcf_reference.roots.pejroot import pejroot, root_backward_error
from jcf_reference.roots.polynomial import conjugates
from jcf_reference.roots.scaling import root_exponent, scaled_monic

log = logging.getLogger("jcf")

DEFAULT_TOL = 1e-10  # ϱ of the preprint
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


def fit_roots(kernels: Kernels, p: Vector, level: float) -> Fit:
    """The preprint's algorithm for a monic p, with ϱ = level. For 0, only equal roots are one.

    Beyond the preprint, we keep the start if it fits better: where roots are ill conditioned,
    PejRoot diverges.
    """
    if level:
        start, multiplicities = gcdroot(kernels, p, level)
    else:
        start, multiplicities = np.unique(np.roots(p), return_counts=True)
    refined = refine_roots(kernels, p, start, multiplicities)
    fits = (
        Fit(p, z, multiplicities, root_backward_error(p, z, multiplicities))
        for z in (refined, start)
    )
    fit = min(fits, key=lambda fit: fit.error)
    log.debug("multiplicities %s: backward error %.1e", multiplicities, fit.error)
    return fit


def factor_or_warn(
    kernels: Kernels, p: Vector, tol: float, declared: bool
) -> tuple[Vector, Indices, float]:
    """For the user: the best factorization of a monic p, with a warning if it is doubtful."""
    if len(p) <= 2:
        return factor(kernels, p, tol)
    fit_at = cache(partial(fit_roots, kernels, p))
    fit = choose(fit_at, tol)
    if reason := doubt(fit, tol, declared):
        message = f"found {fit}, but {reason}. {advice(fit_at, tol)}"
        warnings.warn(message, JordanWarning, stacklevel=4)
    return fit.z, fit.multiplicities, fit.error


def factor(kernels: Kernels, p: Vector, tol: float) -> tuple[Vector, Indices, float]:
    """For Stage I: the roots of a monic p, their multiplicities, and the backward error.

    Beyond the preprint, PejRoot's residual checks GcdRoot: f and f′ can be close to having a
    common factor when f is far from having a multiple root. We then ask for a closer one.
    The check is lenient, since tol is an estimate and Stage II judges the result.
    """
    if len(p) <= 2:
        return -p[1:], np.ones(len(p) - 1, dtype=np.intp), 0.0
    level = tol
    while (fit := fit_roots(kernels, p, level)).error > GROWTH * tol:
        if (level := level / GROWTH) < ROUNDING / GROWTH:
            raise ConvergenceError(
                f"the best roots found have a backward error of {fit.error:.1e}: set tol to the"
                " relative error of the coefficients, or scale the variable"
            )
    return fit.z, fit.multiplicities, fit.error


def refine_roots(kernels: Kernels, p: Vector, z: Vector, multiplicities: Indices) -> Vector:
    """PejRoot, keeping real roots exactly real and pairs exactly conjugate if p is real."""
    refined = pejroot(kernels, p, z, multiplicities)
    if is_real(p) and not is_real(z):
        return (refined + refined[conjugates(z)].conj()) / 2
    return refined

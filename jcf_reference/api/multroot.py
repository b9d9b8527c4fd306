"""The public `multroot`: check and scale the coefficients, factor them, and diagnose."""

import math
from collections.abc import Sequence
from functools import cache, partial
from typing import Any

import numpy as np

from jcf_reference.api.arguments.foreign import in_window, is_stored_in_single
from jcf_reference.api.arguments.numbers import as_tolerance, as_vector
from jcf_reference.api.results.roots import Roots
from jcf_reference.beyond.multiplicities.choice import choose, diagnose, factor, fault
from jcf_reference.core.arrays import (
    ROUNDING,
    SINGLE_TOL,
    Indices,
    Vector,
    ascending,
    binary_exponent,
    ldexp,
)
from jcf_reference.core.diagnostics.record import Diagnostic, warn
from jcf_reference.core.kernels import Kernels
from jcf_reference.paper.roots.multroot import DEFAULT_TOL

LARGEST_DEGREE = 1000  # with distinct roots the cost is cubic in the degree
LARGEST_EXPONENT = 1000  # of a scaled coefficient, which leaves room for sums of products


def multroot(
    kernels: Kernels, coefficients: Any, tol: float | None, finer: Sequence[float] = ()
) -> Roots:
    """The distinct roots of the user's polynomial, with their multiplicities.

    If tol gives no clear answer, the `finer` tolerances are tried in turn.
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
    z, multiplicities, error, records = best_factoring(kernels, p, tol, declared, finer)
    if binary_exponent(z) + exponent > np.finfo(float).maxexp:
        raise OverflowError("a root exceeds the range of doubles: scale the variable")
    order = ascending(z * np.sign(radius), ROUNDING * abs(z).max(initial=0))
    z, multiplicities = z[order], multiplicities[order]
    roots = centre + radius * ldexp(z, exponent)
    return Roots(roots, tuple(multiplicities.tolist()), error, p, exponent, centre, radius, records)


def implied_tolerance(p: Any) -> float | None:
    """The error that coefficients declare by being stored in single precision."""
    return SINGLE_TOL if is_stored_in_single(p) else None


def best_factoring(
    kernels: Kernels, p: Vector, tol: float, declared: bool, finer: Sequence[float]
) -> tuple[Vector, Indices, float, tuple[Diagnostic, ...]]:
    """The roots of a monic p, their multiplicities, the backward error, and any warning."""
    if len(p) <= 2:
        return -p[1:], np.ones(len(p) - 1, dtype=np.intp), 0.0, ()
    factor_at, kinds = cache(partial(factor, kernels, p)), []
    for level in tol, *finer:
        if not (kind := fault(found := choose(factor_at, level), level, declared)):
            return found.z, found.multiplicities, found.error, ()
        kinds.append(kind)
    warn(record := diagnose(factor_at, tol, kinds[0]))
    found = choose(factor_at, tol)
    return found.z, found.multiplicities, found.error, (record,)


def root_exponent(p: Vector) -> int:
    """The e nearest 0 for which the nonzero roots over 2^e are not all large or all small.

    The weights (M12) take 1 as the unit of the variable, so we move that unit to the roots.
    """
    k = np.flatnonzero(p)[1:]
    if not len(k):
        return 0
    logs = np.log2(np.maximum(abs(p.real), abs(p.imag))[[0, *k]])
    logs = logs[1:] - logs[0]
    binomials = np.array([math.log2(math.comb(len(p) - 1, j)) for j in k.tolist()])
    mean = logs[-1] / k[-1]  # of log₂|z| over the nonzero roots z
    largest = ((logs - binomials) / k).max()  # a lower bound on the largest log₂|z|
    return round(max(mean, min(largest, 0)))


def scaled_monic(p: Vector, exponent: int) -> Vector:
    """The monic polynomial whose roots are those of p over 2^exponent."""
    leading = binary_exponent(p[:1])
    shifts = -leading - exponent * np.arange(len(p))
    sizes = np.frexp(np.maximum(abs(p.real), abs(p.imag)))[1] + shifts
    if sizes[p != 0].max() > LARGEST_EXPONENT:
        raise OverflowError("the roots differ in size by more than the range of doubles")
    p = ldexp(p, shifts)
    p = np.concatenate([[1], p[1:] / p[0]])
    return p if p.imag.any() else p.real

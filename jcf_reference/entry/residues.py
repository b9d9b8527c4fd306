"""The public `residues`: partial fractions on the poles that `multroot` finds."""

from typing import Any

import numpy as np

from jcf_reference.arrays import EPS, ROUNDING, Indices, Vector, finite, is_real
from jcf_reference.decomposition.solution import ascending
from jcf_reference.entry.foreign import polynomial_coefficients
from jcf_reference.entry.multroot import implied_tolerance, multroot
from jcf_reference.functions.residues import series_quotient, taylor_coefficients
from jcf_reference.inputs import as_vector
from jcf_reference.kernels import Kernels
from jcf_reference.roots.polynomial import conjugates

FINER = (1e-12, 1e-13, 1e-14, 1e-15)  # when in doubt, trust the coefficients down to rounding


def residues(kernels: Kernels, b: Any, a: Any, tol: float | None) -> tuple[Vector, Vector, Vector]:
    """The residues, poles and direct term of b / a, as `scipy.signal.residue` lists them."""
    tol = implied_tolerance(a) if tol is None else tol
    b, a = as_polynomial(b, "b"), as_polynomial(a, "a")
    if not len(a):
        raise ValueError("the denominator a is zero")
    poles, multiplicities = distinct_poles(kernels, a, tol)
    with np.errstate(all="ignore"):
        parts = [principal_part(b / a[0], poles, multiplicities, i) for i in range(len(poles))]
        k = series_quotient(b[: max(len(b) - len(a) + 1, 0)].tolist(), a.tolist(), 1 / a[0])
    if is_real(a) and is_real(b):  # real at real poles, and conjugate at a pair
        parts = [(r + parts[j].conj()) / 2 for r, j in zip(parts, conjugates(poles), strict=True)]
    r = finite(np.concatenate([np.zeros(0), *parts]), "a residue") + 0.0
    return r, poles.repeat(multiplicities), finite(np.array(k), "the direct term")


def as_polynomial(p: Any, name: str) -> Vector:
    """The coefficients without leading zeros. A number is a constant."""
    is_number = np.isscalar(p) or getattr(p, "shape", None) == ()
    p = np.ravel(p) if is_number else polynomial_coefficients(p)
    return np.trim_zeros(as_vector(p, name), "f")


def distinct_poles(kernels: Kernels, a: Vector, tol: float | None) -> tuple[Vector, Indices]:
    """The roots of a in order, and their multiplicities. Trailing zeros are exact integrators."""
    rest = np.trim_zeros(a, "b")
    found = multroot(kernels, rest, tol, FINER if tol is None else ())
    poles = np.append(found.roots, 0)
    multiplicities = np.array([*found.multiplicities, len(a) - len(rest)], np.intp)
    order = by_modulus(poles)
    order = order[multiplicities[order] > 0]
    return poles[order], multiplicities[order]


def by_modulus(poles: Vector) -> Indices:
    """The order by modulus. On one circle the real parts ascend, and a + ib precedes a − ib."""
    first = np.lexsort((-poles.imag, poles.real))
    keys = abs(poles[first]) + 1j * np.arange(len(poles))
    return first[ascending(keys, ROUNDING * keys.real)]


def principal_part(b: Vector, poles: Vector, multiplicities: Indices, i: int) -> Vector:
    """The coefficients of 1/(s − z), 1/(s − z)², … in b / Π (s − poles)^multiplicities, at pole i.

    We divide by one factor at a time: expanding their product would cancel digits.
    """
    z, m = poles[i], int(multiplicities[i])
    series = np.array(taylor_coefficients(b, z, m))
    noise = len(b) * EPS * np.array(taylor_coefficients(abs(b), abs(z), m))  # of Horner's rule
    terms = np.where(abs(series) < noise, 0, series).tolist()  # a common factor leaves exact zeros
    for gap in np.delete(z - poles, i).repeat(np.delete(multiplicities, i)):
        terms = series_quotient(terms, [gap, 1], 1 / gap)
    return np.array(terms[::-1], np.result_type(b, poles))

"""Array types and the few helpers that every algorithm shares."""

import math
from collections.abc import Iterable
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Matrix: TypeAlias = NDArray[Any]
"""A two-dimensional array of real or complex doubles."""

Vector: TypeAlias = NDArray[Any]
"""A one-dimensional array of real or complex doubles."""

Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]

Partition: TypeAlias = tuple[int, ...]
"""Sizes in descending order, such as those of the Jordan blocks of one eigenvalue."""

EPS = 2.0**-52

ROUNDING = 1e-14
"""The relative backward error of a computed Schur form. Smaller distances mean nothing."""

DOUBLE_TOL = 1e-13  # ten times the rounding error of a Schur form
SINGLE_TOL = 1e-6  # ten times the spacing of single-precision numbers
SMALLEST_TOL = 1e-15  # below this, the rounding of the entries themselves exceeds tol


def norm(A: Matrix) -> float:
    """Frobenius norm of an array whose entries are far from overflow."""
    entries = A.ravel("K")
    return math.sqrt(np.vdot(entries, entries).real)


def adjoint(A: Matrix) -> Matrix:
    """Conjugate transpose."""
    return A.conj().T


def is_real(A: Matrix) -> bool:
    """Whether the array is stored in real arithmetic."""
    return A.dtype.kind != "c"


def plain(z: complex) -> complex:
    """The number as a float if it is real, so that it keeps real arrays real."""
    return complex(z) if z.imag else float(z.real)


def exact_mean(z: Vector) -> complex:
    """The mean, which is exact if the values are all equal."""
    return plain(z[0] + (z - z[0]).mean())


def stairs(widths: Iterable[int]) -> list[tuple[int, int]]:
    """The columns p ≤ i < q of consecutive blocks of these widths, counted from zero."""
    return list(pairwise(accumulate(widths, initial=0)))  # Eq. (21)


def ascending(values: Vector, rounding: float | Vector) -> Indices:
    """The order by real part and then imaginary part. Real parts within rounding are equal."""
    order = values.real.argsort(kind="stable")
    if is_real(values) or not len(values):
        return order
    real, level = values.real[order], np.full(len(order), rounding)[order]
    apart = real[1:] - real[:-1] > np.minimum(level[1:], level[:-1])
    column = np.concatenate([[0], apart.cumsum()])
    return order[np.lexsort((values.imag[order], column))]


def binary_exponent(A: Matrix) -> int:
    """The e for which the largest real or imaginary part of A / 2^e lies in [1/2, 1)."""
    largest = np.abs(A.real).max(initial=0.0)
    if not is_real(A):
        largest = max(largest, np.abs(A.imag).max(initial=0.0))
    return math.frexp(largest)[1]


def ldexp(A: Matrix, exponent: int | Indices) -> Matrix:
    """A · 2^exponent, as `numpy.ldexp` gives it for real A. That is exact."""
    if (abs(exponent) if isinstance(exponent, int) else abs(exponent).max(initial=0)) < 1000:
        return A * np.ldexp(1.0, exponent)
    if is_real(A):
        return np.ldexp(A, exponent)
    result = np.empty_like(A)
    result.real, result.imag = np.ldexp(A.real, exponent), np.ldexp(A.imag, exponent)
    return result


def finite(values: Matrix, name: str) -> Matrix:
    """The values, unless one has overflowed. LAPACK and the kernels do that in silence."""
    if not np.isfinite(values).all():
        raise OverflowError(f"{name} exceeds the range of doubles")
    return values


@lru_cache(maxsize=64)
def fixed_start(n: int) -> Vector:
    """A start for inverse iteration that is as good as random, and the same every time."""
    start = np.cos(np.arange(n) ** 2)
    start.flags.writeable = False
    return start

"""The public `residues`: partial fractions on the poles that `multroot` finds."""

from typing import Any, NamedTuple

import numpy as np

from jcf_reference.api.arguments.foreign import in_window, polynomial_coefficients
from jcf_reference.api.arguments.numbers import as_vector
from jcf_reference.api.multroot import implied_tolerance, multroot
from jcf_reference.core.arrays import EPS, ROUNDING, Indices, Vector, ascending, finite, is_real
from jcf_reference.core.kernels import Kernels
from jcf_reference.core.series import series_quotient, taylor_coefficients
from jcf_reference.paper.roots.polynomial import conjugates

FINER = (1e-12, 1e-13, 1e-14, 1e-15)  # if it is unclear, trust the coefficients down to rounding
FAR = 4  # radii of a domain: nearer to 0, powers of s lose little, and keep a pole at 0 exact


class Windowed(NamedTuple):
    """The polynomial p((s − centre) / radius). A series would lose digits in powers of s."""

    p: Vector
    centre: complex
    radius: complex

    @classmethod
    def of(cls, given: Any, name: str) -> "Windowed":
        """In the window of a series that lies far from 0, and otherwise in powers of s."""
        p, centre, radius = in_window(given)
        if abs(centre) <= FAR * abs(radius):
            return cls(as_polynomial(given, name), 0.0, 1.0)
        return cls(as_polynomial(p, name), centre, radius)

    def taylor(self, z: complex, count: int) -> Vector:
        """The Taylor coefficients at z. A root there leaves exact zeros."""
        u = (z - self.centre) / self.radius
        series = np.array(taylor_coefficients(self.p, u, count))
        sizes = np.array(taylor_coefficients(abs(self.p), abs(u), count))
        noise = len(self.p) * EPS * sizes  # of Horner's rule
        return np.where(abs(series) < noise, 0, series) / self.radius ** np.arange(count)


def residues(kernels: Kernels, b: Any, a: Any, tol: float | None) -> tuple[Vector, Vector, Vector]:
    """The residues, poles and direct term of b / a, as `scipy.signal.residue` lists them."""
    tol = implied_tolerance(a) if tol is None else tol  # before a is made double
    top, bottom = Windowed.of(b, "b"), Windowed.of(a, "a")
    b, a = as_polynomial(b, "b"), as_polynomial(a, "a")
    if not len(a):
        raise ValueError("the denominator a is zero")
    poles, multiplicities = distinct_poles(kernels, bottom, tol)
    with np.errstate(all="ignore"):
        top = top._replace(p=top.p / a[0])
        parts = [principal_part(top, poles, multiplicities, i) for i in range(len(poles))]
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


def distinct_poles(kernels: Kernels, a: Windowed, tol: float | None) -> tuple[Vector, Indices]:
    """The roots of a in order, and their multiplicities. Trailing zeros are exact integrators."""
    rest = a.p if a.centre else np.trim_zeros(a.p, "b")
    found = multroot(kernels, rest, tol, FINER if tol is None else ())
    poles = a.centre + a.radius * np.append(found.roots, 0)
    multiplicities = np.array([*found.multiplicities, len(a.p) - len(rest)], np.intp)
    order = by_modulus(poles)
    order = order[multiplicities[order] > 0]
    return poles[order], multiplicities[order]


def by_modulus(poles: Vector) -> Indices:
    """The order by modulus. On one circle the real parts ascend, and a + ib precedes a − ib."""
    first = np.lexsort((-poles.imag, poles.real))
    keys = abs(poles[first]) + 1j * np.arange(len(poles))
    return first[ascending(keys, ROUNDING * keys.real)]


def principal_part(b: Windowed, poles: Vector, multiplicities: Indices, i: int) -> Vector:
    """The coefficients of 1/(s − z), 1/(s − z)², … in b / Π (s − poles)^multiplicities, at pole i.

    We divide by one factor at a time: expanding their product would cancel digits.
    """
    z, m = poles[i], int(multiplicities[i])
    terms = b.taylor(z, m).tolist()
    for gap in np.delete(z - poles, i).repeat(np.delete(multiplicities, i)):
        terms = series_quotient(terms, [gap, 1], 1 / gap)
    return np.array(terms[::-1], np.result_type(b.p, poles))

"""The roots of a squarefree polynomial, each proved to lie alone in a small disc.

Numbers are in fixed point: a pair of integers (x, y) stands for (x + iy) / 2^bits.
"""

import math
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple, TypeAlias

import numpy as np

from jcf_reference.beyond.exact.polynomials import Polynomial, degree

Point: TypeAlias = tuple[int, int]

GUARD = 32  # bits beyond the accuracy that is wanted; more are added if rounding shows


class Discs(NamedTuple):
    """One disc around each root. For a real polynomial, the real roots have real centres."""

    polynomial: Polynomial
    centres: tuple[Point, ...]
    bits: int
    radius: int | None = None
    """None while the centres are only estimates, and 0 if they are the roots."""

    def nearest_integer(self, z: Point) -> Point:
        """The real and imaginary part of a centre, rounded."""
        half = (1 << self.bits) // 2
        return (z[0] + half) >> self.bits, (z[1] + half) >> self.bits


class Value(NamedTuple):
    """p(z) and p′(z) as computed, and a bound on the rounding error of either."""

    value: Point
    slope: Point
    error: int

    def conjugate(self) -> "Value":
        """The value of a real polynomial at the conjugate point."""
        (a, b), (c, d), error = self
        return Value((a, -b), (c, -d), error)


def estimate_roots(p: Polynomial) -> Discs:
    """Starting points, from the companion matrix in double precision."""
    exponent = max(-(-c.bit_length() // i) for i, c in enumerate(p) if i)
    z = np.roots([c / (1 << exponent * i) for i, c in enumerate(p)])
    # Move them apart, and break the symmetry, which would keep a real estimate real forever.
    z = z + 1e-9 * (abs(z) + 1e-3) * np.exp(1j * np.arange(1, len(p)))
    scale = 1 << exponent + 64
    centres = ((round(Fraction(w.real) * scale), round(Fraction(w.imag) * scale)) for w in z)
    return Discs(p, tuple(centres), 64)


def isolate(discs: Discs, accuracy: int) -> Discs:
    """Disjoint discs of radius at most 2^−accuracy, by Aberth's and then Newton's iteration."""
    p, centres, bits, radius = discs
    if degree(p) == 1:
        return Discs(p, ((-p[1].real, -p[1].imag),), 0, 0)
    if radius is not None and radius << accuracy <= 1 << bits:
        return discs
    z, more = list(centres), max(accuracy + GUARD - bits, 0)
    while True:
        z, bits = [(x << more, y << more) for x, y in z], bits + more
        values = values_at(p, z, bits)
        radii = [inclusion_radius(value, degree(p), bits) for value in values]
        apart = are_apart(z, radii)
        if apart and max(radii) << accuracy <= 1 << bits:
            break
        moving = [i for i, value in enumerate(values) if not is_noise(value, bits)]
        for i in moving:
            z[i] = corrected(z[i], values[i], [] if apart else z, bits)
        more = 0 if moving else bits
    if not any(c.imag for c in p):  # a root that is this near to its conjugate is real
        z = [(x, y if abs(y) > r else 0) for (x, y), r in zip(z, radii, strict=True)]
    return Discs(p, tuple(z), bits, max(radii))


def values_at(p: Polynomial, z: list[Point], bits: int) -> list[Value]:
    """The value at each point. A real polynomial is evaluated once for a conjugate pair."""
    if any(c.imag for c in p):
        return [horner(p, point, bits) for point in z]
    upper = {point: horner(p, point, bits) for point in {(x, abs(y)) for x, y in z}}
    return [upper[x, y] if y >= 0 else upper[x, -y].conjugate() for x, y in z]


def horner(p: Polynomial, z: Point, bits: int) -> Value:
    """p(z) and p′(z). Each step truncates by less than 2, and the later steps multiply by |z|."""
    (x, y), a, b, c, d = z, 0, 0, 0, 0
    for coefficient in p:
        c, d = ((c * x - d * y) >> bits) + a, ((c * y + d * x) >> bits) + b
        a, b = (a * x - b * y) >> bits, (a * y + b * x) >> bits
        a, b = a + (coefficient.real << bits), b + (coefficient.imag << bits)
    growth = max(math.log2(x * x + y * y + 1) / 2 - bits, 0) * (degree(p) - 1)
    return Value((a, b), (c, d), 4 * len(p) ** 2 << math.ceil(growth))


def inclusion_radius(at: Value, n: int, bits: int) -> int:
    """A bound on n |p(z) / p′(z)|. A polynomial of degree n has a root that near to any z."""
    value, slope = sum(map(abs, at.value)) + at.error, max(map(abs, at.slope)) - at.error
    return (n * value << bits) // slope + 1 if slope > 0 else -1


def are_apart(centres: list[Point], radii: list[int]) -> bool:
    """Whether the discs stay disjoint at four times their size, so that Newton's step is safe."""
    return min(radii) >= 0 and all(
        abs(x - u) > 4 * (r + s) or abs(y - v) > 4 * (r + s)
        for ((x, y), r), ((u, v), s) in combinations(zip(centres, radii, strict=True), 2)
    )


def is_noise(at: Value, bits: int) -> bool:
    """Whether p(z) is as small as this many bits allow."""
    return max(map(abs, at.value)) <= at.error + (4 * max(map(abs, at.slope)) >> bits)


def corrected(z: Point, at: Value, others: list[Point], bits: int) -> Point:
    """Newton's step for p divided by x − w, for each other estimate w: Aberth's step."""
    (x, y), (c, d) = z, at.slope
    for u, v in others:
        real, imag = divided(at.value, (x - u, y - v), bits)
        c, d = c - real, d - imag
    real, imag = divided(at.value, (c, d), bits) if c or d else (1, 1)
    return x - real, y - imag


def divided(top: Point, bottom: Point, bits: int) -> Point:
    """The quotient, or 0 if there is none. Conjugate arguments give conjugate results."""
    (a, b), (c, d) = top, bottom
    square = c * c + d * d
    if not square:
        return 0, 0
    real, imag = a * c + b * d << bits, b * c - a * d << bits
    return real // square, imag // square if imag > 0 else -(-imag // square)

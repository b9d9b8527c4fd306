"""The eigenvalues of a rational matrix, in order, with their polynomials and blocks."""

import math
from fractions import Fraction
from typing import NamedTuple

from jcf_reference.beyond.exact.complex import Embedding, upper_roots
from jcf_reference.beyond.exact.gaussian import ratio
from jcf_reference.beyond.exact.kernels import ExactKernels
from jcf_reference.beyond.exact.polynomials import Polynomial, degree, product_of
from jcf_reference.beyond.exact.roots import Discs, Point, isolate
from jcf_reference.beyond.exact.stage_one import Factor
from jcf_reference.core.arrays import EPS, Partition

ACCURACY = 80  # bits after the point, which nearly always decide how a root rounds
BELOW_DOUBLES = 1100  # a disc of radius 2^−1100 is narrower than any gap between two doubles


class Group(NamedTuple):
    """Eigenvalues of the integer matrix that share a polynomial, and so their blocks."""

    factor: Factor
    """The factor of the real matrix that stands for it: see `Embedding`."""
    discs: Discs


class Root(NamedTuple):
    """One root of a group."""

    group: int
    root: int
    value: int | Fraction | float | complex


class Spectrum(NamedTuple):
    """A = M / denominator, and what is proved of it."""

    M: Embedding
    denominator: int
    groups: tuple[Group, ...]
    eigenvalues: tuple[Root, ...]

    @property
    def segre(self) -> tuple[Partition, ...]:
        """The blocks of each eigenvalue."""
        return tuple(self.groups[z.group].factor.segre for z in self.eigenvalues)

    @property
    def minimal(self) -> Polynomial:
        """The minimal polynomial m of M."""
        return product_of((g.discs.polynomial, g.factor.segre[0]) for g in self.groups)

    def unscaled(self, p: Polynomial) -> Polynomial:
        """The monic polynomial whose roots are those of p over the denominator."""
        return tuple(ratio(c, self.denominator**i) for i, c in enumerate(p))


def spectrum(kernels: ExactKernels, M: Embedding, denominator: int) -> Spectrum:
    """Factor, isolate the roots, and round them."""
    groups, eigenvalues = [], []
    for i, factor in enumerate(kernels.factors(M.shifted())):
        q = factor.polynomial
        discs = kernels.estimate_roots(q) if degree(q) > 1 else Discs(q, (), 0)
        discs, values = rounded_roots(
            upper_roots(discs, M.shift) if M.shift else discs, denominator
        )
        groups.append(Group(factor, discs))
        eigenvalues += [Root(i, j, value) for j, value in enumerate(values)]
    return Spectrum(M, denominator, tuple(groups), ascending(eigenvalues, groups))


def rounded_roots(
    discs: Discs, denominator: int
) -> tuple[Discs, list[int | Fraction | float | complex]]:
    """Shrink the discs until all of each rounds to one double. A rational root stays exact."""
    q, accuracy = discs.polynomial, ACCURACY
    if degree(q) == 1 and not q[1].imag:
        return isolate(discs, 0), [ratio(-q[1], denominator)]
    while True:
        discs = isolate(discs, accuracy)
        values = [rounded_root(z, discs, denominator) for z in discs.centres]
        if None not in values:
            return discs, [z for z in values if z is not None]
        accuracy = max(2 * accuracy, BELOW_DOUBLES)


def rounded_root(z: Point, discs: Discs, denominator: int) -> float | complex | None:
    """The double nearest to each part of the root, or None if the disc leaves one open."""
    is_real = z[1] == 0 and not any(c.imag for c in discs.polynomial)
    real = rounded_part(z[0], discs, denominator)
    imag = 0.0 if is_real else rounded_part(z[1], discs, denominator)
    if real is None or imag is None:
        return None
    return complex(real, imag) if imag or (z[1] and abs(z[1]) > (discs.radius or 0)) else real


def rounded_part(x: int, discs: Discs, denominator: int) -> float | None:
    """The real or imaginary part of a root, rounded.

    No disc can decide a tie. But a part that is rational is a multiple of 1/2, so such a
    multiple is taken for the part itself once it lies in a disc far smaller than any double.
    """
    radius, one = discs.radius or 0, 1 << discs.bits
    low, high = (nearest_double(x + r, denominator * one) for r in (-radius, radius))
    if low == high:
        return low + 0.0
    halves = (4 * x + one) // (2 * one)
    if radius << BELOW_DOUBLES <= one and abs(2 * x - halves * one) <= 2 * radius:
        return nearest_double(halves, 2 * denominator)
    return None


def rounding_of(z: Fraction | complex) -> float:
    """A bound on the error in the modulus of an eigenvalue: only an irrational one has any."""
    return 0 if isinstance(z, int | Fraction) else 2 * EPS * abs(z)


def nearest_double(top: int, bottom: int) -> float:
    """The quotient of two integers, which Python rounds correctly. It may be infinite."""
    try:
        return top / bottom
    except OverflowError:
        return math.inf if top > 0 else -math.inf


def ascending(eigenvalues: list[Root], groups: list[Group]) -> tuple[Root, ...]:
    """By real part, and by imaginary part where the discs cannot tell the real parts apart."""
    bits = max((group.discs.bits for group in groups), default=0)
    places = []
    for z in eigenvalues:
        _, centres, own, radius = groups[z.group].discs
        places.append([x << bits - own for x in (*centres[z.root], radius or 0)])
    keys, start, reach = {}, 0, None
    for i in sorted(range(len(places)), key=lambda i: places[i][0] - places[i][2]):
        x, y, radius = places[i]
        if reach is None or x - radius > reach:
            start, reach = x, x + radius
        keys[i], reach = (start, y, x), max(reach, x + radius)
    return tuple(eigenvalues[i] for i in sorted(keys, key=keys.__getitem__))

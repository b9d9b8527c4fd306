"""Exact terms rounded to doubles, by way of as many decimal digits as their cancellation takes.

A complex number here is a `Gaussian` whose parts are of type `Decimal`.
"""

import math
from collections.abc import Callable, Sequence
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, getcontext, localcontext
from typing import Any, TypeAlias

import numpy as np

from jcf_reference.beyond.exact.gaussian import Gaussian, real_and_imaginary
from jcf_reference.beyond.exact.modes import Term
from jcf_reference.beyond.exact.polynomials import evaluate
from jcf_reference.beyond.exact.roots import Discs, isolate
from jcf_reference.core.arrays import Matrix

DIGITS = [40 * 2**i for i in range(10)]  # the precisions to try in turn
ACCURATE = Decimal("1e-18")  # a hundredth of the rounding of a double
VANISHING = Decimal("1e-330")  # below the least double
ONE = Gaussian(1)

Weights: TypeAlias = list[tuple[Term, list[list[Gaussian]]]]
"""Terms, each with what multiplies the matrices of its `top` at some of its roots."""


class Evaluator:
    """The values of some terms. It keeps the roots of each precision that it has needed."""

    def __init__(self, terms: Sequence[Term], denominator: int, shape: tuple[int, ...]) -> None:
        self.terms, self.denominator, self.shape = terms, denominator, shape
        self._roots: dict[tuple[Discs, int], list[Gaussian]] = {}

    def coefficient(self, term: Term, i: int) -> Matrix:
        """The coefficient of a term at root i."""
        return self._rounded(lambda: [(term, [weights(term, self.roots(term.discs)[i], ONE)])])

    def value(self, t: complex) -> Matrix:
        """The sum of the terms at time t."""
        time = Gaussian(Decimal.from_float(t.real), Decimal.from_float(t.imag))

        def at_roots(term: Term) -> list[list[Gaussian]]:
            step = time * Gaussian(1 / Decimal(self.denominator))
            monomial = math.prod([time] * term.degree, start=ONE)
            return [weights(term, z, monomial * exp(z * step)) for z in self.roots(term.discs)]

        return self._rounded(lambda: [(term, at_roots(term)) for term in self.terms])

    def roots(self, discs: Discs) -> list[Gaussian]:
        """The roots, to the current precision."""
        key = discs, getcontext().prec
        if key not in self._roots:
            _, centres, bits, _ = isolate(discs, 4 * key[1])  # a digit is less than four bits
            unit = Decimal(1 << bits)
            self._roots[key] = [Gaussian(x / unit, y / unit) for x, y in centres]
        return self._roots[key]

    def _rounded(self, weighted: Callable[[], Weights]) -> Matrix:
        """A sum, once two precisions agree on it and the second is above its cancellation."""
        before = None
        for digits in DIGITS:
            with localcontext(Context(digits, Emax=MAX_EMAX, Emin=MIN_EMIN, traps=[])):
                parts, size = weighted_sum(weighted(), self.shape)
                if before is not None:
                    error = abs(parts - before).sum(axis=0) + size * Decimal(10) ** -digits
                    if (error <= abs(parts).sum(axis=0) * ACCURATE + VANISHING).all():
                        real, imag = np.where(abs(parts) <= error, 0, parts).astype(float)
                        return np.stack([real, imag], axis=-1).view(complex)[..., 0]
                before = parts
        raise OverflowError("a value of the modes exceeds the range of doubles")


def weights(term: Term, z: Gaussian, factor: Gaussian) -> list[Gaussian]:
    """The powers of a root z, each times the factor and over the term's denominator."""
    bottom = Gaussian(Decimal(0)) + evaluate(term.bottom[::-1], z)
    bottom = math.prod([bottom] * term.power, start=Gaussian(term.divisor))
    found = [factor * bottom.conjugate() * Gaussian(1 / (bottom.real**2 + bottom.imag**2))]
    while len(found) < len(term.top):
        found.append(found[-1] * z)
    return found


def weighted_sum(weighted: Weights, shape: tuple[int, ...]) -> tuple[Any, Any]:
    """The real and the imaginary part of the sum, stacked, and its size without cancellation."""
    parts, size = np.zeros((2, *shape), object), np.zeros(shape, object)
    for term, factors in weighted:
        real, imag = real_and_imaginary(factors)
        u, v, moduli = (M.sum(axis=0) for M in (real, imag, abs(real) + abs(imag)))
        for top, pair in zip(real_and_imaginary(term.top), ([u, v], [-v, u]), strict=True):
            if np.count_nonzero(top):
                parts += np.tensordot(pair, top, 1)
                size += np.tensordot(moduli, abs(top), 1)
    return parts, size


def exp(z: Gaussian) -> Gaussian:
    """e^z. The phase is squared up from that of a small angle."""
    modulus = Gaussian(z.real.exp())
    if not (z.imag and modulus):
        return modulus
    digits = getcontext().prec
    halvings = 4 * max(z.imag.adjusted() + 1, 0) + math.isqrt(digits)
    with localcontext(prec=digits + halvings):
        angle, phase = z.imag / 2**halvings, ONE
        for k in range(4 * math.isqrt(digits) + 4, 0, -1):  # each term gains √digits bits
            phase = phase * Gaussian(0, angle / k) + 1
        for _ in range(halvings):
            phase *= phase
    return modulus * phase

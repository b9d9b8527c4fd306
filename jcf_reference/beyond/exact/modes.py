"""The terms of L e^(tA) R or L A^k R in integers: the partial fractions of L (sI − A)⁻¹ R.

With A = M / denominator, and m the minimal polynomial of M, L (sI − M)⁻¹ R is a polynomial over
m(s). Its coefficient of 1 / (s − θ)^(j+1) is L (M − θI)^j P R, with P the projector of θ. All the
roots θ of one factor of m share that formula, so no root and no Jordan chain is computed.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from jcf_reference.beyond.exact.algebraic import Algebraic
from jcf_reference.beyond.exact.complex import rounded_polynomial
from jcf_reference.beyond.exact.gaussian import ratio, ratios
from jcf_reference.beyond.exact.matrices import Integers
from jcf_reference.beyond.exact.polynomials import Polynomial, degree, divide, quotient
from jcf_reference.beyond.exact.roots import Discs, horner, isolate
from jcf_reference.beyond.exact.spectrum import ACCURACY, Spectrum
from jcf_reference.core.series import series_quotient, taylor_coefficients

MOST_PRODUCTS = 3 * 10**7  # of two integers: they take about a minute
MOST_BITS = 1_000_000  # of an exact power: a product of two such numbers takes a tenth of a second
UNIT_CIRCLE = 1e-6  # algebraic integers of our degrees that grow by fewer bits are roots of unity


class Term(NamedTuple):
    """The coefficient top(θ) / (divisor · bottom(θ)^power) at each root θ in the discs."""

    discs: Discs
    degree: int
    top: Integers
    """A matrix for each power of θ, lowest first."""
    divisor: int
    bottom: tuple[Any, ...]
    """Likewise a number for each. It is (1,) unless θ has a degree of 3 or more."""
    power: int


@dataclass(frozen=True)
class ExactExpansion:
    """The modes of an exact form between L and R, over their common denominator `scale`."""

    spectrum: Spectrum
    L: Integers
    R: Integers
    scale: int
    discrete: bool

    @cached_property
    def real(self) -> bool:
        """Whether all the data is real."""
        return not (self.spectrum.M.shift or any(x.imag for x in (*self.L.flat, *self.R.flat)))

    @cached_property
    def moments(self) -> Integers:
        """L M^i R for each i below the degree of m."""
        n, M, count = (
            self.spectrum.M.order,
            self.spectrum.M.entries(),
            degree(self.spectrum.minimal),
        )
        rows, columns = len(self.L), self.R.shape[1]
        if count * (count * rows * columns + n * n * min(rows, columns)) > MOST_PRODUCTS:
            raise ValueError(
                "the exact terms would take too long: choose some entries with left and right,"
                " or use jordan_form"
            )
        moments, L, R = np.zeros((count, rows, columns), object), self.L, self.R
        for i in range(count):
            moments[i] = L @ R
            L, R = (L @ M, R) if rows < columns else (L, M @ R)
        return moments

    @cached_property
    def numerator(self) -> list[Any]:
        """The polynomial above m(s), highest degree first."""
        m, H = self.spectrum.minimal, self.moments
        return [sum(H[i - k] * m[k] for k in range(i + 1)) for i in range(len(H))]

    def terms(self) -> Iterator[Term]:
        """Those that do not vanish."""
        for group in self.spectrum.groups:
            for discs in small_factors(group.discs):
                terms = self.terms_at(discs, group.factor.segre[0])
                yield from (term for term in terms if np.count_nonzero(term.top))

    def power(self, k: int) -> Integers:
        """L A^k R exactly."""
        weights, divisor = remainder_of_power(self.spectrum, k)
        terms = (H * c for H, c in zip(self.moments, weights, strict=False))
        return ratios(sum(terms, 0 * self.L @ self.R), self.scale * divisor)

    def terms_at(self, discs: Discs, index: int) -> Iterator[Term]:
        """The principal part at θ. Putting s = θ + w·h makes the division of series exact."""
        q, numerator = discs.polynomial, self.numerator
        root = Algebraic.of([0, 1], q)
        top = taylor_coefficients(numerator, root, index)
        w, *bottom = taylor_coefficients(self.spectrum.minimal, root, 2 * index)[index:]
        w = root * 0 + w
        top = [w**k * c for k, c in enumerate(top)]
        bottom = [1, *(w**k * c for k, c in enumerate(bottom))]
        factor, content, primitive = rationalized(w)
        for j, c in enumerate(reversed(series_quotient(top, bottom, 1))):
            c = c * factor ** (index - j)
            stack = np.zeros((degree(q), *numerator[0].shape), object)
            for i, matrix in enumerate(c.coefficients):
                stack[i] = matrix
            divisor = content ** (index - j) * self.scale * self.spectrum.denominator**j
            divisor *= 1 if self.discrete else math.factorial(j)
            yield Term(discs, j, stack, divisor, primitive, index - j)


def remainder_of_power(spectrum: Spectrum, k: int) -> tuple[tuple[Any, ...], int]:
    """The weights, lowest first, and the divisor that give A^k from the powers of M below m."""
    m, denominator = spectrum.minimal, spectrum.denominator
    if not degree(m):
        return (), 1
    if k < 0 and not m[-1]:
        blocks = next(g.factor.segre for g in spectrum.groups if not g.discs.polynomial[-1])
        raise np.linalg.LinAlgError(
            f"A has no power {k}, as it has the eigenvalue 0, with blocks {blocks}"
        )
    base, factor, divisor = Algebraic.of([0, 1], m), 1, denominator
    if k < 0:  # 1 / x = base / |m(0)|²
        base = Algebraic(tuple(m[-2::-1]), m) * -m[-1].conjugate()
        factor, divisor = denominator, (m[-1] * m[-1].conjugate()).real
    if abs(k) * max(math.log2(max(divisor, factor)), growth(spectrum, k < 0)) > MOST_BITS:
        raise OverflowError(f"the exact value at k = {k} is too long: use jordan_form")
    return (base ** abs(k) * factor ** abs(k)).coefficients, divisor ** abs(k)


def growth(spectrum: Spectrum, inverse: bool) -> float:
    """About the bits by which the coefficients of a remainder grow in one step."""
    discs = (group.discs for group in spectrum.groups)
    logs = [math.log2(x * x + y * y or 1) / 2 - d.bits for d in discs for x, y in d.centres]
    if max(logs) < UNIT_CIRCLE:
        return 0.0
    if inverse:
        return 2 * math.log2(sum(abs(c.real) + abs(c.imag) for c in spectrum.minimal))
    return max(logs)


def rationalized(w: Algebraic) -> tuple[Algebraic, int, tuple[Any, ...]]:
    """f, an integer c and a polynomial p with 1 / w = f / (c·p). Up to degree 2, p is 1.

    At higher degrees the inverse of w has far longer coefficients than w itself.
    """
    q, factor = w.q, Algebraic((1,), w.q)
    if degree(q) == 2:
        a, b, *_ = *w.coefficients, 0
        factor = Algebraic((a - b * q[1], -b), q)  # w at the other root
    c, *rest = (w * factor).coefficients
    if not any(rest):
        return factor * c.conjugate(), (c * c.conjugate()).real, (1,)
    content = math.gcd(*(part for x in (c, *rest) for part in (x.real, x.imag)))
    return factor, content, tuple(ratio(x, content) for x in (c, *rest))


def small_factors(discs: Discs) -> Iterator[Discs]:
    """The linear and quadratic factors of a squarefree polynomial, and then what is left.

    A candidate is rounded from one or two roots, and proved by division.
    """
    if degree(discs.polynomial) > 1:
        size = max(abs(x).bit_length() for z in discs.centres for x in z) - discs.bits
        discs = isolate(discs, ACCURACY + max(size, 0))
    rest = discs
    for count in 1, 2:
        for centres in combinations(rest.centres, count):
            q = rounded_polynomial(discs._replace(centres=centres))
            if is_real(discs.polynomial) and not is_real(q):
                continue  # a conjugate pair stays together
            if count < len(rest.centres) and quotient(rest.polynomial, q):
                own, rest = split(rest, q)
                yield isolate(own, ACCURACY)
    yield isolate(rest, ACCURACY)


def split(discs: Discs, q: Polynomial) -> tuple[Discs, Discs]:
    """Estimates of the roots of a factor q, and of the others."""
    p, centres, bits, _ = discs
    z = sorted(centres, key=lambda z: sum(map(abs, horner(q, z, bits).value)))
    return Discs(q, tuple(z[: degree(q)]), bits), Discs(divide(p, q), tuple(z[degree(q) :]), bits)


def is_real(p: Polynomial) -> bool:
    """Whether every coefficient is."""
    return not any(c.imag for c in p)

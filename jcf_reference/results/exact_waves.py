"""Exact terms written out: in fractions, with a square root, or as a sum over roots."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from jcf_reference.exact.gaussian import format_exact, ratio
from jcf_reference.exact.modes import Term, is_real
from jcf_reference.exact.polynomials import Polynomial, degree
from jcf_reference.exact.surds import quadratic_root
from jcf_reference.results.notation import ONE, Notation, Sum, total
from jcf_reference.results.waves import Wave

ANGLES = {0: 2, Fraction(1, 4): 3, Fraction(1, 2): 4, Fraction(3, 4): 6}  # cos²(π / value) = key


def exact_waves(
    n: Notation, terms: Sequence[Term], entry: int, denominator: int, discrete: bool
) -> Iterator[Wave]:
    """The waves of one entry, from the terms that share a polynomial."""
    q = terms[0].discs.polynomial
    found = [([0] * degree(q), terms[0])] * (terms[-1].degree + 1)  # numerators, by degree
    for term in terms:
        top = term.top.reshape(len(term.top), -1)[:, entry]
        found[term.degree] = unscaled(top, denominator, term.divisor), term
    if degree(q) == 1:
        yield Wave(number(n, ratio(-q[1], denominator)), [number(n, c) for (c,), _ in found])
    elif degree(q) > 2 or not is_real(q):
        monic = polynomial(n, unscaled(q[::-1], denominator, denominator ** degree(q)))
        coefficients = [quotient(n, c, term, denominator) for c, term in found]
        yield Wave(["z"], coefficients, polynomial=monic)
    else:
        yield from quadratic_waves(n, q, [c for c, _ in found], denominator, discrete)


def quadratic_waves(
    n: Notation, q: Polynomial, lines: list[list[Any]], denominator: int, discrete: bool
) -> Iterator[Wave]:
    """Two real roots or a pair, whose coefficient of each degree is c₀ + c₁ λ."""
    a, b, r = surd(q, denominator)
    parts = [(c0 + c1 * a, c1 * b) for c0, c1 in lines]  # the coefficient is u + v √r
    if r > 0:
        for sign in 1, -1:
            yield Wave(radical(n, a, sign * b, r), [radical(n, u, sign * v, r) for u, v in parts])
        return
    rate, angle = polar(n, q, denominator) if discrete else (number(n, a), radical(n, 0, b, -r))
    cosines = [number(n, 2 * u) for u, _ in parts]
    yield Wave(rate, cosines, angle, [radical(n, 0, -2 * v, -r) for _, v in parts])


def unscaled(p: Iterable[Any], denominator: int, divisor: int) -> list[Any]:
    """p(denominator · z) / divisor, with the lowest power first in both."""
    return [ratio(c * denominator**i, divisor) for i, c in enumerate(p)]


def surd(q: Polynomial, denominator: int) -> tuple[Fraction, Fraction, int]:
    """a, b and r such that a ± b √r are the roots of q over the denominator."""
    a, b, radicand, c = quadratic_root(q, denominator, True)
    return Fraction(a, c), Fraction(b, c), radicand


def polar(n: Notation, q: Polynomial, denominator: int) -> tuple[Sum, Sum]:
    """The modulus and the argument of the upper root of a quadratic, over the denominator."""
    _, b, radicand = surd((1, 0, -q[2]), denominator)
    if parts := ANGLES.get(Fraction(q[1] ** 2, 4 * q[2])):
        angle = n.product(number(n, Fraction(1 if q[1] < 0 else parts - 1, parts)), [n.pi])
    else:
        angle = n.call("arccos", radical(n, 0, -b * q[1] * denominator / (2 * q[2]), radicand))
    return radical(n, 0, b, radicand), angle


def quotient(n: Notation, top: list[Any], term: Term, denominator: int) -> Sum:
    """A coefficient as a rational function of the root z."""
    above = polynomial(n, top)
    if not above or term.bottom == (1,):
        return above
    below = polynomial(n, unscaled(term.bottom, denominator, 1))
    over = n.in_fraction % total(above) if len(above) > 1 else above[0]
    under = n.power(below, [str(term.power)])[0] if term.power > 1 else n.in_fraction % total(below)
    return [n.fraction % (over, under)]


def polynomial(n: Notation, coefficients: Sequence[Any]) -> Sum:
    """A polynomial in z, given from the lowest power and written from the highest."""
    terms = [n.product(number(n, c), n.monomial("z", i)) for i, c in enumerate(coefficients)]
    return [summand for term in reversed(terms) for summand in term]


def radical(n: Notation, a: Any, b: Any, radicand: int) -> Sum:
    """The number a + b √radicand."""
    root = ONE if radicand == 1 else [n.sqrt % format_exact(radicand)]
    return [*number(n, a), *n.product(number(n, b), root)]


def number(n: Notation, x: Any) -> Sum:
    """A rational or Gaussian number."""
    if x.imag:
        return [*number(n, x.real), *n.product(number(n, x.imag), ["i"])]
    top, bottom = format_exact(abs(x.real.numerator)), format_exact(x.real.denominator)
    size = top if bottom == "1" else n.fraction % (top, bottom)
    return ["-" * (x.real < 0) + size] if x else []

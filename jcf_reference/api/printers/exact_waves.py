"""Exact terms written out: in fractions, with a square root, or as a sum over roots."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from jcf_reference.api.printers.notation import Notation, Sum, total
from jcf_reference.api.printers.waves import Wave
from jcf_reference.beyond.exact.algebraic import quadratic_root
from jcf_reference.beyond.exact.gaussian import ratio
from jcf_reference.beyond.exact.modes import Term, is_real
from jcf_reference.beyond.exact.polynomials import Polynomial, degree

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
        yield Wave(n.exact(ratio(-q[1], denominator)), [n.exact(c) for (c,), _ in found])
    elif degree(q) > 2 or not is_real(q):
        monic = n.polynomial("z", unscaled(q[::-1], denominator, denominator ** degree(q)))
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
            yield Wave(n.radical(a, sign * b, r), [n.radical(u, sign * v, r) for u, v in parts])
        return
    rate, angle = polar(n, q, denominator) if discrete else (n.exact(a), n.radical(0, b, -r))
    cosines = [n.exact(2 * u) for u, _ in parts]
    yield Wave(rate, cosines, angle, [n.radical(0, -2 * v, -r) for _, v in parts])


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
        angle = n.product(n.exact(Fraction(1 if q[1] < 0 else parts - 1, parts)), [n.pi])
    else:
        angle = n.call("arccos", n.radical(0, -b * q[1] * denominator / (2 * q[2]), radicand))
    return n.radical(0, b, radicand), angle


def quotient(n: Notation, top: list[Any], term: Term, denominator: int) -> Sum:
    """A coefficient as a rational function of the root z."""
    above = n.polynomial("z", top)
    if not above or term.bottom == (1,):
        return above
    below = n.polynomial("z", unscaled(term.bottom, denominator, 1))
    over = n.in_fraction % total(above) if len(above) > 1 else above[0]
    under = n.power(below, [str(term.power)])[0] if term.power > 1 else n.in_fraction % total(below)
    return [n.fraction % (over, under)]

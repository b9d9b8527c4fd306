"""The terms of a numerical form and of an exact one, as `Modes` shows them."""

import cmath
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np

from jcf_reference.api.printers.display import distinct_digits
from jcf_reference.api.printers.exact_waves import exact_waves
from jcf_reference.api.printers.notation import Notation, Sum
from jcf_reference.api.printers.waves import Wave
from jcf_reference.beyond.exact.gaussian import ratios
from jcf_reference.beyond.exact.modes import ExactExpansion, Term
from jcf_reference.beyond.exact.precise import Evaluator
from jcf_reference.beyond.exact.spectrum import rounded_roots, rounding_of
from jcf_reference.beyond.functions.limits import lasting_term
from jcf_reference.beyond.functions.response import Response
from jcf_reference.beyond.functions.terms import Mode, Terms, evaluation_errors
from jcf_reference.core.arrays import Matrix, Vector, finite, plain

ACCURATE = 1e-13  # a sum of rounded terms that may have a larger error is done in more digits


@dataclass(frozen=True)
class RoundedFormula:
    """The terms of L e^(tA) R or L A^k R, in doubles."""

    response: Response

    def modes(self) -> Iterator[Mode]:
        """Each term, with a matrix for its coefficient."""
        terms = self.response.terms
        for z, j, C in zip(terms.eigenvalues, terms.degrees, terms.coefficients, strict=True):
            yield Mode(plain(z), int(j), C.real if self.response.real and not z.imag else C)

    def values(self, times: Vector) -> Matrix:
        """The matrix at each time."""
        times = times.astype(float) if times.dtype == object else times
        values = finite(self.response(times), "a value of the modes")
        return values.real if self.response.real and not times.imag.any() else values

    def limit(self) -> Matrix:
        """The matrix that the values tend to."""
        modes, terms, errors = (
            list(self.modes()),
            self.response.terms,
            self.response.calculus.errors,
        )
        numbers = [int(abs(errors.values - mode.eigenvalue).argmin()) for mode in modes]
        z = errors.snapped(errors.values)[numbers].tolist()
        i = lasting_term(
            zip(z, terms.degrees.tolist(), strict=True),
            lambda i, distance: errors.is_within(numbers[i], distance),
            "the formula",
            discrete=terms.discrete,
        )
        zero = np.zeros(terms.coefficients.shape[1:], float if self.response.real else complex)
        return zero if i is None else modes[i].coefficient

    def waves(self, notation: Notation, entry: int, digits: int) -> Iterator[Wave]:
        """The waves of one entry, the dominant eigenvalue first. No two look the same."""
        terms, real = self.response.terms, self.response.real
        eigenvalues = list(dict.fromkeys(terms.eigenvalues.tolist()))[::-1]
        for z, needed in zip(eigenvalues, distinct_digits(eigenvalues, digits), strict=True):
            own = terms.eigenvalues == z
            c = np.zeros(terms.degrees[own].max() + 1, dtype=complex)
            c[terms.degrees[own]] = terms.coefficients.reshape(len(own), -1)[own, entry]

            def written(*numbers: complex, digits: int = needed) -> list[Sum]:
                return [notation.number(x, digits) for x in numbers]

            if not (real and z.imag):
                yield Wave(notation.number(z, needed), written(*c))
            elif z.imag > 0:
                rate, frequency = written(*(cmath.polar(z) if terms.discrete else (z.real, z.imag)))
                yield Wave(rate, written(*2 * c.real), frequency, written(*-2 * c.imag))


@dataclass(frozen=True)
class ExactFormula:
    """The same in rational and algebraic numbers. Steps that no double holds come as integers."""

    expansion: ExactExpansion
    terms: tuple[Term, ...]

    def modes(self) -> Iterator[Mode]:
        """Each term, with a matrix for its coefficient: exact if its eigenvalue is rational."""
        for z, term, i in self._at_roots:
            if isinstance(z, int | Fraction):
                yield Mode(z, term.degree, ratios(term.top[0], term.divisor))
            elif (C := self._coefficient(z, term, i)).any():  # its polynomial may be reducible
                yield Mode(z, term.degree, C)

    def values(self, times: Vector) -> Matrix:
        """The matrix at each time: exact in discrete time, and otherwise rounded."""
        if self.expansion.discrete:
            return self._powers([int(k) for k in times.real])
        with np.errstate(all="ignore"):
            terms, errors = self._rounded
            values = terms.values(times) + 0j
            spoiled = ~(errors.bounds(times) <= ACCURATE * abs(values)) | ~np.isfinite(values)
        for i in np.flatnonzero(spoiled.any(axis=(1, 2))):
            values[i] = self._evaluator.value(complex(times[i])) if times[i] else self._start
        values = finite(values, "a value of the modes")
        return values.real if self.expansion.real and not times.imag.any() else values

    def limit(self) -> Matrix:
        """The same, exactly. Only an irrational eigenvalue has an error, from its rounding."""
        modes = list(self.modes())
        i = lasting_term(
            (mode[:2] for mode in modes),
            lambda i, distance: distance <= rounding_of(modes[i].eigenvalue),
            "the formula",
            discrete=self.expansion.discrete,
        )
        return np.zeros(self._shape, object) if i is None else modes[i].coefficient

    def waves(self, notation: Notation, entry: int, digits: int) -> Iterator[Wave]:
        """The waves of one entry, the dominant eigenvalue first."""
        denominator, discrete = self.expansion.spectrum.denominator, self.expansion.discrete
        for terms in self._by_polynomial:
            yield from exact_waves(notation, terms, entry, denominator, discrete)

    @cached_property
    def _by_polynomial(self) -> list[list[Term]]:
        def largest(terms: list[Term]) -> Fraction:
            return Fraction(max(terms[0].discs.centres)[0], 1 << terms[0].discs.bits)

        groups = [list(run) for _, run in groupby(self.terms, lambda term: term.discs)]
        return sorted(groups, key=largest, reverse=True)

    @cached_property
    def _at_roots(self) -> list[tuple[Any, Term, int]]:
        """Each term at each of its roots, with the eigenvalue and the number of the root."""
        found = []
        for terms in self._by_polynomial:
            _, values = rounded_roots(terms[0].discs, self.expansion.spectrum.denominator)
            found += [(z, term, i) for i, z in enumerate(values) for term in terms]
        return sorted(found, key=lambda each: (each[0].real, each[0].imag))

    @cached_property
    def _evaluator(self) -> Evaluator:
        return Evaluator(self.terms, self.expansion.spectrum.denominator, self._shape)

    @cached_property
    def _rounded(self) -> tuple[Terms, Terms]:
        """The terms in doubles, and bounds on the errors of that."""
        modes = [
            Mode(complex(z), term.degree, self._coefficient(z, term, i))
            for z, term, i in self._at_roots
        ]
        errors = (error for mode in modes for error in evaluation_errors(mode))
        return Terms.of(modes, self._shape, False), Terms.of(errors, self._shape, False)

    @property
    def _shape(self) -> tuple[int, int]:
        return len(self.expansion.L), self.expansion.R.shape[1]

    @property
    def _start(self) -> Matrix:
        return self.expansion.power(0).astype(complex)

    def _coefficient(self, z: complex, term: Term, i: int) -> Matrix:
        C = self._evaluator.coefficient(term, i)
        return C.real if self.expansion.real and not z.imag else C

    def _powers(self, steps: Sequence[int]) -> Matrix:
        values = np.zeros((len(steps), *self._shape), object)
        for i, k in enumerate(steps):
            values[i] = self.expansion.power(k)
        return values

"""The terms of an exact form, as `Modes` shows them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np

from jcf_reference.arrays import Matrix, Vector, finite
from jcf_reference.exact.modes import ExactExpansion, Term, ratios
from jcf_reference.exact.precise import Evaluator
from jcf_reference.exact.spectrum import rounded_roots
from jcf_reference.functions.terms import Mode, Terms, evaluation_errors
from jcf_reference.results.exact_waves import exact_waves
from jcf_reference.results.notation import Notation
from jcf_reference.results.waves import Wave

ACCURATE = 1e-13  # a sum of rounded terms that may have a larger error is done in more digits


@dataclass(frozen=True)
class ExactFormula:
    """A `results.modes.Formula` in rational and algebraic numbers."""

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
        if min(steps, default=0) < 0 and not self.expansion.minimal[-1]:
            spectrum = self.expansion.spectrum
            blocks = next(g.factor.segre for g in spectrum.groups if not g.discs.polynomial[-1])
            raise np.linalg.LinAlgError(
                f"A has no power {min(steps)}, as it has the eigenvalue 0, with blocks {blocks}"
            )
        values = np.zeros((len(steps), *self._shape), object)
        for i, k in enumerate(steps):
            values[i] = self.expansion.power(k)
        return values

"""The terms of a numerical form, as `Modes` shows them."""

import cmath
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from jcf_reference.arrays import Matrix, Vector, finite, plain
from jcf_reference.functions.response import Response
from jcf_reference.functions.terms import Mode
from jcf_reference.results.display import distinct_digits
from jcf_reference.results.notation import Notation, Sum
from jcf_reference.results.waves import Wave


@dataclass(frozen=True)
class RoundedFormula:
    """A `results.modes.Formula` in doubles."""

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

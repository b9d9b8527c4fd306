"""L e^(tA) R or L A^k R as a function of time: by its terms, or where they cancel, without them."""

from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from jcf_reference.beyond.functions.calculus import Calculus, Evaluation
from jcf_reference.beyond.functions.modes import MARGIN, Coefficients, Expansion, unit_sizes
from jcf_reference.beyond.functions.terms import Mode, Terms, evaluation_errors, is_spoiled
from jcf_reference.core.arrays import EPS, Matrix, Vector, ldexp, plain

MOST_ENTRIES = 10_000_000  # of all coefficients together: with their errors they take a gigabyte


@dataclass(frozen=True)
class Response:
    """The terms of a numerical form between L and R, and bounds on their errors."""

    calculus: Calculus
    L: Matrix
    R: Matrix
    real: bool
    terms: Terms
    errors: Terms
    dropped: Terms

    @classmethod
    def of(
        cls, calculus: Calculus, eigenvalues: Vector, L: Matrix, R: Matrix, discrete: bool
    ) -> "Response":
        """The response, written with these values of the eigenvalues."""
        solution, shape = calculus.solution, (len(L), R.shape[1])
        if sum(segre[0] for segre in solution.segre) * shape[0] * shape[1] > MOST_ENTRIES:
            raise ValueError(
                f"the terms would have more than {MOST_ENTRIES:,} entries: choose some with left"
                " and right, or use expm or power"
            )
        balance = solution.problem.balance
        scaled = ldexp(L, balance), ldexp(R, -balance[:, None])
        expansion = Expansion(calculus, *scaled, discrete)
        with np.errstate(all="ignore"):
            found = all_coefficients(expansion, eigenvalues)
            radii = {z: expansion.radius(i) for i, z in enumerate(eigenvalues)}
        calculus.judge("a term of modes()", max((c.rounding for c in found), default=0), 0)

        def modes(stacks: list[Matrix]) -> list[Mode]:
            pairs = zip(map(plain, eigenvalues), stacks, strict=True)
            return [Mode(z, j, C) for z, stack in pairs for j, C in enumerate(stack)]

        terms = modes([c.values for c in found])
        errors = chain(modes([c.errors for c in found]), *map(evaluation_errors, terms))
        dropped = Terms.of(modes([c.dropped for c in found]), (), discrete)
        kept, bounds = Terms.of(terms, shape, discrete), Terms.of(errors, shape, discrete)
        bounds = replace(bounds, radii=np.array([radii[z] for z in bounds.eigenvalues]))
        return cls(calculus, L, R, expansion.real, kept, bounds, dropped)

    def __call__(self, times: Vector) -> Matrix:
        """The value at each time, with one warning for the least accurate."""
        with np.errstate(all="ignore"):
            values, rounding, distance = self._evaluate(times)
        if np.isfinite(values).all():
            self.calculus.judge("a value of the modes", rounding, distance)
        return values

    def _evaluate(self, times: Vector) -> tuple[Matrix, float, float]:
        """The values, and the largest errors of an `Evaluation` among them."""
        if self.terms.discrete and (times < 0).any():
            self._direct(times.min())  # which raises if A is singular
        values, bounds = self.terms.values(times) + 0j, self.errors.bounds(times)
        values[times == 0], bounds[times == 0] = self.L @ self.R, 0
        rounding, distance = self._growth_of_dropped(times, values), 0.0
        spoiled = is_spoiled(self._sizes(values), bounds)
        for i in np.flatnonzero(spoiled.any(axis=(1, 2))):
            found = self._direct(times[i])
            values[i] = np.where(spoiled[i], self._better(values[i], bounds[i], found), values[i])
            rounding, distance = max(rounding, found.rounding), max(distance, found.distance)
        return values, rounding, distance

    def _sizes(self, values: Matrix) -> Matrix:
        """What errors are relative to. Only zeros in U, or a scaling, can keep small entries."""
        if self.calculus.near.form.U.all() and not self.calculus.solution.problem.balance.any():
            return abs(values).max(axis=(1, 2), keepdims=True, initial=0)
        return abs(values)

    def _direct(self, t: complex) -> Evaluation:
        """The whole matrix at one time, from the triangular form."""
        if self.terms.discrete:
            return self.calculus.evaluate_power(int(t.real))
        return self.calculus.evaluate_exponential(plain(t))

    def _better(self, value: Matrix, bound: Matrix, found: Evaluation) -> Matrix:
        """The direct result, in each entry unless it is clearly the worse of the two."""
        (F,) = found.results
        direct = self.L @ F @ self.R
        size = abs(F).max() * unit_sizes(self.L, self.R)
        worse = (abs(direct - value) > MARGIN * bound) & ((found.rounding + EPS) * size > bound)
        return np.where((worse | ~np.isfinite(direct)) & np.isfinite(value), value, direct)

    def _growth_of_dropped(self, times: Vector, values: Matrix) -> float:
        """The most that dropped terms may add, relative to the values and to L R without signs."""
        start = unit_sizes(self.L, self.R).max(initial=0)
        sizes = abs(values).max(axis=(1, 2), initial=start or 1)
        return float(np.fmax.reduce(self.dropped.bounds(times) / sizes, initial=0))


def all_coefficients(expansion: Expansion, eigenvalues: Vector) -> list[Coefficients]:
    """Those of each eigenvalue. For real data, those of a pair are exactly conjugate."""
    solution = expansion.calculus.solution
    z = solution.eigenvalues
    shifts = z - ldexp(eigenvalues, -solution.problem.exponent)
    lower = (z.imag < 0) & expansion.real
    found = {i: expansion.coefficients(i, shifts[i]) for i in np.flatnonzero(~lower).tolist()}
    for i in np.flatnonzero(lower).tolist():
        upper = found[int(np.where(z.imag > 0, abs(z - z[i].conjugate()), np.inf).argmin())]
        found[i] = upper._replace(values=upper.values.conj())
    return [found[i] for i in range(len(z))]

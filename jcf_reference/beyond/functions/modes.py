"""The terms of L e^(tA) R or L A^k R, each entry with an estimate of its error.

The coefficient of degree j at λ is L (A − λI)^j P R, over j! in continuous time. An entry is
dropped if errors that keep the zeros of A, and are relative to its entries, can account for it.
So a term may be tiny beside the others, and stay.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from jcf_reference.beyond.functions.calculus import ACCURATE, Calculus
from jcf_reference.beyond.functions.perturbed import NUDGE, decoupling
from jcf_reference.beyond.functions.terms import SPOILED
from jcf_reference.core.arrays import EPS, ROUNDING, Matrix, adjoint, finite, is_real, ldexp, norm

SAMPLES = 3  # of random errors: one may miss an entry by chance, but hardly all
MARGIN = 30  # samples give the usual size of an error, and computed data has several roundings


class Change(NamedTuple):
    """To first order, what an error in A does to L·right, to left·R and to D."""

    outputs: Matrix
    inputs: Matrix
    D: Matrix


class Coefficients(NamedTuple):
    """Those of one eigenvalue, stacked by degree."""

    values: Matrix
    errors: Matrix
    """Up to twice the index, since an error in A also splits the eigenvalue."""
    dropped: Matrix
    """For each degree, the most that an entry may be which was set to 0."""
    rounding: float
    """The relative error of the projector's term."""


@dataclass(frozen=True)
class Expansion:
    """The modes of a form between L and R, which are in the coordinates of the scaled problem."""

    calculus: Calculus
    L: Matrix
    R: Matrix
    discrete: bool

    @cached_property
    def real(self) -> bool:
        """Whether all the data is real."""
        return self.calculus.real and is_real(self.L) and is_real(self.R)

    @cached_property
    def unit(self) -> Matrix:
        """The ordinary size of each entry."""
        return unit_sizes(self.L, self.R)

    def coefficients(self, i: int, shift: complex) -> Coefficients:
        """The terms of eigenvalue i, which is written with an error of `shift`."""
        form, index = self.calculus.near.form, self.calculus.solution.segre[i][0]
        run, (outputs, inputs) = form.columns[i], self._factors
        powers = self._powers(form.nilpotent(i), index)
        C = outputs[:, run] @ powers[:index] @ inputs[run]
        *samples, own, step = (abs(self._change(c, run, powers)) for c in self._changes)
        noise = np.max(samples, axis=0) + own
        noise[:index] += EPS * (self._sizes[0][:, run] @ abs(powers[:index]) @ self._sizes[1][run])
        if self.real and not self.calculus.solution.eigenvalues[i].imag:
            C = C.real

        # However uncertain it is, an entry of ordinary size stays, and gets a warning.
        sizes = abs(powers[:index]).max(axis=(1, 2))
        limit = np.minimum(MARGIN * noise[:index], ACCURATE * sizes[:, None, None] * self.unit)
        C = without_noise(C, limit)
        dropped = np.where(C == 0, noise[:index], 0).max(axis=(1, 2), initial=0)
        noise[:index][C == 0] = 0
        rounding = (noise[0] / np.maximum(abs(C[0]), self.unit)).max(initial=0, where=C[0] != 0)

        # Weigh the step to the nearest matrix so that it counts once `Calculus` would warn of it.
        errors = noise + step * (MARGIN * SPOILED / self.calculus.data_error**0.5)
        errors[1 : index + 1] += abs(shift) * index * abs(C)
        if not self._unscaled(sizes[:, None, None]).all():
            raise OverflowError("a coefficient of the modes is below the range of doubles")
        C = finite(self._unscaled(C), "a coefficient of the modes")
        return Coefficients(
            C, self._unscaled(errors), self._unscaled(dropped[:, None, None]), rounding
        )

    def radius(self, i: int) -> float:
        """How far from eigenvalue i those of A itself lie, in the user's units."""
        form = self.calculus.near.form
        S = form.nilpotent(i) + self._changes[-1].D[form.columns[i], form.columns[i]]
        steps = np.linalg.eigvals(S) if np.isfinite(S).all() else np.inf
        return float(np.ldexp(np.abs(steps).max(), form.exponent))

    @cached_property
    def _factors(self) -> tuple[Matrix, Matrix]:
        right, left = self.calculus.near.form.bases
        return self.L @ right, left @ self.R

    @cached_property
    def _sizes(self) -> tuple[Matrix, Matrix]:
        """The same without cancellation."""
        right, left = self.calculus.near.form.bases
        return abs(self.L) @ abs(right), abs(left) @ abs(self.R)

    @cached_property
    def _changes(self) -> list[Change]:
        """Those of random rounding errors, of the form's own, and of the step to A itself."""
        form, E = self.calculus.near.form, self.calculus.near.omitted
        step, share = self._change_by(E), min(1, ROUNDING * norm(form.T) / (norm(E) or 1))
        return [*self._random_changes(), Change(*(share * M for M in step)), step]

    def _random_changes(self) -> Iterator[Change]:
        """Those of relative errors in the entries of A, of T and of the inverted basis."""
        form, A = self.calculus.near.form, self.calculus.solution.problem.A
        errors = NUDGE * np.random.default_rng(0).standard_normal((SAMPLES, 3, *A.shape))
        Y, left, inputs = adjoint(form.U) @ form.bases[0], form.bases[1], self._factors[1]
        for in_A, in_T, in_Y in errors:
            change = self._change_by(adjoint(form.U) @ (A * in_A) @ form.U + form.T * in_T)
            inverted = 0 if form.graded else left @ form.U @ (Y * in_Y) @ inputs
            yield change._replace(inputs=change.inputs + inverted)

    def _change_by(self, E: Matrix) -> Change:
        """That of an error E in T."""
        form, (outputs, inputs) = self.calculus.near.form, self._factors
        G = form.bases[1] @ form.U @ E @ (adjoint(form.U) @ form.bases[0])
        K = decoupling(form.kernels, form.D, G, form.labels)
        return Change(outputs @ K, -K @ inputs, G)

    def _powers(self, S: Matrix, index: int) -> Matrix:
        """S^j, over j! in continuous time, for j below twice the index."""
        powers = np.zeros((2 * index, *S.shape), S.dtype)
        powers[0] = np.eye(len(S))
        for j in range(1, index):
            powers[j] = S @ powers[j - 1] / self._divisor(j)
        return powers

    def _change(self, change: Change, run: slice, powers: Matrix) -> Matrix:
        """The change in each coefficient, by the product rule."""
        outputs, inputs = self._factors[0][:, run], self._factors[1][run]
        G = change.D[run, run]
        moved = np.zeros(powers.shape, np.result_type(powers, G))
        for j in range(1, len(powers)):
            moved[j] = (powers[1] @ moved[j - 1] + G @ powers[j - 1]) / self._divisor(j)
        left = change.outputs[:, run] @ powers + outputs @ moved
        return left @ inputs + outputs @ powers @ change.inputs[run]

    def _divisor(self, j: int) -> int:
        return 1 if self.discrete else j

    def _unscaled(self, stack: Matrix) -> Matrix:
        """Coefficients in the user's units."""
        degrees = np.arange(len(stack))[:, None, None]
        return ldexp(stack, degrees * self.calculus.solution.problem.exponent)


def unit_sizes(L: Matrix, R: Matrix) -> Matrix:
    """The most that each entry of L F R can be, if no entry of F exceeds 1."""
    return np.outer(abs(L).sum(axis=1), abs(R).sum(axis=0))


def without_noise(C: Matrix, limit: Matrix) -> Matrix:
    """C with 0 for each real or imaginary part within the limit."""
    real = np.where(abs(C.real) <= limit, 0, C.real)
    return real if is_real(C) else real + 1j * np.where(abs(C.imag) <= limit, 0, C.imag)

"""The units of a pencil: A and E each get the norm 1, after a balancing if that is wanted."""

from typing import NamedTuple

import numpy as np

from jcf_reference.core.arrays import Indices, Matrix, binary_exponent, finite, ldexp, norm

RIDGE = 1e-9  # of many equally good balancings, this picks the one with the least exponents


class Scaling(NamedTuple):
    """Entry (i, j) of matrix k is that of the pair, times sizes[k] · 2^(exponents[k] − rᵢ − cⱼ)."""

    sizes: Matrix
    exponents: Indices
    rows: Indices
    columns: Indices

    def in_units(self, pair: Matrix) -> Matrix:
        """A pair in the units of A and E, but still balanced."""
        return self._restored(pair, 0)

    def restore(self, pair: Matrix) -> Matrix:
        """A pair as the user gave it."""
        return self._restored(pair, self.rows[:, None] + self.columns)

    def _restored(self, pair: Matrix, balance: Indices | int) -> Matrix:
        with np.errstate(over="ignore"):
            result = ldexp(
                pair * self.sizes[:, None, None], self.exponents[:, None, None] - balance
            )
        return finite(result, "an entry of the pencil")

    @property
    def unit(self) -> tuple[float, int]:
        """That of λ, as a factor and a power of 2."""
        return self.sizes[0] / self.sizes[1], int(self.exponents[0] - self.exponents[1])

    def points(self, values: Matrix) -> Matrix:
        """The eigenvalues of the pair, from those of A − λE."""
        factor, exponent = self.unit
        return ldexp(values, -exponent) / factor

    def eigenvalues(self, values: Matrix) -> Matrix:
        """Those of A − λE, from those of the pair."""
        factor, exponent = self.unit
        with np.errstate(all="ignore"):
            return finite(ldexp(values * factor, exponent), "an eigenvalue")


def scaled(pair: Matrix, balance: tuple[Indices, Indices] | None) -> tuple[Matrix, Scaling]:
    """The pair with norms 1, and the way back."""
    rows, columns = balance or [np.zeros(n, np.intp) for n in pair.shape[1:]]
    shifts = rows[:, None] + columns
    exponents = np.array([largest_exponent(M, shifts) for M in pair], np.intp)
    pair = ldexp(pair, shifts - exponents[:, None, None] if balance else -exponents[:, None, None])
    sizes = np.array([norm(M) or 1 for M in pair])
    return pair / sizes[:, None, None], Scaling(sizes, exponents, rows, columns)


def largest_exponent(M: Matrix, shifts: Indices) -> int:
    """That of M · 2^shifts, which may itself overflow."""
    if not (shifts.any() and M.any()):
        return binary_exponent(M)
    return int((entry_exponents(M) + shifts)[M != 0].max())


def entry_exponents(M: Matrix) -> Indices:
    """The binary exponent of each entry."""
    return np.frexp(np.maximum(abs(M.real), abs(M.imag)))[1]


def balancing(pair: Matrix) -> tuple[Indices, Indices]:
    """Exponents for the rows and columns that bring the nonzero entries nearest to one size.

    They solve Ward's least-squares problem in the logarithms, with a free unit for E.
    """
    (_, m, n), present = pair.shape, pair != 0
    logs, counts, of_E = entry_exponents(pair) * present, present.sum(axis=0), present[1]
    r, c = of_E.sum(axis=1, keepdims=True), of_E.sum(axis=0, keepdims=True)
    G = np.block(
        [
            [np.diag(counts.sum(axis=1)), counts, r],
            [counts.T, np.diag(counts.sum(axis=0)), c.T],
            [r.T, c, np.array([[of_E.sum()]])],
        ]
    )
    sums = np.concatenate([logs.sum(axis=(0, 2)), logs.sum(axis=(0, 1)), [logs[1].sum()]])
    x = np.linalg.solve(G + RIDGE * np.eye(m + n + 1), -sums)
    return np.rint(x[:m]).astype(np.intp), np.rint(x[m:-1]).astype(np.intp)

"""A matrix polynomial P₀ + λP₁ + … + λᵈP_d as a pencil.

Its first companion form has the same finite and infinite blocks and the same left indices. Each
right index is larger by d − 1.
"""

from typing import NamedTuple

import numpy as np

from jcf_reference.core.arrays import Indices, Matrix, binary_exponent, finite, ldexp, norm

LARGEST_SYSTEM = 5000  # unknowns of a column on the way back, which then takes about a minute


class Companion(NamedTuple):
    """The pencil of the coefficients P_k · 2^exponents[k], with λ in its own units again."""

    shape: tuple[int, ...]
    exponents: Indices
    unit: int

    @classmethod
    def of(cls, coefficients: Matrix) -> "Companion":
        """λ = 2^unit · μ makes the first and the last coefficient about equally large."""
        sizes = {k: size_exponent(P) for k, P in enumerate(coefficients) if P.any()} or {0: 0}
        low, high = min(sizes), max(sizes)
        unit = round((sizes[low] - sizes[high]) / max(high - low, 1))
        top = max(size + k * unit for k, size in sizes.items())
        return cls(coefficients.shape, unit * np.arange(len(coefficients)) - top, unit)

    def pair(self, coefficients: Matrix) -> Matrix:
        """A and E. The blocks I get the size of a column of the largest coefficient."""
        (count, m, n), P = self.shape, ldexp(coefficients, self.exponents[:, None, None])
        k, size = (count - 2) * n, 2.0 ** -(n.bit_length() // 2)
        A = np.vstack([-np.hstack(list(P[-2::-1])), size * np.eye(k, k + n)])
        E = np.vstack([np.hstack([P[-1], np.zeros((m, k))]), size * np.eye(k, k + n, n)])
        with np.errstate(over="ignore"):
            return finite(np.array([A, ldexp(E, -self.unit)]), "the ratio of the coefficients")

    def coefficients(self, pair: Matrix) -> Matrix:
        """Those of a polynomial that has the structure of a pencil near its companion form.

        The lower rows K(μ) of μE − A have a null space Λ(μ) of degree d − 1, near the
        [μᵈ⁻¹ I; …; I] of the companion form. The upper rows times Λ are the polynomial.
        """
        (count, m, n), A, E = self.shape, pair[0], ldexp(pair[1], self.unit)
        d = count - 1
        if d * d * n > LARGEST_SYSTEM:
            raise ValueError(f"the degree {d} is too high for nearest, with {n} columns")

        def times(rows: slice) -> Matrix:  # a product of polynomials, on their coefficients
            return np.kron(np.eye(count, d, -1), E[rows]) - np.kron(np.eye(count, d), A[rows])

        powers, K = np.kron(np.eye(d)[::-1].reshape(-1, 1), np.eye(n)), times(slice(m, None))
        P = times(slice(m)) @ (powers - np.linalg.lstsq(K, K @ powers)[0])
        return ldexp(P.reshape(self.shape), -self.exponents[:, None, None])


def size_exponent(P: Matrix) -> int:
    """The binary exponent of the norm, which may itself overflow."""
    e = binary_exponent(P)
    return e + int(np.frexp(norm(ldexp(P, -e)))[1])

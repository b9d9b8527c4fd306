"""Matrices that carry their own power of two, so that only a final result can overflow."""

from dataclasses import dataclass

import numpy as np

from jcf_reference.core.arrays import Indices, Matrix, binary_exponent, ldexp

FAR_OUT = 10_000  # any nonzero double overflows or vanishes when scaled by this exponent
HEADROOM = 1000  # entries below 1 may be scaled by this exponent, and their sums stay finite


@dataclass(frozen=True)
class Scaled:
    """The matrix M · 2^exponent."""

    M: Matrix
    exponent: int

    @classmethod
    def of(cls, M: Matrix, exponent: int = 0) -> "Scaled":
        """M · 2^exponent, stored with its largest entry near 1."""
        shift = binary_exponent(M)
        return cls(ldexp(M, -shift), exponent + shift)

    def __matmul__(self, other: "Scaled") -> "Scaled":
        return Scaled.of(self.M @ other.M, self.exponent + other.exponent)

    def power(self, k: int) -> "Scaled":
        """The k-th power for k ≥ 0, by repeated squaring."""
        result = Scaled(np.eye(len(self.M)), 0)
        for bit in f"{k:b}":
            result = result.squared() @ self if bit == "1" else result.squared()
        return result

    def squared(self) -> "Scaled":
        """The square. The diagonal of a long block's power is tiny, and must not underflow."""
        M = ldexp(self.M, HEADROOM // 2)
        return Scaled.of(M @ M, 2 * self.exponent - HEADROOM)

    def between(self, left: Matrix, right: Matrix) -> "Scaled":
        """The product left · self · right."""
        return Scaled.of(left @ self.M @ right, self.exponent)

    def array(self, more: int | Indices = 0) -> Matrix:
        """The entries, each times a further 2^more."""
        return ldexp(self.M, max(-FAR_OUT, min(self.exponent, FAR_OUT)) + more)


def equilibrate(X: Matrix, rows: int | Indices = 0) -> tuple[Matrix, Indices]:
    """Y and e, where column j of X · 2^rows is Y[:, j] · 2^e[j], with entries of Y up to 1.

    Each column has its own exponent: under a common one, whole columns could underflow.
    """
    sizes = np.frexp(abs(X))[1].astype(np.intp) + rows
    exponents = sizes.max(axis=0, where=X != 0, initial=sizes.min())
    return ldexp(X, rows - exponents), exponents

"""The user's matrix, scaled so that no norm or product overflows."""

from dataclasses import dataclass

import numpy as np

from jcf_reference.arrays import Indices, Matrix, binary_exponent, norm, plain, times_power_of_two
from jcf_reference.kernels import Kernels

FAR = 64  # powers of two: beyond the norm of any scaled matrix, and well short of overflow


@dataclass(frozen=True)
class Problem:
    """The user's matrix is 2^exponent · D A D⁻¹, with D = diag(2^balance). That is exact."""

    kernels: Kernels
    A: Matrix
    exponent: int
    balance: Indices

    @classmethod
    def scaled(cls, kernels: Kernels, A: Matrix, balance: Indices | None = None) -> "Problem":
        """Bring the largest entry near 1, after balancing if exponents are given."""
        if balance is None:
            balance = np.zeros(len(A), dtype=np.intp)
        else:
            A = times_power_of_two(A, balance - balance[:, None])
        exponent = binary_exponent(A)
        return cls(kernels, times_power_of_two(A, -exponent), exponent, balance)

    def unscale(self, values: Matrix) -> Matrix:
        """Eigenvalues, or entries of T, in the user's units."""
        if binary_exponent(values) + self.exponent > np.finfo(float).maxexp:
            raise OverflowError("the result exceeds the range of doubles: scale A down")
        return times_power_of_two(values, self.exponent)

    def scale_estimate(self, estimate: complex) -> complex:
        """The user's estimate in the units of A, drawn into the disc that holds the spectrum."""
        z, radius = np.array([estimate]), norm(self.A)
        value = plain(times_power_of_two(z, min(-self.exponent, FAR - binary_exponent(z)))[0])
        return plain(value if abs(value) <= radius else value * (radius / abs(value)))

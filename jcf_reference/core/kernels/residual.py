"""The residual A U − U T of an invariant subspace, in more than double precision."""

import numpy as np

from jcf_reference.core.arrays import Matrix, binary_exponent


def extended_residual(A: Matrix, U: Matrix, T: Matrix) -> Matrix:
    """A U − U T, with about twenty more correct bits than a plain product gives.

    The factors are split into leading parts, so short that their products and the sums of
    those are exact, and small remainders.
    """
    left, right = np.hstack([A, U]), np.vstack([U, -T])
    bits = (52 - len(right).bit_length()) // 2
    high_left, high_right = leading_bits(left, bits), leading_bits(right, bits)
    return high_left @ high_right + (high_left @ (right - high_right) + (left - high_left) @ right)


def leading_bits(A: Matrix, bits: int) -> Matrix:
    """A rounded to whole multiples of a unit that is 2^−bits times its largest entry."""
    unit = 2.0 ** (binary_exponent(A) - bits)
    return np.round(A / unit) * unit

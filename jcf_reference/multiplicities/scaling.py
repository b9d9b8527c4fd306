"""Beyond the preprint: scale the variable of a polynomial by a power of two.

The weights (M12) take 1 as the unit of the variable. We move that unit to the roots when they
are far from it.
"""

import math

import numpy as np

from jcf_reference.arrays import Vector, binary_exponent, times_power_of_two

LARGEST_EXPONENT = 1000  # of a scaled coefficient, which leaves room for sums of products


def root_exponent(p: Vector) -> int:
    """The e nearest 0 for which the nonzero roots over 2^e are not all large or all small."""
    k = np.flatnonzero(p)[1:]
    if not len(k):
        return 0
    logs = np.log2(np.maximum(abs(p.real), abs(p.imag))[[0, *k]])
    logs = logs[1:] - logs[0]
    binomials = np.array([math.log2(math.comb(len(p) - 1, j)) for j in k.tolist()])
    mean = logs[-1] / k[-1]  # of log₂|z| over the nonzero roots z
    largest = ((logs - binomials) / k).max()  # a lower bound on the largest log₂|z|
    return round(max(mean, min(largest, 0)))


def scaled_monic(p: Vector, exponent: int) -> Vector:
    """The monic polynomial whose roots are those of p over 2^exponent."""
    leading = binary_exponent(p[:1])
    shifts = -leading - exponent * np.arange(len(p))
    sizes = np.frexp(np.maximum(abs(p.real), abs(p.imag)))[1] + shifts
    if sizes[p != 0].max() > LARGEST_EXPONENT:
        raise OverflowError("the roots differ in size by more than the range of doubles")
    p = times_power_of_two(p, shifts)
    p = np.concatenate([[1], p[1:] / p[0]])
    return p if p.imag.any() else p.real

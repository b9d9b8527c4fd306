"""A second opinion: whether data that looks exact has the blocks that were found for it.

Stage I modulo a prime tells, at a small part of the cost. It proves nothing, but may raise a doubt.
"""

import math
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from jcf_reference.arrays import Matrix, Partition, is_real
from jcf_reference.exact.modular import prime, square_root_of_minus_one
from jcf_reference.kernels import Kernels

SHORT = 12  # digits: a decimal with more may have been rounded by less than the default tol
POWERS = 22  # of ten that a double holds exactly


class Opinion(NamedTuple):
    """What exact arithmetic says of a matrix and the blocks that were found for it."""

    agrees: bool
    singular: bool


def as_integers(A: Matrix) -> Matrix | None:
    """A times a power of ten, if its entries are integers or short decimals."""
    parts = A if is_real(A) else np.array([A.real, A.imag])
    largest = float(abs(parts).max())
    if largest < 2**53 and not np.count_nonzero((whole := parts.astype(np.int64)) - parts):
        return whole
    places = SHORT - 1 - math.floor(math.log10(largest))
    if not 0 < places <= POWERS:
        return None
    whole = np.rint(parts * 10.0**places)
    return whole.astype(np.int64) if (whole / 10.0**places == parts).all() else None


def second_opinion(kernels: Kernels, M: Matrix, segre: tuple[Partition, ...]) -> Opinion:
    """Disagreement takes two primes, as one may be unlucky. A complex M is a stack of its parts."""
    for p in prime(0), prime(1):
        degrees, singular = kernels.modular_degrees(residues(M, p), p)
        if degrees == degrees_of(segre):
            return Opinion(True, singular)
    return Opinion(False, singular)


def residues(M: Matrix, p: int) -> Matrix:
    """M in 64 bits, where i is a square root of −1 modulo p."""
    if M.ndim == 3:
        M = M[0] % p + M[1] % p * square_root_of_minus_one(p)
    return M if M.dtype == np.int64 else (M % p).astype(np.int64)


@lru_cache(maxsize=64)
def degrees_of(segre: tuple[Partition, ...]) -> list[list[int]]:
    """What `Kernels.modular_degrees` gives for a matrix with these blocks."""
    table: list[list[int]] = [[] for _ in range(max(map(len, segre)))]
    for sizes, count in Counter(segre).items():
        for degrees, size in zip(table, sizes, strict=False):
            degrees += [0] * (size - len(degrees))
            for j in range(size):
                degrees[j] += count * (size - j)
    return table

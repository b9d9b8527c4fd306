"""Whether data that looks exact has the blocks that were found for it.

Stage I modulo a prime tells, at a small part of the cost. It proves nothing, but may warn.
"""

import math
from collections import Counter
from functools import lru_cache
from itertools import count
from typing import NamedTuple

import numpy as np

from jcf_reference.core.arrays import Matrix, Partition, is_real
from jcf_reference.core.kernels import Kernels
from jcf_reference.core.kernels.modular import prime

SHORT = 12  # digits: a decimal with more may have been rounded by less than the default tol
POWERS = 22  # of ten that a double holds exactly
MAX_DENSE_ORDER = 500
MAX_SPARSE_ORDER = 2000  # the check of a sparse matrix spares it a second, balanced solve
SPARSE = 0.1  # the share of nonzero entries


class ModularCheck(NamedTuple):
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


def has_exactly(kernels: Kernels, A: Matrix, segre: tuple[Partition, ...]) -> bool:
    """Whether A has these blocks, if each double is taken for the binary fraction that it is.

    That can only confirm. If it has others, its entries may just have been rounded.
    """
    p, parts = prime(0), A if is_real(A) else np.array([A.real, A.imag])
    fractions, exponents = np.frexp(parts[nonzero := parts != 0])
    powers = np.array([pow(2, e, p) for e in range(1 + int(np.ptp(np.append(exponents, 0))))])
    M = np.zeros(parts.shape, np.int64)
    M[nonzero] = (
        np.ldexp(fractions, 53).astype(np.int64) % p * powers[exponents - exponents.min(initial=0)]
    )
    return kernels.modular_degrees(reduce_modulo(M, p), p)[0] == degrees_of(segre)


def is_affordable(A: Matrix) -> bool:
    """Whether the check costs well below the answer that it checks."""
    sparse = len(A) <= MAX_SPARSE_ORDER and np.count_nonzero(A) <= SPARSE * A.size
    return bool(len(A) <= MAX_DENSE_ORDER or sparse)


def modular_check(kernels: Kernels, M: Matrix, segre: tuple[Partition, ...]) -> ModularCheck:
    """Disagreement takes two primes, as one may be unlucky. A complex M is a stack of its parts."""
    for p in prime(0), prime(1):
        degrees, singular = kernels.modular_degrees(reduce_modulo(M, p), p)
        if degrees == degrees_of(segre):
            return ModularCheck(True, singular)
    return ModularCheck(False, singular)


def reduce_modulo(M: Matrix, p: int) -> Matrix:
    """M in 64 bits, where i is a square root of −1 modulo p."""
    if M.ndim == 3:
        powers = (pow(a, p // 4, p) for a in count(2))  # half of them are such roots
        M = M[0] % p + M[1] % p * next(x for x in powers if x * x % p == p - 1)
    return M if M.dtype == np.int64 else (M % p).astype(np.int64)


@lru_cache(maxsize=64)
def degrees_of(segre: tuple[Partition, ...]) -> list[list[int]]:
    """What `Kernels.modular_degrees` gives for a matrix with these blocks."""
    table: list[list[int]] = [[] for _ in range(max(map(len, segre)))]
    for sizes, copies in Counter(segre).items():
        for degrees, size in zip(table, sizes, strict=False):
            degrees += [0] * (size - len(degrees))
            for j in range(size):
                degrees[j] += copies * (size - j)
    return table

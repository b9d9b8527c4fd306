"""Arithmetic modulo a prime. Vectors that are independent there are independent."""

import math
from collections.abc import Iterator
from functools import cache
from itertools import count

import numpy as np

from jcf_reference.exact.matrices import Integers

PRIME_BOUND = 2**21  # so that a sum of 2048 products is exact in a double


@cache
def prime(i: int) -> int:
    """The i-th prime of the form 4k + 1, counted downwards from the bound, and from 0."""
    candidates = range(prime(i - 1) - 4 if i else PRIME_BOUND - 3, 4, -4)
    return next(p for p in candidates if all(p % k for k in range(3, math.isqrt(p) + 1, 2)))


@cache
def square_root_of_minus_one(p: int) -> int:
    """Half of all residues give one in their power (p − 1)/4."""
    return next(x for x in (pow(a, p // 4, p) for a in count(2)) if x * x % p == p - 1)


def primes() -> Iterator[int]:
    """One prime after another, for a test that may fail at an unlucky one."""
    return map(prime, count())


def independent_rows(A: Integers, p: int) -> list[int]:
    """The rows that, modulo p, do not depend on those before them."""
    R, found = (A % p).astype(np.int64), []
    for i, row in enumerate(R):
        if row.any():
            j = row.argmax()
            multiples = R[i + 1 :, j] * pow(int(row[j]), -1, p) % p
            R[i + 1 :] = (R[i + 1 :] - np.outer(multiples, row)) % p
            found.append(i)
    return found

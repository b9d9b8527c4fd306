"""Stage I modulo a prime, where nothing is rounded and no number grows."""

import math
from collections.abc import Iterator
from functools import cache

import numpy as np

from jcf_reference.core.arrays import Indices, Matrix

PRIME_BOUND = 2**21  # so that a sum of 2048 products is exact in a double


@cache
def prime(i: int) -> int:
    """The i-th prime of the form 4k + 1, counted downwards from the bound, and from 0."""
    candidates = range(prime(i - 1) - 4 if i else PRIME_BOUND - 3, 4, -4)
    return next(p for p in candidates if all(p % k for k in range(3, math.isqrt(p) + 1, 2)))


def modular_degrees(A: Matrix, prime: int) -> tuple[list[list[int]], bool]:
    """For each of p₁, p₂, … of an integer matrix: the degrees of p, of gcd(p, p′), and so on.

    Each gcd lowers every multiplicity by one, so these degrees give the block sizes. Also returns
    whether the matrix is singular. At a rare, unlucky prime the result is wrong.
    """
    table: list[list[int]] = []
    polynomials = list(modular_polynomials(A % prime, prime))
    for p in polynomials:
        table.append([])
        while len(p) > 1:
            table[-1].append(len(p) - 1)
            p = modular_gcd(p, p[:-1] * np.arange(len(p) - 1, 0, -1) % prime, prime)
    return table, any(p[-1] == 0 for p in polynomials)


def modular_polynomials(A: Matrix, prime: int) -> Iterator[Indices]:
    """The first dependency in one Krylov sequence after another, apart from all before it."""
    n, seed = len(A), 1
    rows, pivots = np.zeros((n, 2 * n + 1), np.int64), list[int]()  # a vector, and its polynomial
    while (first := len(pivots)) < n:
        v, rows[:, n:] = np.zeros(2 * n + 1, np.int64), 0
        for i in range(n):
            v[i] = (seed := seed * 48271 % (2**31 - 1)) % prime  # Park and Miller's generator
        v[-1] = 1
        while (v := (v - v[pivots] @ rows[: len(pivots)]) % prime)[:n].any():
            j, k = int(v[:n].argmax()), len(pivots)
            rows[k] = v = v * pow(int(v[j]), -1, prime) % prime
            rows[:k] = (rows[:k] - np.outer(rows[:k, j], v)) % prime
            pivots.append(j)
            v = np.concatenate([A @ v[:n] % prime, v[n + 1 :], [0]])
        if len(pivots) > first:
            yield v[first - len(pivots) - 1 :]


def modular_gcd(p: Indices, q: Indices, prime: int) -> Indices:
    """Euclid's algorithm."""
    while q.any():
        q = q[q.nonzero()[0][0] :]
        while len(p) >= len(q):
            p = p[1:] * q[0] - p[0] * np.concatenate([q[1:], np.zeros(len(p) - len(q), q.dtype)])
            p %= prime
        p, q = q, p
    return p

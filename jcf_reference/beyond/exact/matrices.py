"""Matrices of Python integers: products, Krylov sequences and elimination."""

import math
from collections.abc import Iterator
from itertools import count, pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from jcf_reference.beyond.exact.polynomials import Polynomial
from jcf_reference.core.kernels.modular import prime

Integers: TypeAlias = NDArray[Any]
"""A vector or matrix of dtype object, whose entries are of type `int`."""


def identity(n: int) -> Integers:
    """The identity matrix."""
    return np.eye(n, dtype=object)


def product(A: Integers, B: Integers) -> Integers:
    """A B. Doubles are far quicker, and exact while no sum can reach 2⁵³."""
    if abs(A).max(initial=1) * abs(B).max(initial=1) * len(B) < 2**53:
        return (A.astype(float) @ B.astype(float)).astype(np.int64).astype(object)
    return A @ B


def krylov(A: Integers, v: Integers, length: int) -> Integers:
    """The vectors v, A v, A² v, …, as rows. Only the nonzero entries of A cost time."""
    (i, j), rows = A.nonzero(), np.zeros((length, len(A)), object)
    entries, rows[:1] = A[i, j], v
    for before, row in pairwise(rows):
        np.add.at(row, i, entries * before[j])
    return rows


def polynomial_at(p: Polynomial, A: Integers) -> Integers:
    """p(A), by Horner's rule."""
    value = A.copy()
    for i, c in enumerate(p[1:]):
        value = product(value, A) if i else value
        value.flat[:: len(A) + 1] += c
    return value


def primitive(v: Integers) -> Integers:
    """The array without a common factor, and with a positive first nonzero entry."""
    entries = v.ravel().tolist()
    first = next(filter(None, entries), 1)
    divisor = (math.gcd(*entries) or 1) * (1 if first > 0 else -1)
    return v if divisor == 1 else v // divisor


def characteristic_polynomial(A: Integers) -> Polynomial:
    """det(xI − A), by Berkowitz's method: one leading block after another, with no division."""
    p = np.array([1], object)
    for k in range(len(A)):
        moments = krylov(A[:k, :k], A[:k, k], k) @ A[k, :k]
        p = np.convolve(p, np.array([1, -A[k, k], *-moments], object))[: k + 2]
    return tuple(p)


def reduced_rows(A: Integers) -> tuple[Integers, list[int], int]:
    """The nonzero rows of the reduced echelon form, the columns of their pivots, and the pivot.

    This is Gauss–Jordan elimination, in which each step divides exactly by the pivot before
    (Bareiss). The entries are then minors of A, and all pivots end up equal.
    """
    R, pivots, last = A[A.any(axis=1).astype(bool)], list[int](), 1
    for j in range(A.shape[1]):
        i = len(pivots)
        if len(candidates := i + np.flatnonzero(R[i:, j])):
            R[[i, candidates[0]]] = R[[candidates[0], i]]
            row = R[i]
            R = (R * row[j] - np.outer(R[:, j], row)) // last
            R[i], last = row, row[j]
            pivots.append(j)
    return R[: len(pivots)], pivots, last


def null_space(A: Integers) -> Integers:
    """A basis of the x with A x = 0, as rows. Row i ends at the i-th dependent column of A."""
    R, pivots, last = reduced_rows(A)
    free = [j for j in range(A.shape[1]) if j not in pivots]
    basis = last * identity(A.shape[1])[free]
    basis[:, pivots] = -R[:, free].T
    return primitive(basis)


def primes() -> Iterator[int]:
    """One prime after another, for a test that may fail at an unlucky one."""
    return map(prime, count())


def independent_rows(A: Integers, p: int) -> list[int]:
    """The rows that, modulo p, do not depend on those before them. Then they are independent."""
    R, found = (A % p).astype(np.int64), []
    for i, row in enumerate(R):
        if row.any():
            j = row.argmax()
            multiples = R[i + 1 :, j] * pow(int(row[j]), -1, p) % p
            R[i + 1 :] = (R[i + 1 :] - np.outer(multiples, row)) % p
            found.append(i)
    return found

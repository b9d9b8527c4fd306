"""The heavy steps in FLINT. Each takes and returns Python integers, and converts only once."""

import math
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
from flint import fmpz_mat, fmpz_poly, nmod_mat

from jcf_reference.beyond.exact.matrices import Integers
from jcf_reference.beyond.exact.polynomials import Polynomial, degree
from jcf_reference.beyond.exact.roots import Discs
from jcf_reference.beyond.exact.stage_one import Factor
from jcf_reference.core.arrays import Partition
from jcf_reference.core.characteristics import conjugate_partition
from jcf_reference.core.kernels.modular import prime

Flint: TypeAlias = Any
"""An `fmpz_mat`."""

FEW_TERMS = 3000  # in a product, below which converting to FLINT costs more than it saves


def factors(A: Integers) -> list[Factor]:
    """Factor the characteristic polynomial, and read the blocks from ranks."""
    M = to_flint(A)
    found = []
    for q, multiplicity in M.charpoly().factor()[1]:
        p = tuple(map(int, reversed(q.coeffs())))
        found.append(Factor(p, blocks(M, p, int(multiplicity)) if multiplicity > 1 else (1,)))
    return found


def blocks(M: Flint, q: Polynomial, multiplicity: int) -> Partition:
    """The nullity of q(M)ʲ grows by the degree of q, for each block of size j or more."""
    N, n, weyr = polynomial_at(q, M), M.nrows(), list[int]()
    power = N
    while (left := multiplicity - sum(weyr)) > 1 and weyr[-1:] != [1]:
        power = power * N if weyr else N
        # The nullity modulo a prime is an upper bound, and one more block is a lower one.
        nullity = n - nmod_mat(power, prime(0)).rank()
        if nullity > (sum(weyr) + 1) * degree(q):
            nullity = n - power.rank()
        weyr.append(nullity // degree(q) - sum(weyr))
    return conjugate_partition((*weyr, *[1] * left))


def chain_lattices(A: Integers, wanted: list[Factor]) -> list[dict[int, Integers]]:
    """For each factor and block size k, short integer rows (Nᵏ⁻¹ v, …, N v, v) with Nᵏ v = 0."""
    M, found = to_flint(A.T), []
    for q, segre in wanted:
        N, lattices = polynomial_at(q, M), {}
        parts = stack(left_null_space(N ** segre[0]), N, segre[0])
        for k in sorted(set(segre), reverse=True):
            if k < len(parts):  # within the larger space, which is far cheaper
                Y = left_null_space(parts[-k - 1])
                parts = [Y * part for part in parts[-k:]]
            parts = shortened(parts)
            lattices[k] = np.concatenate([*map(from_flint, parts)], axis=1)
        found.append(lattices)
    return found


def shortened(parts: list[Flint]) -> list[Flint]:
    """The lattice reduction of these matrices side by side, from the inner products of the rows."""
    first, *others = (part * part.transpose() for part in parts)
    _, T = sum(others, first).lll(True, 0.99, 0.51, "gram")
    return [T * part for part in parts]


def stack(V: Flint, N: Flint, k: int) -> list[Flint]:
    """V Nᵏ⁻¹, …, V N, V."""
    powers = [V]
    while len(powers) < k:
        powers.append(powers[-1] * N)
    return powers[::-1]


def left_null_space(M: Flint) -> Flint:
    """Rows whose integer combinations are all the integer y with y M = 0."""
    padded, nullity = M.transpose().nullspace()
    return saturated(padded * leading_columns(M.nrows(), nullity))


def short_lattice(rows: Integers) -> Integers:
    """A short basis of all the integer vectors in the span of these independent rows."""
    return from_flint(shortened([saturated(to_flint(rows.T))])[0])


def saturated(columns: Flint) -> Flint:
    """Rows whose integer combinations are all the integer vectors in the span of these columns."""
    H = columns.hnf().transpose() * leading_columns(columns.nrows(), columns.ncols())
    return H.solve(columns.transpose()).numer_denom()[0]


@lru_cache(maxsize=32)
def leading_columns(n: int, count: int) -> Flint:
    """Of the identity matrix. A product with them takes a slice, which FLINT has no call for."""
    E = fmpz_mat(n, count)
    for i in range(count):
        E[i, i] = 1
    return E


def polynomial_at(q: Polynomial, M: Flint) -> Flint:
    """q(M), by Horner's rule in a power of M, which needs fewer products (Paterson–Stockmeyer)."""
    step, one = math.isqrt(degree(q)), leading_columns(M.nrows(), M.nrows())
    if degree(q) == 1:
        return M + q[1] * one
    *powers, top = [one, *stack(M, M, step)[::-1]]
    value = None
    for start in reversed(range(0, len(q), step)):
        terms = [c * power for c, power in zip(q[::-1][start:], powers, strict=False)]
        value = sum(terms[1:], terms[0] if value is None else terms[0] + value * top)
    return value


def estimate_roots(p: Polynomial) -> Discs:
    """The midpoints of FLINT's isolating balls."""
    balls: Any = fmpz_poly(list(p[::-1])).complex_roots()
    parts = [part.mid().man_exp() for z, _ in balls for part in (z.real, z.imag)]
    bits = max(0, *(-int(exponent) for _, exponent in parts))
    fixed = [int(mantissa) << int(exponent) + bits for mantissa, exponent in parts]
    return Discs(p, tuple(zip(fixed[::2], fixed[1::2], strict=True)), bits)


def product(A: Integers, B: Integers) -> Integers:
    """A B."""
    return A @ B if len(A) * B.size < FEW_TERMS else from_flint(to_flint(A) * to_flint(B))


def krylov(A: Integers, v: Integers, length: int) -> Integers:
    """The vectors v, A v, A² v, …, as rows."""
    powers = stack(to_flint(v[None]), to_flint(A.T), length)[::-1]
    return as_array([x for row in powers for x in row.entries()], length, len(A))


def independent_rows(A: Integers, p: int) -> list[int]:
    """The rows that, modulo p, do not depend on those before them."""
    R, rank = nmod_mat((A.T % p).tolist(), p).rref()
    columns = iter(range(len(A)))
    return [next(j for j in columns if R[i, j]) for i in range(rank)]


def to_flint(A: Integers) -> Flint:
    """The matrix as FLINT holds it."""
    return fmpz_mat(A.tolist()) if A.size else fmpz_mat(*A.shape)


def from_flint(M: Flint) -> Integers:
    """The matrix as an array of Python integers."""
    return as_array(M.entries(), M.nrows(), M.ncols())


def as_array(entries: list[Any], rows: int, columns: int) -> Integers:
    """FLINT's integers as an array of Python's."""
    return np.fromiter(map(int, entries), object, rows * columns).reshape(rows, columns)

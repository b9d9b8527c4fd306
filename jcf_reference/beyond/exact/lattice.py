"""Short integer vectors, which make a Jordan basis easy to check by hand."""

from functools import reduce

import numpy as np

from jcf_reference.beyond.exact.matrices import (
    Integers,
    identity,
    null_space,
    polynomial_at,
    primitive,
    product,
    reduced_rows,
)
from jcf_reference.beyond.exact.stage_one import Factor


def chain_lattices(A: Integers, wanted: list[Factor]) -> list[dict[int, Integers]]:
    """For each factor q and each of its block sizes, the `chain_lattice` of N = q(A)."""
    return [
        {k: chain_lattice(N, k) for k in set(segre)}
        for N, segre in ((polynomial_at(q, A), segre) for q, segre in wanted)
    ]


def chain_lattice(N: Integers, k: int) -> Integers:
    """A short basis of the integer rows (Nᵏ⁻¹ v, …, N v, v) with Nᵏ v = 0."""
    stack = [integer_null_space(reduce(product, [N] * k))]
    while len(stack) < k:
        stack.append(product(stack[-1], N.T))
    return short_basis(np.concatenate(stack[::-1], axis=1))


def integer_null_space(A: Integers) -> Integers:
    """Rows whose integer combinations are all the integer x with A x = 0."""
    basis = null_space(A)
    return saturated(basis, abs(basis[0, np.flatnonzero(basis[0])[-1]]))


def short_lattice(rows: Integers) -> Integers:
    """A short basis of all the integer vectors in the span of these independent rows."""
    contents = np.maximum(np.gcd.reduce(abs(rows)), 1)  # elimination would raise them to powers
    R, pivots, _ = reduced_rows(rows // contents)
    basis = primitive(R * contents * (np.lcm.reduce(contents[pivots]) // contents[pivots, None]))
    return short_basis(saturated(basis, basis[0, np.flatnonzero(basis[0])[0]]))


def saturated(basis: Integers, D: int) -> Integers:
    """A basis of all integer vectors in the span of rows that have D times I among their columns.

    The rows have had their denominator D cleared, and miss some. Write them as H B, with H
    triangular and as large as possible, by Euclid's algorithm on the columns. Return B.
    """
    columns = basis.T % D  # D times each unit vector is a column too
    for i, unit in enumerate(identity(len(basis))):
        h, columns = gather(np.vstack([columns, D * unit]), i, D)
        basis[i] //= h[i]
        basis[i + 1 :] -= np.outer(h[i + 1 :], basis[i])
    return basis


def gather(vectors: Integers, i: int, D: int) -> tuple[Integers, Integers]:
    """Combine the vectors until only one has a nonzero entry i. That one, and the others."""
    while True:
        least = min(np.flatnonzero(vectors[:, i]), key=lambda k: vectors[k, i])
        h, others = vectors[least], np.delete(vectors, least, axis=0)
        others = (others - np.outer(others[:, i] // h[i], h)) % D
        if not others[:, i].any():
            return h, others
        vectors = np.vstack([others, h])


def short_basis(B: Integers) -> Integers:
    """Short rows with the same integer combinations, by Lenstra, Lenstra and Lovász's reduction.

    Gram–Schmidt stays in integers: d[k] is the Gram determinant of the first k rows, and
    L[k][j] / d[j + 1] is the component of row k along the j-th orthogonal direction.
    """
    B, k = B.copy(), 0
    d, L = [1] * (len(B) + 1), [[0] * len(B) for _ in B]
    while k < len(B):
        for j, u in enumerate(B[: k + 1] @ B[k]):
            for i in range(j):
                u = (d[i + 1] * u - L[k][i] * L[j][i]) // d[i]
            L[k][j] = u
        d[k + 1] = L[k][k]
        for j in reversed(range(k)):
            if multiple := (2 * L[k][j] + d[j + 1]) // (2 * d[j + 1]):
                B[k] -= multiple * B[j]
                L[k][: j + 1] = [
                    a - multiple * b for a, b in zip(L[k], L[j][: j + 1], strict=False)
                ]
        # Lovász's condition: swap if that shortens direction k − 1 by more than a hundredth.
        if k and 100 * (d[k + 1] * d[k - 1] + L[k][k - 1] ** 2) < 99 * d[k] ** 2:
            B[[k - 1, k]] = B[[k, k - 1]]
            k -= 1
        else:
            k += 1
    return B

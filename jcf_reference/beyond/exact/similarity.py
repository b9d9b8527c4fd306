"""A small integer P with A P = P B, for similar integer matrices.

Each head w of B generates a space with the basis w, B w, B² w, …, and these spaces add up to the
whole. So P is fixed by the images P w, and any image will do that the polynomial of w annihilates.
That gives a basis of all solutions. Lattice reduction makes it short.
"""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from jcf_reference.beyond.exact.heads import all_heads
from jcf_reference.beyond.exact.kernels import ExactKernels
from jcf_reference.beyond.exact.matrices import Integers, identity, null_space, primes, primitive
from jcf_reference.beyond.exact.polynomials import degree
from jcf_reference.beyond.exact.stage_one import Factor, random_vectors
from jcf_reference.core.arrays import stairs

WIDEST_LATTICE = 40  # beyond this dimension, each head goes to its partner's space alone


def similarity_matrix(kernels: ExactKernels, A: Integers, B: Integers) -> Integers:
    """A nonsingular P."""
    if np.array_equal(A, B):
        return identity(len(A))
    # Column by column, as the first is often the image of a head, and so is short.
    solutions = [primitive(P.T.ravel()) for P in intertwiners(kernels, A, B, kernels.factors(A))]
    basis = sorted(kernels.short_lattice(np.array(solutions)), key=lambda row: row @ row)
    return primitive(nonsingular_combination(kernels, np.array(basis), len(A)).T)


def intertwiners(
    kernels: ExactKernels, A: Integers, B: Integers, factors: list[Factor]
) -> Iterator[Integers]:
    """Independent solutions P, of which some combination is nonsingular."""
    ours, theirs = (all_heads(kernels, M, factors) for M in (A, B))
    blocks = [(f, i) for f, factor in enumerate(factors) for i in range(len(factor.segre))]
    sizes = [degree(factors[f].polynomial) * factors[f].segre[i] for f, i in blocks]
    spaces = zip(blocks, sizes, strict=True)
    W = np.concatenate([kernels.krylov(B, theirs[f][i][-1], size) for (f, i), size in spaces])
    inverse = null_space(np.hstack([W, -identity(len(A))]))[:, : len(A)]  # a multiple of W⁻ᵀ
    dimension = sum(degree(q) * min(k, j) for q, segre in factors for k in segre for j in segre)
    for (f, i), (start, end) in zip(blocks, stairs(sizes), strict=True):
        for stack in ours[f] if dimension <= WIDEST_LATTICE else ours[f][i : i + 1]:
            k = min(len(stack), factors[f].segre[i])  # the vector stack[k − 1] has a chain of k
            count = k * degree(factors[f].polynomial)
            K = kernels.krylov(A, stack[k - 1], count + end - start - 1)
            for t in range(count):
                yield kernels.product(K[t : t + end - start].T, inverse[start:end])


def nonsingular_combination(kernels: ExactKernels, basis: Integers, n: int) -> Integers:
    """Add each row that raises the rank, the shortest first. One row alone may do better."""

    def rank(row: Integers, prime: int) -> int:
        return len(kernels.independent_rows(row.reshape(n, n), prime))

    mixtures = (weights @ basis for weights in random_vectors(len(basis)))
    P, first = 0 * basis[0], next(primes())
    steps = chain(
        ((row, first) for row in (*basis, *-basis)), zip(mixtures, primes(), strict=False)
    )
    for step, prime in steps:
        if (higher := rank(P + step, prime)) > rank(P, prime):
            P = P + step
        if higher == n and rank(P, prime) == n:
            break
    alone = [row for row in basis if row @ row < P @ P and rank(row, first) == n]
    return [*alone, P][0].reshape(n, n)

"""The heads of the Jordan chains, found without leaving the integers.

Let q be a factor, and N = q(A). A vector v with Nᵏ v = 0 generates a chain of length k at each root
of q. Such chains are independent if their eigenvectors are: that is, if the vectors Aⁱ Nᵏ⁻¹ v are,
for i below the degree of q.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from jcf_reference.beyond.exact.kernels import ExactKernels
from jcf_reference.beyond.exact.matrices import Integers, primes, primitive
from jcf_reference.beyond.exact.polynomials import degree, divide, product_of
from jcf_reference.beyond.exact.stage_one import Factor, random_vectors


def all_heads(kernels: ExactKernels, A: Integers, factors: list[Factor]) -> list[list[Integers]]:
    """For each factor and each of its blocks, the rows Nᵏ⁻¹ v, …, N v, v."""
    heads = {factor: [v[None]] for factor, v in simple_heads(kernels, A, factors).items()}
    multiple = [factor for factor in factors if factor not in heads]
    for factor, lattices in zip(multiple, kernels.chain_lattices(A, multiple), strict=True):
        choices = (multiple_heads(kernels, A, factor, lattices, prime) for prime in primes())
        heads[factor] = next(found for found in choices if len(found) == len(factor.segre))
    return [heads[factor] for factor in factors]


def simple_heads(
    kernels: ExactKernels, A: Integers, factors: list[Factor]
) -> dict[Factor, Integers]:
    """With the minimal polynomial p, almost any (p/q)(A) r will do. That needs no elimination."""
    wanted, heads = [factor for factor in factors if factor.segre == (1,)], {}
    p = product_of((q, segre[0]) for q, segre in factors) if wanted else ()
    first = np.eye(1, len(A), dtype=object)  # gives the neatest heads, if it gives any
    starts = zip(chain(first, random_vectors(len(A))), primes(), strict=False)
    while wanted:
        r, prime = next(starts)
        cofactors = [divide(p, q)[::-1] + (0,) * (degree(q) - 1) for q, _ in wanted]
        vectors = kernels.product(np.array(cofactors, object), kernels.krylov(A, r, degree(p)))
        for factor, v in zip(wanted, map(primitive, vectors), strict=True):
            if independent(kernels, [cyclic(kernels, A, v, degree(factor.polynomial))], prime):
                heads[factor] = v
        wanted = [factor for factor in wanted if factor not in heads]
    return heads


def multiple_heads(
    kernels: ExactKernels, A: Integers, factor: Factor, lattices: dict[int, Integers], prime: int
) -> list[Integers]:
    """The longest chains first, from the shortest rows. An unlucky prime may find too few."""
    heads: list[Integers] = []
    taken: list[Integers] = []
    for k in sorted(lattices, reverse=True):
        wanted, d = sum(size >= k for size in factor.segre), degree(factor.polynomial)
        stacks = (row.reshape(k, -1) for row in candidates(lattices[k], d) if any(row[: len(A)]))
        while len(heads) < wanted and (batch := list(islice(stacks, wanted))):
            offered = taken + [cyclic(kernels, A, stack[0], d) for stack in batch]
            chosen = independent(kernels, offered, prime)[len(heads) : wanted]
            heads += [batch[i - len(taken)] for i in chosen]
            taken += [offered[i] for i in chosen]
        if len(heads) < wanted:
            break
    return heads


def candidates(basis: Integers, d: int) -> Iterator[Integers]:
    """The first rows, which are the shortest or nearly so, and then mixtures.

    For a high degree d, many rows generate the same chains. If q factors, each may miss a root.
    """
    yield from basis[: 2 * len(basis) // d]
    for weights in islice(random_vectors(len(basis)), 4 * len(basis)):
        yield weights @ basis


def cyclic(kernels: ExactKernels, A: Integers, v: Integers, d: int) -> Integers:
    """The d rows v, A v, …."""
    return kernels.krylov(A, v, d) if d > 1 else v[None]


def independent(kernels: ExactKernels, groups: list[Integers], prime: int) -> list[int]:
    """The groups, of equal size, in which no row depends on the rows before it."""
    rows = np.concatenate(groups)
    if len(rows) == 1:
        return [0] if rows.any() else []
    counts = Counter(i // len(groups[0]) for i in kernels.independent_rows(rows, prime))
    return [group for group, count in counts.items() if count == len(groups[0])]

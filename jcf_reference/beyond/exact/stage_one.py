"""Stage I in exact arithmetic: no rank is in doubt, so the blocks are proved."""

from collections.abc import Iterator
from itertools import count
from random import Random
from typing import NamedTuple

import numpy as np

from jcf_reference.beyond.exact.matrices import (
    Integers,
    characteristic_polynomial,
    identity,
    krylov,
    null_space,
    polynomial_at,
    primitive,
    product,
)
from jcf_reference.beyond.exact.polynomials import (
    Polynomial,
    degree,
    divide,
    gcd,
    product_of,
    quotient,
    squarefree_factors,
)
from jcf_reference.beyond.exact.roots import estimate_roots, isolate
from jcf_reference.core.arrays import Partition


class Factor(NamedTuple):
    """A squarefree polynomial whose roots are eigenvalues, each with these blocks."""

    polynomial: Polynomial
    segre: Partition


def factors(A: Integers) -> list[Factor]:
    """Every eigenvalue, in exactly one factor. A rational one has a factor to itself."""
    parts = squarefree_factors(characteristic_polynomial(A))
    simple = [Factor(parts.pop(1), (1,))] if 1 in parts else []
    Y = deflate_simple_eigenvalues(A, parts) if simple else identity(len(A))
    multiple = blocks_of(list(minimal_polynomials(A, Y)))
    return [Factor(q, segre) for p, segre in simple + multiple for q in split_integer_roots(p)]


def deflate_simple_eigenvalues(A: Integers, multiple: dict[int, Polynomial]) -> Integers:
    """Rows that span the left invariant subspace of the multiple eigenvalues."""
    dimension = sum(m * degree(q) for m, q in multiple.items())
    if not dimension:
        return A[:0]
    N = polynomial_at(product_of((q, 1) for q in multiple.values()), A.T)
    while len(Y := null_space(N)) < dimension:
        N = product(N, N)
    return Y


def minimal_polynomials(A: Integers, Y: Integers) -> Iterator[Polynomial]:
    """p₁, p₂, … of Eq. (49), for the part of A that the rows of Y have not yet deflated."""
    vectors, most = random_vectors(len(A)), len(Y)
    while len(Y):
        K = product(Y, krylov(A, next(vectors), min(most, len(Y)) + 1).T)
        p = tuple(primitive(np.trim_zeros(null_space(K)[0][::-1], "f")))  # the first dependency
        if annihilates(p, A, Y):  # or the vector was not regular
            yield p
            Y = np.array([*map(primitive, product(null_space(K.T), Y))])
            most = degree(p)


def annihilates(p: Polynomial, A: Integers, Y: Integers) -> bool:
    """Whether Y p(A) = 0."""
    if degree(p) == len(Y):  # Cayley–Hamilton
        return True
    value = Y
    for c in p[1:]:
        value = product(value, A) + c * Y
    return not value.any()


def random_vectors(n: int) -> Iterator[Integers]:
    """The same integer vectors each time. They start small, and grow so that none fails forever."""
    rng = Random(0)
    for size in count(1):
        yield np.array(rng.choices(range(-size, size + 1), k=n), object)


def blocks_of(polynomials: list[Polynomial]) -> list[Factor]:
    """Group the roots by their multiplicities in p₁, p₂, …, which are their block sizes.

    The paper needs MultRoot here. With exact coefficients, greatest common divisors suffice.
    """
    groups = [Factor(q, (m,)) for p in polynomials[:1] for m, q in squarefree_factors(p).items()]
    for p in polynomials[1:]:
        for multiplicity, part in squarefree_factors(p).items():
            before, groups = groups, []
            for q, segre in before:
                common = gcd(q, part)
                groups += [Factor(common, (*segre, multiplicity)), Factor(divide(q, common), segre)]
            groups = [group for group in groups if degree(group.polynomial)]
    return groups


def split_integer_roots(p: Polynomial) -> Iterator[Polynomial]:
    """A factor for each root a, or pair a ± ib, with integers a and b. Then the rest of p."""
    roots = isolate(estimate_roots(p), 2)
    for a, b in (roots.nearest_integer(z) for z in roots.centres):
        q = (1, -2 * a, a * a + b * b) if b else (1, -a)
        if (rest := quotient(p, q)) is not None:
            yield q
            p = rest
    if degree(p):
        yield p

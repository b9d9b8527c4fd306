"""Eigenvalues and chains as `Algebraic` numbers, written as one would by hand."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate
from typing import Any

from jcf_reference.beyond.exact.algebraic import Algebraic, quadratic_root
from jcf_reference.beyond.exact.basis import Chain
from jcf_reference.beyond.exact.gaussian import Gaussian, ratio, real_and_imaginary
from jcf_reference.beyond.exact.matrices import identity, krylov
from jcf_reference.beyond.exact.modes import is_real, small_factors
from jcf_reference.beyond.exact.polynomials import Polynomial, degree, product_of
from jcf_reference.beyond.exact.roots import Discs
from jcf_reference.beyond.exact.spectrum import Root, Spectrum

PLAIN: Polynomial = (1, 0)  # with θ = 0, an `Algebraic` is a rational or Gaussian number


def own_factors(spectrum: Spectrum) -> list[tuple[Discs, int]]:
    """For each eigenvalue, the one of `small_factors` that has it, and its place there."""
    roots = [
        [(discs, i) for discs in small_factors(group.discs) for i in range(len(discs.centres))]
        for group in spectrum.groups
    ]

    def nearest(z: Root) -> tuple[Discs, int]:
        x, y = centre(spectrum.groups[z.group].discs, z.root)
        places = {root: centre(*root) for root in roots[z.group]}
        return min(places, key=lambda root: abs(places[root][0] - x) + abs(places[root][1] - y))

    return list(map(nearest, spectrum.eigenvalues))


def centre(discs: Discs, i: int) -> tuple[Fraction, Fraction]:
    """That of disc i."""
    x, y = discs.centres[i]
    return Fraction(x, 1 << discs.bits), Fraction(y, 1 << discs.bits)


def closed_root(spectrum: Spectrum, discs: Discs, i: int) -> Algebraic:
    """An eigenvalue of A as a plain number, or as a + bθ with θ = √D, or else as θ itself."""
    q = discs.polynomial
    if degree(q) == 1:
        return Algebraic((ratio(-q[1], spectrum.denominator),), PLAIN)
    if degree(q) > 2 or not is_real(q):
        return Algebraic((0, 1), spectrum.unscaled(q))
    upper = discs.centres[i][::-1] > discs.centres[1 - i][::-1]
    a, b, radicand, c = quadratic_root(q, spectrum.denominator, upper)
    if radicand == -1:
        return Algebraic((ratio(Gaussian(a, b), c),), PLAIN)
    return Algebraic((ratio(a, c), ratio(b, c)), (1, 0, -radicand))


def exact_chain(spectrum: Spectrum, z: Root, root: Algebraic, chain: Chain) -> Algebraic:
    """The formula of `basis`, at a root of the integer matrix. The vectors are rows."""
    if chain.imag is None:
        return Algebraic((chain.real,), root.q)
    k, n, q = len(chain.real), spectrum.M.order, spectrum.groups[z.group].discs.polynomial
    K = krylov(spectrum.M.matrix, chain.head, k * degree(q))
    K = K[:, :n] + K[:, n:] * Gaussian(0, 1) if spectrum.M.shift else K
    row, X = [root * 0 + c for c in product_of([(q, k)])], root * 0
    for j, unit in enumerate(identity(k)):
        row = list(accumulate(row[:-1], lambda a, c: a * root + c))
        x = sum(c * v for c, v in zip(reversed(row), K, strict=False))
        X += x * (unit[:, None] * spectrum.denominator**j)
    return X


def neat_chain(spectrum: Spectrum, z: Root, eigenvalue: Algebraic, chain: Chain) -> Algebraic:
    """The same with small integers. Dividing by an entry often removes an irrational factor."""
    X = exact_chain(spectrum, z, eigenvalue * spectrum.denominator, chain)
    if chain.imag is None:
        return X
    entries = [X[0, i] for i in range(spectrum.M.order) if is_radical(eigenvalue) and X[0, i]]
    return min([*((X * x.inverse()).cleared() for x in entries), X.cleared()], key=height)


def is_radical(x: Algebraic) -> bool:
    """Whether it is a plain number, or of the form a + b √D."""
    return x.q == PLAIN or (degree(x.q) == 2 and not x.q[1] and isinstance(x.q[2], int))


def height(X: Algebraic) -> Any:
    """The sum of the sizes of all the integers in it."""
    return sum(abs(x.real) + abs(x.imag) for C in X.coefficients for x in C.flat)


def null_vectors(N: Algebraic) -> Iterator[tuple[int, Algebraic]]:
    """By Gauss–Jordan elimination: each free unknown, with its solution of N x = 0."""
    one = identity(len(N.coefficients[0]))
    pivots: dict[int, int] = {}  # the column of each row's pivot
    for j, unit in enumerate(one):
        i = next((i for i in range(len(one)) if i not in pivots and N[i, j]), None)
        if i is None:
            yield j, (N[:, j] * -1).map(lambda C: C[[*pivots]] @ one[[*pivots.values()]]) + unit
        else:
            N, pivots[i] = N - (N[:, j] - one[i])[:, None] * (N[i] * N[i, j].inverse()), j


def gaussian_chains(spectrum: Spectrum, chains: list[list[Chain]]) -> list[list[Chain]]:
    """The chains with integer parts, for a real matrix whose eigenvalues have rational parts."""

    def in_integers(z: Root, chain: Chain) -> Chain:
        eigenvalue = closed_root(spectrum, spectrum.groups[z.group].discs, z.root)
        (X,) = neat_chain(spectrum, z, eigenvalue, chain).coefficients
        real, imag = real_and_imaginary(X)
        return Chain(real, imag if z.value.imag else None, 0, chain.head)

    pairs = zip(spectrum.eigenvalues, chains, strict=True)
    return [[in_integers(z, chain) for chain in own] for z, own in pairs]

"""The Jordan chains themselves.

If v heads a chain of length k for the factor q, then at a root θ of q the chain is
x_j = (qᵏ / (x − θ)ʲ)(A) v, for j = 1, …, k. So it is the Krylov matrix of v times the coefficients
that repeated division by x − θ leaves. They cancel heavily, so θ is refined until that is harmless.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from jcf_reference.beyond.exact.heads import all_heads
from jcf_reference.beyond.exact.kernels import ExactKernels
from jcf_reference.beyond.exact.matrices import Integers, primitive
from jcf_reference.beyond.exact.polynomials import Polynomial, degree, product_of
from jcf_reference.beyond.exact.roots import Discs, Point, isolate
from jcf_reference.beyond.exact.spectrum import Spectrum
from jcf_reference.core.arrays import Matrix

CORRECT_BITS = 64  # of the largest entry in each column, before it is rounded to 53
UNSCALED_BITS = 6  # a chain with entries up to 64 is as good as one of unit length, and neater


class Chain(NamedTuple):
    """One Jordan chain of A, in fixed point."""

    real: Integers
    """The vectors as rows, from the eigenvector on."""
    imag: Integers | None
    bits: int
    head: Integers
    """The v above, which gives the chain exactly."""

    def exponent(self) -> int:
        """The e for which the chain over 2ᵉ has vectors of about unit length."""
        sizes = [size.bit_length() - self.bits for size in largest(self.real, self.imag)]
        middle = (min(sizes) + max(sizes)) // 2
        return middle if abs(middle) > UNSCALED_BITS else 0

    def rounded(self) -> Matrix:
        """The chain over 2ᵉ in doubles, as columns."""
        shift = self.bits + self.exponent()
        X = in_doubles(self.real, shift)
        if self.imag is not None and self.imag.any():
            X = X + 1j * in_doubles(self.imag, shift)
        if abs(X).max(axis=1).min() < np.finfo(float).smallest_normal:
            raise OverflowError
        return X.T


def jordan_chains(kernels: ExactKernels, spectrum: Spectrum) -> list[list[Chain]]:
    """For each eigenvalue its chains, longest first."""
    M, groups = spectrum.M, spectrum.groups
    heads = all_heads(kernels, M.shifted(), [group.factor for group in groups])
    by_group = [
        [
            [integer_chain(stack, spectrum.denominator)]
            if degree(factor.polynomial) == 1
            else algebraic_chains(kernels, spectrum, discs, primitive(stack[-1]), len(stack))
            for stack in stacks
        ]
        for (factor, discs), stacks in zip(groups, heads, strict=True)
    ]
    return [[chains[z.root] for chains in by_group[z.group]] for z in spectrum.eigenvalues]


def integer_chain(stack: Integers, denominator: int) -> Chain:
    """The chain of a rational eigenvalue, free of a common factor."""
    vectors = primitive(for_the_rational_matrix(stack, denominator))
    return Chain(vectors, None, 0, vectors[-1])


def for_the_rational_matrix(vectors: Integers, denominator: int) -> Integers:
    """A chain of M / denominator, from one of M."""
    if denominator == 1:
        return vectors
    return vectors * np.array([[denominator**j] for j in range(vectors.shape[-2])], object)


def algebraic_chains(
    kernels: ExactKernels, spectrum: Spectrum, discs: Discs, v: Integers, k: int
) -> list[Chain]:
    """The chain that v generates at each root."""
    p = product_of([(discs.polynomial, k)])
    K = kernels.krylov(spectrum.M.matrix, v, degree(p))[::-1]
    accuracy = CORRECT_BITS + 3 * degree(p)  # a guess at the cancellation
    while True:
        discs = isolate(discs, accuracy)
        error = error_bound(p, k, discs, K)
        parts = times_krylov(kernels, spectrum, p, k, discs, K)
        if all(min(largest(*pair)) >= error << CORRECT_BITS for pair in parts):
            break
        accuracy *= 2
    parts = np.where(abs(parts) > error, parts, 0)  # so that zeros stay zeros
    parts = for_the_rational_matrix(parts, spectrum.denominator)
    return [Chain(real, imag, discs.bits, v) for real, imag in parts]


def times_krylov(
    kernels: ExactKernels, spectrum: Spectrum, p: Polynomial, k: int, discs: Discs, K: Integers
) -> Integers:
    """For each root, the real and the imaginary part of its chain: an array roots × 2 × k × n."""
    if spectrum.M.shift:  # the columns of K hold real and then imaginary parts
        X, n = combinations(kernels, p, k, discs.centres, discs.bits, K), spectrum.M.order
        return np.stack([X[:, 0, :, :n] - X[:, 1, :, n:], X[:, 1, :, :n] + X[:, 0, :, n:]], axis=1)
    upper = sorted({(x, abs(y)) for x, y in discs.centres})  # conjugate roots, conjugate chains
    X = combinations(kernels, p, k, upper, discs.bits, K)
    X = X[[upper.index((x, abs(y))) for x, y in discs.centres]]
    X[[y < 0 for _, y in discs.centres], 1] *= -1
    return X


def combinations(
    kernels: ExactKernels, p: Polynomial, k: int, roots: Sequence[Point], bits: int, K: Integers
) -> Integers:
    """The real and the imaginary parts of the `quotients` at each root, times K."""
    C = np.array([quotients(p, k, z, bits) for z in roots], object).transpose(0, 3, 1, 2)
    X, nonzero = np.zeros((*C.shape[:3], K.shape[1]), object), (C != 0).any(axis=3)
    X[nonzero] = kernels.product(C[nonzero], K)
    return X


def quotients(p: Polynomial, k: int, z: Point, bits: int) -> list[list[Point]]:
    """The coefficients of p / (x − z)ʲ for j = 1, …, k, each padded to the length of the first."""
    (x, y), rows = z, []
    row = [(c.real << bits, c.imag << bits) for c in p]
    for j in range(k):
        before, row, a, b = row[:-1], [], 0, 0
        for c, d in before:
            a, b = ((a * x - b * y) >> bits) + c, ((a * y + b * x) >> bits) + d
            row.append((a, b))
        rows.append([(0, 0)] * j + row)
    return rows


def error_bound(p: Polynomial, k: int, discs: Discs, K: Integers) -> int:
    """On any entry of a chain, in units of the last bit: the same steps, on upper bounds."""
    if not discs.radius:
        return 0
    modulus = (max(abs(x) + abs(y) for x, y in discs.centres) >> discs.bits) + 2
    bounds = quotients(tuple(abs(c.real) + abs(c.imag) for c in p), k, (modulus, 0), 0)
    sizes = abs(K).max(axis=1)
    worst = max(sum(c * size for (c, _), size in zip(row, sizes, strict=True)) for row in bounds)
    return 4 * len(p) ** 2 * (discs.radius + 2) * worst


def largest(real: Integers, imag: Integers | None) -> list[int]:
    """The largest part of an entry, in each row."""
    return list(abs(real if imag is None else np.hstack([real, imag])).max(axis=1))


def in_doubles(X: Integers, shift: int) -> Matrix:
    """X / 2^shift, correctly rounded."""
    return (X / (1 << shift) if shift >= 0 else X << -shift).astype(float)

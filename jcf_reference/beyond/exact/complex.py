"""A complex matrix, treated as a real one of twice the order.

B + iC acts on real and imaginary parts as [[B, −C], [C, B]] does. That matrix has the blocks of
B + iC and of its conjugate. A shift by a large multiple of i first moves every eigenvalue into the
upper half-plane, so that the two sets cannot meet.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from jcf_reference.beyond.exact.gaussian import Gaussian, ratio, ratios, real_and_imaginary
from jcf_reference.beyond.exact.matrices import Integers, identity
from jcf_reference.beyond.exact.polynomials import Polynomial, degree, product_of
from jcf_reference.beyond.exact.roots import Discs, isolate
from jcf_reference.core.series import taylor_coefficients


class Embedding(NamedTuple):
    """An integer matrix B + iC as a real one."""

    matrix: Integers
    """B itself if C is zero, and otherwise [[B, −C], [C, B]]."""
    shift: int
    """0 for a real matrix, and otherwise more than the modulus of any eigenvalue."""

    @classmethod
    def of(cls, B: Integers, C: Integers | None) -> "Embedding":
        """From the real and imaginary part."""
        if C is None:
            return cls(B, 0)
        return cls(np.block([[B, -C], [C, B]]), (abs(B) + abs(C)).sum(axis=1).max() + 1)

    @property
    def order(self) -> int:
        """The order of B."""
        return len(self.matrix) // 2 if self.shift else len(self.matrix)

    def entries(self) -> Integers:
        """B + iC, with a `Gaussian` for each entry that is not real."""
        n, M = self.order, self.matrix
        return ratios(M[:n, :n] + M[n:, :n] * Gaussian(0, 1), 1) if self.shift else M

    def shifted(self) -> Integers:
        """The real matrix that stands for B + iC + i·shift."""
        if not self.shift:
            return self.matrix
        return self.matrix + np.kron([[0, -1], [1, 0]], self.shift * identity(self.order))


def alike(matrices: Sequence[Integers]) -> list[Embedding]:
    """Embeddings with one shift, which is 0 only if all the matrices are real."""
    parts = [real_and_imaginary(M) for M in matrices]
    is_complex = any(C.any() for _, C in parts)
    own = [Embedding.of(B, C if is_complex else None) for B, C in parts]
    return [each._replace(shift=max(shift for _, shift in own)) for each in own]


def upper_roots(discs: Discs, shift: int) -> Discs:
    """The roots in the upper half-plane, shifted back, with their own monic polynomial.

    Its coefficients have integer parts. They are rounded from the product of the linear factors,
    and proved by multiplying out the real polynomial again.
    """
    q, accuracy = discs.polynomial, degree(discs.polynomial) * (shift.bit_length() + 2) // 2 + 8
    while True:
        discs = isolate(discs, accuracy)
        centres = tuple((x, y - (shift << discs.bits)) for x, y in discs.centres if y > 0)
        r = rounded_polynomial(discs._replace(centres=centres))
        upper = tuple(reversed(taylor_coefficients(r, Gaussian(0, -shift), len(r))))  # shifted up
        if product_of([(upper, 1), (tuple(c.conjugate() for c in upper), 1)]) == q:
            return Discs(r, centres, discs.bits)
        accuracy *= 2


def rounded_polynomial(discs: Discs) -> Polynomial:
    """The polynomial that has the centres as roots, with its coefficients rounded."""
    p, bits = [(1 << discs.bits, 0)], discs.bits
    for x, y in discs.centres:
        times = [((a * x - b * y) >> bits, (a * y + b * x) >> bits) for a, b in p]
        p = [(a - c, b - d) for (a, b), (c, d) in zip([*p, (0, 0)], [(0, 0), *times], strict=True)]
    return tuple(ratio(Gaussian(*discs.nearest_integer(c)), 1) for c in p)

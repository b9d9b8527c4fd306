"""The user's matrix, scaled so that no norm or product overflows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial

import numpy as np

from jcf_reference.core.arrays import Indices, Matrix, binary_exponent, ldexp, norm, plain
from jcf_reference.core.characteristics import Eigenvalue
from jcf_reference.core.forms.clusters import Clustering, cluster_eigenvalues
from jcf_reference.core.forms.schur import Schur, schur_form
from jcf_reference.core.kernels import Kernels

FAR = 64  # powers of two: beyond the norm of any scaled matrix, and well short of overflow
ROOM = 1000  # powers of two that doubles hold on either side of 1


@dataclass(frozen=True)
class Problem:
    """The given matrix is 2^exponent · D A D⁻¹, with D = diag(2^balance), short of underflow."""

    kernels: Kernels
    A: Matrix
    exponent: int
    balance: Indices
    exact: tuple[complex, ...] = ()
    """For a diagonal block of a larger matrix, the exact eigenvalues of that which it may have."""

    @classmethod
    def scaled(cls, kernels: Kernels, A: Matrix, *, exponent: int = 0) -> "Problem":
        """The problem of 2^exponent · A, with its largest entry brought near 1."""
        shift, balance = binary_exponent(A), np.zeros(len(A), dtype=np.intp)
        return cls(kernels, ldexp(A, -shift), exponent + shift, balance)

    @classmethod
    def balanced(
        cls, kernels: Kernels, A: Matrix, balance: Indices, *, keep_small: bool = False
    ) -> "Problem":
        """The same after balancing. To `keep_small` entries, the largest may stay far above 1."""
        shifts, moduli = balance - balance[:, None], np.maximum(abs(A.real), abs(A.imag))
        sizes = (np.frexp(moduli)[1] + shifts)[moduli > 0] if A.any() else np.zeros(1)
        exponent = int(sizes.max())
        if keep_small:
            exponent -= int(np.clip(np.ptp(sizes) - ROOM, 0, ROOM))
        return cls(kernels, ldexp(A, shifts - exponent), exponent, balance)

    @cached_property
    def schur(self) -> Schur:
        """The Schur form of A. Searches at several tolerances share it."""
        return schur_form(self.kernels, self.A)

    @cached_property
    def clustering(self) -> Callable[[float], Clustering]:
        """For an ε, the eigenvalues that a change of that norm can merge. Each is found once."""
        return cache(partial(cluster_eigenvalues, self.kernels, self.schur))

    def restore(self, M: Matrix) -> Matrix:
        """A matrix like A, in the user's units and coordinates."""
        with np.errstate(over="ignore"):
            return ldexp(M, self.exponent + self.balance[:, None] - self.balance)

    def unscale(self, values: Matrix) -> Matrix:
        """Eigenvalues, or entries of T, in the user's units."""
        if binary_exponent(values) + self.exponent > np.finfo(float).maxexp:
            raise OverflowError("the result exceeds the range of doubles: scale A down")
        return ldexp(values, self.exponent)

    def in_user_units(self, eigenvalue: complex) -> complex:
        """One eigenvalue for a diagnostic or the log, where it may be infinite."""
        with np.errstate(over="ignore"):
            return plain(ldexp(np.array([eigenvalue]), self.exponent)[0])

    def describe(self, structure: Sequence[Eigenvalue]) -> str:
        """The eigenvalues in the user's units, with their blocks, for the log."""
        shown = (Eigenvalue(self.in_user_units(value), weyr) for value, weyr in structure)
        return "; ".join(map(str, shown)) or "no multiple eigenvalue"

    def scale_estimate(self, estimate: complex) -> complex:
        """The user's estimate in the units of A, drawn into the disc that holds the spectrum."""
        z, radius = np.array([estimate]), norm(self.A)
        value = plain(ldexp(z, min(-self.exponent, FAR - binary_exponent(z)))[0])
        return plain(value if abs(value) <= radius else value * (radius / abs(value)))

"""Sums of terms tʲ e^(λt) C, or (k choose j) λ^(k−j) C, and their values in doubles."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from jcf_reference.core.arrays import EPS, Indices, Matrix, Vector

SPOILED = 1e-10  # a value that may have a larger relative error is computed in another way


class Mode(NamedTuple):
    """One term of `Modes`: tʲ e^(λt) C, or in discrete time (k choose j) λ^(k−j) C.

    Examples
    --------
    >>> import jcf_reference as jcf
    >>> jcf.exact_jordan_form([[2, 3], [0, 2]]).modes([1, 0], [0, 1]).terms
    (Mode(eigenvalue=2, degree=1, coefficient=3),)
    """

    eigenvalue: Any
    """λ."""
    degree: int
    """j, which is less than the size of the largest Jordan block of λ."""
    coefficient: Any
    """C: a number, a vector or a matrix."""


@dataclass(frozen=True)
class Terms:
    """Modes with coefficients of one shape, stacked."""

    eigenvalues: Vector
    degrees: Indices
    coefficients: Matrix
    discrete: bool
    radii: Vector | float = 0.0
    """How far each eigenvalue may be off, for `bounds`."""

    @classmethod
    def of(cls, modes: Iterable[Mode], shape: tuple[int, ...], discrete: bool) -> "Terms":
        """Those of the modes that do not vanish."""
        kept = [mode for mode in modes if np.any(mode.coefficient)]
        return cls(
            np.array([mode.eigenvalue for mode in kept]),
            np.array([mode.degree for mode in kept], dtype=np.intp),
            np.array([mode.coefficient for mode in kept]).reshape(len(kept), *shape),
            discrete,
        )

    def values(self, times: Vector) -> Matrix:
        """The sum at each time."""
        return np.tensordot(self._functions(times[:, None], self.eigenvalues), self.coefficients, 1)

    def bounds(self, times: Vector) -> Matrix:
        """The same without signs, for coefficients that bound errors."""
        t, z = times[:, None], self.eigenvalues
        worst = abs(z) + self.radii if self.discrete else z + self.radii * np.sign(t.conj())
        return np.tensordot(abs(self._functions(t, worst)), self.coefficients, 1)

    def _functions(self, t: Matrix, z: Matrix) -> Matrix:
        """What multiplies each coefficient, for a column of times."""
        j = self.degrees
        if not self.discrete:
            return t**j * np.exp(z * t)
        steps = np.arange(j.max(initial=0))
        binomials = np.hstack([np.ones_like(t), (t - steps) / (steps + 1)]).cumprod(axis=1)[:, j]
        return np.where(binomials == 0, 0, binomials * z ** (t - j))


def evaluation_errors(mode: Mode) -> list[Mode]:
    """Bounds on what rounding C and λ does to a term. Its derivative in λ is one degree higher."""
    z, j, C = mode
    error = 2 * EPS * (j + 1) * abs(C)
    with np.errstate(over="ignore"):  # an infinite bound is still one
        return [Mode(z, j, error), Mode(z, j + 1, abs(z) * error)]


def is_spoiled(sizes: Matrix, bounds: Matrix) -> Matrix:
    """For values of these sizes, whether its terms have cancelled too far, or overflowed."""
    return ~(bounds <= SPOILED * sizes) | ~np.isfinite(sizes)

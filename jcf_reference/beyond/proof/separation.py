"""The radius within which each part keeps an invariant subspace and eigenvalues of its own.

With the bases of all parts side by side as X, the rows of X⁻¹ for part h have the norm p_h. A
change E then couples any part to part h by at most p_h (‖E‖_F + η), where η bounds the residuals.
"""

import math
from itertools import permutations
from typing import NamedTuple

import numpy as np

from jcf_reference.beyond.proof.part import (
    LARGEST_KRONECKER,
    Part,
    sure_singular_values,
    sylvester_map,
)
from jcf_reference.core.arrays import EPS, Matrix, Vector, norm

FEW = 4  # defective eigenvalues, between which an SVD sharpens the series
UNDERFLOW = 2.0**-510  # the square of a smaller entry is lost from a norm


class Separation(NamedTuple):
    """How the parts are coupled."""

    projectors: Vector
    """For each part, p."""
    inverses: Matrix
    """At g, h, a bound on the norm of the inverse of Z ↦ D_h Z − Z D_g: 1 / sep."""
    residual: float
    """η."""

    @classmethod
    def of(cls, A: Matrix, parts: list[Part]) -> "Separation":
        """Measure it, with an allowance for the rounding of each product."""
        X, n = np.hstack([part.X for part in parts]), len(A)
        starts = np.cumsum([0, *(len(part.D) for part in parts[:-1])])

        def by_parts(M: Matrix) -> Vector:
            return np.sqrt(np.add.reduceat(np.linalg.norm(M, axis=1) ** 2, starts))

        D = np.zeros((n, n), np.result_type(*{part.D.dtype for part in parts}))
        for p, part in zip(starts.tolist(), parts, strict=True):
            D[p : p + len(part.D), p : p + len(part.D)] = part.D
        residuals = by_parts(parts[0].kernels.extended_residual(A, X, D).T)
        residuals += (1 + n * n / 2**15) * EPS * norm(A) * by_parts(X.T)
        Y = np.linalg.inv(X)
        defects = by_parts(np.eye(n) - Y @ X) + (n + 2) * EPS * norm(X) * by_parts(Y)
        inverse = norm(Y) / (1 - norm(defects)) if norm(defects) < 1 else np.inf
        projectors = by_parts(Y)
        for g, (p, part) in enumerate(zip(starts.tolist(), parts, strict=True)):
            if len(part.D) > 1 and np.isfinite(inverse):
                projectors[g] = np.linalg.norm(Y[p : p + len(part.D)], 2)
        return cls(projectors + defects * inverse, inverse_separations(parts), residuals.max())

    def radii(self, inside: Vector | float = np.inf) -> Vector:
        """For each part, the ‖E‖_F + η below which it stays apart, and its block within `inside`.

        At e, where it stays apart up to r, that block moves by p e (1 + e / r) at most.
        """
        p = self.projectors
        rate = 2 * self.inverses @ p + 3 * p * self.inverses.max(axis=1)  # 1 / r
        half = p / (2 * inside)
        return 1 / np.maximum(rate, half + np.sqrt(half * half + 2 * half * rate))


@np.errstate(all="ignore")
def inverse_separations(parts: list[Part]) -> Matrix:
    """Between single eigenvalues by the Neumann series, which ends, and for the others by SVDs."""
    single = np.array([len(part.structure) == 1 for part in parts])
    profiles = [
        power_norms(part.D) if one else [1.0] for part, one in zip(parts, single, strict=True)
    ]
    norms = np.zeros((len(parts), 2 * max(map(len, profiles)) - 1))
    for row, profile in zip(norms, profiles, strict=True):
        row[: len(profile)] = profile
    z = np.array([part.structure[0].value for part in parts])
    gaps, inverses = abs(z[:, None] - z), np.zeros((len(z), len(z)))
    for s in reversed(range(norms.shape[1])):
        binomials = np.array([math.comb(s, a) for a in range(s + 1)], dtype=float)
        inverses = (inverses + norms[:, : s + 1] * binomials @ norms[:, s::-1].T) / gaps
    scalar = np.array([part.is_semisimple for part in parts])
    for g in np.flatnonzero(~single).tolist():
        shifted = parts[g].D - z[scalar, None, None] * np.eye(len(parts[g].D))
        inverses[g, scalar] = inverses[scalar, g] = 1 / sure_singular_values(shifted)[:, -1]
        for h in (h for h in np.flatnonzero(~scalar).tolist() if h != g):
            inverses[g, h] = inverse_separation(parts[h].D, parts[g].D)
            inverses[h, g] = inverse_separation(parts[g].D, parts[h].D)
    defective = np.flatnonzero(single & ~scalar).tolist()
    for g, h in permutations(defective if len(defective) <= FEW else (), 2):
        inverses[g, h] = np.fmin(inverses[g, h], inverse_separation(parts[h].D, parts[g].D))
    np.fill_diagonal(inverses, 0)
    return inverses


def power_norms(D: Matrix) -> list[float]:
    """Bounds on ‖Sᵃ‖₂ for the nilpotent part S of D, as far as they are not 0."""
    if len(D) == 1:
        return [1.0]
    power = S = np.triu(D, 1)
    norms, unsigned, paths = [1.0], abs(S), 1.0 * (S != 0)
    while paths.any():
        rounding = len(norms) * (len(D) + 2) * EPS * norm(unsigned)
        norms.append(norm(power) + rounding + len(D) * UNDERFLOW)
        power, unsigned, paths = power @ S, unsigned @ abs(S), np.sign(paths @ (S != 0))
    return norms


def inverse_separation(A: Matrix, B: Matrix) -> float:
    """A bound on the norm of the inverse of Z ↦ A Z − Z B, if that map is small enough to form."""
    if len(A) * len(B) > LARGEST_KRONECKER**2:
        return np.inf
    return float(1 / sure_singular_values(sylvester_map(A, B))[-1])

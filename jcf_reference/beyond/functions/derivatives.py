"""The user's function f(z, k) on the spectrum."""

import math
from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from jcf_reference.beyond.conditioning.subspaces import Subspaces
from jcf_reference.core.arrays import EPS, Matrix, Partition, Vector, adjoint, ldexp

SYMMETRIC = 100 * EPS  # f(z̄) and the conjugate of f(z) may differ by the rounding of a formula

Function: TypeAlias = Callable[[complex, int], complex]
"""f(z, k) is the k-th derivative at z."""


def derivatives(f: Function, form: Subspaces, segres: Sequence[Partition]) -> list[Vector]:
    """For each eigenvalue f, f′, …, as far as its index."""
    points = map(complex, ldexp(form.eigenvalues, form.exponent))
    return [
        np.array([f(z, k) for k in range(segre[0])])
        for z, segre in zip(points, segres, strict=True)
    ]


def remainder(f: Function, form: Subspaces, E: Matrix, own: list[Vector], F: Matrix) -> float:
    """How far f is from its Taylor polynomials, where T + E has split the multiple eigenvalues.

    The derivatives in F = f(D) err by about the same share as f does, unless f vanishes there.
    """
    worst, right, left = 0.0, adjoint(form.U) @ form.bases[0], form.bases[1] @ form.U
    for i, (z, run) in enumerate(zip(form.eigenvalues, form.columns, strict=True)):
        if run.stop - run.start == 1:
            continue
        S = form.nilpotent(i) + left[run] @ E @ right[:, run]
        if not np.isfinite(S).all():
            return math.inf
        steps = np.linalg.eigvals(S)
        if not z.imag:  # stay on the upper side of a branch cut
            steps = steps.real + 1j * abs(steps.imag)
        centre, *moves = ldexp(np.array([z, *steps], complex), form.exponent).tolist()
        for h in set(moves) - {0}:
            h = (centre + h) - centre
            terms = own[i] * np.cumprod([1, *(h / np.arange(1, len(own[i])))])
            size = abs(terms).sum() or 1
            gain = abs(F[run, run]).max() / size * (abs(terms[0]) / size)
            worst = max(worst, abs(f(centre + h, 0) - terms.sum()) * max(1, gain))
    return float(worst)


def is_symmetric(eigenvalues: Vector, derivatives: list[Vector]) -> bool:
    """Whether f and its derivatives take conjugate values at conjugate eigenvalues."""
    at = dict(zip(map(complex, eigenvalues), derivatives, strict=True))
    size = max((abs(values).max() for values in derivatives), default=0)
    return all(
        z.conjugate() in at and abs(values - at[z.conjugate()].conj()).max() <= SYMMETRIC * size
        for z, values in at.items()
    )

"""Polynomials with the eigenvalues as their roots."""

from collections.abc import Sequence

import numpy as np

from jcf_reference.arrays import Indices, Vector
from jcf_reference.functions.scaled import finite


def polynomial(roots: Vector, multiplicities: Sequence[int], real: bool) -> Vector:
    """The coefficients of Π (t − z)^m, highest degree first."""
    counts = np.array(multiplicities, dtype=np.intp)
    p = np.ones(1)
    with np.errstate(all="ignore"):
        roots, counts = roots[counts > 0], counts[counts > 0]
        order = leja_order(roots)
        for taken in range(counts.max(initial=0)):
            for z in roots[order[counts[order] > taken]]:
                p = np.convolve(p, [1, -z])
    return finite(p.real + 0.0 if real else p, "a coefficient of the polynomial")


def leja_order(z: Vector) -> Indices:
    """Each point in turn is farthest, by the product of its distances, from those before it.

    In ascending order the partial products have huge coefficients, which then cancel: the
    100th roots of unity would give no correct digit of t¹⁰⁰ − 1.
    """
    order: list[int] = []
    free, score = np.arange(len(z)), np.zeros(len(z))
    while len(free):
        best = score.argmax() if order else abs(z).argmax()
        order.append(free[best])
        free, score = np.delete(free, best), np.delete(score, best)
        score += np.log(abs(z[free] - z[order[-1]]))
    return np.array(order, dtype=np.intp)

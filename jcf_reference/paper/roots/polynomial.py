"""Arithmetic on the coefficients and the roots of polynomials."""

from collections.abc import Sequence

import numpy as np

from jcf_reference.core.arrays import Indices, Matrix, Vector


def convolution_matrix(f: Vector, columns: int) -> Matrix:
    """C_k(f), whose product with the coefficients of g gives those of f·g."""
    C = np.zeros((len(f) + columns - 1, columns), f.dtype)
    j = np.arange(columns)
    C[np.arange(len(f))[:, None] + j, j] = f[:, None]
    return C


def monic_derivative(f: Vector) -> Vector:
    """f′/n, which is monic if f is."""
    n = len(f) - 1
    return f[:-1] * (np.arange(n, 0, -1) / n)


def weights(a: Vector) -> Vector:
    """Weights that make the error of a large coefficient relative, and of a small one absolute."""
    return 1 / np.maximum(1, abs(a))  # Eq. (M12)


def from_roots(roots: Vector, multiplicities: Sequence[int]) -> Vector:
    """The coefficients of Π (t − z)^m. A multiplicity may be zero."""
    counts, p = np.array(multiplicities, dtype=np.intp), np.ones(1)
    roots, counts = roots[counts > 0], counts[counts > 0]
    order = leja_order(roots)
    for taken in range(counts.max(initial=0)):
        for z in roots[order[counts[order] > taken]]:
            p = np.convolve(p, [1, -z])
    return p


def leja_order(z: Vector) -> Indices:
    """Each point in turn is farthest, by the product of its distances, from those before it.

    In ascending order the partial products have huge coefficients, which then cancel: the
    100th roots of unity would give no correct digit of t¹⁰⁰ − 1.
    """
    order, score = [int(abs(z).argmax())] if len(z) else [], np.zeros(len(z))
    for _ in z[1:]:
        score += np.log(np.maximum(abs(z - z[order[-1]]), np.finfo(float).tiny))
        score[order] = -np.inf
        order.append(int(score.argmax()))
    return np.array(order, dtype=np.intp)


def conjugates(roots: Vector) -> Indices:
    """For each root of a real polynomial, the index of its conjugate."""
    return match(roots.conj(), roots)


def match(roots: Vector, among: Vector, radius: float = np.inf) -> Indices:
    """For each root, the index of a partner of its own within the radius, or −1.

    The nearest pairs are made first.
    """
    distance = abs(roots[:, None] - among)
    partners = np.full(len(roots), -1)
    for _ in range(min(distance.shape)):
        i, j = divmod(int(distance.argmin()), len(among))
        if distance[i, j] > radius:
            break
        partners[i] = j
        distance[i] = distance[:, j] = np.inf
    return partners

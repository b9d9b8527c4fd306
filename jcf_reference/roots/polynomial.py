"""Products of polynomials as matrices, the weights of coefficients, and matching roots."""

import numpy as np

from jcf_reference.arrays import Indices, Matrix, Vector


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


def conjugates(roots: Vector) -> Indices:
    """For each root of a real polynomial, the index of its conjugate."""
    return match(roots.conj(), roots)


def match(roots: Vector, among: Vector) -> Indices:
    """For each root, the index of one of its own in a set at least as large. Nearest go first."""
    distance = abs(roots[:, None] - among)
    chosen = np.zeros(len(roots), dtype=np.intp)
    for _ in roots:
        i, j = divmod(int(distance.argmin()), len(among))
        chosen[i] = j
        distance[i] = distance[:, j] = np.inf
    return chosen

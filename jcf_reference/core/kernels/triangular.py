"""Triangular systems that may be singular: back substitution, inverse iteration, eigenvectors."""

import numpy as np

from jcf_reference.core.arrays import Matrix, Vector, adjoint, norm
from jcf_reference.core.kernels.blocks import pivot_floor, triangularize

HUGE = 1e100  # rescale a solution beyond this size, long before its square overflows


def back_substitute(R: Matrix, tail: Vector) -> Vector:
    """The x that ends in `tail` and makes the other rows of R x vanish.

    If R is the triangular factor of [J, f] and the tail is [1], then x = [−J⁺ f; 1].
    An unknown whose pivot is zero stays zero.
    """
    free = len(R) - len(tail)
    x = np.concatenate([np.zeros(free, R.dtype), tail])
    for i in reversed(range(free)):
        if R[i, i] != 0:
            x[i] = -(R[i, i + 1 :] @ x[i + 1 :]) / R[i, i]
    return x


def solve_triangular(R: Matrix, B: Matrix) -> Matrix:
    """R⁻¹ B for a nonsingular upper triangular R."""
    X = B.astype(np.result_type(R, B))
    for i in reversed(range(len(R))):
        X[i] = (X[i] - R[i, i + 1 :] @ X[i + 1 :]) / R[i, i]
    return X


def inverse_iteration(R: Matrix, z: Vector, steps: int, shift: complex) -> tuple[float, Vector]:
    """An upper bound that tends to σ_min(R − shift·I), and its singular vector, from a start z."""
    R = R - shift * np.eye(len(R))
    floor = pivot_floor(R)
    for _ in range(steps):
        x = direction(adjoint(R)[::-1, ::-1], z[::-1], floor)[::-1]  # Eq. (47): Rᴴ x = z
        z = direction(R, x, floor)  # Eq. (47): R y = x, z = y/‖y‖
    return norm(R @ z), z


def eigenvectors(T: Matrix, start: int, graded: bool) -> Matrix:
    """The unit eigenvectors of a Schur form T from a place on. Each is zero below its own block.

    For a 2×2 block, its columns hold the real and imaginary part of the vector of the upper λ.
    If T is `graded`, its tiny pivots are accurate, and are not raised to a rounding error.
    """
    if len(first := T.diagonal(-1).nonzero()[0]):
        G, C = triangularize(np.eye(len(T)), T)
        X = G @ eigenvectors(C, 0, graded)
        X = X * np.exp(-1j * np.angle(X.diagonal()))  # which makes real those of a real λ
        X[:, first + 1] = X[:, first].imag
        return X.real[:, start:]
    V = np.eye(len(T), dtype=T.dtype)
    floor = np.finfo(float).tiny if graded else pivot_floor(T)
    for i in reversed(range(len(T) - 1)):  # row i of every later eigenvector at once
        later = slice(i + 1, None)
        pivots = T.diagonal()[later] - T[i, i]
        V[i, later] = T[i, later] @ V[later, later] / np.where(abs(pivots) < floor, floor, pivots)
        V[:, abs(V[i]) > HUGE] /= HUGE
    return (V / np.linalg.norm(V, axis=0))[:, start:]


def direction(R: Matrix, b: Vector, floor: float) -> Vector:
    """The unit vector along R⁻¹ b, without overflow."""
    x = b.astype(np.result_type(R, b))
    for i in reversed(range(len(R))):
        x[i] = (x[i] - R[i, i + 1 :] @ x[i + 1 :]) / (R[i, i] if abs(R[i, i]) >= floor else floor)
        if abs(x[i]) > HUGE:
            x /= HUGE
    return x / norm(x)

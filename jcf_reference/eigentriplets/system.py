"""§3: the overdetermined system whose least-squares solution is a staircase eigentriplet.

The triplet (λ, Y, S) is held as Y and T = λI + S. We take b_j = c_j throughout, which is
what the paper does from its second round on. Then (22) and the equations of Φ (20) become
one rule: column j of Cᴴ Y is e_j, down to the end of the stair of j.

Beyond the paper, T may hold the staircases of several eigenvalues, as in (14).
"""

from typing import NamedTuple

import numpy as np

from jcf_reference.arrays import Indices, Mask, Matrix, Vector, adjoint, norm
from jcf_reference.kernels import Kernels
from jcf_reference.structure.characteristics import Structure, staircase_part, stairs


class Triplet(NamedTuple):
    """A Y ≈ Y T, where T is a staircase with the given eigenvalues and stairs."""

    structure: Structure
    Y: Matrix
    T: Matrix


def unitary_triplet(kernels: Kernels, A: Matrix, structure: Structure, Y: Matrix) -> Triplet:
    """The triplet of least residual on the orthonormalized columns of Y."""
    U, _ = kernels.qr(Y, False)
    return Triplet(structure, U, staircase_part(adjoint(U) @ A @ U, structure))  # Eq. (1)


def backward_error(A: Matrix, U: Matrix, T: Matrix, size: float | None = None) -> float:
    """Distance from A to a matrix that has this unitary triplet, relative to ‖A‖ or to `size`."""
    return norm(A @ U - U @ T) / (size or norm(A) or 1)  # Eq. (40)


def nearest_matrix(A: Matrix, U: Matrix, T: Matrix) -> Matrix:
    """The matrix Â, nearest to A, that has this unitary triplet exactly."""
    return A - (A @ U - U @ T) @ adjoint(U)  # Eq. (41)


def layout(n: int, structure: Structure) -> Indices:
    """For each column: the range of its equations, that of its unknowns, and its eigenvalue.

    A column in the stair p ≤ j < q has n + q equations: n of A Y = Y T, then j + 1 of (22),
    and q − j − 1 for Φ. It has n + p unknowns: y_j, and the top of column j of S.
    """
    owners = [e for e, (_, weyr) in enumerate(structure) for _ in weyr]
    steps = stairs(width for _, weyr in structure for width in weyr)
    rows = [
        (0, n + q, 0, n + p, e)  # Eq. (20): Φ reaches to the end of the stair
        for (p, q), e in zip(steps, owners, strict=True)
        for _ in range(p, q)
    ]
    return np.array(rows, dtype=np.intp).reshape(-1, 5)


def jacobian_shape(n: int, structure: Structure) -> tuple[int, int]:
    """The numbers of equations and of unknowns. They differ by the codimension."""
    columns = layout(n, structure)
    return int(columns[:, 1].sum()), int(columns[:, 3].sum()) + len(structure)  # Eq. (24)


def equations(kernels: Kernels, A: Matrix, C: Matrix, Y: Matrix, T: Matrix) -> Matrix:
    """The left sides of the system, a column for each column of Y. `layout` says which count.

    Beyond the paper, A Y − Y T carries extra bits, or its rounding would limit λ's accuracy.
    """
    normalization = adjoint(C) @ Y - np.eye(len(T))  # Eq. (22)
    return np.vstack([kernels.extended_residual(A, Y, T), normalization])  # Eq. (23)


def linearization(kernels: Kernels, A: Matrix, C: Matrix, triplet: Triplet, F: Matrix) -> Matrix:
    """The matrix [J, f]: the Jacobian at the triplet, and beside it the left sides F.

    The unknowns are (y_m, s_m), …, (y₁, s₁), λ. In that order J is block upper triangular.
    It maps σ and the stacked changes X = [Z; G] of Y and S to P X − B X T − σ [Y; 0].
    """
    structure, Y, T = triplet
    n, m = Y.shape
    P = np.zeros((n + m, n + m), np.result_type(A, C, Y))
    P[:n, :n], P[:n, n:], P[n:, :n] = A, -Y, adjoint(C)  # Eq. (34), Eq. (35), Eq. (36)
    B = np.diag(1.0 * (np.arange(n + m) < n))
    return kernels.jacobian(P, B, T, -P[:, n:], F, layout(n, structure))  # Eq. (25)


def free_entries(n: int, structure: Structure) -> Mask:
    """Which entries of [Y; S] are unknown, with a row for each column from the last."""
    widths = layout(n, structure)[::-1, 3]
    return np.arange(n + len(widths)) < widths[:, None]


def pack(sigma: Vector, change: Matrix, structure: Structure) -> Vector:
    """The vector of unknowns for the changes σ of the eigenvalues and [Z; G] of [Y; S]."""
    free = free_entries(len(change) - change.shape[1], structure)
    return np.concatenate([change.T[::-1][free], sigma])  # Eq. (26)


def unpack(x: Vector, n: int, structure: Structure) -> tuple[Vector, Matrix]:
    """The inverse of `pack`."""
    free = free_entries(n, structure)
    columns = np.zeros(free.shape, x.dtype)
    columns[free] = x[: -len(structure)]
    return x[-len(structure) :], columns[::-1].T

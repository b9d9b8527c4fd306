"""Givens rotations, and QR updating and downdating by sweeps of them (§5)."""

import math

import numpy as np

from jcf_reference.core.arrays import Matrix, Vector, adjoint
from jcf_reference.core.kernels.dense import triangular_factor


def rotation(f: complex, g: complex) -> Matrix:
    """The unitary G for which G [f; g] = [r; 0]."""
    r = math.hypot(abs(f), abs(g))
    if r == 0:
        return np.eye(2)
    c, s = f / r, g / r
    return np.array([[c.conjugate(), s.conjugate()], [-s, c]])


def rotate(G: Matrix, Q: Matrix, R: Matrix, i: int, k: int) -> None:
    """Apply G to rows i and k of R and undo it in Q, so that the product Q R stays."""
    R[[i, k]] = G @ R[[i, k]]
    Q[:, [i, k]] = Q[:, [i, k]] @ adjoint(G)


def qr_insert_row(Q: Matrix, R: Matrix, row: Vector, k: int) -> tuple[Matrix, Matrix]:
    """The full QR factors of Q R with a new row k."""
    m, n = R.shape
    dtype = np.result_type(Q, R, row)
    R = np.vstack([R, row], dtype=dtype)
    Q = np.insert(np.pad(Q.astype(dtype), ((0, 0), (0, 1))), k, 0, axis=0)
    Q[k, m] = 1
    for j in range(min(m, n)):
        rotate(rotation(R[j, j], R[m, j]), Q, R, j, m)
    return Q, np.triu(R)


def qr_delete_row(Q: Matrix, R: Matrix, k: int) -> tuple[Matrix, Matrix]:
    """The full QR factors of Q R without its row k."""
    dtype = np.result_type(Q, R)
    Q, R = Q.astype(dtype), R.astype(dtype)
    for j in reversed(range(1, len(Q))):  # turn row k of Q into the first unit vector
        rotate(rotation(Q[k, j - 1].conjugate(), Q[k, j].conjugate()), Q, R, j - 1, j)
    return np.delete(Q, k, axis=0)[:, 1:], R[1:]


def qr_append_column(Q: Matrix, R: Matrix, column: Vector) -> tuple[Matrix, Matrix]:
    """The full QR factors of Q R with a new last column."""
    m, n = R.shape
    R = np.column_stack([R, adjoint(Q) @ column])
    Q = Q.astype(R.dtype)
    for i in reversed(range(n + 1, m)):
        rotate(rotation(R[i - 1, n], R[i, n]), Q, R, i - 1, i)
    return Q, np.triu(R)


def qr_append_rows(R: Matrix, rows: Matrix) -> Matrix:
    """The square triangular factor of [R; rows]: a QR update that does not form Q."""
    return triangular_factor(np.vstack([R, rows]))

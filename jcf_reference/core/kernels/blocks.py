"""The diagonal blocks of a Schur form: splitting them, swapping them, and Sylvester equations."""

from itertools import pairwise

import numpy as np

from jcf_reference.core.arrays import EPS, Mask, Matrix, adjoint, is_real, norm
from jcf_reference.core.errors import ConvergenceError
from jcf_reference.core.kernels.givens import rotation

TINY = 1e-100  # the least pivot of a zero matrix

SWAP_ERROR = 20 * EPS  # a swap that leaves more than this below the diagonal was not stable


def diagonal_blocks(T: Matrix) -> list[tuple[int, int]]:
    """The columns p ≤ i < q of each 1×1 or 2×2 block."""
    starts = [i for i in range(len(T)) if i == 0 or T[i, i - 1] == 0]
    return list(pairwise([*starts, len(T)]))


def transform(Z: Matrix, T: Matrix, first: int, Q: Matrix) -> None:
    """Transform A = Z T Zᴴ by a small unitary Q that acts from column `first` on."""
    span = slice(first, first + len(Q))
    T[span] = adjoint(Q) @ T[span]
    T[:, span] = T[:, span] @ Q
    Z[:, span] = Z[:, span] @ Q


def split_block(Z: Matrix, T: Matrix, i: int) -> None:
    """Make the 2×2 block at i triangular, unless T is real and its eigenvalues are not."""
    (a, b), (c, d) = T[i : i + 2, i : i + 2]
    half = (a - d) / 2
    discriminant = half * half + b * c
    if c == 0 or (is_real(T) and discriminant < 0):
        return
    root = np.sqrt(discriminant)
    if discriminant.imag == 0 and discriminant.real < 0:
        root = 1j * abs(root)  # the eigenvalue above the real axis comes first
    # The longer row of the singular matrix block − λI gives the accurate eigenvector.
    x = max((b, root - half), (root + half, c), key=lambda x: abs(x[0]) + abs(x[1]))
    transform(Z, T, i, adjoint(rotation(*x)))
    T[i : i + 2, i : i + 2] = [[d + half + root, T[i, i + 1]], [0, d + half - root]]


def triangularize(Z: Matrix, T: Matrix) -> tuple[Matrix, Matrix]:
    """Turn a real Schur form into a triangular one, with each pair λ, λ̄ exact and adjacent."""
    pairs = np.flatnonzero(T.diagonal(-1)).tolist()
    if len(pairs):
        Z, T = Z.astype(complex), T.astype(complex)
    for i in pairs:
        split_block(Z, T, i)
    return Z, T


def reorder(Z: Matrix, T: Matrix, selected: Mask) -> tuple[Matrix, Matrix]:
    """Swap the selected eigenvalues to the top of a Schur form, and keep their order."""
    dtype = np.result_type(Z, T)
    Z, T = Z.astype(dtype), T.astype(dtype)
    top = 0
    for p, q in diagonal_blocks(T):
        if selected[p]:
            for above, end in reversed(diagonal_blocks(T[top:p, top:p])):
                swap(Z, T, top + above, end - above, q - p)
            top += q - p
    for i in np.flatnonzero(T.diagonal(-1)).tolist():  # rounding may have made a pair real
        split_block(Z, T, i)
    return Z, T


def swap(Z: Matrix, T: Matrix, i: int, upper: int, lower: int) -> None:
    """Exchange two adjacent blocks of the given orders, as Bai and Demmel do."""
    block = T[i : i + upper + lower, i : i + upper + lower]
    X = sylvester(block[:upper, :upper], block[upper:, upper:], block[:upper, upper:])
    subspace = np.vstack([-X, np.eye(lower)])  # invariant, and belongs to the lower block
    first, last = block[0, 0], block[-1, -1]
    transform(Z, T, i, np.linalg.qr(subspace, mode="complete").Q)
    if norm(block[lower:, :lower]) > SWAP_ERROR * norm(block):
        raise ConvergenceError("two eigenvalues are too close to be swapped: raise tol")
    block[lower:, :lower] = 0
    if lower == 1:  # an eigenvalue that stands alone on the diagonal stays exactly as it was
        block[0, 0] = last
    if upper == 1:
        block[-1, -1] = first


def pivot_floor(R: Matrix) -> float:
    """The size of a rounding error in R. Raising a pivot to it is backward stable."""
    return max(EPS * np.abs(R).max(initial=0.0), TINY)


def sylvester(A: Matrix, B: Matrix, C: Matrix) -> Matrix:
    """The X in A X − X B = C, for A and B in Schur form (Bartels and Stewart)."""
    real = is_real(A) and is_real(B) and is_real(C)
    left, A = triangularize(np.eye(len(A)), A)
    right, B = triangularize(np.eye(len(B)), B)
    X = (adjoint(left) @ C @ right).astype(np.result_type(A, B, C))
    floor = max(pivot_floor(A), pivot_floor(B))
    for j in range(len(B)):
        X[:, j] += X[:, :j] @ B[:j, j]
        for i in reversed(range(len(A))):
            pivot = A[i, i] - B[j, j]
            X[i, j] -= A[i, i + 1 :] @ X[i + 1 :, j]
            X[i, j] /= pivot if abs(pivot) >= floor else floor
    X = left @ X @ adjoint(right)
    return X.real if real else X

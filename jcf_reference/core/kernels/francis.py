"""The Hessenberg reduction (§6.3) and the Schur form by Francis QR (§7.1, step 1)."""

import numpy as np

from jcf_reference.core.arrays import EPS, Matrix, Vector, is_real, norm
from jcf_reference.core.errors import ConvergenceError
from jcf_reference.core.kernels.blocks import split_block

SWEEPS_PER_EIGENVALUE = 300  # LAPACK's limit for small matrices; about two are typical
STALL = 10  # after this many sweeps without a deflation, try other shifts


def reflect(x: Vector, Q: Matrix, H: Matrix, first: int) -> None:
    """Transform A = Q H Qᴴ by the Householder reflection that maps x onto e_first."""
    if not x[1:].any():
        return
    w = x / np.abs(x).max()
    w[0] += norm(w) * (w[0] / abs(w[0]) if w[0] else 1)
    v = 2 * w.conj() / np.vdot(w, w).real  # the reflection is I − w vᵀ
    span = slice(first, first + len(x))
    H[span] -= np.outer(w, v @ H[span])
    H[:, span] -= np.outer(H[:, span] @ w, v)
    Q[:, span] -= np.outer(Q[:, span] @ w, v)


def hessenberg(A: Matrix, v: Vector) -> tuple[Matrix, Matrix]:
    """Q and H in A = Q H Qᴴ, with H upper Hessenberg and q₁ parallel to v."""
    H = A.astype(np.result_type(A, v))
    Q = np.eye(len(A), dtype=H.dtype)
    reflect(v, Q, H, 0)  # Eq. (54)
    for j in range(len(A) - 2):
        reflect(H[j + 1 :, j], Q, H, j + 1)
    return Q, np.triu(H, -1)  # Eq. (52)


def schur(A: Matrix) -> tuple[Matrix, Matrix]:
    """Z and T in A = Z T Zᴴ. For real A both are real, and T has a 2×2 block for each pair."""
    Z, T = hessenberg(A, np.eye(1, len(A)).ravel())
    negligible = EPS * np.abs(T).max(initial=0.0)
    end, sweeps = len(T), 0
    while end > 1:
        start = end - 1  # T[start:end, start:end] is the last unreduced block
        while start > 0 and abs(T[start, start - 1]) > negligible:
            start -= 1
        T[start:end, :start] = 0
        if end - start > 2:
            sweeps += 1
            francis_sweep(Z, T, start, end, shifts(T[:end, :end], sweeps))
            continue
        if end - start == 2:
            split_block(Z, T, start)
        end, sweeps = start, 0
    return Z, T


def shifts(H: Matrix, sweeps: int) -> Matrix:
    """A 2×2 matrix whose eigenvalues are the next two shifts."""
    if sweeps > SWEEPS_PER_EIGENVALUE:
        raise ConvergenceError("Francis QR did not converge: try balance=True")
    if sweeps % STALL:
        return H[-2:, -2:]
    # Symmetry can stall the iteration. Break it, in a new direction each time.
    radius = abs(H[-1, -2]) + abs(H[-2, -3])
    c, s = radius * np.cos(sweeps), radius * np.sin(sweeps)
    turn = np.array([[c, s], [-s, c]]) if is_real(H) else (c + 1j * s) * np.eye(2)
    return H[-1, -1] * np.eye(2) + turn


def francis_sweep(Z: Matrix, H: Matrix, start: int, end: int, shift: Matrix) -> None:
    """One implicit QR step with two shifts: make a bulge, and chase it off the block."""
    (a, b), (c, d) = shift
    h = H[start : start + 3, start : start + 2]
    first_column = [  # of (H − s₁I)(H − s₂I)
        (h[0, 0] - a) * (h[0, 0] - d) - b * c + h[0, 1] * h[1, 0],
        h[1, 0] * ((h[0, 0] - a) + (h[1, 1] - d)),
        h[1, 0] * h[2, 1],
    ]
    reflect(np.array(first_column), Z, H, start)
    for j in range(start, end - 2):
        reflect(H[j + 1 : min(j + 4, end), j], Z, H, j + 1)
        H[j + 2 : end, j] = 0

"""The Jacobian of a staircase system, and its structured QR factorization (§5.2)."""

import numpy as np

from jcf_reference.core.arrays import Indices, Matrix, stairs


def jacobian(P: Matrix, B: Matrix, T: Matrix, Y: Matrix, F: Matrix, layout: Indices) -> Matrix:
    """The matrix [J, f] of the linear map (Z, σ) ↦ P Z − B Z T − Y diag(σ) + F.

    `eigentriplets.system.linearization` says what P and B are in the paper's system, and draws J.
    T is upper triangular of order m. Row j of `layout` is (a, b, c, d, e): column j of the
    map keeps its rows a ≤ i < b, column j of Z has the unknowns c ≤ i < d, and the
    column belongs to eigenvalue e, whose unknown is σ_e.

    Equations and unknowns run from the last column to the first, and then come σ and f.
    That makes J block upper triangular.
    """
    m = len(layout)
    equations = stairs(b - a for a, b, *_ in layout[::-1])[::-1]
    unknowns = stairs(d - c for _, _, c, d, _ in layout[::-1])[::-1]
    height, sigma = (equations[0][1], unknowns[0][1]) if m else (0, 0)
    width = sigma + layout[:, 4].max(initial=-1) + 2
    J = np.zeros((height, width), np.result_type(P, B, T, Y, F))
    for j, (a, b, c, d, e) in enumerate(layout):
        rows = J[slice(*equations[j])]
        rows[:, slice(*unknowns[j])] = P[a:b, c:d]
        for i in range(j + 1):
            rows[:, slice(*unknowns[i])] -= T[i, j] * B[a:b, layout[i, 2] : layout[i, 3]]
        rows[:, sigma + e] = -Y[a:b, j]
        rows[:, -1] = F[a:b, j]
    return J


def structured_qr(J: Matrix, heights: Indices, widths: Indices) -> Matrix:
    """The square triangular factor of a block upper triangular J, which may be overwritten.

    The diagonal blocks have the given heights and widths, and dense columns may follow the
    last. Eliminating a block leaves its surplus rows, which are carried on to the next.
    """
    n = J.shape[1]
    R = np.zeros((n, n), J.dtype)
    carried = np.zeros((0, n), J.dtype)
    blocks = zip(stairs([*heights, 0]), stairs([*widths, n - sum(widths)]), strict=True)
    for (top, bottom), (left, right) in blocks:
        panel = np.vstack([J[top:bottom, left:], carried])
        width = right - left
        panel = np.linalg.qr(panel[:, :width], mode="complete").Q.conj().T @ panel
        R[left : left + min(width, len(panel)), left:] = np.triu(panel[:width])
        carried = panel[width:, width:]
    return R

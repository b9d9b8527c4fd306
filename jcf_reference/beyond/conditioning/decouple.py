"""Invariant subspaces of a triangular T, and Sylvester equations, with accurate small pivots.

`Kernels.sylvester` raises each pivot to a rounding error of the whole matrix. That is backward
stable, but it loses the slow rates that ``balance=True`` keeps. These recurrences have no swaps
and no such floor, so a diagonal similarity of T only scales their results.
"""

from collections.abc import Callable
from itertools import groupby

import numpy as np

from jcf_reference.core.arrays import Indices, Matrix, Vector
from jcf_reference.core.kernels import Kernels

HUGE = 2.0**300  # scale the columns down beyond this size, long before a product overflows
LEAF = 64  # halving to this order leaves most of the work to matrix products


def decouple(
    kernels: Kernels,
    T: Matrix,
    labels: Indices,
    columns: Indices,
    rounded: Callable[[Vector], Vector] = np.asarray,
) -> tuple[Matrix, Matrix]:
    """Parlett's recurrence for T Y = Y D, on the ascending `columns`, which hold each label whole.

    D is triangular, and joins only columns of the same label. In the rows of its own label,
    Y is a multiple of the identity. Each new row passes through `rounded`, which may add errors.
    """
    m, own = len(columns), labels[columns]
    Y, D = np.eye(len(T), dtype=T.dtype)[:, columns], np.diag(T.diagonal()[columns])
    linked = np.zeros(m, dtype=bool)  # the columns in which D is not diagonal
    rows = np.flatnonzero(np.triu(T, 1).any(axis=1))[::-1].tolist()
    for (label, shift), run in groupby(rows, lambda i: (labels[i], T[i, i])):
        same = own == label
        back = np.flatnonzero(linked & ~same)[::-1]  # reversed, so that Dᵀ is upper triangular
        R = (D[np.ix_(back, back)] - shift * np.eye(len(back))).T
        for i in run:
            k, row = int(columns.searchsorted(i, "right")), np.zeros(m, dtype=T.dtype)
            row[k:] = T[i, i + 1 :] @ Y[i + 1 :, k:]
            if row[same].any():
                D[k - 1, same] += rounded(row[same]) / Y[i, k - 1]
                linked[k - 1], linked[same & (row != 0)] = True, True
            y = row / np.where(same, 1, D.diagonal() - shift)  # y (D − shift·I) = row
            if row[back].any():
                y[back] = kernels.solve_triangular(R, row[back, None])[:, 0]
            Y[i, ~same] = rounded(y[~same])
            if (huge := abs(Y[i]) > HUGE).any():
                Y[:, np.isin(own, own[huge])] /= 2 ** np.ceil(np.log2(abs(Y[i]).max() / HUGE))
    return Y, D


def graded_sylvester(kernels: Kernels, A: Matrix, B: Matrix, C: Matrix) -> Matrix:
    """The X in A X − X B = C, for upper triangular A and B with no eigenvalue in common."""
    X, p = C.astype(np.result_type(A, B, C)), len(A) // 2
    if len(A) > LEAF:
        X[p:] = graded_sylvester(kernels, A[p:, p:], B, C[p:])
        X[:p] = graded_sylvester(kernels, A[:p, :p], B, C[:p] - A[:p, p:] @ X[p:])
    elif C.any():
        identity = np.eye(len(A))
        for j in range(len(B)):
            column = X[:, j, None] + X[:, :j] @ B[:j, j, None]
            X[:, j, None] = kernels.solve_triangular(A - B[j, j] * identity, column)
    return X

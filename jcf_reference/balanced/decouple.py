"""Invariant subspaces of a triangular T whose eigenvalues lie scattered on its diagonal.

This is Parlett's recurrence for T Y = Y D. It has no swaps and no floor on its pivots, so a
diagonal similarity of T only scales its result, and small entries keep their digits.
"""

from collections.abc import Callable

import numpy as np

from jcf_reference.arrays import Indices, Matrix, Vector
from jcf_reference.kernels import Kernels

HUGE = 2.0**300  # scale the columns down beyond this size, long before a product overflows


def decouple(
    kernels: Kernels,
    T: Matrix,
    labels: Indices,
    columns: Indices,
    rounded: Callable[[Vector], Vector] = np.asarray,
) -> tuple[Matrix, Matrix]:
    """Y and D in T Y = Y D, for the ascending `columns`, which must hold each label whole.

    D is triangular, and joins only columns of the same label. In the rows of its own label,
    Y is a multiple of the identity. Each new row passes through `rounded`, which may add errors.
    """
    m, own = len(columns), labels[columns]
    Y, D = np.eye(len(T), dtype=T.dtype)[:, columns], np.diag(T.diagonal()[columns])
    linked = np.zeros(m, dtype=bool)  # the columns in which D is not diagonal
    for i in np.flatnonzero(np.triu(T, 1).any(axis=1))[::-1].tolist():
        k = int(columns.searchsorted(i, "right"))
        row = np.zeros(m, dtype=T.dtype)
        row[k:] = T[i, i + 1 :] @ Y[i + 1 :, k:]
        same = own == labels[i]
        if row[same].any():
            D[k - 1, same] += rounded(row[same]) / Y[i, k - 1]
            linked[k - 1], linked[same & (row != 0)] = True, True
        if row[~same].any():
            Y[i, ~same] = rounded(divided(kernels, row, D, T[i, i], ~same, linked))
            if (huge := abs(Y[i]) > HUGE).any():
                Y[:, np.isin(own, own[huge])] /= 2 ** np.ceil(np.log2(abs(Y[i]).max() / HUGE))
    return Y, D


def divided(
    kernels: Kernels, row: Vector, D: Matrix, shift: complex, wanted: Vector, linked: Vector
) -> Vector:
    """The y in y (D − shift·I) = row, on the wanted columns."""
    y = row / np.where(wanted, D.diagonal() - shift, 1)
    back = np.flatnonzero(wanted & linked)[::-1]  # reversed, so that Dᵀ is upper triangular
    if row[back].any():
        R = D.T[np.ix_(back, back)]
        R.flat[:: len(R) + 1] -= shift
        y[back] = kernels.solve_triangular(R, row[back, None])[:, 0]
    return y[wanted]

"""The real Jordan form, as in Higham's "What Is the Jordan Canonical Form?"."""

import math
from collections.abc import Sequence

import numpy as np

from jcf_reference.core.arrays import Matrix, Partition, Vector, stairs


def real_chains(X: Matrix, eigenvalues: Vector, segres: Sequence[Partition]) -> Matrix:
    """Replace the chains x of a + ib and x̄ of a − ib, where b > 0, by columns Re x, Im x."""
    columns = [np.zeros((len(X), 0))]
    for z, (p, q) in zip(eigenvalues, stairs(map(sum, segres)), strict=True):
        if z.imag == 0:
            columns.append(X[:, p:q].real)
        elif z.imag > 0:
            parts = interleaved(X[:, p:q].real, X[:, p:q].imag)
            columns.append(math.sqrt(2) * parts)  # as long as x, on average
    return np.hstack(columns)


def interleaved(U: Matrix, V: Matrix) -> Matrix:
    """The columns u₁, v₁, u₂, v₂, …."""
    return np.stack([U, V], axis=-1).reshape(len(U), -1)


def real_jordan_matrix(eigenvalues: Vector, segres: Sequence[Partition]) -> Matrix:
    """Blocks with [[a, b], [−b, a]] on the diagonal and I above it, in the place of a + ib."""
    n = sum(map(sum, segres))
    J, p = np.zeros((n, n), object if eigenvalues.dtype == object else float), 0
    for z, segre in zip(eigenvalues, segres, strict=True):
        if z.imag < 0:
            continue
        cell = [[z.real, z.imag], [-z.imag, z.real]] if z.imag else [[z.real]]
        width = len(cell)
        for position in (j for size in segre for j in range(size)):
            J[p : p + width, p : p + width] = cell
            if position:
                J[p - width : p, p : p + width] = np.eye(width, dtype=J.dtype)
            p += width
    return J

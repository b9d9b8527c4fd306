"""Triangular Sylvester equations whose small pivots are accurate.

`Kernels.sylvester` raises each pivot to a rounding error of the whole matrix. That is backward
stable, but it loses the slow rates that ``balance=True`` keeps.
"""

import numpy as np

from jcf_reference.arrays import Matrix
from jcf_reference.kernels import Kernels

LEAF = 64  # halving to this order leaves most of the work to matrix products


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

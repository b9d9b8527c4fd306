"""QR factorization."""

import numpy as np

from jcf_reference.core.arrays import Matrix


def qr(A: Matrix, complete: bool) -> tuple[Matrix, Matrix]:
    """Q and R in A = Q R. Q is square if `complete`, and otherwise no wider than A."""
    Q, R = np.linalg.qr(A, mode="complete" if complete else "reduced")
    return Q, R


def triangular_factor(A: Matrix) -> Matrix:
    """The R of A = Q R alone."""
    return np.asarray(np.linalg.qr(A, mode="r"))

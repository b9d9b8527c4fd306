"""QR factorization and balancing."""

import math

import numpy as np

from jcf_reference.arrays import Indices, Matrix

WORTHWHILE = 0.95  # as in LAPACK: scale a row and column only to gain at least 5%


def qr(A: Matrix, complete: bool) -> tuple[Matrix, Matrix]:
    """Q and R in A = Q R. Q is square if `complete`, and otherwise no wider than A."""
    Q, R = np.linalg.qr(A, mode="complete" if complete else "reduced")
    return Q, R


def triangular_factor(A: Matrix) -> Matrix:
    """The R of A = Q R alone."""
    return np.asarray(np.linalg.qr(A, mode="r"))


def balance(A: Matrix) -> Indices:
    """Exponents e such that D⁻¹ A D, with D = diag(2^e), has rows and columns of like norms."""
    A, exponents = abs(A), np.zeros(len(A), dtype=np.intp)
    changed = True
    while changed:  # each change lowers the norm by a fixed share, so this ends
        changed = False
        for i in range(len(A)):
            column, row = math.hypot(*A[:, i]), math.hypot(*A[i])
            if not (0 < column < math.inf and 0 < row < math.inf):
                continue
            e = round((math.log2(row) - math.log2(column)) / 2)
            if math.ldexp(column, e) + math.ldexp(row, -e) < WORTHWHILE * (column + row):
                diagonal = A[i, i]
                A[i, i] = 0
                A[:, i], A[i], A[i, i] = np.ldexp(A[:, i], e), np.ldexp(A[i], -e), diagonal
                exponents[i] += e
                changed = True
    return exponents

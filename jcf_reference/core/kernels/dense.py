"""Products, and the factorizations of QR and Cholesky."""

import numpy as np

from jcf_reference.core.arrays import Indices, Matrix


def product(A: Matrix, B: Matrix) -> Matrix:
    """A B, where one of them may be mostly zeros. The compiled twin skips those."""
    return A @ B


def qr(A: Matrix, complete: bool) -> tuple[Matrix, Matrix]:
    """Q and R in A = Q R. Q is square if `complete`, and otherwise no wider than A."""
    Q, R = np.linalg.qr(A, mode="complete" if complete else "reduced")
    return Q, R


def triangular_factor(A: Matrix) -> Matrix:
    """The R of A = Q R alone."""
    return np.asarray(np.linalg.qr(A, mode="r"))


def pivoted_cholesky(G: Matrix, floor: float) -> tuple[Matrix, Indices]:
    """R and an order of the rows and columns in which G ≈ Rᴴ R, for a semidefinite G.

    R is upper trapezoidal, with a row for each pivot above the floor, the largest first.
    """
    R, pivots, rest = np.zeros_like(G), list[int](), G.diagonal().real.copy()
    while (k := len(pivots)) < len(G) and rest[j := int(rest.argmax())] > floor:
        R[k] = (G[j] - R[:k, j].conj() @ R[:k]) / np.sqrt(rest[j])
        rest -= abs(R[k]) ** 2
        rest[j] = -np.inf
        pivots.append(j)
    order = np.append(pivots, np.flatnonzero(rest > -np.inf)).astype(np.intp)
    return np.triu(R[:k, order]), order

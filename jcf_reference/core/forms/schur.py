"""§7.1, step 1: the Schur form, in real arithmetic for a real matrix."""

from typing import NamedTuple

import numpy as np

from jcf_reference.core.arrays import Indices, Matrix, adjoint, stairs
from jcf_reference.core.kernels import Kernels


class Schur(NamedTuple):
    """A = Z T Zᴴ. A real T has a 2×2 block for each conjugate pair."""

    Z: Matrix
    T: Matrix

    def partners(self) -> Indices:
        """For each place on the diagonal, the other place of its 2×2 block, or itself."""
        partners = np.arange(len(self.T))
        first = self.T.diagonal(-1).nonzero()[0]
        partners[first], partners[first + 1] = first + 1, first
        return partners


def schur_form(kernels: Kernels, A: Matrix) -> Schur:
    """Permute A to block triangular form, and run Francis QR on each diagonal block.

    So exact zeros stay exact, and a triangular matrix in any numbering gives its own diagonal.
    """
    labels = kernels.strong_components(A)
    if not labels.any():
        return block_schur(kernels, A)
    order = labels.argsort(kind="stable")
    Z, T = np.eye(len(A), dtype=A.dtype)[:, order], A[np.ix_(order, order)]
    for p, q in stairs(np.bincount(labels).tolist()):
        if q - p > 1:
            turn(kernels, Z, T, p, *block_schur(kernels, T[p:q, p:q]))
    return Schur(Z, T)


def turn(kernels: Kernels, Z: Matrix, T: Matrix, p: int, V: Matrix, block: Matrix) -> None:
    """In A = Z T Zᴴ, turn the columns from p on by V, which gives them this diagonal block."""
    q = p + len(V)
    Z[:, p:q], T[:p, p:q] = kernels.product(Z[:, p:q], V), kernels.product(T[:p, p:q], V)
    T[p:q, p:q], T[p:q, q:] = block, kernels.product(adjoint(V), T[p:q, q:])


def block_schur(kernels: Kernels, A: Matrix) -> Schur:
    """The Schur form of one block. That of a Hermitian one is diagonal, and far cheaper."""
    if not (len(A) and np.array_equal(A[0], A[:, 0].conj()) and np.array_equal(A, adjoint(A))):
        return Schur(*kernels.schur(A))
    values, Z = np.linalg.eigh(A)
    return Schur(Z, np.diag(values).astype(A.dtype, copy=False))


def unpacked(V: Matrix, T: Matrix) -> Matrix:
    """Complex eigenvectors, from the real and imaginary part in the columns of each 2×2 block."""
    if not len(first := T.diagonal(-1).nonzero()[0]):
        return V
    X = V.astype(complex, order="F")
    X.imag[:, first] = V[:, first + 1]
    X[:, first + 1] = X[:, first].conj()
    return X

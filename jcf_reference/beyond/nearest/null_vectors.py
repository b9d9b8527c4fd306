"""Null vectors without an SVD, and the reflections that turn a basis towards them."""

from typing import NamedTuple

import numpy as np

from jcf_reference.core.arrays import EPS, Indices, Matrix, adjoint
from jcf_reference.core.kernels import Kernels
from jcf_reference.core.work import CALL, price

DEPENDENT = 1e-4  # of the longest column: the normal equations square this, and keep 8 digits


def null_vectors(kernels: Kernels, M: Matrix, limit: float) -> Matrix:
    """As many orthonormal columns Y as leave ‖M Y‖_F within the limit."""
    basic, free, C = dependent_columns(kernels, M, len(M) * limit)
    Y = np.vstack([np.eye(len(free)), -C])[np.append(free, basic).argsort()]
    Y = kernels.qr(Y, False)[0]
    _, sigma, Vh = np.linalg.svd(M @ Y, full_matrices=False)
    return Y @ adjoint(Vh[::-1][np.hypot.accumulate(sigma[::-1]) <= limit])


def null_work(M: Matrix) -> float:
    """That of finding the null vectors of M, and of turning to them."""
    return 3 * CALL + price(M) * M.size * (70 + M.shape[1] / 2)


def dependent_columns(kernels: Kernels, M: Matrix, small: float) -> tuple[Indices, Indices, Matrix]:
    """Basic and free columns, and the C for which M[:, basic] C is nearest to M[:, free].

    The normal equations cost a tenth of an SVD, and two corrections restore the digits they lose.
    """
    G = kernels.product(adjoint(M), M)
    R, order = kernels.pivoted_cholesky(G, max(DEPENDENT**2 * abs(G.diagonal()).max(), small**2))
    (basic, free), (R, right) = np.split(order, [len(R)]), np.hsplit(R, [len(R)])
    B, C = M[:, basic], kernels.solve_triangular(R, right)
    for _ in range(2 if C.size else 0):
        right = kernels.product(adjoint(B), M[:, free] - kernels.product(B, C))
        right = kernels.solve_triangular(adjoint(R)[::-1, ::-1], right[::-1])[::-1]
        C = C + kernels.solve_triangular(R, right)
    return basic, free, np.where(abs(C) > EPS, C, 0)


class Turn(NamedTuple):
    """The unitary matrix I − V Wᴴ, which acts on these columns."""

    columns: Indices
    V: Matrix
    W: Matrix

    def on_columns(self, kernels: Kernels, M: Matrix) -> None:
        """Multiply M by it from the right."""
        if self.W.size:
            MV = kernels.product(M[:, self.columns], self.V)
            M[:, self.columns] -= kernels.product(MV, adjoint(self.W))

    def on_rows(self, kernels: Kernels, M: Matrix) -> None:
        """Multiply M by its inverse from the left."""
        Turn(self.columns, self.V.conj(), self.W.conj()).on_columns(kernels, M.T)


def reflections(columns: Indices, Y: Matrix) -> Turn:
    """Those of the QR factorization of Y, all in one. Its first columns then span Y."""
    packed, taus = np.linalg.qr(Y, "raw")
    W = (np.tril(packed.T, -1) + np.eye(*Y.shape))[:, taus != 0]
    V = W @ np.linalg.inv(np.triu(adjoint(W) @ W, 1) + np.diag(1 / taus[taus != 0]))
    return Turn(columns, V, W)

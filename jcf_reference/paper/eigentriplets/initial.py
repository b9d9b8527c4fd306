"""§5.1, Algorithm InitialEigentriplet: a staircase at an estimate of λ, a column at a time.

Let column i lie in the stair p ≤ i < q, and let s be the first p entries of column i of S. Then
(u_i; s) is the null vector of this matrix, in which the b_j are random:

        ⎡ [b_{i+1} … b_{q−1}]ᴴ          0        ⎤
    G = ⎢        A − λI         −[u_0 … u_{p−1}] ⎥
        ⎣   [u_0 … u_{i−1}]ᴴ            0        ⎦

Only A − λI is ever factored. Each later G differs by rows and columns, so its QR factors are
updated.

Departure: the b_j are real, so that real data stays real. And we read S from Uᴴ A U at the end,
which gives the least residual, instead of collecting the s.
"""

import logging

import numpy as np

from jcf_reference.core.arrays import Matrix, Vector, norm, plain, stairs
from jcf_reference.core.characteristics import Eigenvalue
from jcf_reference.core.kernels import Factors, Kernels
from jcf_reference.paper.eigentriplets.system import Triplet, unitary_triplet

log = logging.getLogger("jcf")

STEPS = 3  # of inverse iteration; each gains the square of the gap to the next singular value


def initial_eigentriplet(
    kernels: Kernels, A: Matrix, estimate: Eigenvalue, rng: np.random.Generator
) -> Triplet:
    """InitialEigentriplet: a unitary staircase eigentriplet, as accurate as the estimate allows."""
    n, U = len(A), list[Vector]()
    G = kernels.qr(A - plain(estimate.value) * np.eye(n), True)  # step 1
    for p, q in stairs(estimate.weyr):
        G = begin_stair(kernels, G, U, rng.standard_normal((q - p - 1, n)))  # step 2
        for i in range(p, q):
            U.append(null_vector(kernels, G, n, rng))  # step 3, Eq. (45)
            G = exchange_row(kernels, G, U[i], last=i + 1 == q)  # step 4
    return unitary_triplet(kernels, A, (estimate,), np.column_stack(U))  # nearly solves Eq. (19)


def begin_stair(kernels: Kernels, G: Factors, U: list[Vector], B: Matrix) -> Factors:
    """Give G a column −u for each u of the stair just finished, and the rows of B on top."""
    Q, R = G
    for u in U[R.shape[1] - B.shape[1] :]:  # G has n columns, and one for each earlier u
        Q, R = kernels.qr_append_column(Q, R, padded(-u, len(Q)))  # Eq. (46)
    for b in B / np.linalg.norm(B, axis=1, keepdims=True):
        Q, R = kernels.qr_insert_row(Q, R, padded(b, R.shape[1]), 0)  # Eq. (46)
    return Q, R


def null_vector(kernels: Kernels, G: Factors, n: int, rng: np.random.Generator) -> Vector:
    """The u, of length 1, in the vector (u; s) that G shrinks most."""
    R = G[1]
    width: int = R.shape[1]
    # Departure: the kernel raises tiny pivots to the rounding level, as R may be singular.
    sigma, z = kernels.inverse_iteration(R[:width], rng.standard_normal(width), STEPS, 0)
    log.debug("InitialEigentriplet: σ_min of G is %.0e", sigma)
    return z[:n] / (norm(z[:n]) or 1)


def exchange_row(kernels: Kernels, G: Factors, u: Vector, *, last: bool) -> Factors:
    """Add the row uᴴ at the bottom of G. Drop its top row b, unless the stair has none left."""
    Q, R = G
    Q, R = kernels.qr_insert_row(Q, R, padded(u.conj(), R.shape[1]), len(Q))
    return (Q, R) if last else kernels.qr_delete_row(Q, R, 0)


def padded(x: Vector, length: int) -> Vector:
    """The vector x followed by zeros."""
    return np.concatenate([x, np.zeros(length - len(x))])

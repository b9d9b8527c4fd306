"""§5.1, InitialEigentriplet: a staircase at an estimate of λ, built a column at a time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from jcf_reference.arrays import Matrix, Vector, norm, plain
from jcf_reference.eigentriplets.system import Triplet, unitary_triplet
from jcf_reference.kernels import Factors, Kernels
from jcf_reference.structure.characteristics import Eigenvalue, stairs

STEPS = 3  # of inverse iteration; each gains the square of the gap to the next singular value


class Column(NamedTuple):
    """A column u of U, the top s of its column of S, and σ_min of the G that they came from."""

    u: Vector
    s: Vector
    sigma: float


def initial_eigentriplet(
    kernels: Kernels, A: Matrix, estimate: Eigenvalue, rng: np.random.Generator
) -> Triplet:
    """An approximate unitary staircase eigentriplet."""
    Y = np.column_stack([column.u for column in staircase_columns(kernels, A, estimate, rng)])
    return unitary_triplet(kernels, A, (estimate,), Y)


def staircase_columns(
    kernels: Kernels, A: Matrix, estimate: Eigenvalue, rng: np.random.Generator
) -> Iterator[Column]:
    """The columns of the staircase, each from the kernel of a matrix G.

    The rows of G are the b_jᴴ of the columns still to come in this stair, then
    [A − λI, −(the earlier stairs)], then the u_jᴴ found so far. Only A − λI is ever
    factored. Every later G differs by a row or a column, so its QR factors are updated.
    """
    n = len(A)
    Q, R = kernels.qr(A - plain(estimate.value) * np.eye(n), True)
    finished: list[Vector] = []
    for p, q in stairs(estimate.weyr):
        Q, R = begin_stair(kernels, Q, R, finished, rng.standard_normal((q - p - 1, n)))
        finished = []
        for i in range(p, q):
            sigma, z = null_vector(kernels, R, rng)  # Eq. (45)
            z = z / (norm(z[:n]) or 1)
            yield Column(z[:n], z[n:], sigma)
            finished.append(z[:n])
            Q, R = kernels.qr_insert_row(Q, R, padded(z[:n].conj(), n + p), len(Q))
            if i + 1 < q:
                Q, R = kernels.qr_delete_row(Q, R, 0)


def begin_stair(
    kernels: Kernels, Q: Matrix, R: Matrix, finished: list[Vector], B: Matrix
) -> Factors:
    """Give G a column for each vector of the finished stair, and the rows B on top."""
    for u in finished:
        Q, R = kernels.qr_append_column(Q, R, padded(-u, len(Q)))  # Eq. (46)
    for b in B:
        Q, R = kernels.qr_insert_row(Q, R, padded(b / norm(b), R.shape[1]), 0)  # Eq. (46)
    return Q, R


def null_vector(kernels: Kernels, R: Matrix, rng: np.random.Generator) -> tuple[float, Vector]:
    """σ_min of G = Q R, and its right singular vector."""
    width: int = R.shape[1]
    return kernels.inverse_iteration(R[:width], rng.standard_normal(width), STEPS, 0)  # Eq. (47)


def padded(x: Vector, length: int) -> Vector:
    """The vector x followed by zeros."""
    return np.concatenate([x, np.zeros(length - len(x))])

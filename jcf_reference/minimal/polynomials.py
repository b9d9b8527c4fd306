"""§6.3, MinimalPolynomials: p₁, p₂, … from a block triangular Hessenberg form."""

from collections.abc import Iterator

import numpy as np

from jcf_reference.arrays import Matrix, Vector, norm, plain
from jcf_reference.errors import ConvergenceError
from jcf_reference.kernels import Kernels
from jcf_reference.minimal.krylov import split_cyclic

GAP = 1e-4  # γ: a true degree falls by far more, and the residual rejects a false one
GROWTH = 100  # what one split drops is an error of the trailing block, which magnifies it


def cyclic_blocks(
    kernels: Kernels, A: Matrix, epsilon: float, gap: float, rng: np.random.Generator
) -> Iterator[tuple[Matrix, float]]:
    """The Hessenberg blocks H_i, whose characteristic polynomials are the p_i, each with its ε."""
    while len(A):
        if is_scalar(A, epsilon):  # every vector is an eigenvector
            yield from [(np.full((1, 1), A.trace() / len(A)), epsilon)] * len(A)
            return
        H, A, residual = split_cyclic(kernels, A, epsilon, gap, rng)  # Eq. (59)
        yield H, epsilon
        epsilon = max(epsilon, GROWTH * residual)


def is_scalar(A: Matrix, epsilon: float) -> bool:
    """Whether A is within ε of a multiple of the identity."""
    return norm(A - A.trace() / len(A) * np.eye(len(A))) <= epsilon


def characteristic_polynomial(H: Matrix) -> Vector:
    """The monic p with p(H) e₁ = 0, for an unreduced Hessenberg H of order d.

    Its coefficients solve K a = −Hᵈ e₁, with the triangular K = [e₁, H e₁, …, Hᵈ⁻¹ e₁]. The
    powers in K cost every digit by d = 100, so unlike the paper we build K⁻¹ directly: its
    column k holds the polynomial that takes e₁ to e_k, and column k of H gives the next one.
    """
    d = len(H)
    P = np.eye(d + 1, dtype=H.dtype)
    with np.errstate(all="ignore"):
        for k, subdiagonal in enumerate([*H.diagonal(-1), 1]):
            times_t = np.concatenate([[0], P[:-1, k]])
            P[:, k + 1] = (times_t - P[:, : k + 1] @ H[: k + 1, k]) / subdiagonal  # Eq. (60)
        p = P[::-1, d] / P[d, d]  # Eq. (61)
    if not np.isfinite(p).all():
        raise ConvergenceError(
            f"a minimal polynomial of degree {d} is beyond the range of doubles: use"
            " jordan_structure, which deflates the simple eigenvalues first"
        )
    p[0] = 1
    return p


def centred(A: Matrix, epsilon: float) -> tuple[Matrix, complex, float]:
    """W, μ and s in A = μI + s W, where W has no trace and its columns have length about 1.

    Beyond the paper: the rank test mixes e₁ with the columns of H, so their scale matters.
    """
    shift = plain(A.trace() / max(len(A), 1))
    W = A - shift * np.eye(len(A))
    scale = max(norm(W) / max(len(A), 1) ** 0.5, epsilon) or 1.0
    return W / scale, shift, scale

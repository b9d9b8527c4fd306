"""§6.3, Algorithm MinimalPolynomials: p₁, p₂, … from a block triangular Hessenberg form."""

import numpy as np

from jcf_reference.core.arrays import Matrix, Vector, norm, plain
from jcf_reference.core.diagnostics.notes import note
from jcf_reference.core.errors import ConvergenceError
from jcf_reference.core.kernels import Kernels
from jcf_reference.paper.minimal.krylov import (
    krylov_singular_values,
    proposed_degrees,
    split_off_block,
)

GAP = 1e-4  # γ: at a true degree σ_min falls by far more, and the residual rejects a false one
GROWTH = 100  # what one split leaves out is an error of the next block, which magnifies it


def minimal_polynomials(
    kernels: Kernels, A: Matrix, epsilon: float, gap: float, rng: np.random.Generator
) -> list[Vector]:
    """MinimalPolynomials: the coefficients of p₁, p₂, …, where ε bounds the error in A.

    Departure: we stop early if λI is left. Its polynomials are t − λ, once for each row.
    """
    polynomials = []
    while len(A) and not is_scalar(A, epsilon):
        _, H = kernels.hessenberg(A, rng.standard_normal(len(A)))  # step 1, Eq. (54)
        sigmas = krylov_singular_values(kernels, H)
        degrees = proposed_degrees(sigmas, epsilon, gap)  # step 2
        note("rank test", H=H, sigmas=sigmas, epsilon=epsilon)
        H1, A, residual = split_off_block(kernels, H, degrees, epsilon)  # step 3, Eq. (59)
        polynomials.append(characteristic_polynomial(H1))  # step 4
        epsilon = max(epsilon, GROWTH * residual)  # Departure: the paper keeps one threshold
    return polynomials + [np.array([1, -A.trace() / len(A)]) for _ in A]


def is_scalar(A: Matrix, epsilon: float) -> bool:
    """Whether A is within ε of a multiple of the identity."""
    return norm(A - A.trace() / len(A) * np.eye(len(A))) <= epsilon


def characteristic_polynomial(H: Matrix) -> Vector:
    """The monic p with p(H) e₁ = 0, for an unreduced Hessenberg H, highest degree first.

    Departure: the paper solves for the coefficients with the matrix [e₁, H e₁, H² e₁, …], whose
    powers cost all digits by degree 60. We build the polynomials P_k with P_k(H) e₁ = e_{k+1}
    instead. Column k of H gives each from those before it, and the last is a multiple of p.
    """
    d = len(H)
    P = np.eye(d + 1, dtype=H.dtype)  # column k holds P_k, lowest degree first
    with np.errstate(all="ignore"):
        for k, subdiagonal in enumerate([*H.diagonal(-1), 1]):
            times_t = np.concatenate([[0], P[:-1, k]])
            P[:, k + 1] = (times_t - P[:, : k + 1] @ H[: k + 1, k]) / subdiagonal
        p = np.append(1, P[-2::-1, d] / P[d, d])  # the solution of Eq. (61)
    if not np.isfinite(p).all():
        raise ConvergenceError(
            f"a minimal polynomial of degree {d} is beyond the range of doubles",
            "use jordan_structure, which deflates the simple eigenvalues first",
        )
    return p


def centred(A: Matrix, epsilon: float) -> tuple[Matrix, complex, float]:
    """W, μ and s in A = μI + s W, where W has no trace and its columns have length about 1.

    Departure: we work on W, since the rank test mixes e₁ with the columns of H, whose scale
    therefore matters.
    """
    shift = plain(A.trace() / max(len(A), 1))
    W = A - shift * np.eye(len(A))
    scale = max(norm(W) / max(len(A), 1) ** 0.5, epsilon) or 1.0
    return W / scale, shift, scale

"""§6.3, MinimalPolynomials: p₁, p₂, … from a block triangular Hessenberg form."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from jcf_reference.arrays import Matrix, Vector, norm, plain, times_power_of_two
from jcf_reference.drivers.problem import Problem
from jcf_reference.errors import ConvergenceError
from jcf_reference.inputs import MatrixLike, Seed, as_matrix, as_tolerance
from jcf_reference.kernels import Kernels
from jcf_reference.minimal.krylov import split_cyclic

DEFAULT_TOL = 1e-10  # the same as MultRoot's, which takes these polynomials
GAP = 1e-4  # γ: a true degree falls by far more, and the residual rejects a false one
GROWTH = 100  # what one split drops is an error of the trailing block, which magnifies it
ATTEMPTS = 3  # a random vector is seldom unlucky twice


def minimal_polynomials(
    kernels: Kernels, A: MatrixLike, tol: float | None, rng: Seed
) -> list[Vector]:
    """The coefficients of p₁, p₂, … for the user's matrix."""
    problem = Problem.scaled(kernels, as_matrix(A)[0])
    epsilon = as_tolerance(tol, DEFAULT_TOL) * norm(problem.A)
    generator = np.random.default_rng(rng)
    W, shift, scale = centred(problem.A, epsilon)
    for _ in range(ATTEMPTS):
        blocks = list(cyclic_blocks(kernels, W, epsilon / scale, GAP, generator))
        if is_partition(degrees := [len(H) for H, _ in blocks]):
            return [
                in_user_units(characteristic_polynomial(H), error, shift, scale, problem.exponent)
                for H, error in blocks
            ]
    raise ConvergenceError(
        f"the degrees {degrees} of the minimal polynomials do not descend: change tol or rng,"
        " or use jordan_structure, which deflates the simple eigenvalues first"
    )


def centred(A: Matrix, epsilon: float) -> tuple[Matrix, complex, float]:
    """W, μ and s in A = μI + s W, where W has no trace and its columns have length about 1.

    Beyond the paper: the rank test mixes e₁ with the columns of H, so their scale matters.
    """
    shift = plain(A.trace() / max(len(A), 1))
    W = A - shift * np.eye(len(A))
    scale = max(norm(W) / max(len(A), 1) ** 0.5, epsilon) or 1.0
    return W / scale, shift, scale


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


def is_partition(degrees: list[int]) -> bool:
    """Whether the degrees descend, as they must if each polynomial divides the one before."""
    return all(first >= second for first, second in pairwise(degrees))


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


def substitute(q: Vector, shift: complex, scale: float) -> Vector:
    """The monic polynomial whose roots are shift + scale · those of q."""
    p = q[:1]
    for coefficient in q[1:] * scale ** np.arange(1, len(q)):  # Horner's rule
        p = np.convolve(p, [1, -shift])
        p[-1] += coefficient
    return p


def in_user_units(q: Vector, error: float, shift: complex, scale: float, exponent: int) -> Vector:
    """Undo the centring and the scaling of A, for a polynomial q with the given error.

    A power of t is returned as such. Left with its rounding errors, it could not be told from
    a polynomial whose roots are small and simple.
    """
    degrees = np.arange(len(q))
    with np.errstate(all="ignore"):
        p = substitute(q, shift, scale)
        if (abs(p[1:]) <= error * scale ** degrees[1:]).all():
            p[1:] = 0
        p = times_power_of_two(p, exponent * degrees)
    if not np.isfinite(p).all():
        raise OverflowError("a coefficient exceeds the range of doubles: scale A down")
    return p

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
        blocks = [H for H, _ in cyclic_blocks(kernels, W, epsilon / scale, GAP, generator)]
        if is_partition(degrees := [len(H) for H in blocks]):
            polynomials = (characteristic_polynomial(kernels, H) for H in blocks)
            return [substitute(p, shift, scale, problem.exponent) for p in polynomials]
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
    scale = max(norm(W) / max(len(A), 1) ** 0.5, epsilon) or 1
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


def characteristic_polynomial(kernels: Kernels, H: Matrix) -> Vector:
    """The monic p with p(H) e₁ = 0, for an unreduced Hessenberg H."""
    d = len(H)
    K = np.eye(d + 1, dtype=H.dtype)
    with np.errstate(all="ignore"):
        for k in range(d):
            K[:d, k + 1] = H @ K[:d, k]  # Eq. (60): [e₁, H e₁, …, H^d e₁] is triangular
        p = kernels.back_substitute(K, np.ones(1))[::-1]  # Eq. (61)
    if not (np.isfinite(p).all() and K.diagonal().all()):
        raise ConvergenceError(
            f"a minimal polynomial of degree {d} is beyond the range of doubles: use"
            " jordan_structure, which deflates the simple eigenvalues first"
        )
    return p


def substitute(q: Vector, shift: complex, scale: float, exponent: int) -> Vector:
    """The monic polynomial whose roots are 2^exponent · (shift + scale · those of q)."""
    p = q[:1]
    with np.errstate(all="ignore"):
        for coefficient in q[1:] * scale ** np.arange(1, len(q)):  # Horner's rule
            p = np.convolve(p, [1, -shift])
            p[-1] += coefficient
        p = times_power_of_two(p, exponent * np.arange(len(p)))
    if not np.isfinite(p).all():
        raise OverflowError("a coefficient exceeds the range of doubles: scale A down")
    return p

"""GcdRoot: the multiplicities of the roots, from repeated greatest common divisors."""

import logging
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from jcf_reference.core.arrays import Indices, Matrix, Vector, fixed_start, norm
from jcf_reference.core.kernels import Kernels
from jcf_reference.paper.newton import converge, dense_correction
from jcf_reference.paper.roots.polynomial import (
    convolution_matrix,
    match,
    monic_derivative,
    weights,
)

log = logging.getLogger("jcf")

SINGULAR = 100  # θ/ϱ, as in the preprint: σ_min only proposes a degree, so it may be lenient
GROWTH = 100  # φ of the preprint: the error of one gcd is magnified in the next
STEPS = 3  # of inverse iteration; at the right degree the gap is so wide that one would do


class Gcd(NamedTuple):
    """u·v ≈ f and u·w ≈ f′/n, with u monic. So v has each root of f once."""

    u: Vector
    v: Vector
    w: Vector


def gcdroot(kernels: Kernels, p: Vector, tol: float) -> tuple[Vector, Indices]:
    """GcdRoot: estimates of the distinct roots of a monic p, and their multiplicities."""
    first, *others = square_free_factors(kernels, p, tol)
    roots = np.roots(first)
    multiplicities, alive = np.ones(len(roots), dtype=np.intp), np.arange(len(roots))
    for v in others:
        if len(v) - 1 < len(alive):
            alive = alive[match(np.roots(v), roots[alive])]
        multiplicities[alive] += 1  # Eq. (M30)
    return roots, multiplicities


def square_free_factors(kernels: Kernels, p: Vector, tol: float) -> Iterator[Vector]:
    """v₁, v₂, …, whose product is p. A root of multiplicity l is a simple root of the first l."""
    u, distinct = p, len(p) - 1
    while len(u) > 1:
        (u, v, _), residual = derivative_gcd(kernels, u, tol, distinct)  # Eq. (M20)
        log.debug("square-free factor of degree %d: residual %.1e", len(v) - 1, residual)
        yield v
        distinct, tol = len(v) - 1, max(tol, GROWTH * residual)


def derivative_gcd(kernels: Kernels, f: Vector, tol: float, distinct: int) -> tuple[Gcd, float]:
    """The gcd of f and f′ with its residual, if f has at most `distinct` roots.

    Departure: at that bound we accept the gcd whatever its residual, since in exact arithmetic
    the number of distinct roots cannot grow.
    """
    g = monic_derivative(f)
    for k, (sigma, v, w) in enumerate(sylvester_null_vectors(kernels, f, g), start=1):
        if (sigma <= SINGULAR * tol or k == distinct) and abs(v[0]) > 0:
            gcd = converge(partial(gcd_step, kernels, f, g), initial_gcd(kernels, f, v, w))
            residual = norm(gcd_equations(f, g, gcd) * gcd_weights(f, g))
            # Departure: ϱ and not ϱ‖f‖, since the weights make the residual relative.
            if residual <= tol or k == distinct:  # Eq. (M31)
                return gcd, residual
    return Gcd(np.ones(1), f, g), 0.0


def sylvester_null_vectors(
    kernels: Kernels, f: Vector, g: Vector
) -> Iterator[tuple[float, Vector, Vector]]:
    """For 0 < k < n: σ_min of [C_{k+1}(g), C_k(f)] over ‖f‖, and its singular vector (v; −w).

    The columns of g and f alternate, so that each matrix is the one before with a row of
    zeros and two columns more, and its QR factors are updated.
    """
    size = norm(f / abs(f).max()) * abs(f).max()
    f, g = f / size, g / size
    Q, R = kernels.qr(g[:, None], True)
    for k in range(1, len(f) - 1):
        Q, R = kernels.qr_insert_row(Q, R, np.zeros(2 * k - 1), len(Q))
        for column in f, g:
            shifted = np.concatenate([np.zeros(len(Q) - len(column)), column])
            Q, R = kernels.qr_append_column(Q, R, shifted)
        start = fixed_start(2 * k + 1)
        sigma, z = kernels.inverse_iteration(R[: 2 * k + 1], start, STEPS, 0)  # Eq. (47)
        yield sigma, z[::2], -z[1::2]


def initial_gcd(kernels: Kernels, f: Vector, v: Vector, w: Vector) -> Gcd:
    """Complete the cofactors by least-squares division. Long division would be unstable."""
    v, w, W = v / v[0], w / v[0], weights(f)
    C = convolution_matrix(v, len(f) - len(v) + 1)
    return Gcd(dense_correction(kernels, W[:, None] * C, -W * f), v, w)  # Eq. (M27)


def gcd_equations(f: Vector, g: Vector, gcd: Gcd) -> Vector:
    """The left sides of u₀ = 1, u·v = f and u·w = g."""
    u, v, w = gcd
    return np.concatenate([u[:1] - 1, np.convolve(u, v) - f, np.convolve(u, w) - g])  # Eq. (M22)


def gcd_weights(f: Vector, g: Vector) -> Vector:
    """The weights of those equations."""
    return weights(np.concatenate([[1], f, g]))


def gcd_jacobian(gcd: Gcd) -> Matrix:
    """Their Jacobian with respect to (u, v, w)."""
    u, v, w = gcd
    m, k, n = len(u), len(v), len(u) + len(v) - 1
    J = np.zeros((2 * n, m + 2 * k - 1), np.result_type(*gcd))
    J[0, 0] = 1  # Eq. (M23)
    J[1 : n + 1, :m], J[1 : n + 1, m : m + k] = convolution_matrix(v, m), convolution_matrix(u, k)
    J[n + 1 :, :m], J[n + 1 :, m + k :] = convolution_matrix(w, m), convolution_matrix(u, k - 1)
    return J


def gcd_step(kernels: Kernels, f: Vector, g: Vector, gcd: Gcd) -> tuple[Gcd, float]:
    """One weighted Gauss–Newton step, and its weighted length."""
    W, x = gcd_weights(f, g), np.concatenate(gcd)
    change = dense_correction(kernels, W[:, None] * gcd_jacobian(gcd), W * gcd_equations(f, g, gcd))
    length = norm(change * weights(x))
    x = x + change  # Eq. (M25)
    m, k = len(gcd.u), len(gcd.v)
    return Gcd(x[:m], x[m : m + k], x[m + k :]), length

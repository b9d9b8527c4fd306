"""PejRoot: the roots of the nearest polynomial that has given multiplicities."""

import math
from functools import partial

import numpy as np

from jcf_reference.core.arrays import Indices, Matrix, Vector, is_real, norm
from jcf_reference.core.kernels import Kernels
from jcf_reference.paper.newton import converge, dense_correction
from jcf_reference.paper.roots.polynomial import conjugates, leja_order, weights


def pejroot(kernels: Kernels, p: Vector, roots: Vector, multiplicities: Indices) -> Vector:
    """PejRoot: refine estimates of the distinct roots of a monic p, by Gauss–Newton."""
    z = converge(partial(pejroot_step, kernels, p, multiplicities), roots)
    if is_real(p) and not is_real(roots):  # keep real roots real, and pairs conjugate
        return (z + z[conjugates(roots)].conj()) / 2
    return z


def pejroot_step(
    kernels: Kernels, p: Vector, multiplicities: Indices, z: Vector
) -> tuple[Vector, float]:
    """One weighted Gauss–Newton step, and its weighted length."""
    G, J = coefficients_and_jacobian(z, multiplicities)
    W = weights(p[1:])
    change = dense_correction(kernels, W[:, None] * J, W * (G - p[1:]))  # Eq. (M11)
    return z + change, norm(change * weights(z))


def coefficients_and_jacobian(z: Vector, multiplicities: Indices) -> tuple[Vector, Matrix]:
    """G(z), the coefficients of Π (t − z_j)^l_j after the leading 1, and its Jacobian.

    Column j of the Jacobian is −l_j times that product with one factor t − z_j left out, so
    all the products are built side by side.
    """
    k, order = len(z), leja_order(z)  # Departure: this order keeps the partial products small
    P = np.zeros((multiplicities.sum() + 1, k + 1), z.dtype)
    P[0] = 1
    for power in range(multiplicities.max()):
        for j in order[multiplicities[order] > power].tolist():
            roots = np.full(k + 1, z[j])
            if power == 0:
                roots[j] = 0  # a factor t only adds a trailing zero
            P[1:] -= P[:-1] * roots
    return P[1:, k], -multiplicities * P[:-1, :k]  # Eq. (M14)


def root_backward_error(p: Vector, z: Vector, multiplicities: Indices) -> float:
    """The weighted distance from p to the polynomial that has exactly these roots."""
    with np.errstate(all="ignore"):  # wrong roots may overflow, and are then infinitely far
        G, _ = coefficients_and_jacobian(z, multiplicities)
        error = norm(weights(p[1:]) * (G - p[1:]))
    return math.inf if math.isnan(error) else error


def root_condition(p: Vector, z: Vector, multiplicities: Indices) -> float:
    """How far the roots move for a weighted change of p that keeps the multiplicities."""
    _, J = coefficients_and_jacobian(z, multiplicities)
    smallest = float(np.linalg.svd(weights(p[1:])[:, None] * J, compute_uv=False)[-1])
    return 1 / smallest if smallest else math.inf  # Eq. (M17)

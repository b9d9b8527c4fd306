"""How far a factorization is from others, to first order.

A small residual alone is no evidence of a multiple root. Where simple roots crowd, as the poles
of a filter do, the coefficients barely change as the roots move, and almost any multiplicities
fit. So we compare the residual with what it costs to move the roots.
"""

from typing import NamedTuple

import numpy as np

from jcf_reference.core.arrays import EPS, Indices, Matrix, Vector, adjoint, norm
from jcf_reference.paper.roots.pejroot import coefficients_and_jacobian
from jcf_reference.paper.roots.polynomial import from_roots, weights

NEAR = 10  # errors are known by their order of magnitude, so closer distances are alike


class Margins(NamedTuple):
    """Weighted distances between polynomials. In all but the first, the roots may follow."""

    error: float  # from p to these very roots
    residual: float  # from p to these multiplicities
    remainder: float  # what is left of that if every multiple root may spread a little
    split: float  # the least that spreads a multiple root as far as its neighbour
    merge: float  # the least that brings two distinct roots together


@np.errstate(all="ignore")  # what overflows gives no margin
def margins(p: Vector, z: Vector, multiplicities: Indices) -> tuple[Margins, Margins]:
    """The margins in the weights of the preprint, and then for purely relative errors.

    Relative means to the coefficients of Π (t + |z|)^l. No terms cancel in those, so they also
    bound the rounding errors of multiplying the factors out.
    """
    G, J = coefficients_and_jacobian(z, multiplicities)
    residual, W = G - p[1:], weights(p[1:])
    gaps = abs(z[:, None] - z) + np.diag(np.full(len(z), np.inf))
    nearest = gaps.min(axis=1)

    # A root that is zero within its error has no size, so it borrows that of its neighbour.
    uncertainty = NEAR * max(norm(W * residual), EPS) * sensitivities(W[:, None] * J)
    is_zero = abs(z) <= np.minimum(uncertainty, nearest / NEAR)
    sizes = np.where(is_zero, np.minimum(nearest, 1), abs(z))
    envelope = from_roots(-sizes, multiplicities.tolist())[1:]
    S = spreading_directions(z, multiplicities, np.minimum(nearest, sizes))

    def weighted(W: Vector) -> Margins:
        return linear_margins(W * residual, W[:, None] * J, W[:, None] * S, gaps)

    return weighted(W), weighted(1 / np.maximum(envelope, np.finfo(float).tiny))


def spreading_directions(z: Vector, multiplicities: Indices, radii: Vector) -> Matrix:
    """For each multiple root, the change in G when a factor (t − z)² becomes (t − z)² + r²."""
    multiple = np.flatnonzero(multiplicities > 1)
    S = np.zeros((multiplicities.sum(), len(multiple)), z.dtype)
    for column, j in enumerate(multiple):
        others = multiplicities - 2 * (np.arange(len(z)) == j)
        S[1:, column] = radii[j] ** 2 * from_roots(z, others.tolist())
    return S


def linear_margins(residual: Vector, J: Matrix, S: Matrix, gaps: Matrix) -> Margins:
    """The margins from the weighted residual, Jacobian and spreading directions.

    Roots meet as the square root of the perturbation, at half of the linear estimate.
    """
    if not all(np.isfinite(A).all() for A in (residual, J, S)):
        return Margins(np.inf, np.inf, np.inf, 0.0, 0.0)
    speeds = sensitivities(J)
    return Margins(
        error=norm(residual),
        residual=norm(outside(J, residual)),
        remainder=norm(outside(np.hstack([J, S]), residual)),
        split=float(np.linalg.norm(outside(J, S), axis=0).min(initial=np.inf)),
        merge=float((gaps / (speeds[:, None] + speeds)).min()) / 2,
    )


def outside(A: Matrix, B: Matrix) -> Matrix:
    """The part of B that is orthogonal to the range of A, in an orthonormal basis."""
    return adjoint(np.linalg.qr(A, "complete").Q[:, A.shape[1] :]) @ B


def sensitivities(J: Matrix) -> Vector:
    """How far each root moves per unit of perturbation: the norms of the rows of J⁺."""
    scales = abs(J).max(axis=0)
    if not np.isfinite(J := J / scales).all():
        return np.full(len(scales), np.inf)
    _, sigma, Vh = np.linalg.svd(J, full_matrices=False)
    return np.linalg.norm(Vh / np.maximum(sigma, EPS**2)[:, None], axis=0) / scales

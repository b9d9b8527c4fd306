"""§4: the sensitivity of a unitary staircase eigentriplet, and of a cluster's mean."""

import math
from collections.abc import Callable

import numpy as np

from jcf_reference.arrays import Matrix, adjoint, binary_exponent, plain
from jcf_reference.eigentriplets.condition_estimate import Split, estimate_condition, split
from jcf_reference.eigentriplets.system import Triplet, jacobian_shape, linearization
from jcf_reference.kernels import Kernels
from jcf_reference.structure.characteristics import Eigenvalue, Partition, stairs

LARGEST_SVD = 400  # unknowns; the SVD costs their cube, and is paid for each eigenvalue
WIDEST_SCALE = 12  # powers of two; beyond, rounding in some rows of J swamps the others


def staircase_condition(
    kernels: Kernels, A: Matrix, eigenvalue: complex, U: Matrix, S: Matrix, weyr: Partition
) -> float:
    """‖J⁺‖₂ at B = C = U, which depends on the scale of A. It is infinite if J is singular.

    Beyond the paper, it is estimated for a simple eigenvalue, a large J or an A far from norm 1.
    That forms no Jacobian, and costs O(n²) for a simple eigenvalue of a triangular A.
    """
    structure = (Eigenvalue(plain(eigenvalue), weyr),)
    n, m = U.shape
    small = m > 1 and jacobian_shape(n, structure)[1] <= LARGEST_SVD
    if small and abs(binary_exponent(A)) <= WIDEST_SCALE:
        triplet = Triplet(structure, U, plain(eigenvalue) * np.eye(m) + S)
        J = linearization(kernels, A, U, triplet, np.zeros((n + m, m)))[:, :-1]
        smallest = float(np.linalg.svd(J, compute_uv=False)[-1])
        return 1 / smallest if smallest else math.inf  # Eq. (43)
    return or_infinity(
        lambda: estimate_condition(kernels, split(kernels, A, eigenvalue, U, S, weyr))
    )


def cluster_condition(
    kernels: Kernels, A: Matrix, eigenvalue: complex, U: Matrix, S: Matrix, weyr: Partition
) -> float:
    """‖(WᴴU)⁻¹‖₂, where W is an orthonormal basis of the left invariant subspace of Â (41)."""

    def condition() -> float:  # in a unitary basis that starts with U
        R = left_subspace(split(kernels, A, eigenvalue, U, S, weyr))
        return projector_norm(kernels, np.eye(*U.shape), np.hstack([np.eye(len(R)), R]))

    return or_infinity(condition)


def projector_norm(kernels: Kernels, right: Matrix, left: Matrix) -> float:
    """The 2-norm of the spectral projector right · left, which is ‖(WᴴU)⁻¹‖₂, in O(n m²)."""
    with np.errstate(all="ignore"):
        core = kernels.qr(right, False)[1] @ kernels.qr(left.T, False)[1].T
    if not np.isfinite(core).all():
        return math.inf
    return max(1.0, float(np.linalg.norm(core, 2)))  # Eq. (44)


def left_subspace(blocks: Split) -> Matrix:
    """The R for which the rows of [I, R] are a left invariant subspace: S R − R N = A₁₂."""
    R = np.zeros(blocks.A12.shape, blocks.dtype)
    for p, q in reversed(stairs(blocks.weyr)):
        rows = blocks.S[p:q, q:] @ R[q:] - blocks.A12[p:q]
        R[p:q] = adjoint(blocks.solve_adjoint(adjoint(rows)))
    return R


def or_infinity(condition: Callable[[], float]) -> float:
    """A condition number, which is infinite if it overflows or meets a singular matrix."""
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise", under="ignore"):
            return condition()
    except (np.linalg.LinAlgError, FloatingPointError, OverflowError):
        return math.inf

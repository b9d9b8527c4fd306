"""§4: the sensitivity of a unitary staircase eigentriplet, and of a cluster's mean."""

import math

import numpy as np

from jcf_reference.core.arrays import Matrix
from jcf_reference.core.kernels import Kernels
from jcf_reference.paper.eigentriplets.system import Triplet, linearization


def staircase_condition(kernels: Kernels, A: Matrix, triplet: Triplet) -> float:
    """‖J⁺‖₂ at b_j = c_j = u_j. It depends on the scale of A, and is infinite for a singular J."""
    n, m = triplet.Y.shape
    J = linearization(kernels, A, triplet.Y, triplet, np.zeros((n + m, m)))[:, :-1]
    smallest = float(np.linalg.svd(J, compute_uv=False)[-1])
    return 1 / smallest if smallest else math.inf  # Eq. (43), the factor in Eq. (42)


def projector_norm(kernels: Kernels, right: Matrix, left: Matrix) -> float:
    """The cluster condition number ‖(WᴴU)⁻¹‖₂, as the 2-norm of the projector right · left.

    The columns of `right` and the rows of `left` span the two invariant subspaces, of which U
    and W are orthonormal bases. Their triangular factors have the norm of the whole product.
    """
    with np.errstate(all="ignore"):
        core = kernels.qr(right, False)[1] @ kernels.qr(left.T, False)[1].T
    if not np.isfinite(core).all():
        return math.inf
    return max(1.0, float(np.linalg.norm(core, 2)))  # Eq. (44)

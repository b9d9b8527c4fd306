"""§4: the sensitivity of a unitary staircase eigentriplet, and of a cluster's mean."""

import math

import numpy as np

from jcf_reference.arrays import Matrix, adjoint, binary_exponent, plain
from jcf_reference.eigentriplets.estimate import Split, estimate_condition, split
from jcf_reference.eigentriplets.system import Triplet, jacobian_shape, linearization
from jcf_reference.kernels import Kernels
from jcf_reference.structure.characteristics import Eigenvalue, Partition, stairs

LARGEST_SVD = 400  # unknowns; the SVD costs their cube, and is paid for each eigenvalue
WIDEST_SCALE = 12  # powers of two; beyond, rounding in some rows of J swamps the others


def staircase_condition(
    kernels: Kernels, A: Matrix, eigenvalue: complex, U: Matrix, S: Matrix, weyr: Partition
) -> float:
    """‖J⁺‖₂ at B = C = U, which depends on the scale of A. It is infinite if J is singular.

    For a simple eigenvalue or a large J this is an estimate that forms no Jacobian. A simple
    eigenvalue of a triangular A then costs O(n²).
    """
    structure = (Eigenvalue(plain(eigenvalue), weyr),)
    n, m = U.shape
    small = m > 1 and jacobian_shape(n, structure)[1] <= LARGEST_SVD
    if small and abs(binary_exponent(A)) <= WIDEST_SCALE:
        triplet = Triplet(structure, U, plain(eigenvalue) * np.eye(m) + S)
        J = linearization(kernels, A, U, triplet, np.zeros((n + m, m)))[:, :-1]
        smallest = float(np.linalg.svd(J, compute_uv=False)[-1])
        return 1 / smallest if smallest else math.inf  # Eq. (43)
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise", under="ignore"):
            return estimate_condition(kernels, split(kernels, A, eigenvalue, U, S, weyr))
    except (np.linalg.LinAlgError, FloatingPointError):
        return math.inf


def cluster_condition(
    kernels: Kernels, A: Matrix, eigenvalue: complex, U: Matrix, S: Matrix, weyr: Partition
) -> float:
    """‖(WᴴU)⁻¹‖₂, where W is an orthonormal basis of the left invariant subspace of Â (41)."""
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise", under="ignore"):
            R = left_subspace(split(kernels, A, eigenvalue, U, S, weyr))
            return math.hypot(1, np.linalg.norm(R, 2) if R.size else 0)  # Eq. (44)
    except (np.linalg.LinAlgError, FloatingPointError):
        return math.inf


def left_subspace(blocks: Split) -> Matrix:
    """The R for which the rows of [I, R] are a left invariant subspace: S R − R N = A₁₂."""
    R = np.zeros(blocks.A12.shape, blocks.dtype)
    for p, q in reversed(stairs(blocks.weyr)):
        rows = blocks.S[p:q, q:] @ R[q:] - blocks.A12[p:q]
        R[p:q] = adjoint(blocks.solve_adjoint(adjoint(rows)))
    return R

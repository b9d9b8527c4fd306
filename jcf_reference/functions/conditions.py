"""The condition numbers of §4 for a triplet of any size, and a matrix of any scale."""

import math
from collections.abc import Callable

import numpy as np

from jcf_reference.arrays import Matrix, Partition, adjoint, binary_exponent, plain, stairs
from jcf_reference.eigentriplets.conditions import projector_norm, staircase_condition
from jcf_reference.eigentriplets.system import Triplet, jacobian_shape
from jcf_reference.functions.condition_estimate import Split, estimate_condition, split
from jcf_reference.kernels import Kernels
from jcf_reference.structure.characteristics import Eigenvalue

LARGEST_SVD = 400  # unknowns; the SVD costs their cube, and is paid for each eigenvalue
WIDEST_SCALE = 12  # powers of two; beyond, rounding in some rows of J swamps the others


def triplet_condition(
    kernels: Kernels, A: Matrix, eigenvalue: complex, U: Matrix, S: Matrix, weyr: Partition
) -> float:
    """The staircase condition number (43), or an estimate of it that forms no Jacobian.

    It is estimated for a simple eigenvalue, a large Jacobian or an A far from norm 1.
    """
    structure = (Eigenvalue(plain(eigenvalue), weyr),)
    n, m = U.shape
    small = m > 1 and jacobian_shape(n, structure)[1] <= LARGEST_SVD
    if small and abs(binary_exponent(A)) <= WIDEST_SCALE:
        T = plain(eigenvalue) * np.eye(m) + S
        return staircase_condition(kernels, A, Triplet(structure, U, T))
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

"""The condition numbers of §4 for a block or a triplet, of any size and at any scale."""

import math
from collections.abc import Callable

import numpy as np

from jcf_reference.beyond.conditioning.estimate import Split, estimate_condition, split
from jcf_reference.beyond.conditioning.subspaces import Subspaces
from jcf_reference.core.arrays import (
    Matrix,
    Partition,
    Vector,
    binary_exponent,
    finite,
    plain,
    stairs,
)
from jcf_reference.core.characteristics import Eigenvalue, conjugate_partition, staircase_part
from jcf_reference.core.forms.block import DiagonalBlock
from jcf_reference.core.kernels import Kernels
from jcf_reference.core.scaled import Scaled
from jcf_reference.paper.eigentriplets.conditions import projector_norm, staircase_condition
from jcf_reference.paper.eigentriplets.system import Triplet, jacobian_shape

LARGEST_SVD = 400  # unknowns; the SVD costs their cube, and is paid for each eigenvalue
WIDEST_SCALE = 12  # powers of two; beyond, rounding in some rows of J swamps the others


def cluster_conditions(block: DiagonalBlock) -> Vector:
    """Eq. (44) for each eigenvalue."""
    return np.array(list(map(Subspaces.of(block).projector_norm, range(len(block.segre)))))


def staircase_conditions(block: DiagonalBlock) -> Vector:
    """Eq. (43) for each eigenvalue. A unitary similarity keeps it, so T stands in for A."""
    (_, T, labels), exponent = block.staircase, block.problem.exponent
    with np.errstate(all="ignore"):
        finite(Scaled(T, exponent).array(), "the staircase form")
    conditions = np.full(len(block.segre), np.nan)
    if short_cut := block.problem.kernels.simple_conditions:
        places = np.flatnonzero(np.bincount(labels)[labels] == 1)
        conditions[labels[places]] = short_cut(T, exponent, places)
    for i in np.flatnonzero(np.isnan(conditions)).tolist():
        conditions[i] = single_condition(block, i)
    return conditions


def single_condition(block: DiagonalBlock, i: int) -> float:
    """Eq. (43) for eigenvalue i. Swapping it to the top keeps its stairs."""
    kernels, (_, T, labels) = block.problem.kernels, block.staircase
    n, m, weyr = len(T), sum(block.segre[i]), conjugate_partition(block.segre[i])
    eigenvalue = Eigenvalue(T.diagonal()[labels == i][0], weyr)
    T = kernels.reorder(np.eye(0, n), T, labels == i)[1]
    T[:m, :m] = staircase_part(T[:m, :m], (eigenvalue,))
    A = Scaled(T, block.problem.exponent).array()
    return triplet_condition(kernels, A, plain(A[0, 0]), np.eye(n, m), np.triu(A[:m, :m], 1), weyr)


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
    R = np.zeros(blocks.A12.shape, np.result_type(blocks.S, blocks.A12))
    for p, q in reversed(stairs(blocks.weyr)):
        R[p:q] = (blocks.S[p:q, q:] @ R[q:] - blocks.A12[p:q]) @ blocks.inverse
    return R


def or_infinity(condition: Callable[[], float]) -> float:
    """A condition number, which is infinite if it overflows or meets a singular matrix."""
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise", under="ignore"):
            return condition()
    except (np.linalg.LinAlgError, FloatingPointError, OverflowError):
        return math.inf

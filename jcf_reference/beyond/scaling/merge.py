"""Which eigenvalues of different diagonal blocks are one, and the form in which they are equal.

The most certain eigenvalues are anchors, and the others join them. Each member is compared with
its anchor alone, so a run of close eigenvalues never merges from one neighbour to the next.
"""

from dataclasses import replace

import numpy as np

from jcf_reference.beyond.conditioning.conditions import cluster_conditions
from jcf_reference.beyond.nearest.prescribed import overwrite_eigenvalues, pin_eigenvalues
from jcf_reference.beyond.scaling.blocks import error_scales, first_places, owners, with_blocks
from jcf_reference.core.arrays import ROUNDING, Indices, Mask, Vector, is_real, ldexp
from jcf_reference.core.forms.block import DiagonalBlock
from jcf_reference.core.forms.solution import Solution


def merge_eigenvalues(solution: Solution, tol: float) -> Solution:
    """The solution with each eigenvalue moved onto its anchor, where its block allows that."""
    starts, targets = first_places(solution), solution.eigenvalues[solution.labels]
    conditions = solution.over_places(np.ones(len(targets)), cluster_conditions)
    z, real = targets[starts], is_real(solution.problem.A)
    radii = tol * error_scales(solution)[starts] * conditions[starts]
    targets[starts] = anchors = anchor_values(z, radii, owners(solution)[starts], real)
    if np.array_equal(anchors, z):
        return solution
    _, which, counts = np.unique(anchors, return_inverse=True, return_counts=True)
    shared, blocks = np.isin(np.arange(len(targets)), starts[counts[which] > 1]), []
    for block in solution.blocks:
        own, shift = block.start + block.places, solution.problem.exponent - block.problem.exponent
        values = ldexp(targets[own], shift)
        blocks.append(move_eigenvalues(block, values, conditions[own], shared[own], tol))
    return with_blocks(solution, blocks, targets.real if real else targets)


def anchor_values(z: Vector, radii: Vector, owner: Indices, real: bool) -> Vector:
    """For each eigenvalue, the nearest anchor within its radius that its block has not taken."""
    anchors, sides = z.copy(), np.sign(z.imag) if real else np.zeros(len(z))
    zeros = near_zero(z, radii, owner, sides == 0)
    if len(zeros) > 1:
        anchors[zeros] = 0
    waiting = np.setdiff1d(np.flatnonzero(sides >= 0), zeros)
    members: dict[int, set[int]] = {}  # for each anchor, the blocks that have joined it
    is_anchor = np.zeros(len(z), dtype=bool)
    for i in waiting[radii[waiting].argsort(kind="stable")].tolist():
        distances = abs(z - z[i])
        near = np.flatnonzero(is_anchor & (distances <= radii[i]) & (sides == sides[i]))
        free = (j for j in near.tolist() if owner[i] not in members[j])
        j = min(free, key=distances.__getitem__, default=i)
        anchors[i], is_anchor[j] = z[j], True
        members.setdefault(j, set()).add(owner[i])
    for i in np.flatnonzero(sides < 0):
        anchors[i] = anchors[(z == z[i].conjugate()) & (owner == owner[i])][0].conjugate()
    return anchors


def near_zero(z: Vector, radii: Vector, owner: Indices, eligible: Mask) -> Indices:
    """Of each block, the least eigenvalue that may be 0.

    It joins no other anchor: the 0 of a fast block is as near to every slow rate.
    """
    candidates = np.flatnonzero(eligible & (abs(z) <= radii))
    candidates = candidates[abs(z[candidates]).argsort(kind="stable")]
    return candidates[np.unique(owner[candidates], return_index=True)[1]]


def move_eigenvalues(
    block: DiagonalBlock, values: Vector, conditions: Vector, chosen: Mask, tol: float
) -> DiagonalBlock:
    """The block with the chosen eigenvalues at their new values, but for those beyond its tol."""
    z, problem = block.eigenvalues, block.problem
    costs = abs(values - z) / conditions  # to first order
    allowed = max(tol, block.decomposition.backward_error()) + ROUNDING
    while costs[chosen].any():
        wanted = {i: values[i] for i in np.flatnonzero(chosen).tolist()}
        for move in (overwrite_eigenvalues, pin_eigenvalues):
            if (found := move(block, wanted)).backward_error() <= allowed:
                moved = DiagonalBlock.of(problem, found.completed(problem.kernels))
                return replace(moved, start=block.start, least_scale=block.least_scale)
        worst = z[np.where(chosen, costs, -1).argmax()]
        chosen = chosen & (z != worst) & (z != (worst.conjugate() if is_real(problem.A) else worst))
    return block

"""Which eigenvalues of different diagonal blocks are one, and the form in which they are equal.

The most certain eigenvalues are anchors, and the others join them. Each member is compared with
its anchor alone, so a run of close eigenvalues never merges from one neighbour to the next.
"""

from dataclasses import replace

import numpy as np

from jcf_reference.arrays import ROUNDING, Indices, Mask, Vector, is_real, times_power_of_two
from jcf_reference.balanced.blocks import Block, BlockForm
from jcf_reference.certified.pinned import moved, pinned
from jcf_reference.decomposition.solution import sort_solution


def merged(form: BlockForm, tol: float) -> BlockForm:
    """The form with each eigenvalue moved onto its anchor, where its block allows that."""
    starts, z = form.starts, form.values[form.starts]
    radii = tol * form.sizes[starts] * form.conditions[starts]
    real = is_real(form.problem.A)
    anchors = anchor_values(z, radii, form.owners[starts], real)
    if np.array_equal(anchors, z):
        return form
    targets = form.values.copy()
    targets[starts] = anchors
    _, groups, counts = np.unique(anchors, return_inverse=True, return_counts=True)
    shared = np.isin(np.arange(len(targets)), starts[counts[groups] > 1])
    blocks = tuple(moved_block(block, targets, shared, tol) for block in form.blocks)
    return replace(form, blocks=blocks, entries=targets.real if real else targets)


def anchor_values(z: Vector, radii: Vector, owners: Indices, real: bool) -> Vector:
    """For each eigenvalue, the nearest anchor within its radius that its block has not taken."""
    anchors, sides = z.copy(), np.sign(z.imag) if real else np.zeros(len(z))
    zeros = near_zero(z, radii, owners, sides == 0)
    if len(zeros) > 1:
        anchors[zeros] = 0
    waiting = np.setdiff1d(np.flatnonzero(sides >= 0), zeros)
    members: dict[int, set[int]] = {}  # for each anchor, the blocks that have joined it
    is_anchor = np.zeros(len(z), dtype=bool)
    for i in waiting[radii[waiting].argsort(kind="stable")].tolist():
        distances = abs(z - z[i])
        near = np.flatnonzero(is_anchor & (distances <= radii[i]) & (sides == sides[i]))
        free = (j for j in near.tolist() if owners[i] not in members[j])
        j = min(free, key=distances.__getitem__, default=i)
        anchors[i], is_anchor[j] = z[j], True
        members.setdefault(j, set()).add(owners[i])
    for i in np.flatnonzero(sides < 0):
        anchors[i] = anchors[(z == z[i].conjugate()) & (owners == owners[i])][0].conjugate()
    return anchors


def near_zero(z: Vector, radii: Vector, owners: Indices, eligible: Mask) -> Indices:
    """Of each block, the least eigenvalue that may be 0.

    It joins no other anchor: the 0 of a fast block is as near to every slow rate.
    """
    candidates = np.flatnonzero(eligible & (abs(z) <= radii))
    candidates = candidates[abs(z[candidates]).argsort(kind="stable")]
    return candidates[np.unique(owners[candidates], return_index=True)[1]]


def moved_block(block: Block, targets: Vector, shared: Mask, tol: float) -> Block:
    """The block with its shared eigenvalues at their targets, but for those beyond its tol."""
    solution, z = block.solution, block.solution.eigenvalues
    values = times_power_of_two(targets[block.starts], -block.shift)
    costs = abs(values - z) / block.conditions  # to first order
    allowed = max(tol, solution.decomposition.backward_error()) + ROUNDING
    chosen = shared[block.starts]
    while costs[chosen].any():
        wanted = {i: values[i] for i in np.flatnonzero(chosen).tolist()}
        for move in (moved, pinned):
            if (found := move(solution, wanted)).backward_error() <= allowed:
                whole = found.completed(solution.problem.kernels)
                return replace(block, solution=sort_solution(solution.problem, whole))
        worst = z[np.where(chosen, costs, -1).argmax()]
        mirror = worst.conjugate() if is_real(solution.problem.A) else worst
        chosen &= (z != worst) & (z != mirror)
    return block

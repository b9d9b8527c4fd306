"""Which eigenvalues of different diagonal blocks are one.

The most certain eigenvalues are anchors, and the others join them. Each member is compared with
its anchor alone, so a run of close eigenvalues never merges from one neighbour to the next.
"""

import numpy as np

from jcf_reference.core.arrays import Indices, Mask, Vector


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

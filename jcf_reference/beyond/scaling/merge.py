"""Move the eigenvalues that diagonal blocks share onto their anchors, each at its own scale."""

from dataclasses import replace

import numpy as np

from jcf_reference.beyond.conditioning.conditions import cluster_conditions
from jcf_reference.beyond.nearest.prescribed import overwrite_eigenvalues, pin_eigenvalues
from jcf_reference.beyond.scaling.blocks import error_scales, first_places, owners, with_blocks
from jcf_reference.beyond.zeros.anchors import anchor_values
from jcf_reference.core.arrays import ROUNDING, Mask, Vector, is_real, ldexp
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

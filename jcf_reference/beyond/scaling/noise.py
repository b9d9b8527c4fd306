"""Random errors in a block form, as ``balance=True`` understands them.

A zero block stays zero. Each other block, on the diagonal or above it, errs relative to itself.
"""

import numpy as np

from jcf_reference.beyond.conditioning.conditions import cluster_conditions
from jcf_reference.beyond.scaling.blocks import block_norms, is_shared, owners
from jcf_reference.core.arrays import Matrix, Vector
from jcf_reference.core.forms.solution import Solution


def spreads(solution: Solution, level: float, tilts: Vector) -> Matrix:
    """The size of the error in each entry above the diagonal of T. The staircases keep their zeros.

    An entry has its share of the norm of the block that it lies in. A coupling also errs by the
    `tilts` of its row and its column of U.
    """
    own, labels = owners(solution), solution.labels
    orders, inside, stair = np.bincount(own), own[:, None] == own, labels[:, None] == labels
    shares = block_norms(solution, solution.problem.A) / np.sqrt(np.outer(orders, orders))
    relative = np.where(inside, level, np.maximum(level, np.maximum.outer(tilts, tilts)))
    return np.triu(relative * shares[np.ix_(own, own)], 1) * ~(inside & stair & (solution.T == 0))


def perturbed(solution: Solution, level: float, spread: Matrix, rng: np.random.Generator) -> Matrix:
    """T with errors of this spread. Each eigenvalue moves as one, as its surest block allows."""
    shifts = level * solution.scales * rng.uniform(-1, 1, solution.scales.shape)
    return solution.T + spread * rng.uniform(-1, 1, spread.shape) + np.diag(shifts[solution.labels])


def with_errors(M: Matrix, level: float | np.floating, rng: np.random.Generator) -> Matrix:
    """M with a relative error of this level in each entry."""
    return M + M * (level * rng.uniform(-1, 1, M.shape))


def subspace_tilts(solution: Solution, level: float) -> Vector:
    """How far an error of this level turns the subspace of a shared eigenvalue, for each place.

    The bound from projectors is far too high for a refined staircase, so it stops at √level.
    """
    tilts, shared = np.zeros(len(solution.order)), is_shared(solution)[solution.labels]
    for block in (block for block in solution.blocks if shared[block.rows].any()):
        z, labels = solution.eigenvalues[solution.labels[block.rows]], block.staircase[2]
        gaps = abs(z[:, None] - z)
        radii = level * (solution.rescaled(block, block.scales) * cluster_conditions(block))[labels]
        tilts[block.rows] = (radii / np.where(gaps > 0, gaps, np.inf)).max(axis=1)
    return np.where(shared, np.minimum(tilts, np.sqrt(level)), 0)

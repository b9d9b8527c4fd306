"""Random errors in a block form, as ``balance=True`` understands them.

A zero block stays zero. Each other block, on the diagonal or above it, errs relative to itself.
"""

import numpy as np

from jcf_reference.arrays import Matrix, Vector
from jcf_reference.balanced.blocks import BlockForm


def entry_sizes(form: BlockForm) -> Matrix:
    """For each entry of T, its share of the norm of the block that it lies in."""
    orders, owners = np.bincount(form.owners), form.owners
    shares = form.block_norms(form.problem.A) / np.sqrt(np.outer(orders, orders))
    return shares[np.ix_(owners, owners)]


def spreads(form: BlockForm, level: float, tilts: Vector) -> Matrix:
    """The size of the error in each entry above the diagonal of T. The staircases keep their zeros.

    A coupling also errs by the `tilts` of its row and its column of U.
    """
    inside, stair = form.owners[:, None] == form.owners, form.labels[:, None] == form.labels
    relative = np.where(inside, level, np.maximum(level, np.maximum.outer(tilts, tilts)))
    return np.triu(relative * entry_sizes(form), 1) * ~(inside & stair & (form.T == 0))


def perturbed(form: BlockForm, level: float, spread: Matrix, rng: np.random.Generator) -> Matrix:
    """T with errors of this spread. Each eigenvalue moves as one, as its surest block allows."""
    shifts = level * form.scales * unit_errors(rng, form.scales.shape)
    return form.T + spread * unit_errors(rng, spread.shape) + np.diag(shifts[form.labels])


def with_errors(M: Matrix, level: float | np.floating, rng: np.random.Generator) -> Matrix:
    """M with a relative error of this level in each entry."""
    return M + M * (level * unit_errors(rng, M.shape))


def unit_errors(rng: np.random.Generator, shape: tuple[int, ...]) -> Matrix:
    """Random numbers between −1 and 1."""
    return rng.uniform(-1, 1, shape)


def subspace_tilts(form: BlockForm, level: float) -> Vector:
    """How far an error of this level turns the subspace of a shared eigenvalue, for each place.

    The bound from projectors is far too high for a refined staircase, so it stops at √level.
    """
    tilts = np.zeros(len(form.order))
    for block in form.blocks:
        z, own = form.values[block.places], block.places
        gaps = abs(z[:, None] - z)
        radii = level * form.sizes[own] * form.conditions[own]
        tilts[own] = (radii / np.where(gaps > 0, gaps, np.inf)).max(axis=1)
    return np.where(form.sharers > 1, np.minimum(tilts, np.sqrt(level)), 0)

"""Seeded families of gallery matrices whose Jordan structure is known."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from jcf_reference import gallery
from jcf_reference.core.arrays import Matrix

Blocks = Sequence[tuple[complex, tuple[int, ...]]]


class Case(NamedTuple):
    """A matrix, its multiple eigenvalues with their blocks, and the error in its entries."""

    A: Matrix
    blocks: Blocks
    tol: float | None = None


def example(name: str, rng: Generator) -> Case:
    """One of the paper's examples, in a random basis."""
    return Case(getattr(gallery, name)(rng=rng), gallery.STRUCTURES[name])


def given(blocks: Blocks, simple: int, rng: Generator, condition: float | None = None) -> Case:
    """These blocks among some simple eigenvalues."""
    return Case(gallery.with_structure(blocks, simple=simple, condition=condition, rng=rng), blocks)


def random_blocks(condition: float | None, rng: Generator) -> Case:
    """Three integer eigenvalues, each with up to three blocks of size up to 6."""
    blocks = []
    for value in rng.permutation(7)[:3].tolist():
        sizes = [rng.integers(2, 7), *rng.integers(1, 7, rng.integers(3))]
        blocks.append((value - 3, tuple(sorted(map(int, sizes), reverse=True))))
    return given(blocks, 8, rng, condition)


def noisy(level: float, rng: Generator) -> Case:
    """Example 7 with a Gaussian error of this relative norm, which is also its `tol`."""
    A, blocks, _ = example("example7", rng)
    E = rng.standard_normal(A.shape)
    return Case(A + level * np.linalg.norm(A) / np.linalg.norm(E) * E, blocks, level)


FAMILIES: dict[str, Callable[[Generator], Case]] = {
    "example1": partial(example, "example1"),
    "example2": partial(example, "example2"),
    "example6": partial(example, "example6"),
    "example7": partial(example, "example7"),
    "random blocks": partial(random_blocks, None),
    "random blocks, κ(X) = 1e4": partial(random_blocks, 1e4),
    "conjugate pair": partial(given, [(1 + 1j, (4, 2)), (1 - 1j, (4, 2)), (3, (3, 1))], 6),
    "eigenvalues 0.01 apart": partial(given, [(1, (5, 2)), (1.01, (4, 1))], 0),
    "all simple": partial(given, [], 40),
    "example7, noise 1e-10": partial(noisy, 1e-10),
    "example7, noise 1e-8": partial(noisy, 1e-8),
}

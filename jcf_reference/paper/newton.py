"""The Gauss–Newton iteration, which every refinement in the paper and in MultRoot uses."""

from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np

from jcf_reference.core.arrays import Indices, Matrix, Vector
from jcf_reference.core.kernels import Kernels

Point = TypeVar("Point")

MOST_STEPS = 30  # a small residual needs about three; a large one converges only linearly
CONVERGED = 1e-10  # convergence is quadratic, so the step after one this short is rounding
DIVERGED = 1e20  # the products of a longer step could overflow in the next
LARGEST_JACOBIAN = 100_000_000  # entries; with its triangular factor, a complex one takes 3 GB


def gauss_newton(
    step: Callable[[Point], tuple[Point, float]], x: Point, patience: int = 0
) -> Iterator[tuple[Point, float]]:
    """The iterates x ← x − J(x)⁺ f(x), each with the relative length of the step to it.

    The least residual is not zero, so the iteration ends when the step stops shrinking.
    From a poor start a step may grow before it shrinks, which we forgive `patience` times.
    """
    previous = np.inf
    for _ in range(MOST_STEPS):
        with np.errstate(all="ignore"):  # a singular J shows in the length
            x, length = step(x)
        patience -= length >= previous
        if patience < 0 or not length < DIVERGED:
            return
        yield x, length
        if length <= CONVERGED:
            return
        previous = length


def converge(step: Callable[[Point], tuple[Point, float]], x: Point, patience: int = 0) -> Point:
    """The last iterate, which is x itself if no step could be taken."""
    for iterate, _ in gauss_newton(step, x, patience):
        x = iterate
    return x


def correction(kernels: Kernels, Jf: Matrix, heights: Indices, widths: Indices) -> Vector:
    """−J⁺ f from [J, f], where J has diagonal blocks of these sizes and zeros below them."""
    return kernels.back_substitute(kernels.structured_qr(Jf, heights, widths), np.ones(1))[:-1]


def dense_correction(kernels: Kernels, J: Matrix, f: Vector) -> Vector:
    """−J⁺ f for a J that is a single block."""
    height, width = np.array(J.shape, dtype=np.intp)[:, None]
    return correction(kernels, np.concatenate([J, f[:, None]], axis=1), height, width)

"""The diagonal similarity that gives each diagonal block its least Frobenius norm.

With scales 2^x, the squared norm is the sum of |a_ij|² 4^(x_j − x_i). That is convex in x, and
its Hessian is the Laplacian of a weighted graph. We work on logarithms, so nothing overflows.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from jcf_reference.beyond.zeros.blocks import block_problem, exact_eigenvalues
from jcf_reference.core.arrays import EPS, ROUNDING, Indices, Matrix, Vector, ldexp
from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.forms.solution import Solution
from jcf_reference.core.kernels import Kernels

BADLY_SCALED = 100  # a scaling that changes errors by less matters only at the very edge of tol
MOST_STEPS = 200  # five are typical, and dozens where the entries span the range of doubles
NEGLIGIBLE = 0.1  # powers of two: the scales are rounded to whole ones


@dataclass(frozen=True)
class Scaling:
    """D⁻¹ A D, with D = diag(2^exponents), has diagonal blocks of least norm."""

    kernels: Kernels
    A: Matrix
    components: Indices
    """For each row, the number of its diagonal block."""
    exponents: Indices

    @classmethod
    def of(cls, kernels: Kernels, A: Matrix) -> "Scaling":
        """Find the blocks, and scale each."""
        components, exponents = kernels.strong_components(A), np.zeros(len(A), dtype=np.intp)
        for rows in larger_blocks(components):
            exponents[rows] = least_norm_scales(A[np.ix_(rows, rows)])
        return cls(kernels, A, components, exponents)

    @property
    def is_mild(self) -> bool:
        """Whether A is one block, and about balanced as it is."""
        return bool(not self.components.any() and np.ptp(self.exponents) < math.log2(BADLY_SCALED))

    @cached_property
    def problem(self) -> Problem:
        """The balanced matrix, with all its small entries."""
        return Problem.balanced(self.kernels, self.A, self.exponents, keep_small=True)

    @cached_property
    def blocks(self) -> list[tuple[int, Problem]]:
        """The first place and the problem of each diagonal block of order two or more."""
        A, found = self.problem.A, []
        exact, _ = exact_eigenvalues(A, self.components)
        for rows in larger_blocks(self.components):
            start = int(np.count_nonzero(self.components < self.components[rows[0]]))
            found.append((start, block_problem(self.problem, A[np.ix_(rows, rows)], exact)))
        return found


def larger_blocks(components: Indices) -> list[Indices]:
    """The rows of each diagonal block of order two or more."""
    return [np.flatnonzero(components == k) for k in np.flatnonzero(np.bincount(components) > 1)]


def least_norm_scales(A: Matrix) -> Indices:
    """The exponents for an irreducible matrix, by Newton's method."""
    moduli = np.maximum(abs(A.real), abs(A.imag))  # near enough, and cannot overflow
    np.fill_diagonal(moduli, 0)
    if np.array_equal(moduli, moduli.T):
        return np.zeros(len(A), dtype=np.intp)
    graph = Graph(moduli)
    x = graph.start()
    for _ in range(MOST_STEPS):
        step = graph.line_search(x, graph.newton_step(x))
        x += step
        if np.ptp(step) < NEGLIGIBLE:
            break
    exponents = np.rint(x - x[0]).astype(np.intp)
    return exponents - (exponents.max() + exponents.min()) // 2


class Graph:
    """An arc i → j for each nonzero entry off the diagonal, with the logarithm of its size."""

    def __init__(self, moduli: Matrix) -> None:
        self.order, (self.tails, self.heads) = len(moduli), moduli.nonzero()
        self.logs = np.log2(moduli[self.tails, self.heads])

    def squares(self, x: Vector) -> tuple[Vector, float]:
        """The squares of the scaled entries, over the largest, and log₂ of their norm."""
        logs = self.logs + x[self.heads] - x[self.tails]
        squares = np.exp2(2 * (logs - logs.max()))
        return squares, logs.max() + math.log2(squares.sum()) / 2

    def log_norm(self, x: Vector) -> float:
        """The function to be minimized."""
        return self.squares(x)[1]

    def fit(self, weights: Vector, targets: Vector | float) -> Vector:
        """The x for which x_j − x_i fits the targets of the arcs, by weighted least squares."""
        n, flows = self.order, weights * targets
        W = np.zeros((n, n))
        W[self.tails, self.heads] = weights
        W = W + W.T
        degrees = W.sum(axis=1) + np.finfo(float).tiny
        net = np.bincount(self.heads, flows, n) - np.bincount(self.tails, flows, n)
        shift = EPS**0.75  # the Laplacian is singular: stay above rounding, and below its spectrum
        return np.linalg.solve((1 + shift) * np.eye(n) - W / degrees[:, None], net / degrees)

    def start(self) -> Vector:
        """The scales that make the entries most alike, unless no scaling is clearly better.

        They are the answer for a tridiagonal matrix and for a cycle, but a few tiny entries can
        lead them far astray.
        """
        alike = self.fit(np.ones(len(self.logs)), self.logs.mean() - self.logs)
        none = np.zeros(self.order)
        return alike if self.log_norm(alike) <= self.log_norm(none) + 1 else none

    def newton_step(self, x: Vector) -> Vector:
        """For one exponential alone, Newton's step shrinks it by the factor e."""
        return self.fit(self.squares(x)[0], -1 / math.log(4))

    def line_search(self, x: Vector, step: Vector) -> Vector:
        """Halve the step until the norm falls, or double it while it does."""
        here, there = self.log_norm(x), self.log_norm(x + step)
        while there > here and np.ptp(step) >= NEGLIGIBLE:
            step = step / 2
            there = self.log_norm(x + step)
        if here - there <= ROUNDING:
            return 0 * step
        while (beyond := self.log_norm(x + 2 * step)) < there - ROUNDING:
            step, there = 2 * step, beyond
        return step


def rounding_levels(solution: Solution) -> Vector:
    """For each eigenvalue, the rounding of the balanced diagonal block that has the nearest one.

    A block that is zero has no scale of its own, and takes that of the largest.
    """
    scaling = Scaling.of(solution.problem.kernels, solution.problem.A)
    A, components, scales = scaling.A, scaling.components, scaling.exponents
    own, sizes = A.diagonal().astype(complex), abs(A.diagonal())
    for rows in larger_blocks(components):
        B = ldexp(A[np.ix_(rows, rows)], scales[rows] - scales[rows, None])
        sizes[rows] = np.hypot.reduce(abs(B), axis=None)
        if components.any():
            own[rows] = np.linalg.eigvals(B)
    sizes[sizes == 0] = sizes.max() or np.inf
    return ROUNDING * sizes[abs(solution.eigenvalues[:, None] - own).argmin(axis=1)]

"""A family of matrices, in the units that suit it near one point."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from jcf_reference.beyond.scaling.similarity import Scaling
from jcf_reference.core.arrays import DOUBLE_TOL, EPS, Indices, Matrix, Vector, ldexp, norm
from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.forms.solution import Solution, Solver
from jcf_reference.core.kernels import Kernels

WORTH_BALANCING = 2  # powers of 2 that it must take from the largest entry, or it only adds noise
TINY, HUGE = 1e-40, 1e40  # no parameter has a unit beyond these
MOST_TRIALS = 40  # for the width of a difference; enough to go from the one to the other


@dataclass(frozen=True)
class Family:
    """A(x) for x in a box, with all that its analysis needs."""

    kernels: Kernels
    search: Solver
    matrix: Callable[[Vector], Matrix]
    derivatives: Callable[[Vector], Matrix] | None
    """One matrix for each entry of x, if the user has them."""
    describe: Callable[[Vector], str]
    """The user's p, for a message."""
    tol: float
    low: Vector
    high: Vector

    @property
    def noise(self) -> float:
        """The relative error in A. The default tol has a margin over rounding, but no other has."""
        return self.tol if self.tol > DOUBLE_TOL else 4 * EPS

    @property
    def nudge(self) -> float:
        """The relative change of A at which a central difference is most accurate."""
        return math.cbrt(self.noise)

    @property
    def box(self) -> Vector:
        """Its sides."""
        return self.high - self.low

    def clip(self, x: Vector) -> Vector:
        """The nearest point of the box."""
        return np.clip(x, self.low, self.high)


class Frame(NamedTuple):
    """The user's matrix is 2^exponent · D A D⁻¹, with D = diag(2^balance)."""

    exponent: int
    balance: Indices
    least: float
    """Errors are relative to this, if A is smaller. Where A vanishes, its errors need not."""

    @classmethod
    def of(cls, kernels: Kernels, given: Matrix) -> "Frame":
        """The one that balances a matrix, and leaves its largest entry near 1."""
        plain = Problem.scaled(kernels, given)
        balanced = Problem.balanced(kernels, given, balancing(kernels, given))
        best = balanced if balanced.exponent <= plain.exponent - WORTH_BALANCING else plain
        return cls(best.exponent, best.balance, (norm(best.A) or 1) / 100)


class Chart:
    """The family in one frame, which by default is that of A(x)."""

    def __init__(self, family: Family, x: Vector, frame: Frame | None = None) -> None:
        self.family, self.kernels = family, family.kernels
        self.frame = frame or Frame.of(self.kernels, family.matrix(x))
        self.exponent, self.balance, self.least = self.frame
        self.widths = np.maximum(family.nudge * abs(x), TINY)
        self.differences(x)

    def scaled(self, M: Matrix) -> Matrix:
        """Matrices of the user, in these units."""
        if not self.balance.any():
            return ldexp(M, -self.exponent)
        return ldexp(M, self.balance - self.balance[:, None] - self.exponent)

    def matrix(self, x: Vector) -> Matrix:
        """A(x)."""
        return self.scaled(self.family.matrix(x))

    def size(self, A: Matrix) -> float:
        """What the errors in A are relative to."""
        return max(norm(A), self.least)

    def solution(self, x: Vector, tol: float) -> Solution:
        """The Jordan structure of A(x), by the default method."""
        return self.family.search(self.problem(x), tol)

    def problem(self, x: Vector) -> Problem:
        """A(x), with the way back to the user's units."""
        problem = Problem.scaled(self.kernels, self.matrix(x), exponent=self.exponent)
        return replace(problem, balance=self.balance)

    def values(self, solution: Solution) -> Vector:
        """Its eigenvalues, in the units of the chart."""
        return ldexp(solution.eigenvalues, solution.problem.exponent - self.exponent)

    def derivatives(self, x: Vector) -> Matrix:
        """One matrix for each entry of x."""
        given = self.family.derivatives
        return self.scaled(given(x)) if given else self.differences(x)

    def differences(self, x: Vector) -> Matrix:
        """The same from values of the family alone."""
        A = self.matrix(x)
        return np.array([self.difference(x, j, A) for j in range(len(x))])

    def difference(self, x: Vector, j: int, A: Matrix) -> Matrix:
        """The slope of a parabola through three values, which all lie in the box.

        Its width is sought, and kept for the next call: the unit of a parameter is not known.
        """
        low, high, size = self.family.low[j], self.family.high[j], self.size(A)
        narrowest = max(TINY, 100 * EPS * abs(x[j]))
        widest, h = min(HUGE, (high - low) / 2), self.widths[j]
        for _ in range(MOST_TRIALS):
            self.widths[j] = h = min(max(h, narrowest), widest)
            centre = min(max(x[j], low + h), high - h)
            nodes = np.clip([centre - h, centre, centre + h], low, high)
            left, middle, right = (
                A if t == x[j] else self.matrix(np.where(np.arange(len(x)) == j, t, x))
                for t in nodes
            )
            first, second = (right - left) / 2, right - 2 * middle + left
            change = max(norm(first) / size, math.sqrt(norm(second) / size)) / self.family.nudge
            if (change < 4 or h == narrowest) and (change > 1 / 4 or h == widest):
                break
            h /= max(change, 1e-3)
        if h == HUGE:  # the parameter has no effect here
            self.widths[j] = self.family.nudge * (abs(x[j]) or 1)
        h = (nodes[2] - nodes[0]) / 2
        return (first + second * (x[j] - centre) / h) / h

    @property
    def reach(self) -> Vector:
        """For each parameter, about the step that changes A by its own size, or crosses the box."""
        return np.minimum(self.widths / self.family.nudge, self.family.box)

    def nudged(self, x: Vector, share: float = 1) -> Vector:
        """A point close by that has no special symmetry or degeneracy."""
        step = share * self.widths * np.cos(np.arange(1, len(x) + 1) ** 0.5) ** 2
        return self.family.clip(np.where(x + step <= self.family.high, x + step, x - step))


def balancing(kernels: Kernels, A: Matrix) -> Indices:
    """The exponents that balance each diagonal block, and leave no coupling larger than those.

    With a huge coupling, a triangular matrix would be defective to rounding for every p.
    """
    scaling, sizes = Scaling.of(kernels, A), np.where(A != 0, np.frexp(abs(A))[1], -np.inf)
    labels, exponents = scaling.components, scaling.exponents.copy()
    largest = (sizes + exponents - exponents[:, None])[labels == labels[:, None]].max()
    for k in range(1, labels.max() + 1 if largest > -np.inf else 0):
        above, own = labels < k, labels == k
        coupling = (sizes[np.ix_(above, own)] + exponents[own] - exponents[above, None]).max()
        exponents[own] -= int(max(coupling - largest, 0))
    return exponents

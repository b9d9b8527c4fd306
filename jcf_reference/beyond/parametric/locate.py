"""From a start to a solution: its error, and the blocks that it really has."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from jcf_reference.beyond.parametric.system import LARGEST_JACOBIAN, Linear, Point, System
from jcf_reference.core.arrays import Vector, adjoint, norm
from jcf_reference.core.characteristics import Eigenvalue, codimension
from jcf_reference.core.forms.solution import Solution
from jcf_reference.core.forms.staircase import assemble

FOLD = 4  # at a k-fold root, the true error is k times the step that is left
DOUBT = 30  # times the error: within that, two points are one
CLOSE = 0.01  # another eigenvalue within this many units may belong to the block
STRIDE = 0.25  # the longest step along a set of solutions


class Found(NamedTuple):
    """A point that solves its system."""

    point: Point
    linear: Linear
    error: Vector
    """How far a change of A by its noise could move each parameter off the solutions."""
    freedom: int
    """The dimension of the set of solutions."""

    @classmethod
    def of(cls, point: Point, linear: Linear) -> "Found":
        """A weak condition is either no condition, or a multiple root. A step along it tells."""
        system, (sigmas, V, weak) = linear.system, linear.directions()
        noise = (point.noise + FOLD * norm(point.F)) / system.unit
        errors = noise / np.maximum(sigmas, np.where(weak, math.sqrt(noise) / 2, noise / CLOSE))
        free = weak & bool(weak.any() and is_free(linear, V[:, weak].sum(axis=1)))
        error = system.units * np.hypot.reduce(V * errors * ~free, axis=1)
        return cls(point, linear, error, int(free.sum()))

    def form(self) -> Solution:
        """The structure of all of A(x). If a search differs on our blocks, it gets just those."""
        point, chart = self.point, self.point.chart
        tol = max(chart.family.tol, 4 * (point.noise + norm(point.F)) / point.chart.size(point.A))
        solution = chart.solution(point.x, min(tol, 0.5))
        if solution.segre[self.place(solution)] == point.segre:
            return solution
        problem, (value, weyr) = solution.problem, point.eigenvalue
        structure = (Eigenvalue(value * 2.0 ** (chart.exponent - problem.exponent), weyr),)
        A = problem.A.astype(complex)
        found = assemble(chart.kernels, A, problem.schur, point.Q + 0j, structure)
        return Solution.dense(replace(problem, A=A), found)

    def place(self, solution: Solution) -> int:
        """That of our eigenvalue among those of the solution."""
        return int(abs(self.point.chart.values(solution) - self.point.eigenvalue.value).argmin())


def is_free(linear: Linear, dx: Vector) -> bool:
    """Whether there are still solutions after a short step this way, or else the other way."""
    system, point, step = linear.system, linear.point, linear.along(dx)
    length = min(system.noise**0.25, STRIDE) / step.length
    for t in length, -length:
        probe = system.lowest(system.moved(point, step, t))
        if probe.is_solved and (probe.x - point.x) / (t * system.units) @ dx > 0.9 * dx @ dx:
            return True
    return False


def is_flat(found: Found) -> bool:
    """Whether even the strongest condition leaves x free, as where an entry decays like exp(−x)."""
    point, linear, system = found.point, found.linear, found.linear.system
    sigmas, V, _ = linear.directions()
    if sigmas[0] > system.faint:
        return False
    held, dx = system.holding(), STRIDE * system.units * V[:, 0]
    starts = map(point.shifted, (dx, -dx))
    return any((start.x != point.x).any() and held.lowest(start).is_solved for start in starts)


def solve(start: Point) -> Found | Point:
    """The solution with its true blocks, or else the point where the iteration stopped."""
    system = System.near(start)
    point = system.solved(start)
    return settled(point, system.latest(point)) or point


def settled(point: Point, linear: Linear) -> Found | None:
    """The point with the most degenerate blocks that it has within its error, if it has any.

    A crossing, or a longer block, solves the system too. But it is a singular solution: the
    iteration crawls towards it, and x or λ loses half of its digits or more.
    """
    if point.backward_error > math.sqrt(point.chart.family.noise):
        return None
    found = Found.of(point, linear)
    for start in more_degenerate(found):
        new = (system := System.near(start)).solved(start)
        shift = abs(new.x - point.x) @ point.speeds
        is_same = shift <= DOUBT * (found.error @ point.speeds + point.noise)
        if is_same and (better := settled(new, system.latest(new))):
            return better
    return found if point.is_solved else None


def more_degenerate(found: Found) -> Iterator[Point]:
    """Starts: the stairs that lie within the error, and then a longer block."""
    point, system, (value, weyr) = found.point, found.linear.system, found.point.eigenvalue
    error = max(float(found.error @ point.speeds), system.unit * math.sqrt(system.noise) / DOUBT)
    start = longer(point)
    start = start if start and norm(start.F) < CLOSE * system.unit else None
    Z = point.Q if start else point.Y  # if no other eigenvalue is close, only links can vanish
    N = adjoint(Z) @ point.A @ Z - value * np.eye(Z.shape[1])
    Y, more = point.chart.kernels.deflate_stairs(N, DOUBT * error, len(weyr) + 1)
    if codimension([more]) > codimension([weyr]) and Y.size <= LARGEST_JACOBIAN:
        yield Point.at(point.chart, point.x, Z @ Y, Eigenvalue(value, more))
    if start:
        yield start


def longer(point: Point) -> Point | None:
    """With one more stair, if there is room."""
    (value, weyr), Z = point.eigenvalue, point.Q[:, len(point.T) :]
    if not Z.size or point.Y.size + len(Z) > LARGEST_JACOBIAN:
        return None
    v = np.linalg.svd(adjoint(Z) @ point.A @ Z - value * np.eye(Z.shape[1])).Vh[-1].conj()
    Y = np.column_stack([point.Y, Z @ v])
    return Point.at(point.chart, point.x, Y, Eigenvalue(value, (*weyr, 1)))

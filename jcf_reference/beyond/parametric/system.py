"""The paper's system (19), A(x) Y = Y (λI + S), with x among the unknowns.

The Jacobian of a step is the one in `nearest.step`, with one more column for each parameter. Its
structured QR leaves a small triangle: the conditions on x that no change of Y or λ can meet.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from jcf_reference.beyond.nearest.damped import DampedGaussNewton, Goal
from jcf_reference.beyond.nearest.step import Pattern, Step, StepSolver, pattern_of, stairs_of
from jcf_reference.beyond.parametric.family import Chart
from jcf_reference.core.arrays import Mask, Matrix, Partition, Vector, adjoint, norm, plain
from jcf_reference.core.characteristics import Eigenvalue, conjugate_partition, staircase_part

LARGEST_JACOBIAN = 5000  # the order of A times the multiplicity; a step then takes over 1 GB
MOST_STEPS = 60  # where the solution is a multiple root, each step only halves the error
STUCK = 0.999  # a step that leaves this share of the distance is near an avoided crossing
LAST_STEP = 1e-9  # the error after a step of this length is below rounding
CAUTION = 0.01  # the least damping of x, over the distance: there may be many solutions
FREE = 30  # a condition on x within this many errors of the derivative may be none at all


@dataclass(frozen=True)
class Point:
    """A(x) Y ≈ Y T for a staircase T, where Y holds the first columns of the unitary Q."""

    chart: Chart
    x: Vector
    A: Matrix
    Q: Matrix
    eigenvalue: Eigenvalue

    @classmethod
    def at(cls, chart: Chart, x: Vector, Y: Matrix, eigenvalue: Eigenvalue) -> "Point":
        """With the columns of Y, orthonormalized."""
        Q, _ = chart.kernels.qr(Y, True)
        return cls(chart, x, chart.matrix(x), Q, eigenvalue)

    def shifted(self, dx: Vector) -> "Point":
        """With the same Y and λ at x + dx, but inside the box."""
        return self.at(self.chart, self.chart.family.clip(self.x + dx), self.Y, self.eigenvalue)

    @property
    def segre(self) -> Partition:
        """The blocks."""
        return conjugate_partition(self.eigenvalue.weyr)

    @property
    def pattern(self) -> Pattern:
        """Where the equations and unknowns lie."""
        return pattern_of(stairs_of((self.eigenvalue,)), len(self.A))

    @property
    def Y(self) -> Matrix:
        """The columns of the staircase."""
        return self.Q[:, : sum(self.eigenvalue.weyr)]

    @cached_property
    def T(self) -> Matrix:
        """The staircase that fits them best."""
        return staircase_part(adjoint(self.Y) @ self.A @ self.Y, (self.eigenvalue,))

    @property
    def S(self) -> Matrix:
        """Its nilpotent part."""
        return np.triu(self.T, 1)

    @cached_property
    def F(self) -> Matrix:
        """The entries that should vanish."""
        residual = self.chart.kernels.extended_residual(self.A, self.Y, self.T)  # Eq. (19)
        return self.pattern.forbidden * (adjoint(self.Q) @ residual)

    @cached_property
    def slopes(self) -> Matrix:
        """The derivatives of A."""
        return self.chart.derivatives(self.x)

    @cached_property
    def speeds(self) -> Vector:
        """Their norms."""
        return np.array([*map(norm, self.slopes)])

    @cached_property
    def size(self) -> float:
        """What the errors are relative to. The rounding of x counts too."""
        return self.chart.size(self.A) + float(abs(self.x) @ self.speeds)

    @property
    def noise(self) -> float:
        """The error in A."""
        return self.chart.family.noise * self.size

    @property
    def backward_error(self) -> float:
        """The relative distance of A from a matrix with these blocks."""
        return norm(self.F) / self.size

    @property
    def is_solved(self) -> bool:
        """Whether that is within tol."""
        return self.backward_error <= self.chart.family.tol


class Iterate(NamedTuple):
    """A point, and its residual in the unit of the iteration."""

    point: Point
    distance: float


class Linear(NamedTuple):
    """The triangular factor of [J, ∂F/∂x, F]. A `Step` from it has δλ and δx as its values."""

    system: "System"
    point: Point
    R: Matrix

    @property
    def inner(self) -> int:
        """The number of the complex unknowns, L and δλ."""
        return self.point.pattern.unknowns + 1

    def conditions(self, R: Matrix) -> Matrix:
        """The real equations [C, c] that δx must meet by itself."""
        corner = R[self.inner :, self.inner :]
        return np.vstack([corner.real, corner.imag])

    def directions(self) -> tuple[Vector, Matrix, Mask]:
        """The singular values of C, its right singular vectors, and along which x may be free.

        The first is a condition however weak it is, as not every A(x) has the blocks.
        """
        _, sigmas, Vt = np.linalg.svd(self.conditions(self.R)[:, :-1])
        return sigmas, Vt.T, sigmas < min(self.system.faint, sigmas[0] / FREE)

    def solve(self, damping: float) -> Step:
        """The least-squares step. A parameter that would leave the box stays on its edge."""
        R, k = self.R, len(self.point.x)
        if damping:
            rows = damping * np.eye(self.inner, len(R), dtype=R.dtype)
            R = self.point.chart.kernels.qr_append_rows(R, rows)
        C = self.conditions(R)
        floor = min(math.sqrt(self.system.noise) / 10, CAUTION * norm(C[:, :k]))  # for free ones
        damping = max(damping, floor, CAUTION * norm(self.point.F) / self.system.unit)
        C = np.vstack([C, damping * np.eye(k, k + 1)])
        dx, family = np.linalg.lstsq(C[:, :k], -C[:, k], rcond=0)[0], self.point.chart.family
        if (is_held := self.point.x == np.where(dx > 0, family.high, family.low)).any():
            dx[is_held], dx[~is_held] = 0, np.linalg.lstsq(C[:, :k][:, ~is_held], -C[:, k])[0]
        return self.lifted(R, dx, 1)

    def along(self, dx: Vector) -> Step:
        """The step that changes x by dx, and the residual as little as it can."""
        return self.lifted(self.R, dx, 0)

    def lifted(self, R: Matrix, dx: Vector, weight: float) -> Step:
        """The whole step, from its δx and the weight of the residual."""
        v = self.point.chart.kernels.back_substitute(R, np.append(dx, weight))  # Eq. (48)
        lower = self.point.pattern.lower
        L = np.zeros(lower.shape, v.dtype)
        L[lower] = v[: self.inner - 1]
        return Step(L[::-1].T, v[self.inner - 1 : -1], norm(v[:-1]), norm(self.R @ v))


@dataclass
class System(DampedGaussNewton[Iterate]):
    """The iteration, in units that make the block and the effect of each parameter about 1."""

    unit: float
    units: Vector
    """Those of the parameters. One that is 0 holds its parameter."""
    noise: float
    last: Linear | None = None

    @classmethod
    def near(cls, point: Point) -> "System":
        """A crossing has no size of its own, and takes that of A."""
        own = norm(point.S) + norm(point.F) if point.segre[0] > 1 else point.chart.size(point.A)
        unit = max(own, min(1e3 * point.noise, point.size))
        effects = np.array([norm(adjoint(point.Y) @ B @ point.Y) for B in point.slopes])
        return cls(unit, unit / np.maximum(effects, unit / point.chart.reach), point.noise / unit)

    @property
    def faint(self) -> float:
        """A condition with a smaller slope may be none at all."""
        return FREE * math.sqrt(self.noise)

    def holding(self, is_held: Mask | bool = True) -> "System":
        """The same with these parameters held, by default all."""
        return replace(self, units=np.where(is_held, 0, self.units), last=None)

    def linear(self, point: Point) -> Linear:
        """The linear problem at a point."""
        if self.last and self.last.point is point:
            return self.last
        kernels, Q, pattern = point.chart.kernels, point.Q, point.pattern
        self.last = None  # to free its memory first
        M = staircase_part(adjoint(Q) @ point.A @ Q, (point.eigenvalue,)) / self.unit
        one, F, m = np.eye(len(M)), point.F / self.unit, len(point.T)
        J = kernels.jacobian(M, one, M[:m, :m], one, F, pattern.layout)
        G = adjoint(Q) @ (point.slopes @ point.Y) * (self.units / self.unit)[:, None, None]
        columns = G.transpose(2, 1, 0)[::-1][pattern.forbidden.T[::-1]]  # in the order of J
        J = np.hstack([J[:, :-1], columns, J[:, -1:]])
        self.last = Linear(self, point, kernels.structured_qr(J, pattern.heights, pattern.widths))
        return self.last

    def latest(self, point: Point) -> Linear:
        """The last one serves for the point where an iteration ends, as its step was tiny."""
        return self.last or self.linear(point)

    def linearize(self, point: Iterate) -> StepSolver:
        """There is always work left."""
        return self.linear(point.point).solve

    def advance(self, point: Iterate, step: Step) -> Iterate:
        """The iterate after a step."""
        return self.iterate(self.moved(point.point, step))

    def iterate(self, point: Point) -> Iterate:
        """With its distance."""
        return Iterate(point, norm(point.F) / self.unit)

    def moved(self, point: Point, step: Step, t: float = 1) -> Point:
        """The point after t times a step, but inside the box."""
        (value, weyr), chart = point.eigenvalue, point.chart
        x = chart.family.clip(point.x + t * self.units * step.values[1:].real)
        eigenvalue = Eigenvalue(plain(value + t * self.unit * step.values[0]), weyr)
        return Point.at(chart, x, point.Y + t * point.Q @ step.L, eigenvalue)

    def solved(self, start: Point) -> Point:
        """The solution that a start leads to, or else the point of least residual."""
        point = self.lowest(start)
        return self.converged(point) if point.is_solved else point

    @np.errstate(over="ignore", invalid="ignore")  # a singular step shows in its length
    def lowest(self, start: Point) -> Point:
        """`minimize` stops after a step that goes as predicted, but ours are always damped."""
        goal, best = Goal(start.noise / self.unit, math.inf, STUCK, MOST_STEPS), self.iterate(start)
        for _ in range(MOST_STEPS):
            before, best = best, self.minimize(best, goal)
            if not best.distance < before.distance / 2:
                break
        return best.point

    @np.errstate(over="ignore", invalid="ignore")
    def converged(self, point: Point) -> Point:
        """Take full steps while they shrink, as x may still move when the residual is rounding."""
        longest = 0.1
        for _ in range(MOST_STEPS):
            step = self.linear(point).solve(0)
            if not step.length < longest or not (new := self.moved(point, step)).is_solved:
                break
            point, longest = new, 0.95 * step.length
            if step.length < LAST_STEP:
                break
        return point

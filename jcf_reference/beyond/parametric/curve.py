"""Follow the points with given blocks through a plane of two real parameters.

Each step goes along the tangent, and Gauss–Newton returns to the curve. The length of a step
counts the turn of Y too, for at a cusp x stands still while Y and λ go on.
"""

import math
from typing import NamedTuple

import numpy as np

from jcf_reference.beyond.nearest.step import Step
from jcf_reference.beyond.parametric.locate import Found, longer, solve
from jcf_reference.beyond.parametric.system import Point, System
from jcf_reference.core.arrays import Vector, adjoint, norm
from jcf_reference.core.characteristics import Eigenvalue
from jcf_reference.core.errors import ConvergenceError

FIRST, SHORTEST = 1e-3, 1e-9  # of the longest step; a short first one sees an end that is close
ACROSS = 50  # the least number of steps across the box
TURN = 0.05  # the most that Y turns in a step, and the curve too, in radians
BEYOND = 1 + 1e-6  # times a limit, to pass it whatever the rounding
ASIDE = 1e-4  # in the units of the system
MOST_POINTS = 5000  # in each direction


class Branch(NamedTuple):
    """The points after the start in one direction, the last of them, and why it is the last."""

    points: list[Point]
    end: Found
    stop: str


def branches(start: Found) -> tuple[Branch, Branch]:
    """Backwards and forwards. A closed curve needs only the second."""
    point, family = start.point, start.point.chart.family
    if start.freedom != 1:
        raise ConvergenceError(
            f"the point at p = {family.describe(point.x)}, with the blocks {point.segre}, lies on"
            " no single curve of such points",
            "start elsewhere. Without a symmetry, two real parameters give only isolated points",
        )
    v = free_direction(start.linear.system, point)
    heading = start.linear.system.units / family.box * v * math.copysign(1, v[0])
    forwards = follow(start, heading)
    closed = forwards.stop == "closed"
    return Branch([], start, "closed") if closed else follow(start, -heading), forwards


def follow(start: Found, first: Vector) -> Branch:
    """One direction, from the start to its end. Directions are in units of the box."""
    point, points, t = start.point, list[Point](), FIRST
    heading, before, stop = first, margins(point), "lost"
    while t > SHORTEST and len(points) < MOST_POINTS:
        system, step, room = tangent(point, heading)
        if not room:
            stop = "edge"
            break
        if not (new := corrected(system, point, step, min(t, BEYOND * room))):
            t /= 2
            continue
        heading, after = way(point, new), margins(new)
        if points and heading @ first > 0 and passes(point, new, start.point):
            return Branch([*points, start.point], start, "closed")
        if end := degenerate_end(new, before, after, norm(heading)):
            ahead = [new] if way(new, end.point) @ heading > 0 else []
            return Branch([*points, *ahead, end.point], end, "degenerate")
        point, before, t = new, after, min(2 * t, 1)
        points.append(new)
    return Branch(points, Found.of(point, System.near(point).linear(point)), stop)


def way(a: Point, b: Point) -> Vector:
    """From one to the other, in units of the box."""
    return (b.x - a.x) / a.chart.family.box


def tangent(point: Point, heading: Vector) -> tuple[System, Step, float]:
    """The longest step that is allowed along the curve, and how many of those reach an edge."""
    system, family = System.near(point), point.chart.family
    share = (system.units / family.box).min()
    system.units = share * family.box  # so corrections are normal to the curve in the box
    v, linear = free_direction(system, point), system.linear(point)
    v[abs(v) < math.sqrt(system.noise)] = 0  # a curve may run along an edge
    v *= math.copysign(1, v @ heading) / max(ACROSS * share, norm(linear.along(v).L) / TURN)
    gaps = np.where(v > 0, family.high, family.low) - point.x
    return system, linear.along(v), (gaps[v != 0] / (system.units * v)[v != 0]).min()


def free_direction(system: System, point: Point) -> Vector:
    """That of x along the curve.

    In a triangular family the condition has a double root, and so no slope on the curve itself.
    Then it is read beside the curve, on the side where it is larger.
    """
    sigmas, V, _ = system.linear(point).directions()
    if sigmas[0] > system.faint:
        return V[:, -1]
    held, starts = system.holding(), map(point.shifted, np.diag(ASIDE * system.units))
    beside = (system.linear(held.solved(start)).directions() for start in starts)
    return max(beside, key=lambda each: each[0][0])[1][:, -1]


def corrected(system: System, point: Point, step: Step, t: float) -> Point | None:
    """The next point, unless it lies far from the prediction. On an edge, it stays there."""
    guess, family = system.moved(point, step, t), point.chart.family
    is_free = (family.low < guess.x) & (guess.x < family.high) | (guess.x == point.x)
    new = system.holding(~is_free).solved(guess)
    is_close = norm(way(guess, new)) <= TURN * norm(way(point, guess)) + math.sqrt(family.noise)
    return new if new.is_solved and is_close else None


def passes(a: Point, b: Point, start: Point) -> bool:
    """Whether the step from a to b has gone by the start, with its eigenvector."""
    overlap = norm(adjoint(start.Y[:, : start.eigenvalue.weyr[0]]) @ b.Y[:, 0])
    return bool(way(start, a) @ way(start, b) <= 0 and overlap > math.cos(4 * TURN))


def margins(point: Point) -> list[tuple[float, Point]]:
    """Starts with a longer block and with the weakest link cut, each with its residual."""
    kernels, (value, weyr) = point.chart.kernels, point.eigenvalue
    starts = [*filter(None, [longer(point)])]
    if len(weyr) > 1:
        weakest = BEYOND * kernels.least_link(point.S, weyr)
        Z, cut = kernels.deflate_stairs(point.S, weakest, len(weyr))
        starts.append(Point.at(point.chart, point.x, point.Y @ Z, Eigenvalue(value, cut)))
    return [(norm(start.F), start) for start in starts]


def degenerate_end(
    point: Point, before: list[tuple[float, Point]], after: list[tuple[float, Point]], length: float
) -> Found | None:
    """A point where the longest block changes, if a margin would vanish within two more steps.

    Where an unrelated eigenvalue only crosses ours, the curve goes on.
    """
    for (old, _), (new, start) in zip(before, after, strict=True):
        if new < 2 * (old - new) and isinstance(end := solve(start), Found):
            is_close = norm(way(point, end.point)) < 4 * length
            if is_close and end.point.segre[0] != point.segre[0]:
                return end
    return None

"""Follow the points with given blocks through a plane of two real parameters.

Each step goes along the tangent, and Gauss–Newton returns to the curve. The length of a step
counts the turn of Y too, for at a cusp x stands still while Y and λ go on.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from jcf_reference.beyond.nearest.step import Step
from jcf_reference.beyond.parametric.locate import Found, longer, solve
from jcf_reference.beyond.parametric.system import Point, System
from jcf_reference.core.arrays import Vector, norm
from jcf_reference.core.characteristics import Eigenvalue
from jcf_reference.core.errors import ConvergenceError

FIRST, SHORTEST = 1e-3, 1e-9  # of the longest step; a short first one sees an end that is close
ACROSS = 50  # the least number of steps across the box
TURN = 0.05  # the most that Y turns in a step, and the curve too, in radians
MOST_POINTS = 5000  # in each direction


class Branch(NamedTuple):
    """The points after the start in one direction, the last of them, and why it is the last."""

    points: list[Point]
    end: Found
    stop: str


def branches(start: Found) -> tuple[Branch, Branch]:
    """Backwards and forwards. A closed curve needs only the second."""
    point, describe = start.point, start.point.chart.family.describe
    if start.freedom != 1:
        raise ConvergenceError(
            f"the point at p = {describe(point.x)}, with the blocks {point.segre}, lies on no"
            " single curve of such points",
            "start elsewhere. Without a symmetry, two real parameters give only isolated points",
        )
    v = start.system.linear(point).directions()[1][:, -1]
    heading = start.system.units * v * math.copysign(1, v[0])
    forwards = follow(start, heading)
    closed = forwards.stop == "closed"
    return Branch([], start, "closed") if closed else follow(start, -heading), forwards


def follow(start: Found, heading: Vector) -> Branch:
    """One direction, from the start to its end."""
    point, family = start.point, start.point.chart.family
    box, points, t = family.high - family.low, list[Point](), FIRST
    heading, before, stop = heading / box, margins(point), "lost"
    while t > SHORTEST and len(points) < MOST_POINTS:
        system = System.near(point)
        system.units = box * (system.units / box).min()  # so corrections are normal to the curve
        step, dx = tangent(system, point, heading)
        room = np.where(dx > 0, family.high - point.x, point.x - family.low)
        if (room[dx != 0] <= 0).any():
            stop = "edge"
            break
        new = corrected(system, point, step, min(t, *room / np.maximum(abs(dx), 1e-300) * 1.000001))
        if not new:
            t /= 2
            continue
        heading, after = (new.x - point.x) / box, margins(new)
        if len(points) > 2 and passes(point, new, start.point):
            return Branch([*points, start.point], start, "closed")
        if end := degenerate_end(new, before, after, norm(heading)):
            behind = (end.point.x - new.x) / box @ heading < 0
            return Branch([*points, *[new] * (not behind), end.point], end, "degenerate")
        point, before, t = new, after, min(2 * t, 1)
        points.append(new)
    system = System.near(point)
    return Branch(points, Found.of(system, point), stop)


def tangent(system: System, point: Point, heading: Vector) -> tuple[Step, Vector]:
    """The longest step that is allowed along the curve, and its change of x."""
    linear, family = system.linear(point), point.chart.family
    v = linear.directions()[1][:, -1]
    dx = system.units * v / (family.high - family.low)
    v *= math.copysign(1, dx @ heading) / max(ACROSS * norm(dx), norm(linear.along(v).L) / TURN)
    return linear.along(v), system.units * v


def corrected(system: System, point: Point, step: Step, t: float) -> Point | None:
    """The next point, unless it lies far from the prediction. On an edge, it stays there."""
    guess, family = system.moved(point, step, t), point.chart.family
    is_free = (family.low < guess.x) & (guess.x < family.high) | (guess.x == point.x)
    new = replace(system, units=system.units * is_free, last=None).solved(guess)
    box = family.high - family.low
    return (
        new
        if new.is_solved and norm((new.x - guess.x) / box) <= TURN * norm((guess.x - point.x) / box)
        else None
    )


def passes(a: Point, b: Point, start: Point) -> bool:
    """Whether the step from a to b has gone by the start, with its eigenvector."""
    box = a.chart.family.high - a.chart.family.low
    u, v = (a.x - start.x) / box, (b.x - start.x) / box
    stair = start.Y[:, : start.eigenvalue.weyr[0]]
    return bool(u @ v <= 0 and norm(stair.conj().T @ b.Y[:, 0]) > math.cos(4 * TURN))


def margins(point: Point) -> list[tuple[float, Point]]:
    """Starts with a longer block and with the weakest link cut, each with its residual."""
    kernels, (value, weyr) = point.chart.kernels, point.eigenvalue
    starts = [*filter(None, [longer(point)])]
    if len(weyr) > 1:
        Z, cut = kernels.deflate_stairs(
            point.S, 1.001 * kernels.least_link(point.S, weyr), len(weyr)
        )
        starts.append(Point.at(point.chart, point.x, point.Y @ Z, Eigenvalue(value, cut)))
    return [(norm(start.F), start) for start in starts]


def degenerate_end(
    point: Point, before: list[tuple[float, Point]], after: list[tuple[float, Point]], length: float
) -> Found | None:
    """A point where the longest block changes, if a margin would vanish within two more steps.

    Where an unrelated eigenvalue only crosses ours, the curve goes on.
    """
    box = point.chart.family.high - point.chart.family.low
    for (old, _), (new, start) in zip(before, after, strict=True):
        if new >= 2 * (old - new) or not isinstance(end := solve(start), Found):
            continue
        if (
            end.point.segre[0] != point.segre[0]
            and norm((end.point.x - point.x) / box) < 4 * length
        ):
            return end
    return None

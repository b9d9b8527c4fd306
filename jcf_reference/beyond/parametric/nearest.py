"""The point with given blocks that is nearest to x: from several starts, and along a curve."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from jcf_reference.beyond.parametric.family import Chart
from jcf_reference.beyond.parametric.locate import DOUBT, STRIDE, Found, is_flat, settled, solve
from jcf_reference.beyond.parametric.spectrum import Cluster
from jcf_reference.beyond.parametric.starts import closest, origins, refitted, starts
from jcf_reference.beyond.parametric.system import MOST_STEPS, Linear, Point
from jcf_reference.core.arrays import Partition, Vector, ldexp, norm
from jcf_reference.core.errors import ConvergenceError

SPARE_WORK = 2e7  # in m² n³, for a nearer point than the first; so none from order 200 on
GAIN = 4  # after that, a cluster must promise a point that is this many times nearer


def nearest_point(
    chart: Chart, x: Vector, wanted: Partition, near: complex | None, *, on_curve: bool = False
) -> Found:
    """The point nearest to x, of those that the promising clusters lead to."""
    found, origin = first_point(chart, x, x, wanted, near, on_curve=on_curve), x
    while own := refitted(found.point, origin):
        point, origin = found.point, found.point.x
        near = ldexp(np.array([point.eigenvalue.value]), point.chart.exponent)[0]
        found = first_point(own, origin, x, wanted, near, on_curve=on_curve)
    return found


def first_point(
    chart: Chart,
    start: Vector,
    x: Vector,
    wanted: Partition,
    near: complex | None,
    *,
    on_curve: bool,
) -> Found:
    """The same from the first origin around the start that leads to any."""
    misses = list[Point]()
    for own, origin in origins(chart, start, misses):
        z = None if near is None else ldexp(np.array([near]), -own.exponent)[0]
        tries = starts(own, origin, wanted, z)
        if best := best_of(tries, x, wanted, misses, is_told=near is not None, on_curve=on_curve):
            return min([best, *twins(best, x, wanted)], key=partial(remoteness, x, z))
    raise failure(chart, x, wanted, misses)


def best_of(
    tries: Iterator[tuple[Cluster, Point]],
    x: Vector,
    wanted: Partition,
    misses: list[Point],
    *,
    is_told: bool,
    on_curve: bool,
) -> Found | None:
    """The nearest solution. With `on_curve`, an isolated one is only a last resort."""
    best, least, spare = None, math.inf, SPARE_WORK
    for cluster, start in tries:
        if least < math.inf:
            spare -= work_of(start)
            if is_told or cluster.distance > least / (1 if spare > 0 else GAIN):
                break
        found = solve(start)
        if isinstance(found, Found) and has_blocks(found.point, wanted):
            found = slid(found, x)
        if not (isinstance(found, Found) and has_blocks(found.point, wanted)) or is_flat(found):
            misses.append(found.point if isinstance(found, Found) else found)
        elif on_curve and found.freedom != 1:
            best = best or found
        elif (distance := norm(found.point.x - x)) < least:
            best, least = found, distance
    return best


def twins(found: Found, x: Vector, wanted: Partition) -> Iterator[Found]:
    """Isolated solutions that are about as near to x.

    Where a condition is weak, its second-order term gives another root close by, and which of the
    two Gauss–Newton finds is chance. So start beyond each side of the one that it found.
    """
    point, linear, system = found.point, found.linear, found.linear.system
    (sigmas, V, _), way = linear.directions(), (x - point.x) / system.units
    V = V[:, sigmas <= 2 * sigmas[-1]]  # a complex parameter gives each twice
    dx, reach = V @ (V.T @ way), 2 * norm(way)
    is_weak = not found.freedom and dx.any() and sigmas[-1] < DOUBT * reach < 1
    if not is_weak or work_of(point) > SPARE_WORK:
        return
    step = linear.along(dx * reach / norm(dx))
    for t in 1, -1:
        other = solve(system.moved(point, step, t * min(1, STRIDE / step.length)))
        if isinstance(other, Found) and has_blocks(other.point, wanted):
            yield other


def remoteness(x: Vector, near: complex | None, found: Found) -> float:
    """How far it is from the user's two hints. A product needs no common unit for them."""
    point = found.point
    gap = 1 if near is None else abs(point.eigenvalue.value - near)
    return norm(point.x - x) * (gap + math.sqrt(point.noise * point.size))


def work_of(point: Point) -> int:
    """About that of a step."""
    return point.Y.size**2 * len(point.A)


def has_blocks(point: Point, wanted: Partition) -> bool:
    """Whether it has each wanted Jordan block, or a longer one."""
    segre = (*point.segre, *[0] * len(wanted))
    return all(size >= least or least == 1 for size, least in zip(segre, wanted, strict=False))


def slid(found: Found, target: Vector) -> Found:
    """Follow the set of solutions to its point nearest the target.

    Each step goes along the tangent, by a length that the last one suggests (Barzilai–Borwein).
    """
    point, linear, system, factor = found.point, found.linear, found.linear.system, 1.0
    pull = tangent_part(linear, target - point.x)
    for _ in range(MOST_STEPS if found.freedom else 0):
        if (factor * abs(pull) <= system.units * system.noise**0.75).all():
            break  # the tangent has no more digits
        step = linear.along(pull / system.units)
        factor = min(factor, STRIDE / step.length)
        new = system.solved(system.moved(point, step, factor))
        moved, rounding = new.x - point.x, DOUBT * abs(point.x - target) @ found.error
        if not new.is_solved or moved @ (new.x + point.x - 2 * target) > rounding:
            factor /= 4
            continue
        if moved @ pull < factor * (pull @ pull) / 4:
            break  # the set ends here
        point, linear, before = new, system.latest(new), pull
        pull = tangent_part(linear, target - point.x)
        bend = moved @ (before - pull)
        factor = moved @ moved / bend if bend > 0 else 2 * factor
    return found if point is found.point else settled(point, linear) or found


def tangent_part(linear: Linear, way: Vector) -> Vector:
    """The part of a change of x that keeps the blocks, to first order."""
    _, V, weak = linear.directions()
    tangents = linear.system.units[:, None] * V[:, weak]
    return tangents @ np.linalg.lstsq(tangents, way, rcond=0)[0]


def failure(chart: Chart, x: Vector, wanted: Partition, misses: list[Point]) -> ConvergenceError:
    """How close the search came."""
    describe, advice = (
        chart.family.describe,
        "try another p0 or near, more parameters, or a larger tol",
    )
    cause = f"found no point with the blocks {wanted}"
    if not misses:
        return ConvergenceError(cause, f"A has just one eigenvalue for all p near {describe(x)}")
    best = closest(misses)
    if best.is_solved and has_blocks(best, wanted):
        what = "A is within tol of them, but stays so as p goes on"
    elif best.is_solved:
        what = f"eigenvalues meet, but with the blocks {best.segre}"
    else:
        what = f"it came closest, with a relative distance of {best.backward_error:.1e} left in A"
    return ConvergenceError(f"{cause}. At p = {describe(best.x)} {what}", advice)

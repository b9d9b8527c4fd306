"""One point of a family with given blocks: where to start, what was found, and the nearest one."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from jcf_reference.beyond.nearest.nilpotent import deflate_as_told
from jcf_reference.beyond.parametric.family import Chart
from jcf_reference.beyond.parametric.spectrum import Cluster, Spectrum, clusters
from jcf_reference.beyond.parametric.system import MOST_STEPS, Linear, Point, System
from jcf_reference.core.arrays import Partition, Vector, adjoint, ldexp, norm
from jcf_reference.core.characteristics import Eigenvalue, codimension, conjugate_partition
from jcf_reference.core.errors import ConvergenceError
from jcf_reference.core.forms.solution import Solution
from jcf_reference.core.forms.staircase import assemble

MOST_STARTS = 12
LARGEST_JACOBIAN = 5000  # the order of A times the multiplicity; a step then takes over 1 GB
DOUBT = 30  # at a k-fold root, the true error is k times the step that is left
CLOSE = 0.01  # another eigenvalue within this many units may belong to the block
STRIDE = 0.25  # the longest step along a set of solutions


class Found(NamedTuple):
    """A point that solves its system."""

    point: Point
    system: System
    error: Vector
    """How far a change of A by its noise could move each parameter off the solutions."""
    freedom: int
    """The dimension of the set of solutions."""

    @classmethod
    def of(cls, system: System, point: Point) -> "Found":
        """A weak condition is either no condition, or a multiple root. A step along it tells."""
        linear = system.last or system.linear(point)  # the step since then was negligible
        (sigmas, V, weak), noise = linear.directions(), (point.noise + norm(point.F)) / system.unit
        errors = noise / np.maximum(sigmas, np.where(weak, math.sqrt(noise) / 2, noise / CLOSE))
        if weak.any() and is_free(linear, V[:, weak].sum(axis=1)):
            errors[weak] = 0
        system.last = linear
        error = system.units * np.hypot.reduce(V * errors, axis=1)
        return cls(point, system, error, int((errors == 0).sum()))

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
        found = assemble(chart.kernels, A, problem.schur, point.Q, structure)
        return Solution.dense(
            type(problem)(chart.kernels, A, problem.exponent, chart.balance), found
        )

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


def nearest_point(
    chart: Chart, x: Vector, wanted: Partition, near: complex | None, *, on_curve: bool = False
) -> Found:
    """The point nearest to x, of those that the promising clusters lead to.

    With `on_curve`, any that lies on a curve of such points goes before the others.
    """
    best, least, misses = None, (True, math.inf), list[Point]()
    for cluster, start in starts(chart, chart.nudged(x), wanted, near):
        if (False, math.inf if near is not None else cluster.distance) > least:
            break
        found = solve(start)
        if isinstance(found, Found) and has_blocks(found.point, wanted):
            found = slid(found, x)
        if not (isinstance(found, Found) and has_blocks(found.point, wanted)):
            misses.append(found.point if isinstance(found, Found) else found)
        elif (rank := (on_curve and found.freedom != 1, norm(found.point.x - x))) < least:
            best, least = found, rank
    if not best:
        raise failure(chart, x, wanted, misses)
    return best


def starts(
    chart: Chart, x: Vector, wanted: Partition, near: complex | None
) -> Iterator[tuple[Cluster, Point]]:
    """For each promising cluster, a staircase in its invariant subspace."""
    kernels, spectrum = chart.kernels, Spectrum.at(chart, x)
    if len(spectrum.values) < 2:
        return
    U, T, labels = spectrum.solution.U, spectrum.solution.T, spectrum.solution.labels
    near = None if near is None else ldexp(np.array([near]), -chart.exponent)[0]
    for cluster in islice(clusters(spectrum, wanted, np.ones(len(x)), near), MOST_STARTS):
        (Z, S), m = kernels.reorder(U, T, np.isin(labels, cluster.members)), sum(cluster.segre)
        if m * len(T) > LARGEST_JACOBIAN:
            raise ValueError(f"{m} eigenvalues of a matrix of order {len(T)} are too many to join")
        W = ldexp(S[:m, :m], spectrum.solution.problem.exponent - chart.exponent)
        eigenvalue = Eigenvalue(complex(W.trace()) / m, conjugate_partition(cluster.segre))
        Y = Z[:, :m] @ deflate_as_told(kernels, W, (eigenvalue,)).Z
        yield cluster, Point.at(chart, x, Y, eigenvalue)


def solve(start: Point) -> Found | Point:
    """The solution with its true blocks, or else the point where the iteration stopped."""
    system = System.near(start)
    point = system.solved(start)
    found = settled(system, point)
    return found or point


def settled(system: System, point: Point) -> Found | None:
    """The point with the most degenerate blocks that it has within its error, if it has any.

    A crossing, or a longer block, solves the system too. But it is a singular solution: the
    iteration crawls towards it, and x or λ loses half of its digits or more.
    """
    if point.backward_error > math.sqrt(point.chart.family.noise):
        return None
    found = Found.of(system, point)
    for start in more_degenerate(found):
        new = (other := System.near(start)).solved(start)
        shift = abs(new.x - point.x) @ point.speeds
        is_same = shift <= DOUBT * (found.error @ point.speeds + point.noise)
        if is_same and (better := settled(other, new)):
            return better
    return found if point.is_solved else None


def more_degenerate(found: Found) -> Iterator[Point]:
    """Starts: the stairs that lie within the error, and then a longer block."""
    point, system, (value, weyr) = found.point, found.system, found.point.eigenvalue
    error = max(found.error @ point.speeds, system.unit * math.sqrt(system.noise) / DOUBT)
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


def has_blocks(point: Point, wanted: Partition) -> bool:
    """Whether it has each wanted Jordan block, or a longer one."""
    segre = (*point.segre, *[0] * len(wanted))
    return all(size >= least or least == 1 for size, least in zip(segre, wanted, strict=False))


def slid(found: Found, target: Vector) -> Found:
    """Follow the set of solutions to its point nearest the target.

    Each step goes along the tangent, by a length that the last one suggests (Barzilai–Borwein).
    """
    (point, system, *_), factor = found, 1.0
    pull = tangent_to(system, point, target)
    for _ in range(MOST_STEPS):
        if (factor * abs(pull) <= system.units * system.noise**0.75).all():
            break
        step = system.last.along(pull / system.units)
        factor = min(factor, STRIDE / step.length)
        linear, new = system.last, system.solved(system.moved(point, step, factor))
        moved = new.x - point.x
        slack = DOUBT * abs(point.x - target) @ found.error
        if not new.is_solved or moved @ (new.x + point.x - 2 * target) > slack:
            system.last, factor = linear, factor / 4
            continue
        if moved @ pull < factor * (pull @ pull) / 4:  # it came back, so the point is isolated
            system.last = linear
            break
        point, before, pull = new, pull, tangent_to(system, new, target)
        bend = moved @ (before - pull)
        factor = moved @ moved / bend if bend > 0 else 2 * factor
    return found if point is found.point else settled(system, point) or found


def tangent_to(system: System, point: Point, target: Vector) -> Vector:
    """The part of the way to the target that keeps the blocks, to first order."""
    _, V, weak = (system.last or system.linear(point)).directions()
    tangents = system.units[:, None] * V[:, weak]
    return tangents @ np.linalg.lstsq(tangents, target - point.x, rcond=0)[0]


def failure(chart: Chart, x: Vector, wanted: Partition, misses: list[Point]) -> ConvergenceError:
    """How close the search came."""
    describe, advice = (
        chart.family.describe,
        "try another p0 or near, more parameters, or a larger tol",
    )
    cause = f"found no point with the blocks {wanted}"
    if not misses:
        return ConvergenceError(cause, f"A has just one eigenvalue for all p near {describe(x)}")
    best = min(misses, key=lambda point: point.backward_error)
    if best.is_solved:
        what = f"eigenvalues meet, but with the blocks {best.segre}"
    else:
        what = f"it came closest, with a relative distance of {best.backward_error:.1e} left in A"
    return ConvergenceError(f"{cause}. At p = {describe(best.x)} {what}", advice)

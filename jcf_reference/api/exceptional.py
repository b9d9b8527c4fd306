"""The public functions for a family A(p)."""

import numbers
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from jcf_reference.api.arguments.families import Caller, FamilyLike, Parameters, as_corners
from jcf_reference.api.arguments.numbers import as_number, as_numbers, as_segre, as_tolerance
from jcf_reference.api.build import build_jordan_form
from jcf_reference.api.results.exceptional import ExceptionalCurve, ExceptionalPoint, Splitting
from jcf_reference.beyond.parametric.curve import branches
from jcf_reference.beyond.parametric.discriminant import Discriminant
from jcf_reference.beyond.parametric.family import Chart, Family, Frame
from jcf_reference.beyond.parametric.locate import Found
from jcf_reference.beyond.parametric.nearest import nearest_point
from jcf_reference.beyond.parametric.puiseux import leading_terms
from jcf_reference.beyond.parametric.scan import Scan
from jcf_reference.core.arrays import Matrix, Partition, Vector, ldexp, norm, plain
from jcf_reference.core.diagnostics.record import Diagnostic
from jcf_reference.core.forms.solution import Solver
from jcf_reference.core.kernels import Kernels

WRONG_SLOPE = 100  # a derivative must change A as the family does, within this many squared nudges


@dataclass(frozen=True)
class Analysis:
    """The arguments that these functions share, as they were given."""

    kernels: Kernels
    search: Solver
    family: FamilyLike
    derivative: FamilyLike | None
    tol: float | None

    def chart(
        self, kind: Parameters, x: Vector, box: Matrix | None = None, frame: Frame | None = None
    ) -> Chart:
        """The family, once it has passed its checks at x."""
        caller = Caller(self.family, self.derivative, kind)
        caller.matrix(x)
        low, high = np.outer([-1, 1], np.full(len(x), np.inf)) if box is None else box
        functions = caller.matrix, caller.derivatives if self.derivative else None, kind.describe
        tol = as_tolerance(self.tol, caller.tol)
        chart = Chart(Family(self.kernels, self.search, *functions, tol, low, high), x, frame)
        if self.derivative:
            check_derivative(chart, x)
        return chart

    def point(self, p0: Any, segre: int | Sequence[int], near: Any) -> ExceptionalPoint:
        """`exceptional_point`."""
        kind, x = Parameters.of(p0, "p0")
        chart = self.chart(kind, x)
        return result(nearest_point(chart, x, *as_aim(chart, segre, near)), kind)

    def points(
        self, bounds: Any, progress: bool
    ) -> tuple[list[ExceptionalPoint], list[Diagnostic]]:
        """`exceptional_points`, and what to warn of."""
        ends = as_corners(bounds, (), "the ends of an interval, or two corners of a rectangle")
        kind = Parameters(True, np.iscomplexobj(ends))
        box = np.sort([kind.x(end) for end in ends], axis=0)
        if (box[0] == box[1]).any():
            raise ValueError(f"bounds must enclose an interval or an area, but is {ends.tolist()}")
        D = Discriminant(self.chart(kind, box[0] + 0.382 * (box[1] - box[0]), box).family)
        try:
            doubts = Scan(D, show_progress if progress else lambda *_: None).run()
        finally:
            if progress:
                print(file=sys.stderr)
        return [result(found, kind) for found in D.exceptional()], doubts

    def curve(
        self, p0: Any, bounds: Any, segre: int | Sequence[int], near: Any
    ) -> ExceptionalCurve:
        """`exceptional_curve`."""
        (kind, x), box = Parameters.of(p0, "p0"), as_corners(bounds, (2,), "two corners")
        if kind != (False, False) or len(x) != 2 or np.iscomplexobj(box):
            raise ValueError(
                "a curve needs two real parameters, in p0 and in each corner of bounds"
            )
        if not ((box[0] < box[1]) & (box[0] <= x) & (x <= box[1])).all():
            raise ValueError(
                "bounds must be the lower and the upper corner of a box that holds p0, but is"
                f" {box.tolist()}"
            )
        chart = self.chart(kind, x, box)
        start = nearest_point(chart, x, *as_aim(chart, segre, near), on_curve=True)
        both = back, forth = branches(start)
        points = [*back.points[::-1], start.point, *forth.points]
        exponent = start.point.chart.exponent
        values = ldexp(np.array([point.eigenvalue.value for point in points]), exponent)
        lost = (kind.describe(branch.end.point.x) for branch in both if branch.stop == "lost")
        return ExceptionalCurve(
            np.array([point.x for point in points]),
            values,
            start.point.segre,
            (result(back.end, kind), result(forth.end, kind)),
            (back.stop, forth.stop),
            tuple(Diagnostic("curve_lost", details={"p": p}) for p in lost),
        )

    def splitting(self, point: ExceptionalPoint, direction: Any) -> Splitting:
        """`splitting`."""
        if not isinstance(point, ExceptionalPoint):
            raise TypeError(
                f"point must come from exceptional_point, not be a {type(point).__name__}"
            )
        way = as_direction(point, direction)
        kind, x = Parameters.of(point.p + 0 * way, "p")
        chart = replace(self, tol=point.form.tol).chart(kind, x, None, point._frame)
        value = ldexp(np.array([point.eigenvalue]), -chart.exponent)[0]
        terms = leading_terms(chart, x, kind.x(point.error), kind.x(way), value, sum(point.segre))
        exponents, coefficients = zip(*terms, strict=True)
        return Splitting(point.eigenvalue, exponents, ldexp(np.array(coefficients), chart.exponent))


def as_aim(chart: Chart, segre: int | Sequence[int], near: Any) -> tuple[Partition, complex | None]:
    """The blocks that are wanted, and where."""
    sizes = (segre,) if isinstance(segre, numbers.Number) else segre
    if (wanted := as_segre(sizes, len(chart.balance))) == (1,):
        raise ValueError("segre must add up to 2 or more, for eigenvalues to meet")
    return wanted, None if near is None else as_number(near, "near")


def as_direction(point: ExceptionalPoint, direction: Any) -> Matrix:
    """A change of p. A single parameter needs none."""
    way = as_numbers(1 if direction is None else direction, "direction")
    if way.shape != np.shape(point.p) or not way.any():
        raise ValueError(f"direction must have the shape {np.shape(point.p)} of p, and not be 0")
    return way


def check_derivative(chart: Chart, x: Vector) -> None:
    """A wrong one would slow the iteration, and spoil the estimate of the error."""
    misfits = chart.derivatives(x) - chart.differences(x)
    allowed = WRONG_SLOPE * chart.family.nudge**2 * chart.size(chart.matrix(x))
    if any(norm(misfit) * h > allowed for misfit, h in zip(misfits, chart.widths, strict=True)):
        raise ValueError(f"derivative is not that of family at p = {chart.family.describe(x)}")


def result(found: Found, kind: Parameters) -> ExceptionalPoint:
    """A point as the user gets it."""
    solution, chart = found.form(), found.point.chart
    form, error = build_jordan_form(solution, chart.family.tol, False), abs(kind.p(found.error))
    value = plain(form.eigenvalues[found.place(solution)])
    return ExceptionalPoint(
        kind.p(found.point.x), value, found.point.segre, error, form, chart.frame
    )


def show_progress(share: float, count: int) -> None:
    """One line that is written over."""
    line = f"\rjcf: {share:4.0%} searched, and eigenvalues meet at {count} points"
    print(line, end="", file=sys.stderr, flush=True)

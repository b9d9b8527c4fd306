"""All zeros of the discriminant on an interval, or in a rectangle.

A segment is halved until log D is smooth on it, which leads to every zero on the segment. Around
a rectangle, the change of log D is 2πi times the number of zeros inside that are still unknown.
"""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from jcf_reference.beyond.parametric.discriminant import Discriminant, Sample
from jcf_reference.core.arrays import EPS, norm
from jcf_reference.core.diagnostics.record import Diagnostic

PIECES = 16  # of an interval at the start, and of each side of the grid where nothing is counted
BEND = 1  # the most that the slope may change, times the length: a zero on the segment gives 4
MISFIT = 0.2  # the most by which the trapezoid rule may miss the change of log D
FINEST = 1e-12  # the shortest segment, over the whole
BLURRED = 1e-3  # the same for one that ends where rounding hides D
MOST_FAILURES = 200  # of segments and cells; beyond, a family is too rough or too ill conditioned


class Change(NamedTuple):
    """The integrals of d log D and of p · d log D."""

    log: complex
    moment: complex


class Scan:
    """The state of a search."""

    def __init__(self, D: Discriminant, progress: Callable[[float, int], None]) -> None:
        self.D, self.progress, self.size = D, progress, abs(D.high - D.low)
        self.finest = max(FINEST * self.size, 8 * EPS * max(abs(D.low), abs(D.high)))
        self.unclear, self.done = list[complex](), 0.0

    def run(self) -> list[Diagnostic]:
        """Find the zeros, and say why there may be more."""
        low, high, doubts = self.D.low, self.D.high, []
        if low.imag == high.imag:
            for a, b in pairwise(np.linspace(low, high, PIECES + 1).tolist()):
                self.along(a, b)
                self.report(1 / PIECES)
        elif is_analytic(self.D):
            self.inside(low, high, 1)
        else:
            doubts = [Diagnostic("points_not_counted")]
            for s, t in product((np.arange(PIECES) + 0.5) / PIECES, repeat=2):
                self.D.find(low + complex(s * (high - low).real, t * (high - low).imag))
                self.report(1 / PIECES**2)
        if self.unclear:
            details = {"p": self.D.family.describe(self.D.x(self.unclear[0]))}
            doubts.append(Diagnostic("points_missed", details=details))
        return doubts

    def report(self, share: float) -> None:
        """Add to the share of the box that is done."""
        self.done += share
        self.progress(self.done, len(self.D.zeros))

    @property
    def is_hopeless(self) -> bool:
        """Whether to give up on what is unclear."""
        return len(self.unclear) > MOST_FAILURES

    def along(self, a: complex, b: complex) -> Change:
        """The change over a segment. Zeros that are found on the way spoil it."""
        middle, length = (a + b) / 2, abs(b - a)
        points = a, middle, b
        first, second, third = samples = [*map(self.D.deflated, points)]
        if first and second and third:
            pairs = (first, second), (second, third), (first, third)
            is_hidden = max(abs(first.p - a), abs(third.p - b)) > length  # by a known zero
            if is_hidden or all(is_smooth(*pair) for pair in pairs):
                logs = [change(*pair) for pair in pairs[:2]]
                return Change(sum(logs), logs[0] * (a + middle) / 2 + logs[1] * (middle + b) / 2)
            guess, shortest = zero_between(first, third), self.finest
        else:
            guess, shortest = points[samples.index(None)], BLURRED * self.size
        if guess is not None and not self.is_hopeless and self.D.find(guess):
            return self.along(a, b)
        if length < shortest or not any(samples) or self.is_hopeless:
            self.unclear.append(middle)
            return Change(0, 0)
        return total([self.along(a, middle), self.along(middle, b)])

    def around(self, low: complex, high: complex) -> Change:
        """The change around a rectangle, once no more zeros are found on its sides."""
        while True:
            known, sides = len(self.D.zeros), pairwise(corners(low, high))
            found = total([self.along(a, b) for a, b in sides])
            if len(self.D.zeros) == known:
                return found

    def inside(self, low: complex, high: complex, share: float) -> None:
        """Solve from the mean of the unknown zeros in a rectangle. If that finds none, halve it."""
        while count := round((found := self.around(low, high)).log.imag / math.tau):
            middle, size = (low + high) / 2, high - low
            if count > 0 and self.D.find(found.moment / found.log):
                self.report(0)
                continue
            if count < 0 or abs(size) < self.finest or self.is_hopeless:
                self.unclear.append(middle)
                break
            if size.real > size.imag:
                ends = complex(middle.real, high.imag), complex(middle.real, low.imag)
            else:
                ends = complex(high.real, middle.imag), complex(low.real, middle.imag)
            self.inside(low, ends[0], share / 2)
            self.inside(ends[1], high, share / 2)
            return
        self.report(share)


def total(changes: list[Change]) -> Change:
    """Their sum."""
    return Change(sum(each.log for each in changes), sum(each.moment for each in changes))


def corners(low: complex, high: complex) -> list[complex]:
    """Those of a rectangle, anticlockwise and back to the first."""
    return [low, complex(high.real, low.imag), high, complex(low.real, high.imag), low]


def trapezoid(a: Sample, b: Sample) -> complex:
    """The change of log D by that rule."""
    return (b.p - a.p) * (a.slope + b.slope) / 2


def change(a: Sample, b: Sample) -> complex:
    """The true change, on the branch that is nearest to that."""
    return b.log - a.log + 1j * math.tau * round((trapezoid(a, b) - b.log + a.log).imag / math.tau)


def is_smooth(a: Sample, b: Sample) -> bool:
    """Whether log D is about a parabola of little curvature between them."""
    bend = abs((b.p - a.p) * (b.slope - a.slope))
    return bend < BEND and abs(change(a, b) - trapezoid(a, b)) < MISFIT


def zero_between(a: Sample, b: Sample) -> complex | None:
    """The z on the segment for which both slopes are k / (p − z) with a whole k, if any."""
    if a.slope == b.slope:
        return None
    t = b.slope / (b.slope - a.slope)
    k = -t * (b.p - a.p) * a.slope
    is_whole = k.real > 0.5 and abs(k - round(k.real)) < 0.05 * abs(k)
    return (
        a.p + t.real * (b.p - a.p) if is_whole and 0 < t.real < 1 and abs(t.imag) < 0.01 else None
    )


def is_analytic(D: Discriminant) -> bool:
    """Whether A(p), p A(p) and p² A(p) have no integral around the box, as Cauchy says.

    A pole inside fails that too. It would cancel zeros in the count.
    """
    size, middle, n = abs(D.high - D.low), (D.low + D.high) / 2, len(D.chart.balance)
    for panels in 1, 4, 16:
        integrals, scale = np.zeros((3, n, n), complex), 0.0
        for p, weight in gauss_rule(corners(D.low, D.high), panels):
            A = weight * D.chart.matrix(D.x(p))
            integrals += ((p - middle) / size) ** np.arange(3)[:, None, None] * A
            scale += norm(A)
        if norm(integrals) <= 100 * D.family.tol * scale:
            return True
    return False


def gauss_rule(path: list[complex], panels: int) -> Iterator[tuple[complex, complex]]:
    """Nodes and weights along a polygon."""
    nodes, weights = np.polynomial.legendre.leggauss(16)
    for side in pairwise(path):
        for a, b in pairwise(np.linspace(*side, panels + 1)):
            yield from zip((a + b + nodes * (b - a)) / 2, weights * (b - a) / 2, strict=True)

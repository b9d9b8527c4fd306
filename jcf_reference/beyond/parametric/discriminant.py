"""The discriminant D = ∏ (λᵢ − λⱼ)² of a family with one parameter, and its known zeros.

D vanishes where eigenvalues meet, and is analytic if A(p) is. With the known zeros divided out,
log D is smooth along a segment unless a new zero is near.
"""

import cmath
import math
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from jcf_reference.beyond.parametric.family import Chart, Family
from jcf_reference.beyond.parametric.locate import DOUBT, Found, solve
from jcf_reference.beyond.parametric.spectrum import Spectrum
from jcf_reference.beyond.parametric.starts import starts
from jcf_reference.beyond.parametric.system import Point
from jcf_reference.core.arrays import EPS, Partition, Vector, ascending
from jcf_reference.core.characteristics import Eigenvalue, conjugate_partition

STARTS = 3  # from a guess that is worth anything, one of the first clusters is the right one
APART = 20  # times their errors: eigenvalues that are closer leave D no digit
NUDGES = 0, 1e-6, 1e-3, 1, 30, 1e3  # a start must be clear, but another zero may be close
GENERIC = (0.382, 0.618), (0.791, 0.273), (0.146, 0.854)  # places in the box with nothing special


class Sample(NamedTuple):
    """log D and its derivative at a point."""

    p: complex
    log: complex
    slope: complex


class Zero(NamedTuple):
    """A point where eigenvalues meet. Within its radius, rounding hides D."""

    p: complex
    order: int
    radius: float
    rim: tuple[Sample, ...]
    found: Found


class Discriminant:
    """On an interval if x has one entry, and in a rectangle if it has two."""

    def __init__(self, family: Family) -> None:
        self.family, self.zeros = family, list[Zero]()
        self.low, self.high = complex(*family.low), complex(*family.high)
        self.samples, self.tried = dict[complex, Sample | None](), set[complex]()
        places = [family.low + family.box * t[: len(family.low)] for t in GENERIC]
        self.chart = Chart(family, places[0])
        spectra = [self.chart.solution(x, family.tol).segre for x in places]
        self.generic = max(spectra, key=len)

    def x(self, p: complex) -> Vector:
        """The same point as the family takes it."""
        return self.family.clip(np.array([p.real, p.imag][: len(self.family.low)]))

    def sample(self, p: complex) -> Sample | None:
        """None where eigenvalues have met, within tol or their errors."""
        if p not in self.samples:
            spectrum = Spectrum.at(self.chart, self.x(p), 1)
            z, rates, errors = spectrum.values + 0j, spectrum.rates[0], spectrum.errors
            i, j = np.triu_indices(len(z), 1)
            with np.errstate(all="ignore"):
                log, slope = 2 * np.log(z[i] - z[j]), 2 * (rates[i] - rates[j]) / (z[i] - z[j])
            is_apart = abs(z[i] - z[j]) > APART * (errors[i] + errors[j])
            is_clear = len(z) >= len(self.generic) and is_apart.all()
            self.samples[p] = Sample(p, log.sum(), slope.sum()) if is_clear else None
        return self.samples[p]

    def deflated(self, p: complex) -> Sample | None:
        """The same without the known zeros. Close to one of those, it is taken from the rim."""
        rims = (zero.rim for zero in self.zeros if abs(p - zero.p) < zero.radius)
        sample = min(next(rims, ()), key=lambda s: abs(s.p - p), default=None) or self.sample(p)
        return sample and self.without_zeros(sample)

    def without_zeros(self, sample: Sample) -> Sample:
        """That of D / ∏ (p − zero)^order."""
        p, log, slope = sample
        for zero in self.zeros:
            log, slope = log - zero.order * cmath.log(p - zero.p), slope - zero.order / (p - zero.p)
        return Sample(p, log, slope)

    def find(self, guess: complex) -> bool:
        """Look for a new zero, and say whether one was added."""
        if guess in self.tried:
            return False
        chart = Chart(self.family, x := self.x(guess))
        places = [chart.nudged(x, share) for share in NUDGES]
        x = next((x for x in places if self.sample(complex(*x))), places[-1])
        for _, start in islice(starts(chart, x, (2,), None), STARTS):
            if isinstance(found := solve(start), Found) and self.add(found):
                return True
        self.tried.add(guess)
        return False

    def add(self, found: Found) -> bool:
        """Keep a point if it is new. Its order is the mean of (p − zero) D′/D around it."""
        p, size = complex(*found.point.x), abs(self.high - self.low)
        radius = DOUBT * max(math.hypot(*found.error), EPS * max(size, abs(p)))
        if any(abs(p - zero.p) < max(zero.radius, radius) for zero in self.zeros):
            return False
        while not self.rim(p, radius) and radius < size / 8:
            radius *= 2
        rim = self.rim(p, radius := 2 * radius)  # where D has just come into sight, it is noisy
        order = sum(((s.p - p) * self.without_zeros(s).slope).real for s in rim) / (len(rim) or 1)
        self.zeros.append(Zero(p, max(round(order), 1), radius, rim, found))
        return True

    def rim(self, p: complex, radius: float) -> tuple[Sample, ...]:
        """The samples around p that lie in the box, if all are clear."""
        rim = []
        for q in (p + radius * direction for direction in (1, -1, 1j, -1j)):
            if complex(*self.x(q)) == q:
                if not (sample := self.sample(q)):
                    return ()
                rim.append(sample)
        return tuple(rim)

    def exceptional(self) -> list[Found]:
        """The zeros at which a block has grown, ascending. The others are crossings."""
        ps = np.array([zero.p for zero in self.zeros])
        order = ascending(ps, np.array([zero.radius for zero in self.zeros]))
        return [*filter(None, (self.new_block(self.zeros[i].found) for i in order))]

    def new_block(self, found: Found) -> Found | None:
        """The point itself, or else a block of another eigenvalue that forms at the same p."""
        point, usual = found.point, longest_blocks(self.generic)
        solution = found.form()
        if (blocks := longest_blocks(solution.segre)) == usual:
            return None
        i = max(range(len(solution.segre)), key=lambda i: solution.segre[i][0])
        if point.segre[0] > max(usual, default=1) or point.segre[0] == blocks[0]:
            return found
        Y, _ = point.chart.kernels.reorder(solution.U, solution.T, solution.labels == i)
        weyr = conjugate_partition(solution.segre[i])
        eigenvalue = Eigenvalue(complex(point.chart.values(solution)[i]), weyr)
        other = solve(Point.at(point.chart, point.x, Y[:, : sum(weyr)], eigenvalue))
        return other if isinstance(other, Found) else found


def longest_blocks(segres: Sequence[Partition]) -> list[int]:
    """The sizes of the blocks that are longer than 1, whatever their eigenvalues."""
    return sorted((size for segre in segres for size in segre if size > 1), reverse=True)

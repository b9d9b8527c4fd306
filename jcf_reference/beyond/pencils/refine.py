"""Gauss–Newton on all the stairs together, and the verdict on a staircase."""

import math
from dataclasses import dataclass, field, replace
from itertools import groupby

import numpy as np

from jcf_reference.beyond.nearest.damped import LONGEST
from jcf_reference.beyond.nearest.limits import SLACK
from jcf_reference.beyond.pencils.staircase import Staircase
from jcf_reference.beyond.pencils.step import Linearization, normals_shape
from jcf_reference.core.arrays import Matrix, is_real, norm, plain
from jcf_reference.core.characteristics import Eigenvalue
from jcf_reference.core.diagnostics.record import Diagnostic
from jcf_reference.core.forms.staircase import restore_symmetry
from jcf_reference.core.kernels import Kernels
from jcf_reference.core.work import WorkLimit, price, svd_work

MOST_STEPS = 12  # one or two are typical; the others return from a long first step
NEAR_MINIMUM = 0.9  # a step that would leave this share of the distance is not worth taking
LARGEST_BASIS = 3e7  # entries of the normal space: a few complex copies then take 2 GB
WORK = 6e10  # multiplications for the refinements of one pencil,
SVDS = 300  # or as many as in this number of its SVDs, if that is more
NEAR_MISS = 3  # a structure within this many radii is a rival, as nobody knows tol so well
AMBIGUOUS, CUT_SHORT = Diagnostic("ambiguous_pencil"), Diagnostic("pencil_cut_short")


@dataclass
class Judge:
    """Accepts a staircase if its refined distance is within the radius, and notes any doubt."""

    kernels: Kernels
    tol: float
    work: WorkLimit
    doubts: list[Diagnostic] = field(default_factory=list)

    @classmethod
    def of(cls, kernels: Kernels, pair: Matrix, tol: float) -> "Judge":
        """With the work that one pencil may take."""
        return cls(kernels, tol, WorkLimit(max(WORK, SVDS * svd_work(max(pair.shape)))))

    @property
    def radius(self) -> float:
        """The tolerance, with some room for rounding."""
        return self.tol + SLACK

    def accepted(self, candidate: Staircase, before: Staircase) -> Staircase | None:
        """The candidate, refined if its new stairs have added much to the distance."""
        if candidate.distance <= min(self.radius, max(2 * before.distance, SLACK)):
            return candidate
        best, predicted = self.refined(candidate)
        if best.distance <= self.radius:
            return best
        if math.isnan(predicted):
            self.doubt(CUT_SHORT)
        elif predicted <= NEAR_MISS * self.radius:
            self.doubt(AMBIGUOUS)
        return None

    def doubt(self, record: Diagnostic) -> None:
        """Note one, once."""
        if record not in self.doubts:
            self.doubts.append(replace(record, remedy={}))  # each result has its own

    def refined(self, current: Staircase) -> tuple[Staircase, float]:
        """The nearest iterate, and the last distance predicted: NaN if there is no work left."""
        best, predicted = current, 0.0
        for _ in range(MOST_STEPS):
            if current.distance <= SLACK:
                break
            if not (linear := self.linearized(current)):
                return best, math.nan
            with np.errstate(all="ignore"):  # a link that is zero shows in the length
                shifts, change, predicted = best_shifts(linear, current)
                if not predicted < max(NEAR_MISS * self.radius, current.distance / 4):
                    break  # we are near a minimum, and it lies well outside the radius
                is_last = predicted > NEAR_MINIMUM * norm(current.residual)
                step = linear.step(change)
            if not math.isfinite(step.length):
                break
            current = advanced(self.kernels, current, step.turns, shifts, step.length)
            best = min(best, current, key=lambda each: each.distance)
            if is_last or max(step.length**2, norm(current.residual) - predicted) < predicted / 100:
                break
        return best, predicted

    def linearized(self, staircase: Staircase) -> Linearization | None:
        """The linear problem, unless it is too large or the work has run out."""
        count, *shape = normals_shape(staircase)
        size, (_, m, n) = count * math.prod(shape), staircase.pair.shape
        each = price(staircase.form) * (count * size / 3 + m * n * (m + n)) + 2e6
        if size > LARGEST_BASIS or not self.work.spend(len(staircase.stairs) * each):
            return None
        with np.errstate(all="ignore"):
            return Linearization(self.kernels, staircase)


def best_shifts(
    linear: Linearization, staircase: Staircase
) -> tuple[dict[complex, complex], Matrix, float]:
    """The move δ of each finite point, the residual with those moves, and its least norm."""
    points = list(dict.fromkeys(s.point for s in staircase.stairs if s.point != math.inf))
    changes = [staircase.residual, *map(linear.shifts, points)]
    f, *columns = (linear.coordinates(linear.equations(change)) for change in changes)
    H = np.array(columns).reshape(len(points), len(f)).T
    if not np.isfinite(f).all() or not np.isfinite(H).all():
        return {}, staircase.residual, math.inf
    shifts = dict(zip(points, np.linalg.lstsq(H, -f)[0].tolist(), strict=True))
    if is_real(staircase.pair):  # real points stay real, and pairs conjugate
        shifts = {z: plain((d + shifts[z.conjugate()].conjugate()) / 2) for z, d in shifts.items()}
    moved = sum((d * change for d, change in zip(shifts.values(), changes[1:], strict=True)))
    return shifts, staircase.residual + moved, norm(f + H @ [*shifts.values()])


def advanced(
    kernels: Kernels,
    staircase: Staircase,
    turns: tuple[Matrix, Matrix],
    shifts: dict[complex, complex],
    length: float,
) -> Staircase:
    """The staircase after a step, which is cut short if it is too long for a linear model."""
    t = min(1, LONGEST / (length or 1))
    bases = zip((staircase.U, staircase.Z), turns, strict=True)
    U, Z = (kernels.qr(B + B @ (t * turn), False)[0] for B, turn in bases)
    points = {z: (z - t * d) / (1 + t * d * z.conjugate()) for z, d in shifts.items()}
    stairs = (s._replace(point=points.get(s.point, s.point)) for s in staircase.stairs)
    return symmetric(kernels, Staircase(staircase.pair, U, Z, tuple(stairs)))


def symmetric(kernels: Kernels, staircase: Staircase) -> Staircase:
    """For a real pencil, make real again what complex stairs have made complex."""
    if not is_real(staircase.pair) or is_real(staircase.form):
        return staircase

    def restored(B: Matrix, axis: int) -> Matrix:
        runs = groupby(staircase.stairs, lambda stair: stair.point)
        structure = (Eigenvalue(z, tuple(s.shape[axis] for s in run)) for z, run in runs)
        return restore_symmetry(kernels, B, tuple(structure))

    return replace(staircase, U=restored(staircase.U, 0), Z=restored(staircase.Z, 1))

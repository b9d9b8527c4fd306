"""From a pencil to its structure."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from jcf_reference.beyond.nearest.limits import SLACK
from jcf_reference.beyond.pencils.finite import Quotient, finite_stairs, regular_rest
from jcf_reference.beyond.pencils.ranks import Progress, stairs_at_infinity
from jcf_reference.beyond.pencils.refine import Judge
from jcf_reference.beyond.pencils.scaling import Scaling, balancing, scaled
from jcf_reference.beyond.pencils.staircase import Stair, Staircase
from jcf_reference.core.arrays import (
    ROUNDING,
    Indices,
    Matrix,
    Partition,
    Vector,
    ascending,
    is_real,
    plain,
)
from jcf_reference.core.characteristics import conjugate_partition, multiplicity, runs
from jcf_reference.core.diagnostics.record import Diagnostic
from jcf_reference.core.forms.schur import Schur
from jcf_reference.core.forms.solution import Solution, Solver
from jcf_reference.core.kernels import Kernels

BADLY_SCALED = 12  # powers of 2 by which a balancing must change some entries against others
MARGIN = 1e4  # for the binomial coefficients that a block gathers as it splits


class Blocks(NamedTuple):
    """A Kronecker structure, without the eigenvalues. Each tuple descends."""

    segre: tuple[Partition, ...]
    infinite: Partition
    right: Partition
    left: Partition

    def sorted(self) -> "Blocks":
        """The same, whatever the order of the eigenvalues."""
        return self._replace(segre=tuple(sorted(self.segre)))

    def unplaced(self) -> "Blocks":
        """The same, with infinity as an eigenvalue like any other."""
        segre = (*self.segre, self.infinite) if self.infinite else self.segre
        return self._replace(segre=segre, infinite=()).sorted()


@dataclass(frozen=True)
class Reduction:
    """A staircase whose rest has only simple eigenvalues, and the Schur form of its quotient."""

    kernels: Kernels
    scaling: Scaling
    staircase: Staircase
    quotient: Quotient
    schur: Schur
    values: Vector
    """The finite eigenvalues as the stairs have them: the multiple, and then the simple ones."""
    diagnostics: tuple[Diagnostic, ...]

    @cached_property
    def points(self) -> Vector:
        """The same for the scaled pair."""
        z = self.scaling.points(self.values)
        return z.real if is_real(self.staircase.pair) and not z.imag.any() else z

    @cached_property
    def rounding(self) -> Vector:
        """For each, the size of a part that is only rounding."""
        return ROUNDING * np.maximum(abs(self.points), math.sqrt(len(self.points)))

    @cached_property
    def order(self) -> Indices:
        """That in which we report them."""
        return ascending(self.points, self.rounding)

    @property
    def eigenvalues(self) -> Vector:
        """In that order."""
        return (self.values.real if is_real(self.points) else self.values)[self.order]

    def shown_eigenvalues(self) -> Vector:
        """The same, with 0 for a part that is only rounding, if they stay distinct."""
        z, points, level = self.eigenvalues, self.points[self.order], self.rounding[self.order]
        clean = z.real * (abs(points.real) > level) + 1j * z.imag * (abs(points.imag) > level)
        return clean if len(np.unique(clean)) == len(z) else z

    def nearest(self) -> Matrix:
        """The pair that has this structure, as the user gave it."""
        pair, change = self.staircase.pair, self.staircase.change()
        change = change * pair.any(axis=(1, 2), keepdims=True)  # 0 stays 0
        return self.scaling.restore(pair - (change.real if is_real(pair) else change))

    @cached_property
    def blocks(self) -> Blocks:
        """What the stairs show."""
        segres = [conjugate_partition(weyr) for _, weyr in self.staircase.finite]
        segres += [(1,)] * len(self.schur.T)
        at_infinity = [s for s in self.staircase.stairs if s.point == math.inf]
        infinite, right = read_stairs([s for s in at_infinity if not s.transposed])
        _, left = read_stairs([s for s in at_infinity if s.transposed])
        return Blocks(tuple(segres[i] for i in self.order), infinite, right, left)


def read_stairs(stairs: Sequence[Stair]) -> tuple[Partition, Partition]:
    """The blocks at infinity, and the minimal indices.

    A chain that has a column in stair j but no row is a singular block, with the index j − 1.
    One that has a row there, but no column in the next stair, is a block of size j.
    """
    infinite, indices = list[int](), list[int]()
    widths = [*(stair.width for stair in stairs), 0]
    for j, (stair, next_width) in enumerate(zip(stairs, widths[1:], strict=True), 1):
        indices += [j - 1] * (stair.width - stair.height)
        infinite += [j] * (stair.height - next_width)
    return tuple(infinite[::-1]), tuple(indices[::-1])


def reduce(
    kernels: Kernels, pair: Matrix, tol: float, search: Solver, balance: bool = False
) -> Reduction:
    """The most degenerate structure that is found within tol, and what second opinions say."""
    exponents = balancing(pair)
    in_use = exponents if balance else None
    found = reduce_scaled(kernels, *scaled(pair, in_use), tol, search)

    def blocks_of(pair: Matrix, exponents: tuple[Indices, Indices] | None) -> Blocks:
        return reduce_scaled(kernels, *scaled(pair, exponents), tol, search).blocks

    ours, advice = found.blocks, []
    is_graded = pair.size and sum(map(np.ptp, exponents)) >= BADLY_SCALED
    if is_graded and not balance and blocks_of(pair, exponents).sorted() != ours.sorted():
        advice = [Diagnostic("balance_changes_pencil", remedy={"balance": True})]
    elif nears_infinity(found, tol) and blocks_of(pair[::-1], in_use).unplaced() != ours.unplaced():
        advice = [Diagnostic("near_infinity")]
    return replace(found, diagnostics=(*found.diagnostics, *advice))


def nears_infinity(found: Reduction, tol: float) -> bool:
    """Whether the stairs at infinity may have taken a part of a huge multiple eigenvalue.

    An error e moves a block of size k by about e^(1/k). So the finite part must keep a distance
    from infinity, its σ_min(E), that a block one longer than the index cannot cover.
    """
    staircase, index = found.staircase, max(found.blocks.infinite, default=0)
    n = sum(map(sum, found.blocks.segre))
    if not (index and n):
        return False
    distance = np.linalg.svd(staircase.form[1, -n:, -n:], compute_uv=False)[-1]
    return bool(distance ** (index + 1) < MARGIN * (tol + SLACK))


def reduce_scaled(
    kernels: Kernels, pair: Matrix, scaling: Scaling, tol: float, search: Solver
) -> Reduction:
    """The stairs at infinity, those of the multiple eigenvalues, and a last refinement."""
    judge = Judge.of(kernels, pair, tol)
    progress = stairs_at_infinity(judge, Progress.start(pair))
    staircase, _ = judge.refined(finite_stairs(judge, progress, search))
    quotient = Quotient.of(regular_rest(staircase))
    Z, T = schur = Schur(*kernels.schur(quotient.W))
    simple = quotient.eigenvalues(kernels.triangularize(Z[:0], T)[1].diagonal())
    values = scaling.eigenvalues(np.concatenate([[z for z, _ in staircase.finite], simple]))
    return Reduction(kernels, scaling, staircase, quotient, schur, values, tuple(judge.doubts))


def reduction_of_matrix(
    given: Matrix, solution: Solution, diagnostics: tuple[Diagnostic, ...]
) -> Reduction:
    """That of A − λI, from a staircase form of A."""
    (pair, scaling), kernels = scaled(given, None), solution.problem.kernels
    _, _, U, T, structure, _ = solution.blocks[0].decomposition.completed(kernels)
    m, starts = multiplicity(structure), [p for p, _ in runs(structure)]
    values = solution.problem.unscale(T.diagonal()[[*starts, *range(m, len(T))]])
    points = zip(map(plain, scaling.points(values)), structure, strict=False)
    stairs = tuple(Stair(z, width, width) for z, (_, weyr) in points for width in weyr)
    one, W = np.eye(len(T) - m), scaling.points(solution.problem.unscale(T[m:, m:]))
    staircase, quotient = Staircase(pair, U.conj(), U, stairs), Quotient(np.eye(2), one, W)
    return Reduction(kernels, scaling, staircase, quotient, Schur(one, W), values, diagnostics)

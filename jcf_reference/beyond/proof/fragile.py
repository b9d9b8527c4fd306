"""Answers that a weak link has misled, and the structure that the commutator map points to.

A weak link magnifies rounding errors, which the search then takes for gaps or links. The small
singular values of the map Z ↦ D Z − Z D are not misled: they tell how degenerate D can be.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from jcf_reference.beyond.nearest.limits import Tolerance
from jcf_reference.beyond.nearest.nilpotent import deflate_as_told
from jcf_reference.beyond.nearest.polish import Polish
from jcf_reference.beyond.nearest.search import is_accepted
from jcf_reference.beyond.proof.part import sylvester_map
from jcf_reference.core.arrays import Indices, Matrix, Partition, adjoint, exact_mean, is_real, norm
from jcf_reference.core.characteristics import Eigenvalue, codimension, conjugate_partition, runs
from jcf_reference.core.diagnostics.record import Diagnostic
from jcf_reference.core.forms.solution import Solution
from jcf_reference.core.forms.staircase import assemble, real_basis
from jcf_reference.core.work import WorkLimit

CLOSE = 3e-7  # of ‖A‖: the default tol splits a double eigenvalue this far
WEAK = 1.5e-8  # of ‖A‖: a link that magnifies rounding errors to its own size
LARGEST = 16  # eigenvalues that are merged: more have too many partitions
MOST_TRIED = 4  # of those, the most degenerate first


def fragile(solution: Solution) -> Indices:
    """A multiple eigenvalue and others very close to it, or one with a weak link. Or else none."""
    z, size = solution.eigenvalues, norm(solution.problem.A)
    kernels, found = solution.problem.kernels, solution.blocks[0].decomposition
    for (p, q), (value, weyr) in zip(runs(found.structure), found.structure, strict=True):
        near = np.flatnonzero(abs(z - value) <= CLOSE * size)
        if len(near) > 1 or kernels.least_link(found.T[p:q, p:q], weyr) <= WEAK * size:
            return near
    return np.zeros(0, np.intp)


def unclear(solution: Solution) -> Indices:
    """The eigenvalues at the place that the search left open, if any."""
    place = next((record.eigenvalue for record in solution.diagnostics), None)
    if place is None or not np.isfinite(place):
        return np.zeros(0, np.intp)
    gaps = abs(solution.eigenvalues - solution.problem.scale_estimate(place))
    return np.flatnonzero(gaps <= CLOSE * norm(solution.problem.A))


def mended(solution: Solution, tol: float, work: WorkLimit) -> Solution:
    """The answer of a search, with a mark if it is fragile, or a more degenerate one within tol."""
    if len(near := fragile(solution)):
        return merged(replace(solution, is_fragile=True), near, tol, work)
    return merged(solution, unclear(solution), tol, work) if solution.diagnostics else solution


def merged(solution: Solution, near: Indices, tol: float, work: WorkLimit) -> Solution:
    """The same, unless these eigenvalues fit as one. That is then for the proof to confirm."""
    problem = solution.problem
    kernels, A, z = problem.kernels, problem.A, solution.eigenvalues[near]
    g = sum(sum(solution.segre[i]) for i in near)
    if not 1 < g <= LARGEST or (is_real(A) and not np.isin(z.conj(), z).all()):
        return solution  # the mirror image of a complex one would have to follow
    Y = kernels.reorder(solution.U, solution.T, np.isin(solution.labels, near))[0][:, :g]
    Y = real_basis(Y) if is_real(A) else Y
    D, found = adjoint(Y) @ A @ Y, solution.blocks[0].decomposition
    pairs = zip(runs(found.structure), found.structure, strict=True)
    others = {e: found.U[:, p:q] for (p, q), e in pairs if e.value not in z}
    least = codimension(conjugate_partition(solution.segre[i]) for i in near)
    value, tolerance = exact_mean(D.diagonal()), Tolerance.of(A, tol)
    for weyr in possible_stairs(D, tolerance.radius, least):
        start = Y @ deflate_as_told(kernels, D, (Eigenvalue(value, weyr),)).Z
        U = kernels.qr(np.hstack([start, *others.values()]), False)[0]
        polish = Polish(kernels, A, tolerance, work)
        best = polish.run(U, (Eigenvalue(value, weyr), *others))
        if is_accepted(problem, tolerance, "mended", best.structure, best.distance):
            better = assemble(kernels, A, found.schur, best.U, best.structure).completed(kernels)
            record = Diagnostic("ambiguous_blocks", problem.in_user_units(value))
            return Solution.dense(problem, better, solution.diagnostics or [record])
    return solution


def possible_stairs(D: Matrix, radius: float, least: int) -> list[Partition]:
    """Those of one eigenvalue, above a codimension, that the commutator map allows."""
    kernel = int((np.linalg.svd(sylvester_map(D, D), compute_uv=False) <= 2**0.5 * radius).sum())
    allowed = [weyr for weyr in partitions(len(D), len(D)) if least < codimension([weyr]) < kernel]
    return sorted(allowed, key=lambda weyr: -codimension([weyr]))[:MOST_TRIED]


def partitions(total: int, largest: int) -> Iterator[Partition]:
    """Those whose parts are no larger than this."""
    if not total:
        yield ()
    for first in range(min(total, largest), 0, -1):
        yield from ((first, *rest) for rest in partitions(total - first, first))

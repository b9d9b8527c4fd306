"""The block triangular form of A, with each diagonal block solved at its own scale."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from jcf_reference.beyond.scaling.similarity import Scaling
from jcf_reference.beyond.scaling.stiff import with_slowest_rate
from jcf_reference.core.arrays import (
    ROUNDING,
    Indices,
    Mask,
    Matrix,
    Partition,
    Vector,
    ascending,
    is_real,
)
from jcf_reference.core.forms.block import DiagonalBlock
from jcf_reference.core.forms.solution import Solution, Solver


def solve_blocks(scaling: Scaling, tol: float, solver: Solver) -> Solution:
    """Solve each diagonal block, with nothing deflated. Their diagnostics are kept."""
    problem, order = scaling.problem, scaling.components.argsort(kind="stable")
    solutions, blocks = [(start, solver(own, tol)) for start, own in scaling.blocks], []
    for start, own in solutions:
        block = DiagonalBlock.of(
            own.problem, own.blocks[0].decomposition.completed(problem.kernels)
        )
        blocks.append(replace(with_slowest_rate(block, tol) or block, start=start))
    diagnostics = tuple(dict.fromkeys(d for _, own in solutions for d in own.diagnostics))
    entries = problem.A.diagonal()[order]
    unlisted = Solution(problem, entries[:0], (), (), order, entries, diagnostics, exact_zeros=True)
    return with_blocks(unlisted, blocks, entries)


def with_blocks(solution: Solution, blocks: Iterable[DiagonalBlock], entries: Vector) -> Solution:
    """A solution with other diagonal blocks, and their eigenvalues listed in order.

    The Jordan blocks of an eigenvalue that several of them share are still to be found.
    """
    solution = replace(solution, blocks=tuple(blocks), entries=entries)
    spectra = [solution.rescaled(block, block.eigenvalues) for block in solution.blocks]
    z = np.unique(np.concatenate([entries[solution.singles], *spectra]))
    z = z.real if is_real(solution.problem.A) and not z.imag.any() else z
    z = z[ascending(z, ROUNDING * replace(solution, eigenvalues=z).scales)]
    segre: list[Partition] = [(1,)] * len(z)
    for block, numbers in replace(solution, eigenvalues=z).numbered_blocks:
        for i, sizes in zip(numbers, block.segre, strict=True):
            segre[i] = sizes
    return replace(solution, eigenvalues=z, segre=tuple(segre))


def owners(solution: Solution) -> Indices:
    """For each place, the number of its diagonal block."""
    first = solution.singles.copy()
    first[[block.start for block in solution.blocks]] = True
    return first.cumsum() - 1


def first_places(solution: Solution) -> Indices:
    """The first place of each eigenvalue in each block."""
    return np.flatnonzero(np.diff([solution.labels, owners(solution)], prepend=-1).any(axis=0))


def is_shared(solution: Solution) -> Mask:
    """For each eigenvalue, whether several diagonal blocks have it."""
    return np.bincount(solution.labels[first_places(solution)]) > 1


def error_scales(solution: Solution) -> Vector:
    """For each place, what the error of its eigenvalue is relative to, within its block."""
    return solution.over_places(abs(solution.diagonal), lambda b: solution.rescaled(b, b.scales))


def block_norms(solution: Solution, M: Matrix) -> Matrix:
    """The norm of each block of a matrix that is numbered like A."""
    edges = np.flatnonzero(np.diff(owners(solution), prepend=-1))
    M = abs(M[np.ix_(solution.order, solution.order)])
    return np.hypot.reduceat(np.hypot.reduceat(M, edges, axis=0), edges, axis=1)

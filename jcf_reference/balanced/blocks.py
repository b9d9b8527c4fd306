"""The block triangular form of A, with each diagonal block solved at its own scale."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from jcf_reference.arrays import Indices, Matrix, Vector, adjoint, norm, times_power_of_two
from jcf_reference.balanced.scaling import larger_blocks
from jcf_reference.balanced.stiff import with_slowest_rate
from jcf_reference.decomposition.problem import Problem
from jcf_reference.decomposition.solution import Solution, sort_solution
from jcf_reference.decomposition.staircase import Decomposition
from jcf_reference.functions.spectral import Staircase

Solver: TypeAlias = Callable[[Problem, float], Decomposition]
"""Either method, on a problem and a tol."""


@dataclass(frozen=True)
class Block:
    """A diagonal block of order two or more, and its solution with nothing deflated."""

    places: slice
    solution: Solution
    shift: int
    """Times 2^shift, its entries are in the units of the whole."""
    least_scale: float
    """What the error of its least eigenvalue is relative to: its norm, unless it is stiff."""

    @cached_property
    def form(self) -> Staircase:
        """Its own U and T."""
        return Staircase.of(self.solution)

    @cached_property
    def conditions(self) -> Vector:
        """The norm of the spectral projector of each of its eigenvalues."""
        return self.form.projector_norms()

    @property
    def scales(self) -> Vector:
        """What the error of each of its eigenvalues is relative to."""
        moduli = abs(self.solution.eigenvalues)
        return np.where(moduli == moduli.min(), self.least_scale, norm(self.solution.problem.A))

    @property
    def starts(self) -> Indices:
        """The first place of each of its eigenvalues on the diagonal of the whole."""
        return self.places.start + self.solution.places


@dataclass(frozen=True)
class BlockForm:
    """A ≈ U T Uᴴ for the balanced A, where U permutes, and then acts within diagonal blocks.

    T is triangular. An eigenvalue may lie scattered on its diagonal, for swaps would mix the
    scales. A place is a position on that diagonal.
    """

    problem: Problem
    order: Indices
    """For each place, its row of A before the blocks are transformed."""
    owners: Indices
    """For each place, the number of its diagonal block."""
    blocks: tuple[Block, ...]
    entries: Vector
    """At the place of each 1×1 block, its eigenvalue."""

    @cached_property
    def values(self) -> Vector:
        """The diagonal of T."""
        return self.over_places(self.entries, lambda b: b.form.T.diagonal(), scaled=True)

    @cached_property
    def sizes(self) -> Vector:
        """For each place, what the error of its eigenvalue is relative to, within its block."""
        own = abs(self.problem.A.diagonal()[self.order])
        return self.over_places(own, lambda b: b.scales[b.form.labels], scaled=True)

    @cached_property
    def conditions(self) -> Vector:
        """For each place, the condition number of its eigenvalue within its block."""
        return self.over_places(np.ones(len(self.order)), lambda b: b.conditions[b.form.labels])

    @cached_property
    def labels(self) -> Indices:
        """For each place, a number that it shares with the places of the same eigenvalue."""
        return np.unique(self.values, return_inverse=True)[1]

    @cached_property
    def scales(self) -> Vector:
        """For each label, the least size among its places."""
        scales = np.full(self.labels.max(initial=-1) + 1, np.inf)
        np.minimum.at(scales, self.labels, self.sizes)
        return scales

    @cached_property
    def sharers(self) -> Indices:
        """For each place, the number of blocks that have its eigenvalue."""
        return np.bincount(self.labels[self.starts])[self.labels]

    @cached_property
    def starts(self) -> Indices:
        """The first place of each eigenvalue in each block."""
        changes = np.diff(self.labels, prepend=-1) | np.diff(self.owners, prepend=-1)
        return np.flatnonzero(changes)

    @cached_property
    def U(self) -> Matrix:
        """The unitary basis."""
        dtype = np.result_type(self.problem.A, *{block.form.U.dtype for block in self.blocks})
        U = np.eye(len(self.order), dtype=dtype)[:, self.order]
        for block in self.blocks:
            U[self.order[block.places], block.places] = block.form.U
        return U

    @cached_property
    def T(self) -> Matrix:
        """The triangular form."""
        T = self.problem.A[np.ix_(self.order, self.order)].astype(self.U.dtype)
        np.fill_diagonal(T, self.values)
        for block in self.blocks:
            p, q, V = block.places.start, block.places.stop, block.form.U
            T[:p, p:q], T[p:q, q:] = T[:p, p:q] @ V, adjoint(V) @ T[p:q, q:]
            T[p:q, p:q] = times_power_of_two(block.form.T, block.shift)
        return T

    def over_places(
        self, singles: Vector, of_block: Callable[[Block], Vector], *, scaled: bool = False
    ) -> Vector:
        """A vector with these entries for the 1×1 blocks, and others for the larger ones."""
        pieces = [times_power_of_two(of_block(b), b.shift if scaled else 0) for b in self.blocks]
        result = singles.astype(np.result_type(singles, *{piece.dtype for piece in pieces}))
        for block, piece in zip(self.blocks, pieces, strict=True):
            result[block.places] = piece
        return result

    def block_norms(self, M: Matrix) -> Matrix:
        """The norm of each block of a matrix that is numbered like A."""
        edges = np.flatnonzero(np.diff(self.owners, prepend=-1))
        M = abs(M[np.ix_(self.order, self.order)])
        return np.hypot.reduceat(np.hypot.reduceat(M, edges, axis=0), edges, axis=1)

    def backward_error(self) -> float:
        """The largest change in a diagonal block, relative to that block."""
        single = (np.bincount(self.owners)[self.owners] == 1) & (self.sizes > 0)
        moves = abs(self.entries - self.problem.A.diagonal()[self.order])[single]
        errors = (block.solution.decomposition.backward_error() for block in self.blocks)
        return float(max([(moves / self.sizes[single]).max(initial=0), *errors]))


def solve_blocks(problem: Problem, labels: Indices, tol: float, solver: Solver) -> BlockForm:
    """Solve each diagonal block of the balanced problem. `labels` gives the block of each row."""
    kernels, order, blocks = problem.kernels, labels.argsort(kind="stable"), []
    for rows in larger_blocks(labels):
        own = Problem.scaled(kernels, problem.A[np.ix_(rows, rows)], exponent=problem.exponent)
        solution = sort_solution(own, solver(own, tol).completed(kernels))
        solution, scale = with_slowest_rate(solution, tol) or (solution, norm(own.A))
        start = int(np.count_nonzero(labels < labels[rows[0]]))
        places = slice(start, start + len(rows))
        blocks.append(Block(places, solution, own.exponent - problem.exponent, scale))
    return BlockForm(problem, order, labels[order], tuple(blocks), problem.A.diagonal()[order])

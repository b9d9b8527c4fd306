"""The answer of every method: a triangular form of A, made of diagonal blocks.

Only ``balance=True`` makes several blocks. Otherwise the whole matrix is the one block.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from jcf_reference.core.arrays import (
    ROUNDING,
    Indices,
    Mask,
    Matrix,
    Partition,
    Vector,
    adjoint,
    ldexp,
)
from jcf_reference.core.diagnostics.record import Diagnostic
from jcf_reference.core.forms.block import DiagonalBlock
from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.forms.staircase import Decomposition


class Chains(NamedTuple):
    """The Jordan chains of one eigenvalue, longest first: column j of V G, times 2^exponents[j]."""

    V: Matrix
    G: Matrix
    exponents: Indices


@dataclass(frozen=True)
class Solution:
    """A ≈ U T Uᴴ for the scaled A, where U permutes, and then acts within diagonal blocks.

    T is triangular, and a *place* is a position on its diagonal. An eigenvalue that several
    blocks share lies scattered there, for swaps would mix their scales.
    """

    problem: Problem
    eigenvalues: Vector
    """The distinct ones, in the order in which we report them."""
    segre: tuple[Partition, ...]
    blocks: tuple[DiagonalBlock, ...]
    """Those that a method has solved. The other diagonal blocks are single entries."""
    order: Indices
    """For each place, its row of A before the blocks are transformed."""
    entries: Vector
    """At the place of each single entry, its eigenvalue."""
    diagnostics: tuple[Diagnostic, ...] = ()
    exact_zeros: bool = False
    """Whether the zeros of A are taken as exact, and each block errs relative to itself."""
    known_chains: dict[int, Chains] = field(default_factory=dict)
    """By the number of their eigenvalue, the chains that the method has found on its way."""
    is_own: bool = False
    """Whether it is the structure that A itself has, by its zeros and equal entries."""
    is_fragile: bool = False
    """Whether the search has found a weak link, or eigenvalues very close to a multiple one."""

    @classmethod
    def dense(
        cls, problem: Problem, found: Decomposition, diagnostics: Iterable[Diagnostic] = ()
    ) -> "Solution":
        """The solution whose one block is the whole matrix."""
        block, n = DiagonalBlock.of(problem, found), len(problem.A)
        listing = block.problem, block.eigenvalues, block.segre
        return cls(*listing, (block,), np.arange(n), np.zeros(n), tuple(diagnostics))

    @cached_property
    def singles(self) -> Mask:
        """The places of the single entries."""
        singles = np.ones(len(self.order), dtype=bool)
        for block in self.blocks:
            singles[block.rows] = False
        return singles

    @cached_property
    def numbered_blocks(self) -> list[tuple[DiagonalBlock, Indices]]:
        """Each block, with the numbers that its eigenvalues have in the whole."""
        return [(b, self.numbers(self.rescaled(b, b.eigenvalues))) for b in self.blocks]

    @cached_property
    def labels(self) -> Indices:
        """For each place, the number of its eigenvalue."""
        values = self.over_places(self.entries, lambda b: self.rescaled(b, b.eigenvalues))
        return self.numbers(values)

    @cached_property
    def scales(self) -> Vector:
        """For each eigenvalue, what its error is relative to: the least block that has it."""
        scales, own = np.full(len(self.eigenvalues), np.inf), self.diagonal[self.singles]
        np.minimum.at(scales, self.numbers(self.entries[self.singles]), abs(own))
        for block, numbers in self.numbered_blocks:
            np.minimum.at(scales, numbers, self.rescaled(block, block.scales))
        return scales

    @property
    def diagonal(self) -> Vector:
        """For each place, the diagonal entry of A."""
        return self.problem.A.diagonal()[self.order]

    @cached_property
    def U(self) -> Matrix:
        """The unitary basis."""
        dtype = np.result_type(self.problem.A, *{b.staircase[0].dtype for b in self.blocks})
        U = np.eye(len(self.order), dtype=dtype)[:, self.order]
        for block in self.blocks:
            U[self.order[block.rows], block.rows] = block.staircase[0]
        return U

    @cached_property
    def T(self) -> Matrix:
        """The triangular form."""
        T = self.problem.A[np.ix_(self.order, self.order)].astype(self.U.dtype)
        np.fill_diagonal(T, self.entries)
        for block in self.blocks:
            (V, own, _), p, q = block.staircase, block.rows.start, block.rows.stop
            T[:p, p:q], T[p:q, q:] = T[:p, p:q] @ V, adjoint(V) @ T[p:q, q:]
            T[p:q, p:q] = self.rescaled(block, own)
        return T

    def backward_error(self) -> float:
        """The largest change in a diagonal block, relative to that block."""
        errors = [block.decomposition.backward_error() for block in self.blocks]
        if self.exact_zeros and (moved := self.singles & (self.diagonal != 0)).any():
            own = self.diagonal[moved]
            errors.append((abs(self.entries[moved] - own) / abs(own)).max())
        return float(max(errors, default=0))

    def nearest(self) -> Matrix:
        """The scaled matrix with those changes, but for rounding that a balancing would magnify."""
        A, rounding = self.problem.A.copy(), ROUNDING if self.exact_zeros else 0
        A[self.order[self.singles], self.order[self.singles]] = self.entries[self.singles]
        for block in self.blocks:
            if block.decomposition.backward_error() > rounding:
                rows = self.order[block.rows]
                A[np.ix_(rows, rows)] = self.rescaled(block, block.nearest())
        return A

    def numbers(self, values: Vector) -> Indices:
        """Where these values stand in `eigenvalues`."""
        order = self.eigenvalues.argsort()
        return order[self.eigenvalues[order].searchsorted(values)]

    def rescaled(self, block: DiagonalBlock, M: Matrix) -> Matrix:
        """Convert M from the units of a block to those of A."""
        return ldexp(M, block.problem.exponent - self.problem.exponent)

    def over_places(self, singles: Vector, of_block: Callable[[DiagonalBlock], Vector]) -> Vector:
        """A value for each place, from those of the single entries and of each block's spectrum."""
        pieces = [of_block(block)[block.staircase[2]] for block in self.blocks]
        result = singles.astype(np.result_type(singles, *{piece.dtype for piece in pieces}))
        for block, piece in zip(self.blocks, pieces, strict=True):
            result[block.rows] = piece
        return result


Solver: TypeAlias = Callable[[Problem, float], Solution]
"""A method: from a problem and a tol to a solution of one block."""

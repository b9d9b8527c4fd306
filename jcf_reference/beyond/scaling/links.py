"""The Jordan chains of a strictly triangular N, by elimination.

Column j of N is written in the chains of the columns before it. What falls on the inner members
of chains is in the range already, and is removed. If anything falls on their ends, column j
extends the longest of those chains, and otherwise it starts a new one.

So the one decision is whether a number is zero, and its size cannot tell. We repeat every
operation on a few perturbed copies of N: a number is zero if they change it by as much as itself.

Pivoting would mix the scales, so there is none, and errors can grow along a chain. Hence we work
in extended precision where the machine has it, and check the blocks against those of Nᵀ.
"""

from typing import NamedTuple

import numpy as np

from jcf_reference.beyond.scaling.noise import with_errors
from jcf_reference.core.arrays import Indices, Matrix, Partition, Vector, binary_exponent, ldexp

NARROW = 3  # a decision that changes with tol within this factor is uncertain
OPERATION_ERROR = 100 * np.finfo(np.longdouble).eps  # well above the rounding of the first copy


class LinkedChains(NamedTuple):
    """Jordan chains side by side, the longest first. Column j is to be multiplied by 2^e[j]."""

    G: Matrix
    exponents: Indices
    segre: Partition
    sure: bool = True


def link_chains(copies: Matrix, rng: np.random.Generator) -> LinkedChains:
    """The chains of ``copies[0]``. The other copies carry errors of the size of tol."""
    chains = Elimination(copies, rng).chains()
    if len(chains.segre) == 1 or chains.segre[0] == 1:
        return chains
    check = Elimination(copies[:, ::-1, ::-1].swapaxes(1, 2), rng).chains()
    return chains._replace(sure=chains.segre == check.segre and (chains.sure or check.sure))


class Elimination:
    """A basis G in which the finished columns obey N g_j = weight_j · g_(before_j)."""

    def __init__(self, copies: Matrix, rng: np.random.Generator) -> None:
        m, self.dtype, self.rng, self.sure = copies.shape[1], copies.dtype, rng, True
        self.M = copies.astype(np.result_type(copies, np.longdouble))  # G⁻¹ N, in each copy
        self.G, self.weights = np.eye(m, dtype=self.M.dtype), np.zeros_like(self.M[:, 0])
        self.before, self.after, self.lengths = np.full(m, -1), np.full(m, -1), np.ones(m, int)
        for j in range(m):
            self.clear_inner_members(j)
            self.extend_a_chain(j)

    def add(self, target: int, sources: Indices, factors: Matrix, j: int) -> None:
        """Add multiples of the sources to a vector of the basis, and rewrite the later columns."""
        if len(sources):
            self.G[:, target] += self.G[:, sources] @ factors[0]
            factors = np.vstack([factors[:1], with_errors(factors[1:], OPERATION_ERROR, self.rng)])
            later = j + 1 + np.flatnonzero(self.M[:, target, j + 1 :].any(axis=0))
            self.M[:, sources[:, None], later] -= factors[..., None] * self.M[:, [[target]], later]

    def clear_inner_members(self, j: int) -> None:
        """Change g_j, so that N g_j has parts along the ends of chains only."""
        column = self.M[:, :, j]
        inner = np.flatnonzero(column.any(axis=0) & (self.after >= 0))
        self.add(j, self.after[inner], -column[:, inner] / self.weights[:, self.after[inner]], j)

    def extend_a_chain(self, j: int) -> None:
        """Put g_j at the end of the longest chain that N g_j reaches, if there is one."""
        column = self.M[:, :, j]
        sizes, errors = abs(column[0]) * (self.after < 0), abs(column - column[0]).max(axis=0)
        lengths = [self.lengths[sizes > errors * k].max(initial=0) for k in (1 / NARROW, NARROW)]
        self.sure &= lengths[0] == lengths[1]
        if len(ends := np.flatnonzero(sizes > errors)):
            end = ends[np.lexsort((sizes[ends], self.lengths[ends]))[-1]]
            self.before[j], self.after[end], self.lengths[j] = end, j, self.lengths[end] + 1
            self.weights[:, j] = column[:, end]
            others = ends[ends != end]
            self.absorb(end, others, column[:, others] / column[:, [end]], j)

    def absorb(self, end: int, others: Indices, factors: Matrix, j: int) -> None:
        """Add multiples of other chains to one that is no shorter, from their ends down."""
        while len(others):
            self.add(end, others, factors, j)
            go_on = self.before[others] >= 0
            factors = factors[:, go_on] * (self.weights[:, others[go_on]] / self.weights[:, [end]])
            end, others = self.before[end], self.before[others[go_on]]

    def chains(self) -> LinkedChains:
        """Sort the basis into chains, and scale it so that every weight is 1."""
        ends = np.flatnonzero(self.after < 0)
        ends = ends[(-self.lengths[ends]).argsort(kind="stable")]
        columns: list[Vector] = []
        exponents: list[int] = []
        for j in ends[::-1].tolist():
            factor, exponent = np.ones(1), 0
            while j >= 0:
                columns.append(self.G[:, j] * factor)
                exponents.append(exponent)
                factor, j = factor * self.weights[0, j], self.before[j]
                shift = binary_exponent(factor)
                factor, exponent = ldexp(factor, -shift), exponent + shift
        G = np.column_stack(columns[::-1]).astype(self.dtype)
        segre = tuple(self.lengths[ends].tolist())
        return LinkedChains(G, np.array(exponents[::-1], dtype=np.intp), segre, self.sure)

"""What ``balance=True`` found, in the order in which we report it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from jcf_reference.arrays import (
    ROUNDING,
    Indices,
    Matrix,
    Partition,
    Vector,
    is_real,
    times_power_of_two,
)
from jcf_reference.balanced.blocks import BlockForm
from jcf_reference.balanced.links import Chains
from jcf_reference.decomposition.problem import Problem
from jcf_reference.decomposition.solution import Solution, ascending

Blocks: TypeAlias = Sequence[tuple[complex, Partition]]
"""Estimates of multiple eigenvalues in the user's units, with the sizes of their blocks."""


@dataclass(frozen=True)
class BlockSolution:
    """The distinct eigenvalues of a block form, in ascending order."""

    form: BlockForm
    eigenvalues: Vector
    segre: tuple[Partition, ...]
    scales: Vector
    """For each eigenvalue, what its error is relative to: as a rule the least block that has it."""
    labels: Indices
    """For each place of the form, the number of its eigenvalue."""
    chains: dict[int, Chains]
    """By that number, for the eigenvalues that several blocks share."""

    @property
    def problem(self) -> Problem:
        """The balanced matrix."""
        return self.form.problem

    @property
    def parts(self) -> list[tuple[Solution, Indices]]:
        """The solution of each block of order two or more, and the numbers of its eigenvalues."""
        return [(block.solution, self.labels[block.starts]) for block in self.form.blocks]

    def has_blocks(self, blocks: Blocks) -> bool:
        """Whether these are its multiple eigenvalues, each the nearest to its estimate."""
        z = self.problem.unscale(self.eigenvalues)
        wanted = {int(abs(z - estimate).argmin()): segre for estimate, segre in blocks}
        matches = (segre == wanted.get(i, (1,)) for i, segre in enumerate(self.segre))
        return len(wanted) == len(blocks) and all(matches)

    def backward_error(self) -> float:
        """The largest change in a diagonal block, relative to that block."""
        return self.form.backward_error()

    def nearest(self) -> Matrix:
        """The balanced matrix with those changes, but for rounding, which the scaling magnifies."""
        form, A = self.form, self.problem.A.copy()
        A[form.order, form.order] = form.entries
        for block in form.blocks:
            if block.solution.backward_error() > ROUNDING:
                rows = form.order[block.places]
                A[np.ix_(rows, rows)] = times_power_of_two(block.solution.nearest(), block.shift)
        return A


Answer: TypeAlias = Solution | BlockSolution
"""What a result is built from."""


def sort_blocks(form: BlockForm, chains: dict[int, Chains]) -> BlockSolution:
    """List the eigenvalues of a form, given the chains of the shared ones by their labels."""
    values = np.unique(form.values)
    if is_real(form.problem.A) and not values.imag.any():
        values = values.real
    segre: list[Partition] = [(1,)] * len(values)
    for block in form.blocks:
        for label, sizes in zip(form.labels[block.starts], block.solution.segre, strict=True):
            segre[label] = sizes
    for label, found in chains.items():
        segre[label] = found.segre
    order = ascending(values, ROUNDING * form.scales)
    numbers = order.argsort()
    return BlockSolution(
        form,
        values[order],
        tuple(segre[i] for i in order.tolist()),
        form.scales[order],
        numbers[form.labels],
        {int(numbers[label]): found for label, found in chains.items()},
    )

"""Step 6, the linear problem of one Gauss–Newton step: the paper's (48) in a unitary basis.

Find δλ and a strictly block lower L that minimize the forbidden entries of
B (E + T L − L T − δλ I).
"""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np

from jcf_reference.arrays import Indices, Mask, Matrix, Vector, is_real, norm, plain
from jcf_reference.kernels import Kernels
from jcf_reference.structure.characteristics import (
    Eigenvalue,
    Partition,
    Structure,
    codimension,
    stairs,
)

TOP, LEFT, OWNER = 0, 2, 4  # the columns of a layout that differ from one row to the next


class Pattern(NamedTuple):
    """Where the equations and unknowns of a staircase lie in a window of order g."""

    layout: Indices
    """For each column, as `Kernels.jacobian` takes it."""
    heights: Indices
    widths: Indices
    forbidden: Mask
    """The entries that the staircase prescribes."""
    lower: Mask
    """The entries of Lᵀ, from its last column on: the order of the Jacobian."""
    unknowns: int
    work: float
    """The multiplications in a structured QR of the Jacobian."""
    codimension: int

    @property
    def tops(self) -> Indices:
        """The first column of each column's stair."""
        return self.layout[:, TOP]

    @property
    def owners(self) -> Indices:
        """The eigenvalue that each column belongs to."""
        return self.layout[:, OWNER]


class Step(NamedTuple):
    """A step, the new eigenvalues, and the distance that the linear model expects after it."""

    L: Matrix
    values: Vector
    length: float
    predicted: float


class System(NamedTuple):
    """The data of the linear problem. F holds the forbidden entries of B E."""

    T: Matrix
    B: Matrix
    F: Matrix
    values: Vector
    pattern: Pattern
    real: bool
    pinned: tuple[int, ...] = ()
    """The eigenvalues that must not move."""


Solver: TypeAlias = Callable[[float], Step]
"""From a damping μ to the step that also pays μ times its length."""


def pattern_of(structure: Structure, g: int) -> Pattern:
    """The pattern of a structure in a window of order g."""
    return _pattern(tuple([weyr for _, weyr in structure]), g)


@lru_cache(maxsize=64)  # a search meets the same few again and again
def _pattern(weyrs: tuple[Partition, ...], g: int) -> Pattern:
    owners = [i for i, weyr in enumerate(weyrs) for _ in weyr]
    columns = stairs(width for weyr in weyrs for width in weyr)
    rows = [(p, g, q, g, i) for (p, q), i in zip(columns, owners, strict=True) for _ in range(p, q)]
    layout = np.array(rows, dtype=np.intp).reshape(-1, 5)
    heights, widths = g - layout[::-1, TOP], g - layout[::-1, LEFT]
    carried, remaining = (heights - widths).cumsum(), widths[::-1].cumsum()[::-1]
    work = float((1.0 * carried * widths * remaining).sum() + 1.0 * heights.sum() * widths.sum())
    masks = np.arange(g)[:, None] >= layout[:, TOP], np.arange(g) >= layout[::-1, [LEFT]]
    return Pattern(layout, heights, widths, *masks, int(widths.sum()), work, codimension(weyrs))


def moved(structure: Structure, values: Vector) -> Structure:
    """The same blocks at new eigenvalues."""
    pairs = zip(values.tolist(), structure, strict=True)
    return tuple([Eigenvalue(plain(value), weyr) for value, (_, weyr) in pairs])


def values_of(structure: Structure) -> Vector:
    """The eigenvalues, as a real array if they are all real."""
    return np.array([value for value, _ in structure])


def direct_solver(kernels: Kernels, system: System) -> Solver:
    """Solve by the structured QR of the Jacobian. Damping is a QR update of its factor."""
    T, B, F, values, pattern, real, pinned = system
    J = kernels.jacobian(B @ T, B, T, B, F, pattern.layout)
    for i in pinned:  # leave δλ_i in one equation alone, which says that it is zero
        J[:, pattern.unknowns + i] = 0
    undamped = kernels.structured_qr(J, pattern.heights, pattern.widths)
    for i in pinned:
        undamped = kernels.qr_append_rows(undamped, np.eye(1, J.shape[1], pattern.unknowns + i))
    k = len(values) + 1

    def solve(damping: float) -> Step:
        R = undamped
        if damping:
            R = kernels.qr_append_rows(R, damping * np.eye(len(R) - 1, len(R)))
        x = kernels.back_substitute(R, np.ones(1))  # Eq. (48)
        updated = values + x[-k:-1]
        if real and not is_real(x):
            updated = keep_symmetry(values, updated)
            x = kernels.back_substitute(R, np.append(updated - values, 1))
        L = np.zeros(pattern.lower.shape, x.dtype)
        L[pattern.lower] = x[:-k]
        predicted = norm(undamped @ x) if damping else abs(R[-1, -1])
        return Step(L[::-1].T, updated, norm(x[:-1]), predicted)

    return solve


def keep_symmetry(old: Vector, new: Vector) -> Vector:
    """The new eigenvalues of a real matrix, real or in exact pairs if the old ones were."""
    places = {value: i for i, value in enumerate(old.tolist())}
    mirror = [places[value] for value in old.conj().tolist() if value in places]
    if len(mirror) < len(old):
        return new
    new = (new + new[mirror].conj()) / 2
    return new if new.imag.any() else new.real

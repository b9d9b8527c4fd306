"""The linear problem of one Gauss–Newton step: the paper's (48) in a unitary basis.

Find δλ and a strictly block lower L that minimize the forbidden entries of
B (E + T L − L T − δλ I).
"""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np

from jcf_reference.core.arrays import Indices, Mask, Matrix, Partition, Vector, is_real, norm
from jcf_reference.core.characteristics import Structure, codimension
from jcf_reference.core.kernels import Kernels


class Stair(NamedTuple):
    """So many columns that belong to the eigenvalue with this number."""

    owner: int
    width: int


class Pattern(NamedTuple):
    """Where the equations and unknowns of a staircase lie in a window of order g."""

    stairs: tuple[Stair, ...]
    """In the order of the columns. The eigenvalues may take turns."""
    weyrs: tuple[Partition, ...]
    codimension: int
    owners: Indices
    """The eigenvalue that each column belongs to."""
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

    @property
    def entries(self) -> int:
        """Those of the Jacobian."""
        return int(self.heights.sum()) * self.unknowns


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


StepSolver: TypeAlias = Callable[[float], Step]
"""From a damping μ to the step that also pays μ times its length."""


def stairs_of(structure: Structure) -> tuple[Stair, ...]:
    """The stairs of one eigenvalue after another."""
    return tuple(Stair(i, width) for i, (_, weyr) in enumerate(structure) for width in weyr)


@lru_cache(maxsize=256)  # a search meets the same few again and again
def pattern_of(order: tuple[Stair, ...], g: int) -> Pattern:
    """The pattern of these stairs in a window of order g."""
    owners, sizes = np.array(order, dtype=np.intp).reshape(-1, 2).T
    weyrs = tuple(tuple(sizes[owners == i].tolist()) for i in range(owners.max(initial=-1) + 1))
    left, owners = sizes.cumsum().repeat(sizes), owners.repeat(sizes)
    top, end = left - sizes.repeat(sizes), np.full_like(left, g)
    layout = np.column_stack([top, end, left, end, owners])
    heights, widths = g - top[::-1], g - left[::-1]
    carried, remaining = (heights - widths).cumsum(), widths[::-1].cumsum()[::-1]
    work = float((1.0 * carried * widths * remaining).sum() + 1.0 * heights.sum() * widths.sum())
    masks = np.arange(g)[:, None] >= top, np.arange(g) >= left[::-1, None]
    arrays = owners, layout, heights, widths, *masks
    return Pattern(order, weyrs, codimension(weyrs), *arrays, int(widths.sum()), work)


def values_of(structure: Structure) -> Vector:
    """The eigenvalues, as a real array if they are all real."""
    return np.array([value for value, _ in structure])


def direct_solver(kernels: Kernels, system: System) -> StepSolver:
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
            R = kernels.qr_append_rows(R, damping * np.eye(len(R) - 1, len(R), dtype=R.dtype))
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


def shortened(step: Step, system: System, damping: float) -> Step:
    """A cheap stand-in for damping: the undamped step, cut to the length that damping allows."""
    distance = norm(system.F)
    if not distance < 2 * damping * step.length < np.inf:
        return step
    t = distance / (2 * damping * step.length)
    values = system.values + t * (step.values - system.values)
    return Step(t * step.L, values, t * step.length, distance + t * (step.predicted - distance))


def keep_symmetry(old: Vector, new: Vector) -> Vector:
    """The new eigenvalues of a real matrix, real or in exact pairs if the old ones were."""
    places = {value: i for i, value in enumerate(old.tolist())}
    mirror = [places[value] for value in old.conj().tolist() if value in places]
    if len(mirror) < len(old):
        return new
    new = (new + new[mirror].conj()) / 2
    return new if new.imag.any() else new.real

"""Step 6, the linear problem of one Gauss–Newton step: the paper's (48) in a unitary basis.

Find δλ and a strictly block lower L that minimize the forbidden entries of
B (E + T L − L T − δλ I).
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from jcf_reference.arrays import Indices, Mask, Matrix, Vector, is_real
from jcf_reference.kernels import Kernels
from jcf_reference.structure.characteristics import Partition, Structure, stairs


class Pattern(NamedTuple):
    """Where the equations and unknowns of a staircase lie in a window of order g."""

    layout: Indices
    """For each column, as `Kernels.jacobian` takes it."""
    heights: Indices
    widths: Indices
    unknown: Mask
    """The entries of L, transposed and with the last column first, as in the Jacobian."""
    work: float
    """The multiplications in a structured QR of the Jacobian."""


class Step(NamedTuple):
    """A step, the new eigenvalues, and the distance that the linear model expects after it."""

    L: Matrix
    values: Vector
    predicted: float


@lru_cache(maxsize=256)
def pattern_of(weyrs: tuple[Partition, ...], g: int) -> Pattern:
    """The pattern of eigenvalues with these Weyr characteristics."""
    owners = [i for i, weyr in enumerate(weyrs) for _ in weyr]
    columns = stairs(width for weyr in weyrs for width in weyr)
    rows = [(p, g, q, g, i) for (p, q), i in zip(columns, owners, strict=True) for _ in range(p, q)]
    layout = np.array(rows, dtype=np.intp).reshape(-1, 5)
    heights, widths = g - layout[::-1, 0], g - layout[::-1, 2]
    carried, remaining = (heights - widths).cumsum(), widths[::-1].cumsum()[::-1]
    work = float((1.0 * carried * widths * (remaining + 1)).sum())
    return Pattern(layout, heights, widths, np.arange(g) >= layout[::-1, 2:3], work)


def values_of(structure: Structure) -> Vector:
    """The eigenvalues, as a real array if they are all real."""
    return np.array([value for value, _ in structure])


def direct_step(
    kernels: Kernels, T: Matrix, B: Matrix, F: Matrix, values: Vector, pattern: Pattern, real: bool
) -> Step:
    """Solve by the structured QR of the Jacobian."""
    J = kernels.jacobian(B @ T, B, T, B, F, pattern.layout)
    R = kernels.structured_qr(J, pattern.heights, pattern.widths)
    k = len(values) + 1
    x = kernels.back_substitute(R, np.ones(1))  # Eq. (48)
    updated = values + x[-k:-1]
    if real and not is_real(x):
        updated = keep_symmetry(values, updated)
        x = kernels.back_substitute(R, np.append(updated - values, 1))
    L = np.zeros(pattern.unknown.shape, x.dtype)
    L[pattern.unknown] = x[:-k]
    return Step(L[::-1].T, updated, abs(R[-1, -1]))


def keep_symmetry(old: Vector, new: Vector) -> Vector:
    """The new eigenvalues of a real matrix, real or in exact pairs if the old ones were."""
    places = {value: i for i, value in enumerate(old.tolist())}
    mirror = [places.get(value) for value in old.conj().tolist()]
    if None in mirror:
        return new
    new = (new + new[mirror].conj()) / 2
    return new if new.imag.any() else new.real

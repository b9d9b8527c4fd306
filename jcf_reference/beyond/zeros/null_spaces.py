"""The null vectors of a sparse matrix, as a turn of the few columns that they lie in."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from jcf_reference.beyond.nearest.null_vectors import (
    Turn,
    dependent_columns,
    null_work,
    reflections,
)
from jcf_reference.beyond.nearest.propose import GROWTH
from jcf_reference.core.arrays import Indices, Matrix, Vector, adjoint, norm
from jcf_reference.core.kernels import Kernels
from jcf_reference.core.work import WorkLimit


class NullSpace(NamedTuple):
    """After the turns, the columns at these places have these lengths."""

    turns: list[Turn]
    places: Indices
    residuals: Vector


def null_spaces(
    kernels: Kernels, N: Matrix, zero: float, radius: float, work: WorkLimit, *, exact: bool
) -> Iterator[NullSpace]:
    """That of each set of columns that may hold null vectors.

    Entries up to `zero` do not count. But while they are `exact`, even a tiny one does.
    """
    zero, pivot = (0.0, 0.0) if exact else (zero, GROWTH * radius)
    labels = kernels.null_supports(N, zero, pivot)
    for label in np.unique(labels[labels >= 0]).tolist():
        M = N[:, columns := np.flatnonzero(labels == label)]
        M = M[(abs(M) > zero).any(axis=1)]
        if not len(M):
            yield NullSpace([], columns, np.zeros(1))
        elif work.spend(2 * null_work(M)):
            turns, places, residuals = null_space(kernels, M, radius)
            turns = [turn._replace(columns=columns[turn.columns]) for turn in turns]
            yield NullSpace(turns, columns[places], residuals)


def null_space(kernels: Kernels, M: Matrix, radius: float) -> NullSpace:
    """That of M, which is overwritten. Only columns that are not plainly null need an SVD."""
    basic, free, C = dependent_columns(kernels, M, GROWTH * radius)
    basic, C = basic[used := C.any(axis=1)], C[used]
    if len(free) <= len(basic):
        turns = [reflections(np.append(free, basic), np.vstack([np.eye(len(free)), -C]))]
    else:  # the orthogonal complement takes fewer reflections
        turns = [reflections(np.append(basic, free), np.vstack([np.eye(len(basic)), adjoint(C)]))]
    turns[0].on_columns(kernels, M)
    if norm(M[:, free]) > radius:
        Vh = np.linalg.svd(M[:, free], full_matrices=len(M) < len(free)).Vh
        turns.append(Turn(free, np.eye(len(free)) - adjoint(Vh), np.eye(len(free))))
        M[:, free] = M[:, free] @ adjoint(Vh)
    return NullSpace(turns, free, np.linalg.norm(M[:, free], axis=0))

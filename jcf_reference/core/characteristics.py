"""§2.2–2.4: Segre and Weyr characteristics, staircases and codimension."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, chain
from typing import NamedTuple, TypeAlias

import numpy as np

from jcf_reference.core.arrays import Matrix, Partition, stairs


class Eigenvalue(NamedTuple):
    """An eigenvalue with its Weyr characteristic."""

    value: complex
    weyr: Partition

    def __str__(self) -> str:
        return f"{self.value:.6g} {conjugate_partition(self.weyr)}"


Structure: TypeAlias = tuple[Eigenvalue, ...]
"""The leading eigenvalues of a staircase form, in the order of its diagonal."""


def conjugate_partition(partition: Sequence[int]) -> Partition:
    """Turn a Segre characteristic into the Weyr characteristic, or the other way round."""
    rows = [0] * max(partition, default=0)
    for part in partition:
        for j in range(part):
            rows[j] += 1
    return tuple(rows)


def codimension(weyrs: Iterable[Partition]) -> int:
    """Codimension of the bundle whose eigenvalues have these Weyr characteristics."""
    return sum(-1 + sum(m * m for m in weyr) for weyr in weyrs)  # Eq. (15)


def runs(structure: Structure) -> list[tuple[int, int]]:
    """The columns p ≤ i < q of each eigenvalue."""
    return stairs(sum(weyr) for _, weyr in structure)


def multiplicity(structure: Structure) -> int:
    """The number of columns that the eigenvalues take together."""
    return sum(sum(weyr) for _, weyr in structure)


def staircase_part(M: Matrix, structure: Structure) -> Matrix:
    """M with λI in each diagonal block of a stair and zeros below it.

    Columns beyond the structure stay as they are.
    """
    diagonal = np.array([value for value, weyr in structure for _ in range(sum(weyr))])
    T, m = M.astype(np.result_type(M, diagonal)), len(diagonal)
    for p, q in stairs(width for _, weyr in structure for width in weyr):
        T[p:, p:q] = 0  # Eq. (13)
    T.flat[: m * (len(T) + 1) : len(T) + 1] = diagonal  # Eq. (14)
    return T


def jordan_matrix(eigenvalues: Iterable[complex], segres: Sequence[Partition]) -> Matrix:
    """The Jordan matrix with these blocks, and ones on the superdiagonal."""
    J = np.diag(np.asarray(eigenvalues).repeat(list(map(sum, segres))))
    J = J.astype(np.result_type(J, float), copy=False)
    links = J.ravel()[1 :: len(J) + 1]  # a view of the superdiagonal
    links[:] = 1
    links[list(accumulate(chain(*segres), initial=-1))[1:-1]] = 0  # where one block ends
    return J

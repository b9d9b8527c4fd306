"""The distinct eigenvalues of A(x), how they move with x, and which of them may meet first.

By its symmetry, a family may have multiple eigenvalues for every x. Each of those counts as one.
"""

from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from jcf_reference.beyond.parametric.family import Chart
from jcf_reference.core.arrays import Indices, Matrix, Partition, Vector, adjoint
from jcf_reference.core.forms.solution import Solution


class Spectrum(NamedTuple):
    """That of one matrix of a family."""

    solution: Solution
    values: Vector
    couplings: Matrix
    """For each parameter, the derivative of A in a basis of invariant subspaces, in their order."""
    errors: Vector
    """For each eigenvalue, about how far the error in A moves it."""

    @classmethod
    def at(cls, chart: Chart, x: Vector, count: int | None = None) -> "Spectrum":
        """With the couplings of so many parameters. They mean nothing where they overflow."""
        kernels, solution = chart.kernels, chart.solution(x, chart.family.tol)
        U, T, labels = solution.U, solution.T, solution.labels
        with np.errstate(all="ignore"):
            V = kernels.eigenvectors(T, 0, False)
            for i in np.flatnonzero(np.bincount(labels) > 1):
                Z, _ = kernels.reorder(np.eye(len(T)), T, labels == i)
                V[:, labels == i] = Z[:, : np.count_nonzero(labels == i)]
            W, order = kernels.solve_triangular(np.triu(V), adjoint(U)), labels.argsort()
            B = W[order] @ chart.derivatives(x)[:count] @ (U @ V[:, order])
            conditions = np.bincount(labels, np.linalg.norm(W, axis=1)) / np.bincount(labels)
        noise = chart.family.noise * chart.size(chart.matrix(x))
        return cls(solution, chart.values(solution), B, noise * conditions)

    @property
    def sizes(self) -> Indices:
        """The multiplicities."""
        return np.array([*map(sum, self.solution.segre)])

    @property
    def rates(self) -> Matrix:
        """The derivative of each eigenvalue, with a row for each parameter."""
        diagonals = self.couplings.diagonal(axis1=1, axis2=2)
        return np.add.reduceat(diagonals, self.sizes.cumsum() - self.sizes, axis=1) / self.sizes

    def distances(self, units: Vector) -> Matrix:
        """For each pair, about how far x must go until they meet, in these units.

        In the 2 × 2 matrix [[a, b], [c, d]] that they span, that is where a − d = ±2√(−bc).
        """
        starts, rates = self.sizes.cumsum() - self.sizes, self.rates
        with np.errstate(all="ignore"):
            b = np.maximum.reduceat(np.maximum.reduceat(abs(self.couplings), starts, 1), starts, 2)
            speeds = abs(rates[:, None] - rates[..., None]) + 2 * np.sqrt(b * b.swapaxes(1, 2))
            speed = np.hypot.reduce(speeds * units[:, None, None], axis=0)
            return np.nan_to_num(abs(self.values - self.values[:, None]) / speed, posinf=np.inf)


class Cluster(NamedTuple):
    """Eigenvalues that may meet."""

    distance: float
    members: tuple[int, ...]
    segre: Partition


def clusters(
    spectrum: Spectrum, wanted: Partition, units: Vector, near: complex | None
) -> Iterator[Cluster]:
    """Those that could give the wanted blocks, the most promising first, and each once.

    Each grows from a pair, by the eigenvalues that are closest to it.
    """
    z, distances, seen = spectrum.values, spectrum.distances(units), set[tuple[int, ...]]()
    rows, columns = np.triu_indices(len(z), 1)
    order = np.lexsort((abs(z[rows] - z[columns]), distances[rows, columns]))
    if near is not None:
        first, second = abs(z - near).argsort(kind="stable")[:2]
        order = order[(rows[order] == first) | (columns[order] == first)]
        order = order[(rows[order] + columns[order] != first + second).argsort(kind="stable")]
    for i, j in zip(rows[order].tolist(), columns[order].tolist(), strict=True):
        members, segre = grown(spectrum, [i, j], wanted, near)
        if members not in seen:
            seen.add(members)
            yield Cluster(distances[i, j], members, segre)


def grown(
    spectrum: Spectrum, members: list[int], wanted: Partition, near: complex | None
) -> tuple[tuple[int, ...], Partition]:
    """Enough eigenvalues for the wanted blocks, and the blocks to solve for.

    If the members are multiple already, there may be more columns than wanted. As they meet,
    their longest blocks then join, and so do the next.
    """
    z, segres = spectrum.values, spectrum.solution.segre
    while True:
        joined = tuple(map(sum, zip_longest(*(segres[i] for i in members), fillvalue=0)))
        if (sum(joined) >= sum(wanted) and joined[0] >= wanted[0]) or len(members) == len(z):
            return tuple(sorted(members)), wanted if sum(joined) == sum(wanted) else joined
        gaps = abs(z - (z[members].mean() if near is None else near))
        gaps[members] = np.inf
        members = [*members, int(gaps.argmin())]

"""The distinct eigenvalues of A(x), how they move with x, and which of them may meet first.

By its symmetry, a family may have multiple eigenvalues for every x. Each of those counts as one.
"""

from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from jcf_reference.beyond.parametric.family import Chart
from jcf_reference.core.arrays import Indices, Matrix, Partition, Vector, adjoint, norm
from jcf_reference.core.forms.solution import Solution

WEAKEST = 1e-6  # of the strongest condition; the rates have too few digits for a weaker one
FARTHEST = 4  # times the reach of the parameters, which is known only to this factor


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

    def meeting(self, members: list[int], reach: Vector) -> Vector:
        """The least change of x that would make these eigenvalues one, cut short if it is far.

        It is Newton's step for the sums of powers about their mean, which are smooth in x.
        """
        sizes, z, rates = self.sizes[members], self.values[members], self.rates[:, members].T
        z, rates = (v - np.average(v, axis=0, weights=sizes) for v in (z, rates))
        k, radius = np.arange(2, len(z) + 1)[:, None], abs(z).max()
        with np.errstate(all="ignore"):
            C = sizes * (z / radius) ** (k - 1) @ np.column_stack([rates * reach, z]) / radius
        C[:, :-1] *= k
        C = np.nan_to_num(np.vstack([C.real, C.imag]), posinf=0, neginf=0)
        dx = np.linalg.lstsq(C[:, :-1], -C[:, -1], rcond=WEAKEST)[0]
        return reach * dx / max(1, norm(dx) / FARTHEST)

    def distances(self) -> Matrix:
        """For each pair, about how far x must go until they meet.

        In the 2 × 2 matrix [[a, b], [c, d]] that they span, that is where a − d = ±2√(−bc).
        """
        starts, rates = self.sizes.cumsum() - self.sizes, self.rates
        with np.errstate(all="ignore"):
            b = np.maximum.reduceat(np.maximum.reduceat(abs(self.couplings), starts, 1), starts, 2)
            speeds = abs(rates[:, None] - rates[..., None]) + 2 * np.sqrt(b * b.swapaxes(1, 2))
            speed = np.hypot.reduce(speeds, axis=0)
            return np.nan_to_num(abs(self.values - self.values[:, None]) / speed, posinf=np.inf)


class Cluster(NamedTuple):
    """Eigenvalues that may meet."""

    distance: float
    members: tuple[int, ...]
    segre: Partition


def clusters(spectrum: Spectrum, wanted: Partition, near: complex | None) -> list[Cluster]:
    """Those that could give the wanted blocks, the most promising first.

    Each grows from a close pair, and is as far from meeting as the farthest of its pairs.
    """
    z, distances = spectrum.values, spectrum.distances()
    pairs = np.transpose(np.triu_indices(len(z), 1))
    pairs = pairs[np.lexsort((abs(np.diff(z[pairs])).ravel(), distances[tuple(pairs.T)]))]
    if near is not None:
        nearest = abs(z - near).argsort(kind="stable")[:2]
        pairs = np.vstack([nearest, pairs[(pairs == nearest[0]).any(axis=1)]])
    segres = dict(grown(spectrum, pair, wanted, near) for pair in pairs[: 3 * len(z)].tolist())
    found = [Cluster(distances[np.ix_(each, each)].max(), each, segres[each]) for each in segres]
    return found if near is not None else sorted(found, key=lambda cluster: cluster.distance)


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

"""What a method found, with the eigenvalues in the order in which we report them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from jcf_reference.arrays import ROUNDING, Indices, Matrix, Partition, Vector, is_real, norm
from jcf_reference.decomposition.problem import Problem
from jcf_reference.decomposition.staircase import Decomposition
from jcf_reference.eigentriplets.system import nearest_matrix
from jcf_reference.structure.characteristics import conjugate_partition, multiplicity, runs


@dataclass(frozen=True)
class Solution:
    """The distinct eigenvalues of a decomposition of the scaled matrix, in ascending order."""

    problem: Problem
    decomposition: Decomposition
    eigenvalues: Vector
    segre: tuple[Partition, ...]
    places: Indices
    """Where each eigenvalue starts on the diagonal: T's, followed by the deflated one."""

    @property
    def scales(self) -> Vector:
        """For each eigenvalue, the norm that its error is relative to."""
        return np.full(len(self.segre), norm(self.problem.A))

    @property
    def parts(self) -> "list[tuple[Solution, Indices]]":
        """The matrices that were solved, and the numbers of their eigenvalues: here only one."""
        return [(self, np.arange(len(self.segre)))]

    def backward_error(self) -> float:
        """The relative distance to `nearest`."""
        return self.decomposition.backward_error()

    def nearest(self) -> Matrix:
        """The scaled matrix that has the structure."""
        d = self.decomposition
        nearest = nearest_matrix(d.A, d.U, d.T)
        return nearest.real if is_real(d.A) else nearest

    @cached_property
    def staircase(self) -> tuple[Matrix, Matrix, list[slice]]:
        """The square U and T of the scaled matrix, and the columns of each eigenvalue."""
        whole = self.decomposition.completed(self.problem.kernels)
        U, T = whole.U, whole.T
        g, places = len(self.decomposition.T), self.places.copy()
        free = np.ones(len(T) - g, dtype=bool)
        for i in np.flatnonzero(places >= g):  # a new Schur form has an order of its own
            distance = np.where(free, abs(T.diagonal()[g:] - self.eigenvalues[i]), np.inf)
            places[i] = g + distance.argmin()
            free[places[i] - g] = False
        columns = zip(places.tolist(), self.segre, strict=True)
        return U, T, [slice(p, p + sum(segre)) for p, segre in columns]


def sort_solution(problem: Problem, decomposition: Decomposition) -> Solution:
    """List the eigenvalues of a decomposition."""
    structure, (Z, T), g = decomposition.structure, decomposition.schur, len(decomposition.T)
    deflated = problem.kernels.triangularize(Z[:0, g:], T[g:, g:])[1].diagonal()
    diagonal = np.concatenate([decomposition.T.diagonal(), deflated])
    simple = range(multiplicity(structure), len(diagonal))
    places = np.array([*(p for p, _ in runs(structure)), *simple], dtype=np.intp)
    segre = [conjugate_partition(weyr) for _, weyr in structure] + [(1,)] * len(simple)
    values = diagonal[places]
    if is_real(problem.A) and not values.imag.any():
        values = values.real
    order = ascending(values, ROUNDING * norm(problem.A))
    sorted_segre = tuple([segre[i] for i in order.tolist()])
    return Solution(problem, decomposition, values[order], sorted_segre, places[order])


def ascending(values: Vector, rounding: float | Vector) -> Indices:
    """The order by real part and then imaginary part. Real parts within rounding are equal."""
    order = values.real.argsort(kind="stable")
    if is_real(values) or not len(values):
        return order
    real, level = values.real[order], np.full(len(order), rounding)[order]
    apart = real[1:] - real[:-1] > np.minimum(level[1:], level[:-1])
    column = np.concatenate([[0], apart.cumsum()])
    return order[np.lexsort((values.imag[order], column))]

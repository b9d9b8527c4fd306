"""One diagonal block of a solution, with its eigenvalues in the order in which we report them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from jcf_reference.core.arrays import (
    ROUNDING,
    Indices,
    Matrix,
    Partition,
    Vector,
    ascending,
    is_real,
    norm,
)
from jcf_reference.core.characteristics import conjugate_partition, multiplicity, runs
from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.forms.staircase import Decomposition, nearest_matrix


@dataclass(frozen=True)
class DiagonalBlock:
    """A matrix that was solved on its own: its decomposition, and its distinct eigenvalues."""

    problem: Problem
    decomposition: Decomposition
    eigenvalues: Vector
    segre: tuple[Partition, ...]
    places: Indices
    """For each eigenvalue, its first index into diag(T) followed by the deflated eigenvalues."""
    start: int = 0
    """Where the block starts on the diagonal of the whole matrix."""
    least_scale: float | None = None
    """What the error of its least eigenvalue is relative to, if that is less than its norm."""

    @classmethod
    def of(cls, problem: Problem, decomposition: Decomposition) -> "DiagonalBlock":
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
        problem = replace(problem)  # so that a result does not keep what the search has cached
        return cls(problem, decomposition, values[order], sorted_segre, places[order])

    @property
    def rows(self) -> slice:
        """Its places on the diagonal of the whole matrix."""
        return slice(self.start, self.start + len(self.problem.A))

    @property
    def scales(self) -> Vector:
        """For each eigenvalue, the norm that its error is relative to."""
        scales, moduli = np.full(len(self.segre), norm(self.problem.A)), abs(self.eigenvalues)
        if self.least_scale is not None:
            scales[moduli == moduli.min()] = self.least_scale
        return scales

    def nearest(self) -> Matrix:
        """The scaled matrix that has the structure."""
        d = self.decomposition
        nearest = nearest_matrix(d.A, d.U, d.T)
        return nearest.real if is_real(d.A) else nearest

    @cached_property
    def staircase(self) -> tuple[Matrix, Matrix, Indices]:
        """The square U and T, and for each of their columns the number of its eigenvalue."""
        whole = self.decomposition.completed(self.problem.kernels)
        g, z = len(self.decomposition.T), whole.T.diagonal()
        labels = np.full(len(z), -1, dtype=np.intp)
        for i, (p, segre) in enumerate(zip(self.places.tolist(), self.segre, strict=True)):
            if p >= g:  # a new Schur form has an order of its own
                p = g + np.where(labels[g:] < 0, abs(z[g:] - self.eigenvalues[i]), np.inf).argmin()
            labels[p : p + sum(segre)] = i
        return whole.U, whole.T, labels

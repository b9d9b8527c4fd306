"""The Jordan structure of a matrix, alone or with a basis."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from jcf_reference.arrays import Matrix, Vector, adjoint
from jcf_reference.drivers.solution import Solution
from jcf_reference.structure.characteristics import Partition, codimension, conjugate_partition


@dataclass(frozen=True, eq=False)
class JordanStructure:
    """The distinct eigenvalues of a matrix, and the sizes of their Jordan blocks."""

    eigenvalues: Vector
    segre: tuple[Partition, ...]
    tol: float
    backward_error: float
    _solution: Solution = field(repr=False)

    @cached_property
    def weyr(self) -> tuple[Partition, ...]:
        """The Weyr characteristic of each eigenvalue."""
        return tuple(map(conjugate_partition, self.segre))

    @property
    def codimension(self) -> int:
        """The codimension (15) of the bundle."""
        return codimension(self.weyr)

    @cached_property
    def nearest(self) -> Matrix:
        """The matrix that has this structure exactly."""
        problem, d = self._solution.problem, self._solution.decomposition
        nearest = d.A - d.residual() @ adjoint(d.U)  # Eq. (41)
        return problem.unscale(problem.unbalance(nearest))


@dataclass(frozen=True, eq=False)
class StaircaseForm(JordanStructure):
    """A ≈ U T Uᴴ."""

    U: Matrix
    T: Matrix

    def __iter__(self) -> Iterator[Matrix]:
        return iter((self.U, self.T))


@dataclass(frozen=True, eq=False)
class JordanForm(JordanStructure):
    """A X ≈ X J."""

    X: Matrix
    J: Matrix

    def __iter__(self) -> Iterator[Matrix]:
        return iter((self.X, self.J))

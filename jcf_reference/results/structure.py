"""The Jordan structure of a matrix, and all that follows from it without a basis."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from html import escape
from itertools import accumulate, zip_longest
from operator import sub

import numpy as np

from jcf_reference.arrays import Matrix, Partition, Vector, finite
from jcf_reference.balanced.solution import Answer
from jcf_reference.decomposition.solution import Solution
from jcf_reference.functions.calculus import Calculus
from jcf_reference.inputs import as_position
from jcf_reference.results import summary
from jcf_reference.results.bundle import Bundle
from jcf_reference.results.display import format_error, table_html, table_text
from jcf_reference.results.quality import cluster_conditions, staircase_conditions
from jcf_reference.results.ranks import RankTable
from jcf_reference.roots.polynomial import from_roots
from jcf_reference.structure.characteristics import codimension, conjugate_partition


@dataclass(frozen=True, eq=False, repr=False)
class JordanStructure:
    """The distinct eigenvalues of a matrix, and the sizes of their Jordan blocks.

    Below, n is the order of A and k the number of its distinct eigenvalues. An attribute "for
    each eigenvalue" is a tuple or an array of length k, in the order of `eigenvalues`.

    Costly attributes are computed when first read. Every array is yours to modify: nothing
    else is computed from it. With ``balance=True``, `tol`, `backward_error` and the condition
    numbers belong to the balanced diagonal blocks, and all else to A itself.

    Examples
    --------
    >>> import jcf_reference as jcf
    >>> s = jcf.jordan_structure([[3, 1, 0], [-1, 1, 0], [0, 0, 5]])
    >>> s
    <JordanStructure of order 3: (2) at 2, 1 simple>
    >>> s.segre, s.is_diagonalizable, s.minimal_polynomial.round(10)
    (((2,), (1,)), False, array([  1.,  -9.,  24., -20.]))
    """

    eigenvalues: Vector
    """The k distinct eigenvalues, by ascending real part and then imaginary part.

    The array is real if A and all its eigenvalues are, and complex otherwise.
    """
    segre: tuple[Partition, ...]
    """For each eigenvalue, the sizes of its blocks, largest first."""
    tol: float
    """The relative error that was allowed in A."""
    backward_error: float
    """The relative distance, in the Frobenius norm, from A to `nearest`.

    Except in a `StaircaseForm`, it may omit the rounding of the isolated simple eigenvalues.
    """
    _solution: Answer

    @cached_property
    def weyr(self) -> tuple[Partition, ...]:
        """For each eigenvalue, the number of its blocks of size at least 1, 2, and so on."""
        return tuple(map(conjugate_partition, self.segre))

    @property
    def codimension(self) -> int:
        """The codimension of the bundle, Eq. (15): the higher, the more degenerate."""
        return codimension(self.weyr)

    @cached_property
    def bundle(self) -> Bundle:
        """The blocks without the eigenvalues: a place in the stratification."""
        return Bundle(self.segre)

    @property
    def algebraic_multiplicities(self) -> tuple[int, ...]:
        """For each eigenvalue, the sum of its block sizes."""
        return tuple(map(sum, self.segre))

    @property
    def geometric_multiplicities(self) -> tuple[int, ...]:
        """For each eigenvalue, the number of its blocks, and of independent eigenvectors."""
        return tuple(map(len, self.segre))

    @property
    def indices(self) -> tuple[int, ...]:
        """For each eigenvalue, its index: the size of its largest block."""
        return tuple(sizes[0] for sizes in self.segre)

    @property
    def is_diagonalizable(self) -> bool:
        """Whether every block has size 1."""
        return all(index == 1 for index in self.indices)

    @property
    def is_derogatory(self) -> bool:
        """Whether some eigenvalue has more than one block."""
        return any(count > 1 for count in self.geometric_multiplicities)

    @cached_property
    def nearest(self) -> Matrix:
        """The n × n matrix near A that has this structure, to rounding. It is real if A is."""
        return self._nearest()

    @cached_property
    def conditions(self) -> Vector:
        """For each eigenvalue, the staircase condition number, Eq. (43).

        It bounds the error of the eigentriplet under perturbations that keep its blocks.
        """
        return self._worst_over_parts(staircase_conditions)

    @cached_property
    def cluster_conditions(self) -> Vector:
        """For each eigenvalue, the 2-norm of its spectral projector, Eq. (44).

        It bounds the error in the mean of the cluster that any perturbation scatters it into.
        """
        return self._worst_over_parts(cluster_conditions)

    @cached_property
    def characteristic_polynomial(self) -> Vector:
        """The coefficients of det(tI − A), highest degree first."""
        return self._polynomial(self.algebraic_multiplicities)

    @cached_property
    def minimal_polynomial(self) -> Vector:
        """The coefficients, highest degree first, of the least monic p with p(A) = 0."""
        return self._polynomial(self.indices)

    @cached_property
    def invariant_factors(self) -> tuple[Vector, ...]:
        """The polynomials p₁, p₂, … of Eq. (49): the minimal one, then each dividing the last."""
        return tuple(map(self._polynomial, zip_longest(*self.segre, fillvalue=0)))

    def rank_table(self, i: int) -> RankTable:
        """The ranks of the powers of A − λI, and the numbers of blocks that they imply.

        Parameters
        ----------
        i : int
            The position of λ in `eigenvalues`, from 0. It is not the eigenvalue itself.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> print(jcf.jordan_structure([[2, 1, 0], [0, 2, 0], [0, 0, 2]]).rank_table(0))
        j  rank of (A − λI)^j  blocks of size ≥ j  blocks of size j
        0  3
        1  1                   2                   1
        2  0                   1                   1
        3  0                   0                   0
        """
        weyr = self.weyr[as_position(i, len(self.segre))]
        return RankTable(tuple(accumulate((*weyr, 0), sub, initial=self._order)))

    @cached_property
    def _calculus(self) -> Calculus:
        return Calculus(self._solution, self.tol)

    @property
    def _order(self) -> int:
        return len(self._solution.problem.A)

    @property
    def _eigenvalues(self) -> Vector:
        return self._solution.problem.unscale(self._solution.eigenvalues)

    def _nearest(self) -> Matrix:
        nearest = self._solution.problem.restore(self._solution.nearest())
        return finite(nearest, "the nearest matrix")

    def _worst_over_parts(self, conditions: Callable[[Solution], Vector]) -> Vector:
        """Each eigenvalue's largest condition number in a diagonal block. At order 1 that is 1."""
        worst = np.zeros(len(self.segre))
        for part, numbers in self._solution.parts:
            worst[numbers] = np.maximum(worst[numbers], conditions(part))
        return np.where(worst == 0, 1.0, worst)

    def _polynomial(self, multiplicities: tuple[int, ...]) -> Vector:
        with np.errstate(all="ignore"):
            p = from_roots(self._eigenvalues, multiplicities)
        return finite(p.real + 0.0 if self._calculus.real else p, "a coefficient of the polynomial")

    def _headline(self) -> str:
        return (
            f"{type(self).__name__} of order {self._order}: codimension {self.codimension},"
            f" backward error {format_error(self.backward_error)} at tol {self.tol:.3g}"
        )

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of order {self._order}: {summary.one_line(self._solution)}>"

    def __str__(self) -> str:
        table = table_text(summary.HEADERS, summary.eigenvalue_rows(self._solution))
        return f"{self._headline()}\n{table}"

    def _repr_html_(self) -> str:
        table = table_html(summary.HEADERS, summary.eigenvalue_rows(self._solution))
        return f"<p>{escape(self._headline())}</p>{table}"

"""The Jordan structure of a matrix, and all that follows from it without a basis."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest

import numpy as np

from jcf_reference.api.arguments.numbers import as_number
from jcf_reference.api.printers import summary
from jcf_reference.api.printers.display import Table, Tabular, format_error
from jcf_reference.api.results.blocks import NEAR, BlockSizes
from jcf_reference.beyond.conditioning.conditions import cluster_conditions, staircase_conditions
from jcf_reference.beyond.functions.calculus import Calculus
from jcf_reference.beyond.proof.bound import is_quick, lower_bound
from jcf_reference.core.arrays import Matrix, Partition, Vector, finite
from jcf_reference.core.diagnostics.record import Diagnostic
from jcf_reference.core.errstate import own_errstates
from jcf_reference.core.forms.block import DiagonalBlock
from jcf_reference.core.forms.solution import Solution
from jcf_reference.paper.roots.polynomial import from_roots


@own_errstates
@dataclass(frozen=True, eq=False, repr=False)
class JordanStructure(BlockSizes, Tabular):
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
    _solution: Solution

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        """What the call warned of, as records. It is empty if nothing did."""
        return self._solution.diagnostics

    @cached_property
    def tol_range(self) -> tuple[float, float]:
        """``(backward_error, bound)``: the tolerances for which no answer is more degenerate.

        No matrix within bound · ‖A‖_F of A has a higher codimension. That is proved in floating
        point, with an allowance for rounding. Where nothing can be proved, the bound is 0.
        """
        return self.backward_error, float(lower_bound(self._solution, self.tol))

    @property
    def proved(self) -> bool:
        """Whether `tol` is below that bound, so that nothing within it is more degenerate."""
        return self.tol < self.tol_range[1]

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

    def _worst_over_parts(self, conditions: Callable[[DiagonalBlock], Vector]) -> Vector:
        """Each eigenvalue's largest condition number in a diagonal block. At order 1 that is 1."""
        worst = np.zeros(len(self.segre))
        for block, numbers in self._solution.numbered_blocks:
            worst[numbers] = np.maximum(worst[numbers], conditions(block))
        return np.where(worst == 0, 1.0, worst)

    def _polynomial(self, multiplicities: tuple[int, ...]) -> Vector:
        with np.errstate(all="ignore"):
            p = from_roots(self._eigenvalues, multiplicities)
        return finite(p.real + 0.0 if self._calculus.real else p, "a coefficient of the polynomial")

    def _captions(self) -> tuple[str, str]:
        name = f"{type(self).__name__} of order {self._order}"
        error = f"backward error {format_error(self.backward_error)} at tol {self.tol:.3g}"
        return f"{name}: codimension {self.codimension}, {error}", self._proof_text()

    def _proof_text(self) -> str:
        """What is proved, unless finding that out would take more than about a second."""
        if "tol_range" not in vars(self) and not is_quick(self._solution):
            return ""
        return summary.proof_text(*self.tol_range) if self.proved else "not proved"

    def _table(self) -> Table:
        return summary.eigenvalue_table(self._eigenvalue_texts(), self.segre)

    def _eigenvalue_texts(self) -> list[str]:
        return summary.eigenvalue_texts(self._solution)

    def _candidates(self, value: complex) -> list[tuple[float, bool]]:
        z, errors = as_number(value, "value"), self._calculus.errors
        distances = [abs(z - each) for each in self._eigenvalues.tolist()]
        least = min(distances, default=0)  # only its error is worth computing
        return [
            (d, d == least and (d <= NEAR * abs(z) or errors.is_within(i, d)))
            for i, d in enumerate(distances)
        ]

    def _one_line(self) -> str:
        return summary.one_line(self._eigenvalue_texts(), self.segre)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of order {self._order}: {self._one_line()}>"

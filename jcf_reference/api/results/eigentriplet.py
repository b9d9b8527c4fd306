"""One multiple eigenvalue, with the staircase of its invariant subspace."""

from dataclasses import dataclass, field
from functools import cached_property

from jcf_reference.api.printers import display
from jcf_reference.beyond.conditioning.conditions import cluster_condition, triplet_condition
from jcf_reference.core.arrays import Matrix, Partition
from jcf_reference.core.characteristics import conjugate_partition
from jcf_reference.core.errstate import own_errstates
from jcf_reference.core.forms.problem import Problem

HEADERS = ("eigenvalue", "blocks", "backward error")


@own_errstates
@dataclass(frozen=True, eq=False)
class Eigentriplet(display.Tabular):
    """A unitary staircase eigentriplet: A U ≈ U (λI + S).

    Attributes
    ----------
    eigenvalue : float or complex
        λ.
    U : ndarray
        An orthonormal basis of the invariant subspace, of shape (n, m).
    S : ndarray
        The nilpotent staircase, of shape (m, m), with exact zeros.
    segre : tuple of int
        The sizes of the Jordan blocks, as they were asked for.
    backward_error : float
        ‖A U − U (λI + S)‖_F / ‖A‖_F, Eq. (40): the relative distance to a matrix that has
        this triplet exactly.
    residuals : tuple of float
        The same quotient at the start and after each Gauss–Newton step (48). The last is
        `backward_error`. Damped steps, if any were needed, count as one. A result that was
        stored without them has none.
    condition : float
        The staircase condition number, Eq. (43). It depends on the scale of A.
    cluster_condition : float
        The condition number of the mean of the cluster, Eq. (44).
    """

    eigenvalue: complex
    U: Matrix
    S: Matrix
    segre: Partition
    backward_error: float
    _problem: Problem = field(repr=False)
    residuals: tuple[float, ...] = field(default=(), repr=False)

    @cached_property
    def condition(self) -> float:
        """The staircase condition number (43)."""
        return triplet_condition(self._problem.kernels, *self._arguments())

    @cached_property
    def cluster_condition(self) -> float:
        """The cluster condition number (44)."""
        return cluster_condition(self._problem.kernels, *self._arguments())

    def _arguments(self) -> tuple[Matrix, complex, Matrix, Matrix, Partition]:
        A = self._problem.unscale(self._problem.A)
        return A, self.eigenvalue, self.U, self.S, conjugate_partition(self.segre)

    def _table(self) -> display.Table:
        row = display.format_number(self.eigenvalue), display.format_blocks(self.segre)
        return HEADERS, [(*row, display.format_error(self.backward_error))]

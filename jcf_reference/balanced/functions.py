"""What the functions of a matrix need of a block form. The checks respect each block's scale."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from jcf_reference.arrays import EPS, Indices, Matrix, adjoint, stairs, times_power_of_two
from jcf_reference.balanced.decouple import decouple
from jcf_reference.balanced.noise import perturbed, spreads
from jcf_reference.balanced.solution import BlockSolution
from jcf_reference.functions.perturbed import NUDGE, omitted, rounding_error, tilts
from jcf_reference.functions.spectral import Staircase, block_diagonal_part
from jcf_reference.functions.zero import zero_eigenvalue


@dataclass(frozen=True)
class Scattered(Staircase):
    """A form with each eigenvalue scattered on the diagonal of T, but together in D and `bases`."""

    numbers: Indices
    """For each column of T, the number of its eigenvalue."""
    defective: list[bool]
    """For each eigenvalue. The couplings of the others have cancelled."""

    @cached_property
    def D(self) -> Matrix:
        """A in the basis of the invariant subspaces."""
        D = self._decoupled[2]
        return np.where(np.array(self.defective)[self.labels], D, np.diag(D.diagonal()))

    @cached_property
    def bases(self) -> tuple[Matrix, Matrix]:
        """The right and left invariant subspaces."""
        return self._decoupled[:2]

    def inversion_error(self, errors: Matrix) -> Matrix:
        """None, as the left basis is not found by inverting the right one."""
        return np.zeros_like(errors)

    def without(self, i: int | None) -> tuple[Matrix, Matrix, Matrix]:
        """The right and left subspaces of all eigenvalues but i, and the triangular A there."""
        others = self.numbers != i
        right, left, D = self._separated(others.astype(np.intp))
        m = np.count_nonzero(~others)
        return right[:, m:], left[m:], D[m:, m:]

    @cached_property
    def _decoupled(self) -> tuple[Matrix, Matrix, Matrix]:
        return self._separated(self.numbers)

    def _separated(self, labels: Indices) -> tuple[Matrix, Matrix, Matrix]:
        """Inverting Y would cancel its small entries, so Z T = D Z gets a recurrence of its own."""
        order, every = labels.argsort(kind="stable"), np.arange(len(labels))
        with np.errstate(all="ignore"):  # a projector may well exceed the range of doubles
            Y, D = decouple(self.kernels, self.T, labels, every)
            Z = np.flip(decouple(self.kernels, np.flip(self.T.T), labels[::-1], every)[0]).T
            overlap = block_diagonal_part(Z @ Y, labels)
            left = self.kernels.solve_triangular(overlap, Z @ adjoint(self.U))
            return (self.U @ Y)[:, order], left[order], D[np.ix_(order, order)]


@dataclass(frozen=True)
class BlockNeighbourhood:
    """The counterpart of `functions.perturbed.Neighbourhood`."""

    solution: BlockSolution

    @cached_property
    def form(self) -> Scattered:
        """The form of the matrix that has the structure."""
        solution, problem, form = self.solution, self.solution.problem, self.solution.form
        if abs(problem.A).max(initial=0) > 1 / EPS:  # `Problem.balanced` had to make room
            raise OverflowError("the entries of A span too many decades for its functions")
        columns = [slice(p, q) for p, q in stairs(map(sum, solution.segre))]
        defective = [segre[0] > 1 for segre in solution.segre]
        kernels, exponent = problem.kernels, problem.exponent
        return Scattered(kernels, form.U, form.T, exponent, columns, solution.labels, defective)

    @cached_property
    def neighbour(self) -> Staircase:
        """The same, a rounding error away. Undoing the scaling magnifies that of U too."""
        form = self.solution.form
        spread = spreads(form, NUDGE, np.zeros(len(form.order)))
        rng = np.random.default_rng(0)
        T = perturbed(form, NUDGE, spread, rng)
        return replace(self.form, U=rounded_basis(form.U, rng), T=T)

    @cached_property
    def tilted(self) -> list[Staircase]:
        """The changes in the bases that rounding errors in the diagonal blocks cause."""
        form = self.solution.form
        E = np.zeros(form.T.shape)
        for block in form.blocks:
            rows = np.ix_(form.order[block.places], form.order[block.places])
            E[rows] = times_power_of_two(rounding_error(block.form.T), block.shift)
        return tilts(self.form, E)

    @cached_property
    def omitted(self) -> Matrix:
        """The E for which U (T + E) Uᴴ has the diagonal blocks of A."""
        form = self.solution.form
        moves = form.problem.A.diagonal()[form.order] - form.entries
        E = np.diag(moves).astype(form.T.dtype)
        for block in form.blocks:
            own = omitted(block.solution.problem.A, block.form)
            E[block.places, block.places] = times_power_of_two(own, block.shift)
        return E

    def zero(self, tol: float) -> int | None:
        """The eigenvalue that is 0, or else the least that is so within the tol of its block."""
        solution = self.solution
        zeros = np.flatnonzero(solution.eigenvalues == 0).tolist()
        for part, numbers in () if zeros else solution.parts:
            if (i := zero_eigenvalue(part, tol)) is not None and numbers[i] not in solution.chains:
                zeros.append(int(numbers[i]))
        return min(zeros, key=lambda i: abs(solution.eigenvalues[i]), default=None)


def rounded_basis(U: Matrix, rng: np.random.Generator) -> Matrix:
    """U with a rounding error in each entry, apart from those that only permute."""
    return np.where(abs(U) == 1, U, U + U * (NUDGE * rng.standard_normal(U.shape)))

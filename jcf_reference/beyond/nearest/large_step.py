"""The Gauss–Newton step for large multiplicities, where no Jacobian can be formed.

The step changes the residual by T L − L T − δλ I. In a Jordan basis of T, that can move an
entry anywhere along its diagonal, and remove it unless the diagonal runs from the first column
of one chain to the last row of another. So the sums along those diagonals are all that no step
can change. We make the residual least by a Krylov method that keeps them, and then find the L
that leads to it. Each iteration takes eight matrix products.
"""

from dataclasses import dataclass
from functools import partial
from itertools import count

import numpy as np

from jcf_reference.beyond.nearest.step import Step, StepSolver, System, keep_symmetry, shortened
from jcf_reference.core.arrays import (
    EPS,
    Indices,
    Matrix,
    Partition,
    Vector,
    adjoint,
    is_real,
    norm,
    stairs,
)
from jcf_reference.core.forms.long_chains import staircase_chains
from jcf_reference.core.kernels import Kernels
from jcf_reference.core.work import WorkLimit

ITERATIONS = 100  # the next step goes on where this one stops
LEAST_GAIN = 1e-3  # stop when the second half of the iterations has gained less than this share


def krylov_solver(
    kernels: Kernels, system: System, enough: float, work: WorkLimit
) -> StepSolver | None:
    """The step to the least residual, or to one that is `enough`, if T has a Jordan basis."""
    with np.errstate(all="ignore"):  # a nearly singular basis shows in the length
        try:
            basis = JordanBasis.of(kernels, system)
        except np.linalg.LinAlgError:
            return None
        step = basis.step_to(least_residual(basis, enough, work))
    return partial(shortened, step, system)


def least_residual(basis: "JordanBasis", enough: float, work: WorkLimit) -> Matrix:
    """Remove from F one change after another, each orthogonal to those before it."""
    F, forbidden = basis.system.F.astype(basis.X.dtype), basis.system.pattern.forbidden
    changes, lengths = np.empty((ITERATIONS, forbidden.sum()), F.dtype), []
    for k in count():
        lengths.append(norm(F))
        settled = k > 1 and lengths[k] > (1 - LEAST_GAIN) * lengths[k // 2]
        if settled or k == ITERATIONS or not lengths[k] > enough or not work.spend_svds(0.5, F):
            break
        change = basis.removable(basis.removable_adjoint(F) if k else F)[forbidden]
        for _ in range(2):
            change -= (changes[:k] @ change.conj()).conj() @ changes[:k]
        if not norm(change) > EPS**0.5 * lengths[k]:  # only rounding is left
            break
        changes[k] = change / norm(change)
        F[forbidden] -= np.vdot(changes[k], F[forbidden]) * changes[k]
    return F


@dataclass(frozen=True)
class JordanBasis:
    """T X = X J and Z = X⁻¹. In J, the columns after the staircases are in Schur form."""

    kernels: Kernels
    system: System
    X: Matrix
    Z: Matrix
    J: Matrix
    BX: Matrix
    """B X and Z B⁻¹, for the columns and rows of the staircases."""
    ZB: Matrix
    ends: Indices
    """For each entry of the leading block of J, the end of its diagonal if that has a sum."""

    @classmethod
    def of(cls, kernels: Kernels, system: System) -> "JordanBasis":
        """The chains of each eigenvalue, stair by stair, with links of equal size."""
        T, B, (g, m), weyrs = system.T, system.B, system.F.shape, system.pattern.weyrs
        X, J, ends = np.zeros_like(T), np.zeros_like(T), np.full((m, m), m * m)
        for (p, q), weyr in zip(stairs(map(sum, weyrs)), weyrs, strict=True):
            Y, exponents = staircase_chains(kernels, T[:q, :q], weyr)
            slope = exponents[0] / max(len(weyr) - 1, 1)
            X[:q, p:q] = Y * np.exp2(
                exponents + slope * np.arange(len(weyr)) - exponents[0]
            ).repeat(weyr)
            links, rows, columns = chain_diagonals(weyr)
            J[p:q, p:q] = T[p, p] * np.eye(q - p) + 2**slope * links
            ends[p:q, p:q] = np.where(columns >= 0, (p + rows) * m + p + columns, m * m)
        X[m:, m:], J[m:, m:] = kernels.schur(T[m:, m:])
        X[:m, m:] = kernels.sylvester(T[:m, :m], J[m:, m:], -T[:m, m:] @ X[m:, m:])
        Z = np.linalg.inv(X)
        ZB = Z[:m] @ kernels.solve_triangular(B, np.eye(g))
        return cls(kernels, system, X, Z, J, B @ X[:, :m], ZB, ends)

    def means(self, E: Matrix) -> Vector:
        """The mean of the diagonal of E for each eigenvalue, or 0 for one that must not move."""
        owners = self.system.pattern.owners
        sums = np.zeros(len(self.system.values), E.dtype)
        np.add.at(sums, owners, E.diagonal())
        sums[list(self.system.pinned)] = 0
        return sums / np.bincount(owners)

    def without_means(self, E: Matrix) -> Matrix:
        """E without the part that δλ removes."""
        return E - np.diag(self.means(E)[self.system.pattern.owners])

    def removable(self, F: Matrix) -> Matrix:
        """F less the residual that has the same sums, each at the end of its diagonal."""
        m = len(self.ends)
        sums = np.zeros(m * m + 1, F.dtype)
        np.add.at(sums, self.ends.ravel(), self.without_means(self.ZB @ F @ self.X[:m, :m]).ravel())
        kept = self.BX @ sums[:-1].reshape(m, m) @ self.Z[:m, :m]
        return F - self.system.pattern.forbidden * kept

    def removable_adjoint(self, F: Matrix) -> Matrix:
        """The adjoint of `removable`."""
        m = len(self.ends)
        spread = np.append(adjoint(self.BX) @ F @ adjoint(self.Z[:m, :m]), 0)[self.ends]
        kept = adjoint(self.ZB) @ self.without_means(spread) @ adjoint(self.X[:m, :m])
        return F - self.system.pattern.forbidden * kept

    def step_to(self, least: Matrix) -> Step:
        """The step that turns F into this residual: solve J L − L J = C + δλ I."""
        _, B, F, values, pattern, real, _ = self.system
        X, Z, J, m = self.X, self.Z, self.J, F.shape[1]
        C = Z @ self.kernels.solve_triangular(B, least - F) @ X[:m, :m]
        updated = values - self.means(C)
        C[:m], L = self.without_means(C[:m]), np.zeros_like(C)
        for (p, q), weyr in zip(stairs(map(sum, pattern.weyrs)), pattern.weyrs, strict=True):
            L[q:, p:q] = self.kernels.sylvester(J[q:, q:], J[p:q, p:q], C[q:, p:q])
            N, own = np.triu(J[p:q, p:q], 1), L[p:q, p:q]
            inverse = N.T / (abs(N).max() ** 2 or 1)
            for a, b in stairs(weyr):
                own[:, a:b] = inverse @ (C[p:q, p + a : p + b] + own @ N[:, a:b])
        L = pattern.lower[::-1].T * (X @ L @ Z[:m, :m])
        if real and not is_real(updated):
            updated = keep_symmetry(values, updated)
        return Step(L, updated, norm(L) + norm(updated - values), norm(least))


def chain_diagonals(weyr: Partition) -> tuple[Matrix, Indices, Indices]:
    """The links of chains that are kept by stairs, and where the diagonal of each entry ends.

    That is a row and a column. The column is −1 if the diagonal has no sum.
    """
    level = np.arange(len(weyr)).repeat(weyr)
    starts = np.cumsum([0, *weyr])
    chain = np.arange(len(level)) - starts[level]
    last = (np.array(weyr)[:, None] > chain).sum(axis=0) - 1
    links = (chain[:, None] == chain) & (level[:, None] + 1 == level)
    reached = level + (last - level)[:, None]
    has_sum = (level[:, None] >= level) & (reached <= last)
    columns = np.where(has_sum, starts[np.minimum(reached, last)] + chain, -1)
    return links, (starts[last] + chain)[:, None], columns

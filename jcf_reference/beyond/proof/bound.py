"""The proof from end to end. It measures all that it uses on A itself, so it trusts no method."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from jcf_reference.beyond.proof.part import LARGEST_KRONECKER, Part
from jcf_reference.beyond.proof.separation import FEW, Separation
from jcf_reference.core.arrays import (
    EPS,
    Matrix,
    adjoint,
    binary_exponent,
    is_real,
    ldexp,
    norm,
    plain,
)
from jcf_reference.core.characteristics import Eigenvalue, conjugate_partition, staircase_part
from jcf_reference.core.forms.problem import ROOM
from jcf_reference.core.forms.solution import Solution
from jcf_reference.core.work import CALL, WorkLimit, price, svd_work

SAFETY = 0.999  # covers the relative errors of the last formulas, and of the orthonormal bases
AMPLE = 100  # times tol: a bound beyond this is not worth joining parts for
MOST_JOINS = 12
QUICK_ORDERS = 130, 700  # that take a second, on the reference kernels and on compiled ones
MOST_WORK = 1e10  # multiplications for the powers of one block: beyond, the proof declines at once


@np.errstate(all="ignore")  # what overflows proves nothing
def lower_bound(solution: Solution, tol: float, work: WorkLimit | None = None) -> float:
    """No matrix within this times ‖A‖_F of A has a higher codimension than the solution."""
    if not solution.segre or solution.segre == ((1,) * len(solution.order),):
        return np.inf
    if any((segre[0] - 1) * sum(segre) ** 3 > MOST_WORK for segre in solution.segre):
        return 0.0
    is_distinct = len(np.unique(solution.eigenvalues)) == len(solution.segre)
    if not (is_distinct and (bases := Bases(solution)).is_whole):
        return 0.0
    best = bound_by_joining(bases, tol, work := work or WorkLimit(np.inf))
    if best <= tol and not work.exhausted:  # orthonormal bases may separate better than evened ones
        best = max(best, bound_by_joining(Bases(solution, evened=False), tol, work))
    return best


def bound_by_joining(bases: "Bases", tol: float, work: WorkLimit) -> float:
    """The best bound as the worst part is joined to its neighbour, again and again."""
    best = 0.0
    with suppress(np.linalg.LinAlgError):  # then the best so far stands
        parts, size = bases.finest(), norm(bases.A)
        for _ in range(MOST_JOINS + 1):
            if not work.spend(work_of(parts)):
                break
            separation = Separation.of(bases.A, parts)
            radius, g = least_radius(parts, separation, best * size)
            best = max(best, radius / size)
            if best > AMPLE * tol or (h := closest(parts, separation, g)) is None:
                break
            joined = bases.part(parts[g].numbers + parts[h].numbers)
            parts = [joined, *(part for k, part in enumerate(parts) if k not in (g, h))]
    return best


def work_of(parts: list[Part]) -> float:
    """About that of one bound: some products, the powers of each block, and the small SVDs."""
    blocks = [part for part in parts if not part.is_semisimple]
    orders = np.array([len(part.D) for part in blocks])
    longest = np.array([len(part.structure[0].weyr) for part in blocks])
    is_joined = np.array([len(part.structure) > 1 for part in blocks], bool)
    maps = orders[:, None] * orders
    formed = is_joined[:, None] | is_joined | np.eye(len(orders), dtype=bool) | (len(orders) <= FEW)
    maps = maps[formed & (maps <= LARGEST_KRONECKER**2)].tolist()
    svds = 3 * svd_work(len(parts[0].X)) + sum(svd_work(m) + CALL for m in maps) / 3
    return price(parts[0].X) * (svds + float(longest @ orders**3) / 4) + len(parts) * CALL / 10


def is_quick(solution: Solution) -> bool:
    """Whether the proof takes about a second at most. Each defective eigenvalue needs its swaps."""
    defective = sum(segre[0] > 1 for segre in solution.segre)
    order = QUICK_ORDERS[solution.problem.kernels.backend != "jcf_reference"]
    return len(solution.order) ** 3 * (1 + defective / 40) <= order**3


def least_radius(parts: list[Part], separation: Separation, known: float) -> tuple[float, int]:
    """The radius for all the parts, or 0 if it is below a known one, and the worst part."""
    radii = np.nan_to_num(separation.radii(), posinf=np.inf)
    if SAFETY * radii.min() - separation.residual / SAFETY > known:
        inside = np.array([part.radius for part in parts])
        radii = np.nan_to_num(separation.radii(inside), posinf=np.inf)
    radius = float(SAFETY * radii.min() - separation.residual / SAFETY)
    return radius if radius > known else 0.0, int(radii.argmin())


def closest(parts: list[Part], separation: Separation, g: int) -> int | None:
    """The part that is coupled most strongly to part g, if the two can be taken as one."""
    if len(parts) == 1:
        return None
    h = int(np.delete(separation.inverses[g], g).argmax())
    h += h >= g
    return h if len(parts[g].D) + len(parts[h].D) <= LARGEST_KRONECKER else None


@dataclass(frozen=True)
class Bases:
    """Makes the parts from the triangular form of a solution, in the user's coordinates."""

    solution: Solution
    evened: bool = True
    """Whether each basis goes through `evening_out`, or stays orthonormal."""

    @cached_property
    def A(self) -> Matrix:
        """The user's matrix, times a power of two."""
        return ldexp(self.unbalanced, -self.shift)

    @cached_property
    def unbalanced(self) -> Matrix:
        """The same, in the units of the solution."""
        problem = self.solution.problem
        return ldexp(problem.A, problem.balance[:, None] - problem.balance)

    @cached_property
    def shift(self) -> int:
        """The power of two between them."""
        return binary_exponent(self.unbalanced)

    @property
    def is_whole(self) -> bool:
        """Whether `A` is not zero, and balancing has lost none of its entries to underflow."""
        spread = np.ptp(self.solution.problem.balance) - self.shift
        return bool(spread <= ROOM and self.A.any() and np.isfinite(self.A).all())

    def finest(self) -> list[Part]:
        """One part for each eigenvalue. A semisimple one needs only its eigenvectors."""
        solution, kernels = self.solution, self.solution.problem.kernels
        V = solution.U @ kernels.eigenvectors(solution.T, 0, solution.exact_zeros)
        V = ldexp(V, solution.problem.balance[:, None])[:, solution.labels.argsort(kind="stable")]
        V, parts, p = V / np.linalg.norm(V, axis=0), [], 0
        for i, (z, segre) in enumerate(zip(self.values, solution.segre, strict=True)):
            X, p = V[:, p : p + sum(segre)], p + sum(segre)
            if segre[0] > 1:
                parts.append(self.part((i,)))
                continue
            X, m = X if len(segre) == 1 else kernels.qr(X, False)[0], len(segre)
            parts.append(Part(kernels, X, z * np.eye(m), (Eigenvalue(z, (m,)),), (i,)))
        return parts

    @cached_property
    def values(self) -> list[complex]:
        """The eigenvalues as T has them, for `A`. The listed ones may differ by their errors."""
        first = np.unique(self.solution.labels, return_index=True)[1]
        return list(map(plain, ldexp(self.solution.T.diagonal()[first], -self.shift).tolist()))

    def part(self, numbers: tuple[int, ...]) -> Part:
        """Swap these eigenvalues to the top."""
        solution, kernels = self.solution, self.solution.problem.kernels
        selected = np.isin(solution.labels, numbers)
        (Z, T), m = kernels.reorder(solution.U, solution.T, selected), int(selected.sum())
        X, M = Z[:, :m], np.eye(m)
        if solution.problem.balance.any():
            X = kernels.qr(ldexp(X, solution.problem.balance[:, None]), False)[0]
        elif self.evened:
            M = evening_out(kernels.sylvester(T[:m, :m], T[m:, m:], T[:m, m:]))
        diagonal = np.array(self.values)[solution.labels[selected]]
        D = kernels.solve_triangular(M, np.triu(adjoint(X) @ self.A @ X) @ M)
        X, D = X @ M, np.triu(D, 1) + np.diag(diagonal)
        structure = tuple(
            Eigenvalue(self.values[i], conjugate_partition(solution.segre[i])) for i in numbers
        )
        if len(numbers) == 1 and not solution.exact_zeros:
            D = staircase_part(D, structure)
        if not (is_real(D) or D.imag.any()):
            D = D.real
        return Part(kernels, X, D, structure, numbers)


def evening_out(R: Matrix) -> Matrix:
    """The triangular M of norm 1 that makes X M and M⁻¹ [I, R] equally well conditioned.

    An orthonormal X would leave all the skew to its block D, and weaken every bound on that.
    """
    values, V = np.linalg.eigh(np.eye(len(R)) + R @ adjoint(R))
    roots = np.maximum(values / values[-1], EPS) ** 0.25
    return adjoint(np.linalg.qr(np.flip(adjoint(V * roots), axis=1)).R)[::-1, ::-1]

"""Functions of the user's matrix, each with a check on its accuracy."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from jcf_reference.arrays import EPS, ROUNDING, Matrix, Vector, finite, is_real, norm
from jcf_reference.certified.pinned import distance_with_zero
from jcf_reference.drivers.solution import Solution
from jcf_reference.errors import JordanWarning
from jcf_reference.functions import formulas
from jcf_reference.functions.perturbed import nudged, tilts
from jcf_reference.functions.scaled import Scaled
from jcf_reference.functions.spectral import Staircase
from jcf_reference.inputs import as_number

ACCURATE = 1e-8  # warn when rounding errors take half the digits
SYMMETRIC = 100 * EPS  # f(z̄) and the conjugate of f(z) may differ by the rounding of a formula
FIRST_ORDER_MARGIN = 10  # the bound (44) is of first order, so test well beyond it

Formula = Callable[[Staircase], list[Scaled]]


@dataclass(frozen=True)
class Calculus:
    """The functions of the matrix that a solution found."""

    solution: Solution
    tol: float

    @property
    def real(self) -> bool:
        """Whether the user's matrix is real."""
        return is_real(self.solution.problem.A)

    @cached_property
    def form(self) -> Staircase:
        """The staircase form of the matrix that has the structure."""
        return Staircase.of(self.solution)

    @cached_property
    def neighbour(self) -> Staircase:
        """The staircase form of a matrix with the same structure, a rounding error away."""
        return nudged(self.solution)

    @cached_property
    def tilted(self) -> list[Staircase]:
        """A second check, for the results that depend on single invariant subspaces."""
        return tilts(self.form)

    @cached_property
    def zero(self) -> int | None:
        """The eigenvalue that is exactly 0 in a matrix of this structure within `tol`, if any.

        We take the least: a second one at 0 would merge with it, into another structure.
        """
        solution, A = self.solution, self.solution.problem.A
        error = solution.decomposition.backward_error()
        allowed, moduli = max(self.tol, error) + ROUNDING, abs(solution.eigenvalues)
        if not len(A) or np.linalg.norm(A, -2) > allowed * norm(A):
            return None  # no singular matrix is so near
        for i in moduli.argsort().tolist():
            if self.real and solution.eigenvalues[i].imag:
                continue  # it would meet its conjugate
            if moduli[i] * sum(solution.segre[i]) ** 0.5 <= (allowed - error) * norm(A):
                return i  # just clear its part of the diagonal of T
            reach = FIRST_ORDER_MARGIN * self.form.projector_norm(i) * allowed * norm(A)
            if moduli[i] <= reach and distance_with_zero(solution, i) <= allowed:
                return i
        return None

    def components(self, i: int) -> list[Matrix]:
        """The projector of eigenvalue i and the other components."""
        index, z = self.solution.segre[i][0], self.solution.eigenvalues[i]
        name, real = f"components({i})", self.real and not z.imag
        return self._evaluate(name, lambda s: formulas.components(s, i, index), real, tilt=1)

    def nilpotent_part(self) -> Matrix:
        """N in A = S + N."""
        name, real = "the nilpotent part", self.real
        return self._evaluate(name, lambda s: [formulas.nilpotent_part(s)], real, tilt=1)[0]

    def drazin_inverse(self) -> Matrix:
        """The Drazin inverse."""
        name, zero = "the Drazin inverse", self.zero
        return self._evaluate(name, lambda s: [formulas.drazin_inverse(s, zero)], self.real)[0]

    def power(self, k: int) -> Matrix:
        """A^k."""
        if k < 0 and self.zero is not None:
            raise np.linalg.LinAlgError(
                f"A has no power {k}, as eigenvalue {self.zero} is zero within"
                f" tol = {self.tol:g}: use drazin_inverse, or a smaller tol"
            )
        segre = self.solution.segre
        if len(segre) == 1 and k >= segre[0][0] and self.zero == 0:  # only rounding would remain
            return np.zeros_like(self.solution.problem.A)
        return self._evaluate(f"power({k})", lambda s: [formulas.power(s, k)], self.real)[0]

    def exponential(self, t: complex) -> Matrix:
        """e^(tA)."""
        real = self.real and not t.imag
        return self._evaluate(f"expm({t:g})", lambda s: [formulas.exponential(s, t)], real)[0]

    def function(self, f: Callable[[complex, int], complex]) -> Matrix:
        """f(A), where f(z, k) is the k-th derivative."""
        own = self._derivatives(f, self.form)
        near = self._derivatives(f, self.neighbour)

        def formula(form: Staircase) -> list[Scaled]:
            F = formulas.function_blocks(form, near if form is self.neighbour else own)
            return [F.between(*form.bases)]

        # Where f is smooth, large projectors cancel, and their tilts cancel against the moves
        # of their eigenvalues. The second check lacks those moves, so discount it as much.
        with np.errstate(all="ignore"):
            tilt = formulas.cancellation(self.form, formulas.function_blocks(self.form, own).M)
        real = self.real and is_symmetric(self.solution.eigenvalues, own)
        return self._evaluate("funm(f)", formula, real, tilt)[0]

    def _derivatives(self, f: Callable[[complex, int], complex], form: Staircase) -> list[Vector]:
        points = map(complex, self.solution.problem.unscale(form.eigenvalues))
        return [
            np.array([as_number(f(z, k), f"f({z}, {k})") for k in range(segre[0])])
            for z, segre in zip(points, self.solution.segre, strict=True)
        ]

    def _evaluate(self, name: str, formula: Formula, real: bool, tilt: float = 0) -> list[Matrix]:
        """A formula in the user's coordinates. `tilt` weighs the second check."""
        balance = self.solution.problem.balance

        def matrices(form: Staircase) -> list[Matrix]:
            results = (F.array(balance[:, None] - balance) for F in formula(form))
            return [F.real.copy() if real else F for F in results]

        with np.errstate(all="ignore"):
            results = [finite(F, name) for F in matrices(self.form)]
            error = max(map(relative_difference, results, matrices(self.neighbour)))
            if tilt:
                changes = zip(results, *map(matrices, self.tilted), strict=True)
                error += max(relative_difference(F, F + tilt * (G + H)) for F, G, H in changes)
        if error > ACCURATE:
            change = f"by a relative {error:.0e}" if error < 1 else "entirely"
            message = f"{name} may be inaccurate: a rounding error in A changes it {change}"
            warnings.warn(message, JordanWarning, stacklevel=4)
        return results


def relative_difference(F: Matrix, G: Matrix) -> float:
    """The largest entry of F − G, over the largest of F and G."""
    size = abs(np.stack([F, G])).max(initial=np.finfo(float).tiny)
    return float(abs(F / size - G / size).max(initial=0)) if np.isfinite(size) else np.inf


def is_symmetric(eigenvalues: Vector, derivatives: list[Vector]) -> bool:
    """Whether f and its derivatives take conjugate values at conjugate eigenvalues."""
    at = dict(zip(map(complex, eigenvalues), derivatives, strict=True))
    size = max((abs(values).max() for values in derivatives), default=0)
    return all(
        z.conjugate() in at and abs(values - at[z.conjugate()].conj()).max() <= SYMMETRIC * size
        for z, values in at.items()
    )

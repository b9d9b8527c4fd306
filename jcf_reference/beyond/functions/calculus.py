"""Functions of the user's matrix, each with a check on its accuracy."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from jcf_reference.beyond.conditioning.subspaces import Subspaces
from jcf_reference.beyond.functions import formulas
from jcf_reference.beyond.functions.derivatives import (
    Function,
    derivatives,
    is_symmetric,
    remainder,
)
from jcf_reference.beyond.functions.errors import EigenvalueErrors
from jcf_reference.beyond.functions.perturbed import NUDGE, Neighbourhood
from jcf_reference.beyond.functions.projector import nudged_factors
from jcf_reference.beyond.functions.zero import balancing_keeps, zero_eigenvalue
from jcf_reference.core.arrays import DOUBLE_TOL, Matrix, finite, is_real
from jcf_reference.core.diagnostics.record import Diagnostic, warn
from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.forms.solution import Solution
from jcf_reference.core.forms.staircase import Decomposition
from jcf_reference.core.scaled import Scaled

ACCURATE = 1e-8  # warn when rounding errors take half the digits
HUGE = 1e6  # steps, or units of 1/‖A‖: from here on, the rounding of an eigenvalue nears that

OnBases = Callable[[Subspaces], list[Scaled]]
"""A formula that needs the invariant subspaces."""
OnTriangle = Callable[[Subspaces, Matrix | float], Scaled]
"""A formula that needs T alone, and so works on T + E too."""


class Evaluation(NamedTuple):
    """Results, and how much each of two errors changes them, relative to their size."""

    results: list[Matrix]
    rounding: float
    """A rounding error in A."""
    distance: float
    """The step from A to the nearest matrix."""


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
    def data_error(self) -> float:
        """The relative error that A may have."""
        return max(self.tol, self.solution.backward_error())

    @cached_property
    def near(self) -> Neighbourhood:
        """The form of the matrix that has the structure, and others around it."""
        return Neighbourhood(self.solution)

    @cached_property
    def errors(self) -> EigenvalueErrors:
        """Those of the eigenvalues."""
        return EigenvalueErrors(self.near, self.data_error)

    @cached_property
    def zero(self) -> int | None:
        """The eigenvalue that counts as 0, if any."""
        return zero_eigenvalue(self.solution, self.tol)

    @cached_property
    def zero_record(self) -> Diagnostic:
        """That eigenvalue, with the remedy to balance if it would then not count as 0."""
        solution, i = self.solution, self.zero or 0
        remedy = {"balance": True} if balancing_keeps(solution, i, self.tol) else {}
        z, segre = solution.problem.in_user_units(solution.eigenvalues[i]), solution.segre[i]
        return Diagnostic("taken_as_zero", z, remedy, {"tol": self.tol, "segre": segre})

    def warn_of_false_zero(self) -> None:
        """Warn if an eigenvalue counts as 0 that balancing would keep."""
        if self.zero is not None and self.zero_record.remedy:
            warn(self.zero_record)

    def impossible(self, what: str, advice: str = "", reason: str = "") -> np.linalg.LinAlgError:
        """The error for a function that the eigenvalue 0 rules out."""
        advice = f": use {advice}" if advice and not self.zero_record.remedy else ""
        return np.linalg.LinAlgError(f"A has no {what}, as {self.zero_record}{reason}{advice}")

    @cached_property
    def unbalanced(self) -> "Calculus":
        """The calculus on a plain Schur form of the user's matrix."""
        problem = self.solution.problem
        problem = Problem.scaled(problem.kernels, problem.restore(problem.A))
        simple = Decomposition.simple(problem.A, problem.schur)
        return Calculus(Solution.dense(problem, simple), self.tol)

    def components(self, i: int, name: str) -> list[Matrix]:
        """The projector of eigenvalue i and the other components."""
        form, index, z = self.near.form, self.solution.segre[i][0], self.solution.eigenvalues[i]

        def formula(right: Matrix, S: Matrix, left: Matrix) -> list[Scaled]:
            return formulas.components(right, S, left, form.exponent, index)

        if form.graded:  # swaps would mix the scales, so every eigenvalue is separated
            found = self._on_bases(
                lambda s: formula(s.factors(i)[0], s.nilpotent(i), s.factors(i)[1]), tilt=1
            )
        else:
            with np.errstate(all="ignore"):
                own = form.isolated(i)
                factors = own.factors, nudged_factors(form.kernels, own)
                results, others = ([*map(self._array, formula(*each))] for each in factors)
                found = self._evaluation(results, max(map(relative_difference, results, others)))
        return self.checked(name, found, self.real and not z.imag)

    def nilpotent_part(self) -> Matrix:
        """N in A = S + N."""
        found = self._on_bases(lambda s: [formulas.nilpotent_part(s)], tilt=1)
        return self.checked("the nilpotent part", found, self.real)[0]

    def drazin_inverse(self) -> Matrix:
        """The Drazin inverse."""
        zero = self.zero
        self.warn_of_false_zero()
        found = self._on_bases(lambda s: [formulas.drazin_inverse(s, zero)])
        return self.checked("the Drazin inverse", found, self.real)[0]

    def power(self, k: int) -> Matrix:
        """A^k."""
        return self.checked(f"power({k})", self.evaluate_power(k), self.real)[0]

    def evaluate_power(self, k: int) -> Evaluation:
        """A^k with its errors."""
        if k < 0 and self.zero is not None:
            raise self.impossible(f"power {k}", "drazin_inverse")
        A, segre = self.solution.problem.A, self.solution.segre
        if len(segre) == 1 and k >= segre[0][0] and self.zero == 0:  # only rounding would remain
            return Evaluation([np.zeros_like(A)], 0, formulas.uncancelled(A, segre[0][0]))
        return self.at_late_time(lambda s, E: formulas.power(s, k, E), abs(k))

    def exponential(self, t: complex) -> Matrix:
        """e^(tA)."""
        found = self.evaluate_exponential(t)
        return self.checked(f"expm({t:g})", found, self.real and not t.imag)[0]

    def evaluate_exponential(self, t: complex) -> Evaluation:
        """e^(tA) with its errors."""
        with np.errstate(over="ignore"):
            time = np.ldexp(abs(t), self.solution.problem.exponent)
        return self.at_late_time(lambda s, E: formulas.exponential(s, t, E), time)

    def function(self, f: Function) -> Matrix:
        """f(A), where f(z, k) is the k-th derivative."""
        solution, form, neighbour = self.solution, self.near.form, self.near.neighbour
        own, other = (derivatives(f, s, solution.segre) for s in (form, neighbour))

        def formula(s: Subspaces) -> list[Scaled]:
            F = formulas.function_blocks(s, other if s is neighbour else own)
            return [F.between(*s.bases)]

        # Where f is smooth, large projectors cancel, and their tilts cancel against the moves
        # of their eigenvalues. The second check lacks those moves, so discount it as much.
        with np.errstate(all="ignore"):
            F = formulas.function_blocks(form, own)
            found = self._on_bases(formula, formulas.cancellation(form, F.M))
            left_out = remainder(f, form, self.near.omitted, own, F.array())
            left_out /= abs(F.array()).max(initial=np.finfo(float).tiny)
        found = found._replace(distance=max(found.distance, left_out))
        return self.checked(
            "funm(f)", found, self.real and is_symmetric(solution.eigenvalues, own)
        )[0]

    def _on_bases(self, formula: OnBases, tilt: float = 0) -> Evaluation:
        """Evaluate on the form and its neighbour. `tilt` weighs the second check."""

        def matrices(form: Subspaces) -> list[Matrix]:
            return list(map(self._array, formula(form)))

        with np.errstate(all="ignore"):
            results = matrices(self.near.form)
            error = max(map(relative_difference, results, matrices(self.near.neighbour)))
            if tilt:
                changes = zip(results, *map(matrices, self.near.tilted), strict=True)
                error += max(relative_difference(F, F + tilt * (G + H)) for F, G, H in changes)
        return self._evaluation(results, error)

    def _evaluation(self, results: list[Matrix], error: float) -> Evaluation:
        """From the change under a rounding error, to which that under any other is proportional."""
        return Evaluation(results, error, error * self.solution.backward_error() / NUDGE)

    def at_late_time(self, formula: OnTriangle, time: float) -> Evaluation:
        """Evaluate a power or an exponential. After a huge time, 0 and ±1 must be exactly so."""
        if not (time > HUGE and self.errors.special):
            return self.most_accurate(formula)
        return self._on_bases(lambda s: [formula(self.errors.snapped_form(s), 0)])

    def on_triangle(self, formula: OnTriangle) -> Evaluation:
        """Evaluate on the form, on its neighbour, and on A itself in the basis of the form."""
        form, E = self.near.form, self.near.omitted
        with np.errstate(all="ignore"):
            F, G = (self._array(formula(s, 0)) for s in (form, self.near.neighbour))
            H = self._array(formula(form, E)) if E.any() else F
            return Evaluation([F], relative_difference(F, G), relative_difference(F, H))

    def most_accurate(self, formula: OnTriangle) -> Evaluation:
        """Undoing a wide scaling magnifies the rounding of U. Then A itself may serve better."""
        found = self.on_triangle(formula)
        if found.rounding > DOUBLE_TOL and self.solution.problem.balance.any():
            other = self.unbalanced.on_triangle(formula)
            if max(other.rounding, other.distance) < min(found.rounding, ACCURATE):
                return other
        return found

    def _array(self, F: Scaled) -> Matrix:
        """A result in the user's coordinates."""
        balance = self.solution.problem.balance
        return F.array(balance[:, None] - balance)

    def checked(self, name: str, found: Evaluation, real: bool) -> list[Matrix]:
        """The results, with a warning if they have lost half the digits of doubles, or of A."""
        results = [finite(F.real.copy() if real else F, name) for F in found.results]
        self.judge(name, found.rounding, found.distance)
        return results

    def judge(self, name: str, rounding: float, distance: float) -> None:
        """Warn if either error of an `Evaluation` is too large."""
        if rounding > ACCURATE:
            warn(Diagnostic("sensitive_to_rounding", details={"function": name, "error": rounding}))
        elif distance > self.data_error**0.5:
            warn(Diagnostic("sensitive_to_distance", details={"function": name, "error": distance}))


def relative_difference(F: Matrix, G: Matrix) -> float:
    """The largest entry of F − G, over the largest of F and G."""
    size = abs(np.stack([F, G])).max(initial=np.finfo(float).tiny)
    return float(abs(F / size - G / size).max(initial=0)) if np.isfinite(size) else np.inf

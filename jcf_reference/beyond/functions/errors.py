"""How far an eigenvalue may be off, and so whether it counts as 0, 1 or −1."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from jcf_reference.beyond.conditioning.subspaces import Subspaces
from jcf_reference.beyond.functions.perturbed import Neighbourhood
from jcf_reference.beyond.scaling.similarity import rounding_levels
from jcf_reference.beyond.zeros.blocks import exact_eigenvalues
from jcf_reference.core.arrays import ROUNDING, Mask, Vector, is_real, ldexp
from jcf_reference.core.forms.solution import Solution

SPECIAL = 0.0, 1.0, -1.0  # a power or an exponential neither grows nor decays at these


@dataclass(frozen=True)
class EigenvalueErrors:
    """An eigenvalue errs by the relative error of its own diagonal block, times its condition."""

    near: Neighbourhood
    level: float
    """The relative error that A may have."""

    @property
    def solution(self) -> Solution:
        """The answer whose eigenvalues they are."""
        return self.near.solution

    @cached_property
    def values(self) -> Vector:
        """The eigenvalues, in the user's units."""
        return self.solution.problem.unscale(self.solution.eigenvalues)

    @cached_property
    def scales(self) -> Vector:
        """The norm of the diagonal block that each belongs to, in the user's units."""
        scales = self.solution.scales
        if not self.solution.exact_zeros:
            scales = np.minimum(scales, rounding_levels(self.solution) / ROUNDING)
        with np.errstate(over="ignore"):
            return ldexp(scales, self.solution.problem.exponent)

    @cached_property
    def is_exact(self) -> Mask:
        """For each, whether all its copies stand alone on the diagonal of A."""
        solution, problem = self.solution, self.solution.problem
        found = exact_eigenvalues(problem.A, problem.kernels.strong_components(problem.A))
        counts = dict(zip(found[0].tolist(), found[1].tolist(), strict=True))
        pairs = zip(solution.eigenvalues.tolist(), solution.segre, strict=True)
        return np.array([counts.get(z) == sum(segre) for z, segre in pairs], dtype=bool)

    def is_within(self, i: int, distance: float) -> bool:
        """Whether the error of eigenvalue i can move it this far.

        The bound from its projector is far too high for a refined staircase, so it stops at √level.
        """
        with np.errstate(over="ignore"):
            norm = np.ldexp(self.solution.scales[i], self.solution.problem.exponent)
        if not 0 < distance <= self.level**0.5 * norm:  # which spares most of them the rest
            return distance <= 0
        error = self.level * self.scales[i]
        if distance <= error or self.is_exact[i] or distance > error / self.level**0.5:
            return bool(distance <= error)
        return bool(distance <= error * self.near.form.isolated(i).projector_norm)

    @cached_property
    def special(self) -> dict[int, float]:
        """By their numbers, the eigenvalues that count as 0, 1 or −1. Only the nearest one can."""
        z, real, found = self.values, is_real(self.solution.problem.A), {}
        for value in SPECIAL if len(z) else ():
            i = int(abs(z - value).argmin())
            is_nearest = abs(z[i] - value) == abs(z[i] - np.array(SPECIAL)).min()
            if is_nearest and not (real and z[i].imag) and self.is_within(i, abs(z[i] - value)):
                found[i] = value
        return found

    def snapped(self, values: Vector) -> Vector:
        """A list of the eigenvalues, with the special ones exactly so."""
        values = values.copy()
        values[list(self.special)] = list(self.special.values())
        return values

    def snapped_form(self, form: Subspaces) -> Subspaces:
        """The form or its neighbour, likewise."""
        T = form.T.copy()
        for i, value in self.special.items():
            places = np.flatnonzero(form.numbers == i)
            T[places, places] = np.ldexp(value, -form.exponent)
        return replace(form, T=T)

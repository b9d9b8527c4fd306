"""§5.2, Algorithm EigentripletRefine: Gauss–Newton on the system (23), with a structured QR."""

import logging
from dataclasses import dataclass
from functools import partial

import numpy as np

from jcf_reference.core.arrays import EPS, ROUNDING, Matrix, Vector, adjoint, norm, plain
from jcf_reference.core.characteristics import Eigenvalue, Structure
from jcf_reference.core.diagnostics.notes import note
from jcf_reference.core.errors import ConvergenceError
from jcf_reference.core.forms.staircase import backward_error
from jcf_reference.core.kernels import Kernels
from jcf_reference.paper.eigentriplets.system import (
    Triplet,
    equations,
    jacobian_shape,
    layout,
    linearization,
    unitary_triplet,
    unpack,
)
from jcf_reference.paper.newton import LARGEST_JACOBIAN, converge

log = logging.getLogger("jcf")

# Departure: we allow more rounds than the paper, and steps that grow.
ROUNDS = 4  # the paper never needed more than two, but we need up to four on Frank's matrix
PATIENCE = 10  # growing steps to forgive: from 1e-3 off, Example 1 can need more than three
CHEAP = 200  # entries of Y; refining a triplet this small takes a millisecond or two
UNCHANGED = 1e-6  # a change of the backward error by less than this share counts as none


def eigentriplet_refine(refinement: "Refinement", triplet: Triplet) -> Triplet:
    """EigentripletRefine: the unitary eigentriplet of least backward error near a given one.

    Departure: the paper stops at a tolerance. We stop when the backward error has settled, and
    keep the start if the steps have lost ground, as they can where the Jacobian is singular.
    """
    kernels, A, start = refinement.kernels, refinement.A, triplet
    for _ in range(0 if is_exact_enough(refinement, triplet) else ROUNDS):
        step = partial(refinement.step, triplet.Y)  # step 1: take C = U
        structure, Y, _ = converge(step, triplet, PATIENCE)  # step 2: iterate Eq. (48)
        before, triplet = triplet, unitary_triplet(kernels, A, structure, Y)  # step 3: Y = U R
        if has_settled(refinement.error(before), refinement.error(triplet)):  # step 4
            break
    return triplet if refinement.error(triplet) <= max(refinement.error(start), ROUNDING) else start


def is_exact_enough(refinement: "Refinement", triplet: Triplet) -> bool:
    """Departure: a large triplet whose residual is mere rounding is not worth a round."""
    return refinement.error(triplet) <= (ROUNDING if triplet.Y.size > CHEAP else 0)


def has_settled(before: float, error: float) -> bool:
    """Whether the backward error is mere rounding, or has stopped changing."""
    log.debug("EigentripletRefine: backward error %.1e", error)
    return error <= ROUNDING or abs(error - before) <= UNCHANGED * before + EPS


@dataclass(frozen=True)
class Refinement:
    """Gauss–Newton steps for one matrix A = Q H Qᴴ, whose Hessenberg form H keeps them cheap."""

    kernels: Kernels
    A: Matrix
    Q: Matrix
    H: Matrix
    hold: bool = False
    """Whether λ stays as it is, for step 4(b) of NumJCF."""

    @classmethod
    def of(cls, kernels: Kernels, A: Matrix) -> "Refinement":
        """Reduce A to Hessenberg form."""
        Q, H = kernels.hessenberg(A, np.eye(1, len(A)).ravel())
        return cls(kernels, A, Q, H)

    def step(self, C: Matrix, triplet: Triplet) -> tuple[Triplet, float]:
        """The next iterate x − J⁺ f, and the length of the step to it."""
        note("iterate", triplet=triplet)
        sigma, change = self.direction(self.factor(C, triplet), triplet)
        return moved(triplet, sigma, change), norm(change) + norm(sigma)  # Eq. (48)

    def factor(self, C: Matrix, triplet: Triplet) -> Matrix:
        """The R of [J, f] = (orthonormal columns) · R, with the changes of Y in the basis Q."""
        structure, Y, T = triplet
        n, Qh = len(Y), adjoint(self.Q)
        if not fits_in_memory(n, structure):
            raise ConvergenceError(f"a multiplicity of {len(T)} needs too large a Jacobian")
        F = equations(self.kernels, self.A, C, Y, T)  # on A, so that H's rounding does no harm
        F[:n] = Qh @ F[:n]
        Jf = linearization(self.kernels, self.H, Qh @ C, Triplet(structure, Qh @ Y, T), F)
        if self.hold:
            Jf[:, -1 - len(structure) : -1] = 0  # the kernels leave such an unknown at zero
        _, heights, _, widths, _ = layout(n, structure)[::-1].T
        return self.kernels.structured_qr(Jf, heights, widths)

    def direction(self, R: Matrix, triplet: Triplet) -> tuple[Vector, Matrix]:
        """−J⁺ f by back substitution: the change σ of λ, and the changes [Z; G] of [Y; S]."""
        n, x = len(self.A), self.kernels.back_substitute(R, np.ones(1))[:-1]
        sigma, change = unpack(x, n, triplet.structure)
        change[:n] = self.Q @ change[:n]
        return sigma, change

    def error(self, triplet: Triplet) -> float:
        """The backward error of a unitary triplet."""
        return backward_error(self.A, triplet.Y, triplet.T)


def moved(triplet: Triplet, sigma: Vector, change: Matrix) -> Triplet:
    """The triplet (λ + σ, Y + Z, S + G), where `change` is [Z; G]."""
    structure, Y, T = triplet
    shifts = sigma.repeat([sum(weyr) for _, weyr in structure])
    pairs = zip(structure, sigma.tolist(), strict=True)
    structure = tuple(Eigenvalue(plain(value + shift), weyr) for (value, weyr), shift in pairs)
    return Triplet(structure, Y + change[: len(Y)], T + change[len(Y) :] + np.diag(shifts))


def fits_in_memory(n: int, structure: Structure) -> bool:
    """Whether we can afford to store the Jacobian."""
    height, width = jacobian_shape(n, structure)
    return height * width <= LARGEST_JACOBIAN

"""§5.2, EigentripletRefine: Gauss–Newton on the system (23), with a structured QR."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from jcf_reference.arrays import EPS, ROUNDING, Matrix, Vector, adjoint, norm, plain
from jcf_reference.eigentriplets.system import (
    Triplet,
    backward_error,
    equations,
    jacobian_shape,
    layout,
    linearization,
    unitary_triplet,
)
from jcf_reference.errors import ConvergenceError
from jcf_reference.kernels import Kernels
from jcf_reference.newton import CONVERGED, LARGEST_JACOBIAN, converge, correction
from jcf_reference.structure.characteristics import Eigenvalue, Structure

logger = logging.getLogger("jcf")

ROUNDS = 4  # the paper needs two when the residual is small, and Frank's matrix three
PATIENCE = 10  # growing steps to forgive: from 1e-3 off, Example 1 may wander for eight
SETTLED = 1e-6  # a round that changes the backward error by less than this share is the last
DAMPED_STEPS = 300  # far from the bundle, a step gains only a few percent of what is left
HALVINGS = 20  # a direction that does not descend within a millionth of its length is no use


@dataclass(frozen=True)
class Refinement:
    """Gauss–Newton steps for one matrix A = Q H Qᴴ, whose Hessenberg form H keeps them cheap."""

    kernels: Kernels
    A: Matrix
    Q: Matrix
    H: Matrix
    size: float
    """The norm that errors are relative to. If A is a block, it is that of the whole matrix."""
    hold: bool = False
    """Whether the eigenvalues stay as they are."""

    @classmethod
    def of(cls, kernels: Kernels, A: Matrix, size: float | None = None) -> "Refinement":
        """Reduce A to Hessenberg form."""
        Q, H = kernels.hessenberg(A, np.eye(1, len(A)).ravel())
        return cls(kernels, A, Q, H, norm(A) if size is None else size)

    def direction(self, C: Matrix, triplet: Triplet) -> tuple[Vector, Matrix]:
        """The step −J⁺ f: a change σ of each eigenvalue, and the changes [Z; G] of [Y; S]."""
        structure, Y, T = triplet
        (n, m), Qh = Y.shape, adjoint(self.Q)
        F = equations(
            self.kernels, self.A, C, Y, T
        )  # on A itself, so that the rounding in H does no harm
        F[:n] = Qh @ F[:n]
        Jf = linearization(self.kernels, self.H, Qh @ C, Triplet(structure, Qh @ Y, T), F)
        _, heights, _, widths, _ = layout(n, structure)[::-1].T
        if self.hold:
            Jf[:, -1 - len(structure) : -1] = 0  # the kernels leave such an unknown at zero
        x = correction(self.kernels, Jf, heights, widths)
        change = np.zeros((n + m, m), x.dtype)
        change.T[::-1][np.arange(n + m) < widths[:, None]] = x[: -len(structure)]  # Eq. (26)
        change[:n] = self.Q @ change[:n]
        return x[-len(structure) :], change

    def step(self, C: Matrix, triplet: Triplet) -> tuple[Triplet, float]:
        """The next iterate, and the length of the step to it."""
        sigma, change = self.direction(C, triplet)
        return moved(triplet, sigma, change), norm(change) + norm(sigma)  # Eq. (48)

    def round(self, triplet: Triplet) -> Triplet:
        """Iterate with C = U until the step stops shrinking, and orthonormalize the result."""
        structure, Y, _ = converge(partial(self.step, triplet.Y), triplet, PATIENCE)
        return unitary_triplet(self.kernels, self.A, structure, Y)

    def descent(self, triplet: Triplet) -> Iterator[Triplet]:
        """Steps that are halved until they lower the backward error. Beyond the paper."""
        while True:
            error = self.error(triplet)
            with np.errstate(all="ignore"):
                sigma, change = self.direction(triplet.Y, triplet)
                length = norm(change) + norm(sigma)
            if not CONVERGED < length < np.inf:
                return
            for share in 0.5 ** np.arange(HALVINGS) / max(length, 1):
                structure, Y, _ = moved(triplet, share * sigma, share * change)
                trial = unitary_triplet(self.kernels, self.A, structure, Y)
                if self.error(trial) < error:
                    break
            if self.error(trial) >= (1 - SETTLED) * error:
                return
            yield (triplet := trial)

    def error(self, triplet: Triplet) -> float:
        """The backward error of a unitary triplet."""
        return backward_error(self.A, triplet.Y, triplet.T, self.size)


def moved(triplet: Triplet, sigma: Vector, change: Matrix) -> Triplet:
    """The triplet after a step."""
    structure, Y, T = triplet
    shifts = sigma.repeat([sum(weyr) for _, weyr in structure])
    pairs = zip(structure, sigma.tolist(), strict=True)
    structure = tuple(Eigenvalue(plain(value + shift), weyr) for (value, weyr), shift in pairs)
    return Triplet(structure, Y + change[: len(Y)], T + change[len(Y) :] + np.diag(shifts))


def fits_in_memory(n: int, structure: Structure) -> bool:
    """Whether we can afford the dense Jacobian."""
    height, width = jacobian_shape(n, structure)
    return height * width <= LARGEST_JACOBIAN


def refine(refinement: Refinement, triplet: Triplet) -> tuple[Triplet, bool]:
    """Repeat rounds until one changes nothing. Also tell whether that happened."""
    best, error = triplet, refinement.error(triplet)
    for _ in range(ROUNDS):
        triplet = refinement.round(triplet)
        previous, error = error, refinement.error(triplet)
        logger.debug("EigentripletRefine: backward error %.1e", error)
        if error <= ROUNDING or abs(error - previous) <= SETTLED * previous + EPS:
            return triplet, True
        best = min(best, triplet, key=refinement.error)
    return best, False


def refine_from_afar(refinement: Refinement, triplet: Triplet) -> Triplet:
    """The same for a bundle at any distance: if full steps do not settle, damp them."""
    triplet, settled = refine(refinement, triplet)
    if settled:
        return triplet
    descent = refinement.descent(triplet)
    for _ in range(DAMPED_STEPS):
        if (lower := next(descent, None)) is None:
            return triplet
        triplet = lower
    raise ConvergenceError(
        f"Gauss–Newton was still moving at a backward error of {refinement.error(triplet):.1e}:"
        " give a better estimate of the eigenvalue or other blocks, or try another rng"
    )

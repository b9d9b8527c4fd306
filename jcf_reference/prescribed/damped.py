"""Beyond the paper: damped steps, which refine a triplet at any distance from its bundle.

When the residual is large, the steps (48) may not settle. And where they do, they miss the
nearest matrix by a little, because (22) only stands in for UᴴU = I.
"""

import numpy as np

from jcf_reference.arrays import ROUNDING, Matrix, Vector, adjoint, norm
from jcf_reference.eigentriplets.refine import (
    SETTLED,
    Refinement,
    eigentriplet_refine,
    has_settled,
    moved,
)
from jcf_reference.eigentriplets.system import Triplet, pack, unitary_triplet
from jcf_reference.errors import ConvergenceError
from jcf_reference.newton import CONVERGED

DAMPED_STEPS = 300  # far from the bundle, a step gains only a few percent of what is left
HALVINGS = 20  # a direction that does not descend within a millionth of its length is no use


def refine_from_afar(refinement: Refinement, triplet: Triplet) -> Triplet:
    """The paper's refinement, followed if need be by steps that lower the backward error."""
    refined = eigentriplet_refine(refinement, triplet)
    if refinement.error(refined) <= ROUNDING:
        return refined
    triplet = min(refined, triplet, key=refinement.error)
    for _ in range(DAMPED_STEPS):
        lower = damped_step(refinement, triplet)
        if refinement.error(lower) >= (1 - SETTLED) * refinement.error(triplet):
            return triplet
        triplet = lower
    again = eigentriplet_refine(refinement, refined)
    if has_settled(refinement.error(refined), refinement.error(again)):
        return triplet  # it is no farther than where the paper's steps end
    raise ConvergenceError(
        f"Gauss–Newton was still moving at a backward error of {refinement.error(triplet):.1e}:"
        " give a better estimate of the eigenvalue or other blocks, or try another rng"
    )


def damped_step(refinement: Refinement, triplet: Triplet) -> Triplet:
    """Halve the step for as long as that lowers the backward error. It may be no step at all."""
    with np.errstate(all="ignore"):  # a singular J shows in the length
        sigma, change = descent_direction(refinement, triplet)
        length = norm(change) + norm(sigma)
    if not CONVERGED < length < np.inf:
        return triplet
    best = triplet
    for share in 0.5 ** np.arange(HALVINGS) / max(length, 1):
        structure, Y, _ = moved(triplet, share * sigma, share * change)
        trial = unitary_triplet(refinement.kernels, refinement.A, structure, Y)
        if refinement.error(trial) < refinement.error(best):
            best = trial
        elif best is not triplet:
            break
    return best


def descent_direction(refinement: Refinement, triplet: Triplet) -> tuple[Vector, Matrix]:
    """−(JᴴJ)⁻¹ times the gradient of the backward error, at a unitary triplet.

    With F = A U − U T, orthonormalizing after the step adds −g = −U FᴴF to the gradient Jᴴ f.
    For J = Q R, that takes R⁻ᴴ g off Qᴴ f.
    """
    structure, U, T = triplet
    F = refinement.A @ U - U @ T
    Z = adjoint(refinement.Q) @ U @ (adjoint(F) @ F)
    g = pack(np.zeros(len(structure)), np.vstack([Z, np.zeros_like(T)]), structure)
    R = refinement.factor(U, triplet)
    flipped = adjoint(R[:-1, :-1])[::-1, ::-1]  # upper triangular again
    R[:-1, -1] -= refinement.kernels.solve_triangular(flipped, g[::-1, None])[::-1, 0]
    return refinement.direction(R, triplet)

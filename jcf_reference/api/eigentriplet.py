"""The public `eigentriplet`: EigTrip for the user's matrix, and damped steps if it fails."""

import math
from typing import Any

import numpy as np

from jcf_reference.api.arguments.numbers import MatrixLike, Seed, as_matrix, as_number, as_segre
from jcf_reference.api.results.eigentriplet import Eigentriplet
from jcf_reference.beyond.nearest.prescribed import nearest_from
from jcf_reference.core.arrays import EPS, ROUNDING, Matrix, plain
from jcf_reference.core.characteristics import Eigenvalue, conjugate_partition
from jcf_reference.core.diagnostics.notes import watching
from jcf_reference.core.errors import ConvergenceError
from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.forms.staircase import backward_error
from jcf_reference.core.kernels import Kernels
from jcf_reference.core.work import WorkLimit
from jcf_reference.paper.eigentriplets.eigtrip import eigtrip
from jcf_reference.paper.eigentriplets.refine import (
    UNCHANGED,
    Refinement,
    eigentriplet_refine,
    fits_in_memory,
)
from jcf_reference.paper.eigentriplets.system import Triplet, jacobian_shape


def eigentriplet(
    kernels: Kernels, A: MatrixLike, eigenvalue: complex, segre: Any, rng: Seed
) -> Eigentriplet:
    """The eigentriplet with the given blocks that the user's estimate leads to."""
    problem = Problem.scaled(kernels, as_matrix(A)[0])
    n, segre = len(problem.A), as_segre(segre, len(problem.A))
    value = problem.scale_estimate(as_number(eigenvalue, "eigenvalue"))
    estimate = Eigenvalue(value, conjugate_partition(segre))
    if not fits_in_memory(n, (estimate,)):
        height, width = jacobian_shape(n, (estimate,))
        raise ValueError(
            f"segre needs a dense Jacobian of {height} × {width}, which is too large: pass"
            " structure=[(eigenvalue, segre)] to staircase_form, which deflates first"
        )
    with watching() as notes:
        triplet = eigtrip(kernels, problem.A, estimate, np.random.default_rng(rng))
    iterates = [each.triplet for each in notes]
    if not has_converged(kernels, problem.A, triplet):
        iterates.append(triplet := damp(kernels, problem.A, triplet))
    _, U, T = triplet
    errors, T = tuple(backward_error(problem.A, *x[1:]) for x in iterates), problem.unscale(T)
    return Eigentriplet(plain(T[0, 0]), U, np.triu(T, 1), segre, errors[-1], problem, errors)


def has_converged(kernels: Kernels, A: Matrix, triplet: Triplet) -> bool:
    """Whether the backward error is mere rounding, or further rounds leave it as it is."""
    if (error := backward_error(A, triplet.Y, triplet.T)) <= ROUNDING:
        return True
    _, U, T = eigentriplet_refine(Refinement.of(kernels, A), triplet)
    return abs(backward_error(A, U, T) - error) <= UNCHANGED * error + EPS


def damp(kernels: Kernels, A: Matrix, triplet: Triplet) -> Triplet:
    """Go on with damped steps. A complex λ of a real matrix needs no conjugate here."""
    (structure, U, _), m, work = triplet, len(triplet.T), WorkLimit.of(len(A), math.inf)
    best, _ = nearest_from(kernels, A.astype(U.dtype), U, structure, work)
    if work.exhausted:
        advice = "give a better estimate of the eigenvalue or other blocks, or try another rng"
        raise ConvergenceError("Gauss–Newton was still moving at its bound on the work", advice)
    return Triplet(best.structure, best.U[:, :m], best.T[:m, :m])

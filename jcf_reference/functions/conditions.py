"""The condition numbers of §4, for all the eigenvalues of one staircase form."""

from collections.abc import Sequence

import numpy as np

from jcf_reference.arrays import Vector, plain
from jcf_reference.eigentriplets.conditions import staircase_condition
from jcf_reference.functions.scaled import Scaled, finite
from jcf_reference.functions.spectral import Staircase
from jcf_reference.structure.characteristics import Partition


def staircase_conditions(form: Staircase, weyrs: Sequence[Partition]) -> Vector:
    """Eq. (43) for each eigenvalue. A unitary similarity keeps it, so T stands in for A."""
    kernels, conditions = form.kernels, np.full(len(weyrs), np.inf)
    with np.errstate(all="ignore"):
        T = finite(Scaled(form.T, form.exponent).array(), "the staircase form")
    for i, (run, weyr) in enumerate(zip(form.columns, weyrs, strict=True)):
        if np.isfinite(form.Y[:, run]).all():
            U, R = kernels.qr(form.Y[:, run], False)
            S = R @ form.nilpotent(i) @ kernels.solve_triangular(R, np.eye(len(R)))  # Eq. (1)
            S = Scaled(S, form.exponent).array()
            conditions[i] = staircase_condition(kernels, T, plain(T[run, run][0, 0]), U, S, weyr)
    return conditions


def projector_norm(form: Staircase, i: int) -> float:
    """The 2-norm of the spectral projector of eigenvalue i, in O(n m²) operations."""
    right, left = form.factors(i)
    with np.errstate(all="ignore"):
        core = form.kernels.qr(right, False)[1] @ form.kernels.qr(left.T, False)[1].T
    if not np.isfinite(core).all():
        return np.inf
    return max(1.0, float(np.linalg.norm(core, 2)))  # Eq. (44)

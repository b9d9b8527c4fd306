"""The numbers that judge a result: its staircase conditions, and how good its basis is.

The columns of a Jordan basis may differ in length by the whole range of doubles.
"""

from dataclasses import replace

import numpy as np

from jcf_reference.arrays import (
    Indices,
    Matrix,
    Partition,
    Vector,
    finite,
    norm,
    plain,
    times_power_of_two,
)
from jcf_reference.decomposition.solution import Solution
from jcf_reference.functions.conditions import triplet_condition
from jcf_reference.functions.scaled import Scaled
from jcf_reference.functions.simple_conditions import simple_conditions
from jcf_reference.functions.spectral import Staircase
from jcf_reference.structure.characteristics import Eigenvalue, conjugate_partition, staircase_part


def cluster_conditions(solution: Solution) -> Vector:
    """Eq. (44) for each eigenvalue. A unitary similarity keeps it, so T stands in for A."""
    form = Staircase.of(solution)
    return replace(form, U=np.eye(len(form.T))).projector_norms()


def staircase_conditions(solution: Solution) -> Vector:
    """Eq. (43) for each eigenvalue. A unitary similarity keeps it, so T stands in for A."""
    form, weyrs = Staircase.of(solution), list(map(conjugate_partition, solution.segre))
    with np.errstate(all="ignore"):
        finite(Scaled(form.T, form.exponent).array(), "the staircase form")
    simple = np.array([weyr == (1,) for weyr in weyrs], dtype=bool)
    places = np.array([run.start for run in form.columns], dtype=np.intp)
    conditions = np.full(len(weyrs), np.nan)
    conditions[simple] = simple_conditions(form.T, form.exponent, places[simple])
    for i in np.flatnonzero(np.isnan(conditions)).tolist():
        conditions[i] = single_condition(form, form.columns[i], weyrs[i])
    return conditions


def single_condition(form: Staircase, run: slice, weyr: Partition) -> float:
    """Eq. (43) for the eigenvalue in these columns. Swapping it to the top keeps its stairs."""
    n, m = len(form.T), sum(weyr)
    selected = np.isin(np.arange(n), np.arange(n)[run])
    T = form.kernels.reorder(np.eye(0, n), form.T, selected)[1]
    T[:m, :m] = staircase_part(T[:m, :m], (Eigenvalue(form.T[run.start, run.start], weyr),))
    A = Scaled(T, form.exponent).array()
    S = np.triu(A[:m, :m], 1)
    return triplet_condition(form.kernels, A, plain(A[0, 0]), np.eye(n, m), S, weyr)


def equilibrate(X: Matrix) -> tuple[Matrix, Indices]:
    """Y and e, where column j of X is Y[:, j] · 2^e[j] and has its largest entry near 2^e[j]."""
    exponents = np.frexp(abs(X).max(axis=0, initial=0))[1].astype(np.intp)
    return times_power_of_two(X, -exponents), exponents


def chain_residual(A: Matrix, X: Matrix, J: Matrix) -> float:
    """The largest ‖A x − X j‖ / (‖A‖_F ‖x‖) over the columns x of X and j of J."""
    if not A.any():
        return 0.0
    scaled, (Y, e) = Scaled.of(A), equilibrate(X)
    R = scaled.M @ Y - Y @ times_power_of_two(J, e[:, None] - e - scaled.exponent)
    return float((np.linalg.norm(R, axis=0) / np.linalg.norm(Y, axis=0)).max()) / norm(scaled.M)


def basis_condition(X: Matrix) -> float:
    """‖X‖₂ ‖X⁻¹‖₂. An SVD of X would lose σ_min among columns of very different lengths."""
    if not X.size:
        return 1.0
    Y, e = equilibrate(X)
    try:
        inverse = np.linalg.inv(Y)
    except np.linalg.LinAlgError:
        return np.inf
    if not np.isfinite(inverse).all():
        return np.inf
    factors = times_power_of_two(Y, e - e.max()), times_power_of_two(inverse, e.min() - e[:, None])
    with np.errstate(over="ignore"):
        return float(np.ldexp(np.prod([np.linalg.norm(M, 2) for M in factors]), np.ptp(e)))

"""Stage II alone, for Jordan blocks that the user gives: ``structure=`` with ``method="paper"``.

Departure: Stage II starts from the mean of the eigenvalues nearest to the user's estimate. Step 2
runs only for a large matrix, and keeps those. The rows that it deflates could have taken up some
of the distance.
"""

import numpy as np

from jcf_reference.core.arrays import Indices, Mask, Matrix, Vector, is_real, norm, plain
from jcf_reference.core.characteristics import Eigenvalue, Structure, multiplicity
from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.forms.solution import Solution
from jcf_reference.paper.numjcf.deflation import Deflation
from jcf_reference.paper.numjcf.stage_two import staircase_decomposition

WIDEST = 1500  # entries of Y up to which nothing is deflated; the Jacobian has their square


def given_structure(
    problem: Problem, tol: float, estimates: Structure, rng: np.random.Generator
) -> Solution:
    """Steps 1, 2 and 4(a). The matrix has the structure, but may not be the nearest that has."""
    kernels, A, schur = problem.kernels, problem.A, problem.schur
    clustering = problem.clustering(tol * norm(A))
    z, clusters = clustering.eigenvalues, clustering.clusters()
    estimates = improved_estimates(problem, tol, estimates)
    is_small = len(A) * multiplicity(estimates) <= WIDEST
    kept = claimed(z, clusters, mirrored(A, estimates)) | is_small
    deflation = Deflation.of(kernels, A, schur, kept)
    found = staircase_decomposition(problem, deflation, estimates, rng).blocks[0].decomposition
    return Solution.dense(problem, found.completed(kernels))  # the deflated ones have moved too


def improved_estimates(problem: Problem, tol: float, estimates: Structure) -> Structure:
    """The user's estimates, each `recentred`. For a real matrix they are `real_estimates`."""
    clustering, real = problem.clustering(tol * norm(problem.A)), is_real(problem.A)
    z, clusters = clustering.eigenvalues, clustering.clusters()
    if real:
        estimates = real_estimates(estimates, z, problem.schur.partners())
    return tuple(recentred(estimate, z, clusters, real) for estimate in estimates)


def recentred(estimate: Eigenvalue, z: Vector, clusters: list[Indices], real: bool) -> Eigenvalue:
    """The estimate, moved to the mean of as many eigenvalues near it as it needs.

    It stays if they are only a part of a cluster, whose mean is inaccurate, or lie across the axis.
    """
    value, nearest = estimate.value, abs(z - estimate.value).argsort()[: sum(estimate.weyr)]
    cuts = any(0 < np.isin(cluster, nearest).sum() < len(cluster) for cluster in clusters)
    if cuts or (real and value.imag and z[nearest].imag.min() <= 0):
        return estimate
    mean = z[nearest].mean()
    return estimate._replace(value=plain(mean.real if real and not value.imag else mean))


def real_estimates(estimates: Structure, z: Vector, partners: Indices) -> Structure:
    """The estimates for a real matrix: the real ones, then one above the axis for each pair.

    An estimate stands for a real eigenvalue if its nearest eigenvalues are symmetric about
    the axis and its conjugate is not listed. Any other stands for a pair, listed or not.
    """
    real, upper, waiting = [], [], list(estimates)
    while waiting:
        value, weyr = waiting.pop(0)
        nearest = abs(z - value).argsort()[: sum(weyr)]
        twins = [e for e in waiting if abs(e.value - value.conjugate()) < abs(value.imag) / 2]
        if twins:
            twin = min(twins, key=lambda e: abs(e.value - value.conjugate()))
            if twin.weyr != weyr:
                raise ValueError("A is real, so structure must give conjugates the same blocks")
            waiting.remove(twin)
        if not value.imag or (not twins and set(partners[nearest]) == set(nearest)):
            real.append(Eigenvalue(value.real, weyr))
        else:
            upper.append(Eigenvalue(complex(value.real, abs(value.imag)), weyr))
    total = multiplicity((*real, *upper, *upper))
    if total > len(z):
        raise ValueError(
            f"A is real, and with the conjugate of each complex estimate structure adds up to"
            f" {total}, which exceeds the order {len(z)} of A"
        )
    return (*real, *upper)


def mirrored(A: Matrix, estimates: Structure) -> Structure:
    """The estimates, with those below the axis that a real matrix leaves out."""
    lower = (Eigenvalue(value.conjugate(), weyr) for value, weyr in estimates if value.imag)
    return (*estimates, *lower) if is_real(A) else estimates


def claimed(z: Vector, clusters: list[Indices], estimates: Structure) -> Mask:
    """As many eigenvalues near each estimate as it needs, and the whole of any cluster they cut."""
    kept = np.zeros(len(z), dtype=bool)
    for value, weyr in estimates:
        kept[np.where(kept, np.inf, abs(z - value)).argsort()[: sum(weyr)]] = True
    for cluster in clusters:
        kept[cluster] = kept[cluster].any()
    return kept

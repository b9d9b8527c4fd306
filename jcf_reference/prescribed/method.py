"""Beyond the paper, ``structure=``: the nearest matrix with prescribed multiple eigenvalues."""

from collections.abc import Callable

import numpy as np

from jcf_reference.arrays import DOUBLE_TOL, Indices, Mask, Matrix, Vector, is_real, norm, plain
from jcf_reference.decomposition.groups import link_eigenvalues
from jcf_reference.decomposition.schur import schur_form
from jcf_reference.decomposition.staircase import Decomposition
from jcf_reference.errors import ConvergenceError
from jcf_reference.kernels import Kernels
from jcf_reference.numjcf.deflation import Deflation
from jcf_reference.prescribed.by_eigtrip import WIDEST, by_eigtrip
from jcf_reference.prescribed.guided import guided_decomposition
from jcf_reference.structure.characteristics import Eigenvalue, Structure, multiplicity


def prescribed_decomposition(
    kernels: Kernels,
    A: Matrix,
    tol: float,
    estimates: Structure,
    rng: np.random.Generator,
    *,
    paper_only: bool,
) -> Decomposition:
    """The nearer of the matrices that the paper's route and the default method's lead to.

    Each may end in a local minimum. A distance below the default tol is rounding, and final.
    """
    schur = schur_form(kernels, A)
    spectrum = link_eigenvalues(kernels, schur, tol * norm(A))
    z, groups = spectrum.eigenvalues, spectrum.groups()
    if is_real(A):
        estimates = real_estimates(estimates, z, schur.partners())
    estimates = tuple(recentred(estimate, z, groups, is_real(A)) for estimate in estimates)
    kept = claimed(z, groups, mirrored(A, estimates))
    routes: list[Callable[[], Decomposition]] = [
        lambda: by_eigtrip(kernels, Deflation.of(kernels, A, schur, kept), estimates, rng),
        lambda: guided_decomposition(kernels, A, schur, kept.nonzero()[0], estimates),
    ]
    found, failures = [], []
    for route in routes[:1] if paper_only else routes:
        try:
            found.append(route())
        except ConvergenceError as failure:
            failures.append(failure)
        if found and found[-1].backward_error() <= DOUBLE_TOL:
            break
    if not found:
        raise failures[0]
    return min(found, key=Decomposition.backward_error).completed(kernels)


def recentred(estimate: Eigenvalue, z: Vector, groups: list[Indices], real: bool) -> Eigenvalue:
    """The estimate, moved to the mean of its group if that is too large for EigTrip to move it."""
    nearest = np.sort(abs(z - estimate.value).argsort()[: sum(estimate.weyr)])
    if len(nearest) ** 2 <= WIDEST or not any(np.array_equal(nearest, g) for g in groups):
        return estimate
    mean = z[nearest].mean()
    return estimate._replace(value=plain(mean.real if real and not estimate.value.imag else mean))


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


def claimed(z: Vector, groups: list[Indices], estimates: Structure) -> Mask:
    """As many eigenvalues near each estimate as it needs, and the whole of any group they cut."""
    kept = np.zeros(len(z), dtype=bool)
    for value, weyr in estimates:
        kept[np.where(kept, np.inf, abs(z - value)).argsort()[: sum(weyr)]] = True
    for group in groups:
        kept[group] = kept[group].any()
    return kept

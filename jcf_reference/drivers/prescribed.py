"""Beyond the paper, ``structure=``: the nearest matrix with prescribed multiple eigenvalues."""

from collections.abc import Callable

import numpy as np

from jcf_reference.arrays import Indices, Mask, Matrix, Vector, is_real, plain
from jcf_reference.certified.doubts import with_bound
from jcf_reference.certified.guided import guided_decomposition
from jcf_reference.certified.polish import polish_freely
from jcf_reference.drivers.decomposition import Decomposition, assemble
from jcf_reference.drivers.deflation import Deflation, schur_and_groups
from jcf_reference.drivers.stage_two import Refiner, refined_on_whole, staircase_decomposition
from jcf_reference.eigentriplets.damped import refine_from_afar
from jcf_reference.errors import ConvergenceError
from jcf_reference.inputs import DOUBLE_TOL
from jcf_reference.kernels import Kernels
from jcf_reference.structure.characteristics import Eigenvalue, Structure, multiplicity

WIDEST = 1500  # entries of Y; the paper's dense Jacobian has their square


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
    schur, spectrum, groups = schur_and_groups(kernels, A, tol)
    z = spectrum.eigenvalues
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


def by_eigtrip(
    kernels: Kernels, deflation: Deflation, estimates: Structure, rng: np.random.Generator
) -> Decomposition:
    """Refine on the block of the nearest eigenvalues, and then on A if a distance remains."""
    found = staircase_decomposition(
        kernels, deflation, estimates, DOUBLE_TOL, refine_from_afar, rng
    )
    if found.backward_error() <= DOUBLE_TOL:
        return found
    return on_whole(kernels, found, refine_from_afar)


def on_whole(kernels: Kernels, found: Decomposition, refiner: Refiner) -> Decomposition:
    """Refine on the whole of A: by EigTrip where its dense Jacobian is small enough."""
    if len(found.A) * multiplicity(found.structure) > WIDEST:
        return polished(kernels, found).completed(kernels)
    return refined_on_whole(kernels, found, refiner) if len(found.T) < len(found.A) else found


def polished(kernels: Kernels, found: Decomposition) -> Decomposition:
    """Refine on the whole of A by the default method's last step, which scales to large orders."""
    A, U = found.A, found.U[:, : multiplicity(found.structure)]
    best, budget = polish_freely(kernels, A, U, found.structure)
    return with_bound(assemble(kernels, A, found.schur, best.U, best.structure), budget)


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

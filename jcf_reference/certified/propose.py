"""Step 4: propose eigenvalues and multiplicities from the power sums of a group, and try them.

The computed eigenvalues of a group scatter widely, but their power sums are accurate. If the
group is k multiple eigenvalues, these are the nodes of the k-point Gauss rule for the sums,
and their multiplicities are its weights. The rule of one point is the mean.
"""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from jcf_reference.arrays import Matrix, Vector, adjoint, is_real, norm, plain
from jcf_reference.certified.budget import Budget
from jcf_reference.certified.certify import refine
from jcf_reference.certified.fit import Fit, empty_fit, framed
from jcf_reference.certified.grow import Estimate, Growth
from jcf_reference.certified.nilpotent import climbed_stairs, deflated_stairs, repeated_stairs
from jcf_reference.certified.step import stairs_of, values_of
from jcf_reference.certified.window import LARGE, Window
from jcf_reference.decomposition.long_chains import LONG
from jcf_reference.structure.characteristics import Eigenvalue, Structure

NODES = 8  # rules with more nodes drown in rounding; larger mixtures are split instead
WHOLE = 0.25  # a weight this near an integer counts as one
GROWTH = 1e3  # a singular value can be this many times the distance that refinement leaves


def proposals(window: Window, budget: Budget, limit: float) -> Iterator[Fit]:
    """Fits at the mean, at exact repetitions, and at each rule with whole weights.

    The mean comes first: equal subsystems have equal rounding errors, which look like repetitions.
    """
    g, halfway = len(window.W), math.sqrt(limit * budget.size)  # to ‖A‖, on a log scale
    counts, N = Counter(window.eigenvalues.tolist()), window.W - window.mean * np.eye(g)
    repeated = [value for value, count in counts.most_common() if count > 1]
    small = min(GROWTH * limit, halfway)
    ceiling = min(small + window.magnification * limit, halfway)  # with the error of an estimate

    def fits_at(value: complex, highest: float) -> Iterator[Fit]:
        if g > LARGE or value == window.mean:  # refine once, so that the value cannot drift
            yield laid_over(window, *deflated_stairs(window, plain(value), halfway, budget), budget)
        yield Growth(window, budget, limit, highest).grow([Estimate(value)])

    if len(counts) > 1 and may_be_nilpotent(window, N, limit):
        for level in halfway, math.sqrt(halfway * small):  # an ill-conditioned chain needs less
            if g >= 2 * LONG and budget.spend(20 * g**3):
                Y, weyr = climbed_stairs(window.kernels, N, level)
                yield laid_over(window, Y, (Eigenvalue(window.mean, weyr),), budget)
        if not repeated or abs(repeated[0] - window.mean) > limit:  # or that is the better estimate
            yield from fits_at(window.mean, ceiling)
    if 2 * len(counts) <= g:
        yield laid_over(window, *repeated_stairs(window, repeated, small, budget), budget)
    if repeated:
        yield from fits_at(repeated[0], small)
    for estimates, whole in rules(window) if g <= LARGE else ():
        if whole:
            yield Growth(window, budget, limit, ceiling).grow(estimates)


def may_be_nilpotent(window: Window, N: Matrix, limit: float) -> bool:
    """Whether a change of A within the limit can make the trace of N² vanish, as it must."""
    reach = 2 * norm(N @ adjoint(window.K)) * limit + (window.magnification * limit) ** 2
    return bool(abs((N * N.T).sum()) <= 2 * reach)


def laid_over(window: Window, Y: Matrix, structure: Structure, budget: Budget) -> Fit:
    """The refined fit of a staircase with these columns, unless its stairs ever widen."""
    if not Y.size or any(sorted(weyr, reverse=True) != list(weyr) for _, weyr in structure):
        return empty_fit(window)
    fit = framed(window, Y, values_of(structure), stairs_of(structure))
    return refine(window, fit, budget, budget.radius, budget.radius)


def rules(window: Window) -> Iterator[tuple[list[Estimate], bool]]:
    """For k = 2, 3, …: the multiple eigenvalues of the rule, and whether its weights are whole."""
    z = window.eigenvalues - window.mean
    scale = abs(z).max() or 1
    for k in range(2, min(len(z) - 1, NODES) + 1):
        nodes, weights = window.kernels.gauss_rule(z / scale, k)
        if not (len(nodes) and np.isfinite(weights).all()):
            return
        counts = np.rint(weights.real)
        whole = counts.min() > 0 and counts.sum() == len(z) and abs(weights - counts).max() < WHOLE
        if whole:
            nodes = matching_nodes(z / scale, nodes, counts)
        if is_real(window.W):  # a node is real if it is its own nearest mirror image
            nodes = (nodes + nodes[abs(nodes - nodes.conj()[:, None]).argmin(axis=1)].conj()) / 2
        order = [i for i in np.argsort(-counts, kind="stable") if counts[i] > 1]
        yield [Estimate(window.mean + scale * nodes[i], counts[i]) for i in order], bool(whole)


def matching_nodes(z: Vector, nodes: Vector, counts: Vector) -> Vector:
    """The nodes for whole weights, by Newton's method on the first k power sums.

    Those are far more accurate than the 2k that gave the rule.
    """
    p = np.arange(1, len(nodes) + 1)[:, None]
    sums = (z**p).sum(axis=1)
    for _ in range(2):
        nodes = nodes - np.linalg.lstsq(p * counts * nodes ** (p - 1), nodes**p @ counts - sums)[0]
    return nodes

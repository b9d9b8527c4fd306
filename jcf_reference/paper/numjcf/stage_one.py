"""§7.1, step 3: the Jordan structure of the block that deflation leaves (Stage I).

Departure: the paper runs §6 on that whole block. We run it on each cluster, whose minimal
polynomials have far lower degrees. The error of A is magnified in a cluster's block, so we allow
a larger one there. A run fails on a cluster that is too large, or that stays unexplained.
"""

import logging
import math
from collections.abc import Iterator

import numpy as np

from jcf_reference.core.arrays import Matrix, is_real, norm
from jcf_reference.core.characteristics import Eigenvalue, Structure
from jcf_reference.core.errors import ConvergenceError
from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.kernels import Kernels
from jcf_reference.paper.minimal.polynomials import is_scalar
from jcf_reference.paper.minimal.stage_one import find_structure
from jcf_reference.paper.numjcf.controls import Controls
from jcf_reference.paper.numjcf.deflation import Deflation

log = logging.getLogger("jcf")

NOISE_MARGIN = 10  # an error of A appears at least this much larger in Stage I's residuals
WELL_CONDITIONED = 1000  # beyond this condition number of a block, the margin grows with it
LARGEST_CLUSTER = 200  # Stage I costs the fourth power of this, and its degrees grow unreliable


def jordan_structure(
    problem: Problem, deflation: Deflation, tol: float, controls: Controls, rng: np.random.Generator
) -> Structure:
    """An estimate of each multiple eigenvalue.

    For real A the real ones come first, and each one above the axis stands for its conjugate too.
    """
    kernels, estimates = problem.kernels, list[Eigenvalue]()
    for W, condition in cluster_blocks(kernels, deflation):
        epsilon = NOISE_MARGIN * tol * norm(problem.A) * max(1, condition / WELL_CONDITIONED)
        if len(W) > LARGEST_CLUSTER and not is_scalar(W, epsilon):
            raise ConvergenceError(f"a cluster of {len(W)} eigenvalues is too large for Stage I")
        found = find_structure(kernels, W, epsilon, rng, controls.gap, controls.root_tol)
        if len(found) == len(W):
            raise ConvergenceError(f"Stage I found no multiple eigenvalue among {len(W)}")
        estimates += [e for e in found if sum(e.weyr) > 1]
    if is_real(problem.A):
        upper = [e for e in estimates if e.value.imag > 0]
        estimates = [e for e in estimates if not e.value.imag] + upper
    log.info("Stage I: %s", problem.describe(estimates))
    return tuple(estimates)


def cluster_blocks(kernels: Kernels, deflation: Deflation) -> Iterator[tuple[Matrix, float]]:
    """For each cluster: its block when swapped to the top, and a bound on its condition.

    For real A, a cluster that is its own mirror image gives a real block. Of two clusters that
    mirror each other, the one above the axis gives a complex block, and the other none.
    """
    n, partners = len(deflation.A), deflation.schur.partners()
    for cluster in deflation.clusters:
        T, selected, g = deflation.schur.T, np.isin(np.arange(n), cluster), len(cluster)
        if (selected != selected[partners]).any():
            _, T = kernels.triangularize(T[:0], T)
            if T.diagonal()[selected].sum().imag < 0:
                continue
        _, T = kernels.reorder(np.eye(n), T, selected)
        R = kernels.sylvester(T[:g, :g], T[g:, g:], T[:g, g:])  # the projector is [I, R]
        yield T[:g, :g], math.hypot(1, norm(R))

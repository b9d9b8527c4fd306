"""§7.1, NumJCF: the paper's whole algorithm, with its advice to run again after a failure."""

import logging
import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from jcf_reference.arrays import is_real, norm, plain, times_power_of_two
from jcf_reference.drivers.controls import PaperControls
from jcf_reference.drivers.decomposition import Decomposition
from jcf_reference.drivers.deflation import (
    Deflation,
    GroupBlock,
    group_blocks,
    kept_eigenvalues,
    schur_and_groups,
)
from jcf_reference.drivers.prescribed import on_whole
from jcf_reference.drivers.problem import Problem
from jcf_reference.drivers.stage_two import (
    full_steps,
    staircase_decomposition,
    with_triplets,
)
from jcf_reference.errors import ConvergenceError
from jcf_reference.kernels import Kernels
from jcf_reference.minimal.polynomials import is_scalar
from jcf_reference.minimal.stage_one import find_structure
from jcf_reference.results.display import format_error
from jcf_reference.structure.characteristics import Structure, codimension, runs, stairs

log = logging.getLogger("jcf")

NOISE_MARGIN = 10  # an error of A appears at least this much larger in Stage I's residuals
WELL_CONDITIONED = 1000  # beyond this condition number of a block, the margin grows with it
WITHIN_REACH = 1000  # times tol; a larger error is no reason for the dear refinement on all of A
LARGEST_GROUP = 200  # Stage I costs the fourth power of this, and its degrees grow unreliable


def paper_decomposition(
    problem: Problem,
    tol: float,
    controls: PaperControls,
    rng: np.random.Generator,
    chains: bool,
) -> Decomposition:
    """The staircase decomposition of A, with the triplets of step 4(b) if `chains`."""
    kernels, A = problem.kernels, problem.A
    schur, spectrum, groups = schur_and_groups(kernels, A, tol)  # step 1
    kept = kept_eigenvalues(spectrum, groups, controls.deflation)
    deflation = Deflation.of(kernels, A, schur, kept)  # step 2
    blocks = group_blocks(kernels, schur, groups)
    log.info("%d of %d eigenvalues are deflated", len(A) - len(deflation.W), len(A))
    found = best_attempt(problem, deflation, blocks, tol, controls, rng)
    if chains and found.structure and len(found.T) == len(deflation.W):
        return with_triplets(kernels, deflation, found, rng)  # step 4(b)
    return found


def best_attempt(
    problem: Problem,
    deflation: Deflation,
    blocks: list[GroupBlock],
    tol: float,
    controls: PaperControls,
    rng: np.random.Generator,
) -> Decomposition:
    """Run until nothing is doubtful, or else take the highest codimension that passed.

    Too degenerate a structure shows in the residual. One that is not degenerate enough fits
    as well as the true one, but splits a group or has a nearly singular step in its staircase.
    """
    kernels, epsilon = problem.kernels, NOISE_MARGIN * tol * norm(problem.A)
    passed, failures = [], []
    for attempt in range(1, controls.attempts + 1):
        try:
            groups = [stage_one(kernels, b, epsilon, controls, rng) for b in blocks]  # step 3
            estimates = multiple_eigenvalues(groups, real=is_real(deflation.A))
            log.info("Stage I: %s", described(problem, estimates))
            found = stage_two(problem, deflation, estimates, tol, controls, rng)  # step 4(a)
            if (weakest := weakest_step(found)) <= tol:
                raise ConvergenceError("the staircase found is singular")
        except ConvergenceError as failure:
            log.info("attempt %d failed: %s", attempt, failure)
            failures.append(str(failure).partition(":")[0])
            continue
        passed.append((found, weakest))
        if weakest > math.sqrt(tol) and all(len(group) == 1 for group in groups):
            break
    if not passed:
        raise ConvergenceError(
            f"the paper's method failed ({'; '.join(dict.fromkeys(failures))}): use"
            " method='auto', set tol to the error in A, or allow more attempts in PaperControls"
        )
    best, weakest = max(passed, key=lambda run: codimension(e.weyr for e in run[0].structure))
    if weakest <= controls.residual_tol:
        message = f"a more degenerate structure lies within {weakest:.0e}: try method='auto'"
        return replace(best, doubts=(message,))
    return best


def stage_one(
    kernels: Kernels,
    block: GroupBlock,
    epsilon: float,
    controls: PaperControls,
    rng: np.random.Generator,
) -> Structure:
    """Step 3 for one group. The paper takes the whole block, whose degrees are far higher."""
    W, epsilon = block.W, epsilon * max(1, block.condition / WELL_CONDITIONED)
    if len(W) > LARGEST_GROUP and not is_scalar(W, epsilon):
        raise ConvergenceError(f"a group of {len(W)} eigenvalues is too large for Stage I")
    structure = find_structure(
        kernels, W, epsilon, rng, gap=controls.gap, root_tol=controls.root_tol
    )
    if len(structure) == len(W):
        raise ConvergenceError(f"Stage I found no multiple eigenvalue in a group of {len(W)}")
    return structure


def multiple_eigenvalues(groups: list[Structure], *, real: bool) -> Structure:
    """The estimates for Stage II. For real A: the real ones first, and none below the axis."""
    estimates = [e for group in groups for e in group if sum(e.weyr) > 1]
    if not real:
        return tuple(estimates)
    upper = [e for e in estimates if e.value.imag > 0]
    return (*(e for e in estimates if not e.value.imag), *upper)


def stage_two(
    problem: Problem,
    deflation: Deflation,
    estimates: Structure,
    tol: float,
    controls: PaperControls,
    rng: np.random.Generator,
) -> Decomposition:
    """Step 4(a), and the test of its residual."""
    kernels, limit = problem.kernels, max(controls.residual_tol, tol)
    found = staircase_decomposition(kernels, deflation, estimates, tol, full_steps, rng)
    if limit < found.backward_error() <= WITHIN_REACH * tol and len(found.T) < len(found.A):
        found = on_whole(kernels, found, full_steps)
    if not (error := found.backward_error()) <= limit:
        raise ConvergenceError(f"the refinement ended at a backward error of {error:.1e}")
    eigenvalues = described(problem, found.structure)
    log.info("Stage II: %s, backward error %s", eigenvalues, format_error(error))
    return found


def weakest_step(found: Decomposition) -> float:
    """The least σ_min of the blocks S_{j,j+1}, which must have full rank, relative to ‖A‖.

    The paper looks at the condition number (43) instead, which costs far more.
    """
    weakest = math.inf
    for (start, _), (_, weyr) in zip(runs(found.structure), found.structure, strict=True):
        S, steps = found.T[start:, start:], stairs(weyr)
        for (p, q), (_, r) in pairwise(steps):
            weakest = min(weakest, np.linalg.svd(S[p:q, q:r], compute_uv=False)[-1])  # Eq. (13)
    return weakest / (norm(found.A) or 1)


def described(problem: Problem, structure: Structure) -> str:
    """The eigenvalues in the user's units, with their blocks, for the log."""
    with np.errstate(over="ignore"):
        values = times_power_of_two(np.array([e.value for e in structure]), problem.exponent)
    shown = (e._replace(value=plain(z)) for e, z in zip(structure, values, strict=True))
    return "; ".join(map(str, shown)) or "no multiple eigenvalue"

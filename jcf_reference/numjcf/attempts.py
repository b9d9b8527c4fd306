"""§7.2: tell a failed run by its residual and its conditioning, and run again.

Too degenerate a structure leaves a residual. One that is not degenerate enough fits as well as
the true one, but its Jacobian is singular, since Theorem 2 needs the exact Weyr characteristic.

Departure: the paper sees that in the condition number (43). It costs far less to test that each
block S_{j,j+1} has full rank, and that no further eigenvalues merge.
"""

import logging
import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from jcf_reference.arrays import Matrix, norm, stairs
from jcf_reference.decomposition.groups import link_eigenvalues
from jcf_reference.decomposition.problem import Problem
from jcf_reference.decomposition.schur import Schur
from jcf_reference.decomposition.staircase import Decomposition
from jcf_reference.errors import ConvergenceError
from jcf_reference.kernels import Kernels
from jcf_reference.numjcf.algorithm import numjcf
from jcf_reference.numjcf.controls import Controls
from jcf_reference.structure.characteristics import multiplicity, runs

log = logging.getLogger("jcf")

FAR = 100  # times tol: step 4(a) magnifies the error in A, but for a right structure by less
SINGULAR = 3e-7  # relative to ‖A‖: on the paper's examples, a true S_{j,j+1} stays above 1e-6


def numjcf_with_retries(
    problem: Problem, tol: float, controls: Controls, rng: np.random.Generator, *, chains: bool
) -> Decomposition:
    """The first run that leaves no doubt, or else the most degenerate one with its doubt."""
    doubtful, failures = [], []
    for attempt in range(1, controls.attempts + 1):
        try:
            found = numjcf(problem, tol, controls, rng, chains=chains)
            if not (error := found.backward_error()) <= max(controls.residual_tol, tol):
                raise ConvergenceError(f"the refinement ended at a backward error of {error:.1e}")
        except ConvergenceError as failure:
            log.info("attempt %d failed: %s", attempt, failure)
            failures.append(str(failure).partition(":")[0])
            continue
        log.info("Stage II: %s, backward error %.0e", problem.describe(found.structure), error)
        if not (reason := doubt(problem.kernels, found, tol)):
            return found
        doubtful.append(replace(found, doubts=(f"{reason}: use method='auto'",)))
    if doubtful:
        return max(doubtful, key=lambda found: found.codimension)
    raise ConvergenceError(
        f"the paper's method failed ({'; '.join(dict.fromkeys(failures))}): use"
        " method='auto', set tol to the error in A, or allow more attempts in PaperControls"
    )


def doubt(kernels: Kernels, found: Decomposition, tol: float) -> str:
    """Why the structure may be wrong, or nothing."""
    size, error = norm(found.A) or 1, found.backward_error()
    if (sigma := least_superdiagonal_sigma(found) / size) <= max(SINGULAR, tol):
        return f"a more degenerate structure lies within {sigma:.0e}"
    if has_further_multiples(kernels, found, max(error, FAR * tol) * size):
        return "an eigenvalue may have a higher multiplicity than was found"
    if error > FAR * tol:
        return f"the backward error is {error:.0e}, so the structure may be too degenerate"
    return ""


def least_superdiagonal_sigma(found: Decomposition) -> float:
    """The least σ_min of the blocks S_{j,j+1} of (13), which must have full column rank."""
    sigma = math.inf
    for (start, _), (_, weyr) in zip(runs(found.structure), found.structure, strict=True):
        S = found.T[start:, start:]
        for (p, q), (_, r) in pairwise(stairs(weyr)):
            sigma = min(sigma, sigma_min(S[p:q, q:r]))
    return sigma


def has_further_multiples(kernels: Kernels, found: Decomposition, epsilon: float) -> bool:
    """Whether, within ε, some λ occurs again below its staircase, or simple eigenvalues merge."""
    T, m = found.T, multiplicity(found.structure)
    for (_, end), (value, _) in zip(runs(found.structure), found.structure, strict=True):
        if end < len(T) and sigma_min(T[end:, end:] - value * np.eye(len(T) - end)) <= epsilon:
            return True
    simple = Schur(np.eye(len(T) - m), T[m:, m:])
    return len(T) - m > 1 and bool(link_eigenvalues(kernels, simple, epsilon).groups())


def sigma_min(M: Matrix) -> float:
    """The least singular value."""
    return float(np.linalg.svd(M, compute_uv=False)[-1])

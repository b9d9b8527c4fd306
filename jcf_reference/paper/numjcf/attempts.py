"""§7.2: tell a failed run by its residual and its conditioning, and run again.

Too degenerate a structure leaves a residual. One that is not degenerate enough fits as well as
the true one, but its Jacobian is singular, since Theorem 2 needs the exact Weyr characteristic.

Departure: the paper sees that in the condition number (43). It costs far less to test that each
block S_{j,j+1} has full rank, and that no further eigenvalues merge.
"""

import logging
import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from jcf_reference.core.arrays import Matrix, norm, stairs
from jcf_reference.core.characteristics import multiplicity, runs
from jcf_reference.core.diagnostics.notes import note
from jcf_reference.core.diagnostics.record import Diagnostic
from jcf_reference.core.errors import ConvergenceError
from jcf_reference.core.forms.clusters import cluster_eigenvalues
from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.forms.schur import Schur
from jcf_reference.core.forms.solution import Solution
from jcf_reference.core.forms.staircase import Decomposition
from jcf_reference.core.kernels import Kernels
from jcf_reference.paper.numjcf.algorithm import numjcf
from jcf_reference.paper.numjcf.controls import Controls

log = logging.getLogger("jcf")

FAR = 100  # times tol: step 4(a) magnifies the error in A, but for a right structure by less
SINGULAR = 3e-7  # relative to ‖A‖: on the paper's examples, a true S_{j,j+1} stays above 1e-6


def numjcf_with_retries(
    problem: Problem, tol: float, controls: Controls, rng: np.random.Generator, *, chains: bool
) -> Solution:
    """The first run that draws no diagnostic, or else the most degenerate one."""
    suspect, failures = [], []
    for attempt in range(1, controls.attempts + 1):
        try:
            solution = numjcf(problem, tol, controls, rng, chains=chains)
            if not (error := solution.backward_error()) <= max(controls.residual_tol, tol):
                raise ConvergenceError(f"the refinement ended at a backward error of {error:.1e}")
        except ConvergenceError as failure:
            log.info("attempt %d failed: %s", attempt, failure)
            note("verdict", solution=None, fault=failure.cause)
            failures.append(failure.cause)
            continue
        found = solution.blocks[0].decomposition
        log.info("Stage II: %s, backward error %.0e", problem.describe(found.structure), error)
        diagnostic = check_run(problem, found, tol)
        note("verdict", solution=solution, fault=diagnostic)
        if not diagnostic:
            return solution
        suspect.append(replace(solution, diagnostics=(diagnostic,)))
    if suspect:
        return max(suspect, key=lambda solution: solution.blocks[0].decomposition.codimension)
    raise ConvergenceError(
        f"the paper's method failed ({'; '.join(dict.fromkeys(failures))})",
        "use method='auto', set tol to the error in A, or allow more attempts in PaperControls",
    )


def check_run(problem: Problem, found: Decomposition, tol: float) -> Diagnostic | None:
    """Why the structure may be wrong, if it may."""
    size, error, remedy = norm(found.A) or 1, found.backward_error(), {"method": "auto"}
    sigma, z = min(links(found), key=lambda link: link[0], default=(math.inf, 0))
    if sigma / size <= max(SINGULAR, tol):
        return Diagnostic("weak_link", problem.in_user_units(z), remedy, {"distance": sigma / size})
    for z in further_multiples(problem.kernels, found, max(error, FAR * tol) * size):
        return Diagnostic("missed_multiplicity", problem.in_user_units(z), remedy)
    if error > FAR * tol:
        return Diagnostic("large_backward_error", None, remedy, {"error": error})
    return None


def links(found: Decomposition) -> Iterator[tuple[float, complex]]:
    """σ_min of each block S_{j,j+1} of (13), which must have full column rank, and its λ."""
    for (start, _), (value, weyr) in zip(runs(found.structure), found.structure, strict=True):
        S = found.T[start:, start:]
        yield from ((sigma_min(S[p:q, q:r]), value) for (p, q), (_, r) in pairwise(stairs(weyr)))


def further_multiples(kernels: Kernels, found: Decomposition, epsilon: float) -> Iterator[complex]:
    """Within ε: each λ that occurs again below its staircase, and simple ones that can merge."""
    T, m = found.T, multiplicity(found.structure)
    for (_, end), (value, _) in zip(runs(found.structure), found.structure, strict=True):
        if end < len(T) and sigma_min(T[end:, end:] - value * np.eye(len(T) - end)) <= epsilon:
            yield value
    if len(T) - m > 1:
        simple = cluster_eigenvalues(kernels, Schur(np.eye(len(T) - m), T[m:, m:]), epsilon)
        yield from (simple.eigenvalues[cluster].mean() for cluster in simple.clusters())


def sigma_min(M: Matrix) -> float:
    """The least singular value."""
    return float(np.linalg.svd(M, compute_uv=False)[-1])

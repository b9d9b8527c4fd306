"""A short cut for a few plain clusters: each in its own window, as one eigenvalue at its mean.

Clusters that lie within rounding of a structure do not compete for the radius. So nothing is lost
by refining them one by one, and their Jacobians together cost far less than that of the whole.
"""

import logging

import numpy as np

from jcf_fast.kernels.plain_cluster import solve_plain_cluster
from jcf_fast.short_cuts.small import log, log_answer
from jcf_reference.beyond import default
from jcf_reference.beyond.nearest import route
from jcf_reference.beyond.nearest.candidate import gather
from jcf_reference.beyond.nearest.limits import Tolerance
from jcf_reference.beyond.nearest.normal import is_normal
from jcf_reference.beyond.nearest.propose import GROWTH
from jcf_reference.beyond.nearest.search import SHARES
from jcf_reference.beyond.nearest.window import LARGE, Separation, separate
from jcf_reference.core.arrays import ROUNDING, Matrix, Vector, is_real, plain
from jcf_reference.core.characteristics import Eigenvalue, Structure
from jcf_reference.core.errors import ConvergenceError
from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.forms.solution import Solution
from jcf_reference.core.forms.staircase import Decomposition, assemble
from jcf_reference.core.work import WorkLimit

FEW = 8  # clusters: each is swapped across the whole Schur form, so more are quicker by halves


def nearest_form(problem: Problem, tol: float, work: WorkLimit) -> Solution:
    """The default method, with the short cut in its search."""
    return default.nearest_form(problem, tol, work, search_form)


def search_form(problem: Problem, tol: float, work: WorkLimit) -> Solution:
    """The search, by the short cut if it applies. The problem keeps steps 1 and 2."""
    if not (found := cluster_by_cluster(problem, Tolerance.of(problem.A, tol))):
        return route.search_form(problem, tol, work)
    solution = Solution.dense(problem, found)
    if log.isEnabledFor(logging.INFO):
        log_answer(solution)
    return solution


def cluster_by_cluster(problem: Problem, tolerance: Tolerance) -> Decomposition | None:
    """The staircases of all the clusters, if each is plain and together they fit as well."""
    kernels, A, schur = problem.kernels, problem.A, problem.schur
    if tolerance.noisy or is_normal(schur, tolerance.norm):
        return None
    clustering = problem.clustering(tolerance.radius)
    z, clusters = clustering.eigenvalues, clustering.clusters()
    if not (0 < len(clusters) <= FEW and all(may_be_plain(z[c], is_real(A)) for c in clusters)):
        return None
    places = np.arange(len(A))  # where each eigenvalue is in the latest Schur form
    pieces: list[tuple[Matrix, Structure]] = []
    for cluster in sorted(clusters, key=len):
        try:
            separation = separate(kernels, schur, places[cluster])
        except ConvergenceError:
            return None
        if not (piece := one_eigenvalue(A, separation, tolerance)):
            return None
        schur, pieces = separation.schur, [piece, *pieces]
        places += len(cluster) - separation.window.members.searchsorted(places)
        places[cluster] = np.arange(len(cluster))
    Y, structure = gather(pieces, is_real(A))
    found = assemble(kernels, A, schur, kernels.qr(Y, False)[0], structure)
    allowed = min(ROUNDING, SHARES[0] * tolerance.radius / tolerance.norm)
    return found if found.backward_error() <= allowed else None


def may_be_plain(z: Vector, real: bool) -> bool:
    """Whether a cluster is small, and real in a real matrix. Exact repetitions need the search."""
    values = set(z.tolist())
    mirrored = not real or {value.conjugate() for value in values} == values
    return len(values) == len(z) <= LARGE and mirrored


def one_eigenvalue(
    A: Matrix, separation: Separation, tolerance: Tolerance
) -> tuple[Matrix, Structure] | None:
    """The refined columns of one eigenvalue that fills the window, if every rank is clear."""
    (Z, S), R, window = separation
    weakest = GROWTH * tolerance.radius * window.magnification  # the search tests a weaker link
    found = solve_plain_cluster(A, Z, S, R, window.B, window.mean, tolerance.norm, weakest)
    return found and (found[0], (Eigenvalue(plain(found[1]), found[2]),))

"""Step 6: each cluster has candidates of its own, but they must share one change of A."""

from jcf_reference.beyond.nearest.limits import Tolerance
from jcf_reference.beyond.nearest.polish import Polish
from jcf_reference.beyond.nearest.search import Findings, is_accepted
from jcf_reference.beyond.nearest.shortlist import (
    Shortlist,
    choices,
    side_by_side,
    total_codimension,
)
from jcf_reference.beyond.nearest.window import LARGE, Separation
from jcf_reference.core.arrays import ROUNDING, is_real
from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.forms.staircase import Decomposition, assemble
from jcf_reference.core.work import WorkLimit


def refine_jointly(
    problem: Problem, whole: Separation, findings: Findings, tolerance: Tolerance, work: WorkLimit
) -> Decomposition:
    """The most degenerate choice of candidates that one matrix within the radius has."""
    own = work.anew(2 / 3 if findings.unclear else 1)  # clear candidates are worth more work
    found = polish_best(problem, whole, findings.shortlists, tolerance, own)
    if work.exhausted:
        found = refine_greedily(problem, whole, findings.parts, tolerance, work.anew(1 / 2), found)
    z = problem.clustering(tolerance.radius).eigenvalues
    if not found.structure and len(set(z.tolist())) == len(z):
        return Decomposition.simple(problem.A, problem.schur)  # which no swap has touched
    # A change at the level of rounding leaves the deflated eigenvalues as they are.
    unchanged = len(found.T) == len(whole.window.W) and found.backward_error() <= ROUNDING
    return found if unchanged else found.completed(problem.kernels)


def polish_best(
    problem: Problem,
    whole: Separation,
    pool: list[Shortlist],
    tolerance: Tolerance,
    work: WorkLimit,
) -> Decomposition:
    """Polish the best candidates together, and then lesser ones, until a choice is accepted."""
    kernels, A = problem.kernels, problem.A
    for chosen in choices(pool, is_real(A), tolerance, work, tolerance.radius):
        Y, structure = side_by_side(chosen, is_real(A))
        g, m = Y.shape
        if m > g:
            continue
        with_simple = g <= max(LARGE, 2 * m)  # or else leave out the eigenvalues that stay simple
        U = whole.window.basis @ kernels.qr(Y, with_simple)[0]
        with work.halved():
            polish = Polish(kernels, A, tolerance, work, separation=whole if with_simple else None)
            best = polish.run(U, structure)
        if is_accepted(problem, tolerance, "polished", best.structure, best.distance):
            return assemble(kernels, A, whole.schur, best.U, best.structure)
    return assemble(kernels, A, whole.schur, whole.window.basis, ())


def refine_greedily(
    problem: Problem,
    whole: Separation,
    parts: list[Shortlist],
    tolerance: Tolerance,
    work: WorkLimit,
    best: Decomposition,
) -> Decomposition:
    """Polish more and more parts together, the most degenerate first, to beat the best so far.

    At a large tol, many pairs can merge by chance, and refining all of them may never end.
    """
    parts = sorted(parts, key=lambda part: -part.best.codimension)
    for k in range(1, len(parts) + 1):
        if (wanted := total_codimension(parts[:k], is_real(problem.A))) > best.codimension:
            found = polish_best(problem, whole, parts[:k], tolerance, work)
            best = max(best, found, key=lambda decomposition: decomposition.codimension)
            if found.codimension < wanted:
                break
    return best

"""The search from end to end."""

from collections.abc import Callable
from typing import TypeAlias

from jcf_reference.beyond.nearest.joint import refine_jointly
from jcf_reference.beyond.nearest.limits import Tolerance
from jcf_reference.beyond.nearest.normal import normal_decomposition
from jcf_reference.beyond.nearest.search import Findings, log, search_windows
from jcf_reference.beyond.nearest.shortlist import total_codimension
from jcf_reference.beyond.nearest.window import open_windows
from jcf_reference.core.arrays import is_real
from jcf_reference.core.diagnostics.record import Diagnostic
from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.forms.solution import Solution
from jcf_reference.core.forms.staircase import Decomposition
from jcf_reference.core.work import WorkLimit

Search: TypeAlias = Callable[[Problem, float, WorkLimit], Solution]
"""`search_form`, or that of `jcf_fast`, which tries a short cut first."""

SEARCH_KINDS = "ambiguous_blocks", "search_cut_short"  # the diagnostics that a search can leave


def search_form(problem: Problem, tol: float, work: WorkLimit) -> Solution:
    """The most degenerate matrix that the search finds within tol of A."""
    tolerance = Tolerance.of(problem.A, tol)
    schur = problem.schur  # step 1
    if normal := normal_decomposition(problem.kernels, problem.A, schur, tolerance.radius):
        return Solution.dense(problem, normal)
    clustering = problem.clustering(tolerance.radius)  # step 2
    log.info("clusters among %d eigenvalues: %d", len(problem.A), len(clustering.clusters()))
    if not clustering.edges:
        return Solution.dense(problem, Decomposition.simple(problem.A, schur))
    separation, windows = open_windows(problem.kernels, schur, clustering, work)  # step 3
    findings = search_windows(problem, windows, clustering, tolerance, work)  # steps 4 and 5
    found = refine_jointly(problem, separation, findings, tolerance, work)  # step 6
    return Solution.dense(problem, found, open_questions(problem, findings, found, work))


def open_questions(
    problem: Problem, findings: Findings, found: Decomposition, work: WorkLimit
) -> list[Diagnostic]:
    """What the search could not decide. `beyond.diagnosis` then looks for a remedy."""
    unclear = findings.unclear
    if found.codimension < total_codimension(findings.shortlists, is_real(problem.A)):
        kept = {weyr for _, weyr in found.structure}  # the best candidates did not fit together
        lost = [s for s in findings.shortlists if not kept.issuperset(s.best.pattern.weyrs)]
        unclear = [each.window for each in lost or findings.shortlists]
    place = problem.in_user_units(unclear[-1].mean) if unclear else None  # the largest cluster
    if work.exhausted:
        return [Diagnostic("search_cut_short", place)]
    return [Diagnostic("ambiguous_blocks", place)] if unclear else []

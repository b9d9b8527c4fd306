"""Whether another tol settles what the search has left open."""

import logging
from collections.abc import Iterator
from dataclasses import replace

from jcf_reference.beyond.default import nearest_form
from jcf_reference.beyond.nearest.window import LARGE
from jcf_reference.core.arrays import SMALLEST_TOL
from jcf_reference.core.diagnostics.record import Diagnostic
from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.forms.solution import Solution
from jcf_reference.core.work import WorkLimit

log = logging.getLogger("jcf")

WORK_SHARE = 0.25  # of what the search has left: a structure that is clear takes little


def try_other_tolerances(solution: Solution, tol: float, work: WorkLimit) -> tuple[Diagnostic, ...]:
    """The record of the search, with a tol that gives a clear answer as its remedy.

    If that answer has the same blocks, and none on the way was better, they are confirmed. A large
    matrix's own structure is not worth that: it would come back at each tol, after a long search.
    """
    if not solution.diagnostics or (solution.is_own and len(solution.order) > LARGE):
        return solution.diagnostics
    (record,), found = solution.diagnostics, solution.blocks[0].decomposition
    problem = replace(solution.problem)
    complete = unbeaten = record.kind != "search_cut_short"
    for other_tol in other_tolerances(tol, larger=complete):
        log.info("unclear: trying tol = %.0e", other_tol)
        other = nearest_form(problem, other_tol, work.share(WORK_SHARE))
        better = other.blocks[0].decomposition.codimension > found.codimension
        unbeaten &= not (better and other.backward_error() <= tol)
        if not other.diagnostics:
            if sorted(other.segre) != sorted(solution.segre):
                return (replace(record, remedy={"tol": other_tol}),)
            return () if unbeaten else (record,)
    return (record,)


def other_tolerances(tol: float, *, larger: bool) -> Iterator[float]:
    """A `larger` one, for a structure that was just missed, and then ever smaller ones."""
    for decades in (*([1] if larger else []), *range(-1, -16, -1)):
        if SMALLEST_TOL <= (other := float(f"{tol * 10.0**decades:.0e}")) < 1:
            yield other


def nearest_with_advice(problem: Problem, tol: float, work: WorkLimit) -> Solution:
    """`nearest_form`, with a better tol as the remedy of its record. It solves a diagonal block."""
    solution = nearest_form(problem, tol, work)
    return replace(solution, diagnostics=try_other_tolerances(solution, tol, work))

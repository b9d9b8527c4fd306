"""The default method from end to end. `zeros` has its step 0, and `nearest` the search."""

from functools import partial

from jcf_reference.beyond.nearest.limits import Tolerance
from jcf_reference.beyond.nearest.route import Search, search_form
from jcf_reference.beyond.nearest.window import LARGE
from jcf_reference.beyond.proof.fragile import mended
from jcf_reference.beyond.zeros.own import own_form
from jcf_reference.beyond.zeros.settled import is_settled
from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.forms.solution import Solution
from jcf_reference.core.work import WorkLimit

SEARCH = 0.7  # of the work: the rest is for the final refinement, and for the diagnosis
LONG_SHOT = 0.125  # of the work, where A has blocks of its own: what beats those is found early


def nearest_form(
    problem: Problem, tol: float, work: WorkLimit | None = None, search: Search = search_form
) -> Solution:
    """The most degenerate matrix found within tol of A. On a tie, that is A itself."""
    work = work or WorkLimit.of(len(problem.A), tol)
    own = own_form(problem, tol, work, partial(nearest_form, work=work, search=search))
    if own and is_settled(problem.kernels, own, Tolerance.of(problem.A, tol).radius):
        return own.solution(problem)
    is_long_shot = own and own.decomposition.structure and len(problem.A) > LARGE
    found = search(problem, tol, work.share(LONG_SHOT if is_long_shot else SEARCH))
    found = mended(found, tol, work.share(LONG_SHOT))
    if not own or found.blocks[0].decomposition.codimension > own.decomposition.codimension:
        return found
    return own.solution(problem, () if own.is_clear else found.diagnostics)


def own_solution(problem: Problem, tol: float, work: WorkLimit) -> Solution | None:
    """Step 0 alone: the structure of a reducible A itself."""
    own = own_form(problem, tol, work, partial(nearest_form, work=work))
    return own and own.solution(problem)

"""From the user's arguments to a solution: check them, scale A, and run the chosen method."""

import logging
from functools import partial
from typing import Any, Literal, NamedTuple, TypeAlias

from numpy.random import default_rng

from jcf_reference.arrays import Matrix
from jcf_reference.balanced.advice import balanced_doubts, default_doubts
from jcf_reference.balanced.blocks import Solver
from jcf_reference.balanced.method import solve_balanced
from jcf_reference.balanced.scaling import Scaling
from jcf_reference.balanced.solution import Answer, Blocks
from jcf_reference.certified.budget import log
from jcf_reference.certified.group_recipe import GroupRecipe, Recipes
from jcf_reference.certified.method import certified_decomposition
from jcf_reference.certified.recipe import Form, Report, log_answer
from jcf_reference.certified.window import LARGE
from jcf_reference.decomposition.problem import Problem
from jcf_reference.decomposition.solution import sort_solution
from jcf_reference.decomposition.staircase import Decomposition
from jcf_reference.entry.controls import PaperControls
from jcf_reference.entry.opinion import opinion_on, with_opinion
from jcf_reference.inputs import MatrixLike, Seed, as_matrix, as_structure, as_tolerance
from jcf_reference.kernels import Kernels
from jcf_reference.numjcf.attempts import numjcf_with_retries
from jcf_reference.prescribed.method import prescribed_decomposition
from jcf_reference.structure.characteristics import Eigenvalue, conjugate_partition

Method: TypeAlias = Literal["auto", "paper"] | PaperControls


class Outcome(NamedTuple):
    """The answer, the tol that was used, and what to warn of."""

    answer: Answer
    tol: float
    doubts: tuple[str, ...]
    form: Form | None = None


def solve(
    kernels: Kernels,
    recipes: Recipes,
    given: MatrixLike,
    tol: float | None,
    balance: bool | None,
    structure: Any,
    method: Method,
    rng: Seed,
    *,
    chains: bool = False,
) -> Outcome:
    """`chains` says that X will be wanted. `balance` is None for a caller without that option."""
    A, default = as_matrix(given)
    tol, controls = as_tolerance(tol, default), as_controls(method)
    if structure is None and controls is None and not balance:
        report = recipes.whole(kernels, A, tol) if 0 < len(A) <= LARGE else None
        if report and log.isEnabledFor(logging.INFO):
            log_answer(report.solution)
        report = report or searched(kernels, A, tol, recipes.group)
        outcome = judged(report, given, A, tol, default)
    else:
        blocks = None if structure is None else as_structure(structure, len(A))
        solver = chosen_solver(blocks, controls, rng, chains)
        if balance:
            answer, doubts = balanced_answer(Scaling.of(kernels, A), tol, solver, blocks)
        else:
            answer, doubts = solved(Problem.scaled(kernels, A), tol, solver)
        if tol == default and blocks is None:
            doubts = with_opinion(doubts, opinion_on(kernels, given, A, answer.segre), len(A))
        outcome = Outcome(answer, tol, doubts)
    if balance is None and outcome.doubts:
        advice = "balance=True", "jordan_form with balance=True"
        return outcome._replace(doubts=tuple(doubt.replace(*advice) for doubt in outcome.doubts))
    return outcome


def searched(kernels: Kernels, A: Matrix, tol: float, recipe: GroupRecipe | None = None) -> Report:
    """The answer of the default method's search."""
    problem = Problem.scaled(kernels, A)
    return Report(sort_solution(problem, certified_decomposition(problem, tol, recipe)))


def judged(report: Report, given: MatrixLike, A: Matrix, tol: float, default: float) -> Outcome:
    """The answer of the default method, with the warnings about scale and about exact data."""
    solution, settled, form = report
    if settled:
        return Outcome(solution, tol, (), form)
    kernels = solution.problem.kernels
    opinion = opinion_on(kernels, given, A, solution.segre) if tol == default else None
    doubts = default_doubts(A, solution, tol, opinion)
    return Outcome(solution, tol, with_opinion(doubts, opinion, len(A)), form)


def solved(problem: Problem, tol: float, solver: Solver) -> tuple[Answer, tuple[str, ...]]:
    """The answer of a solver, and its doubts."""
    solution = sort_solution(problem, solver(problem, tol))
    return solution, solution.decomposition.doubts


def balanced_answer(
    scaling: Scaling, tol: float, solver: Solver, blocks: Blocks | None
) -> tuple[Answer, tuple[str, ...]]:
    """The answer of ``balance=True``, and its doubts.

    Prescribed blocks keep the zeros of A if it has those blocks. If not, the zeros must give way.
    """
    if blocks is None or scaling.labels.any():
        found = solve_balanced(scaling, tol, solver if blocks is None else certified_decomposition)
        if blocks is None or found.answer.has_blocks(blocks):
            return found.answer, balanced_doubts(scaling, found, tol)
    return solved(scaling.problem(), tol, solver)


def chosen_solver(
    blocks: Blocks | None, controls: PaperControls | None, rng: Seed, chains: bool
) -> Solver:
    """The method that the arguments ask for."""

    def prescribed(problem: Problem, tol: float) -> Decomposition:
        estimates = tuple(
            Eigenvalue(problem.scale_estimate(estimate), conjugate_partition(segre))
            for estimate, segre in blocks or ()
        )
        kernels, A, paper_only = problem.kernels, problem.A, controls is not None
        return prescribed_decomposition(
            kernels, A, tol, estimates, default_rng(rng), paper_only=paper_only
        )

    if blocks is not None:
        return prescribed
    if controls is None:
        return certified_decomposition
    return partial(numjcf_with_retries, controls=controls, rng=default_rng(rng), chains=chains)


def as_controls(method: Method) -> PaperControls | None:
    """The controls of the paper's method, or None for the default method."""
    if isinstance(method, PaperControls):
        return method
    if not isinstance(method, str) or method not in ("auto", "paper"):
        raise ValueError(f"method must be 'auto', 'paper' or a PaperControls, not {method!r}")
    return PaperControls() if method == "paper" else None

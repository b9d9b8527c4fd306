"""From the user's arguments to a solution: check them, scale A, and run the chosen method."""

from functools import partial
from typing import Any, Literal, TypeAlias

from numpy.random import default_rng

from jcf_reference.balanced.advice import balanced_doubts, default_doubts
from jcf_reference.balanced.blocks import Solver
from jcf_reference.balanced.method import solve_balanced
from jcf_reference.balanced.scaling import Scaling
from jcf_reference.balanced.solution import Answer, Blocks
from jcf_reference.certified.method import certified_decomposition
from jcf_reference.decomposition.problem import Problem
from jcf_reference.decomposition.solution import sort_solution
from jcf_reference.decomposition.staircase import Decomposition
from jcf_reference.entry.controls import PaperControls
from jcf_reference.entry.exact import exact_doubts
from jcf_reference.inputs import MatrixLike, Seed, as_matrix, as_structure, as_tolerance
from jcf_reference.kernels import Kernels
from jcf_reference.numjcf.attempts import numjcf_with_retries
from jcf_reference.prescribed.method import prescribed_decomposition
from jcf_reference.structure.characteristics import Eigenvalue, conjugate_partition

Method: TypeAlias = Literal["auto", "paper"] | PaperControls


def solve(
    kernels: Kernels,
    A: MatrixLike,
    tol: float | None,
    balance: bool | None,
    structure: Any,
    method: Method,
    rng: Seed,
    *,
    chains: bool = False,
    quiet: bool = False,
) -> tuple[Answer, float, tuple[str, ...]]:
    """The answer, the tol that was used, and what to warn of.

    `chains` says that X will be wanted, and `quiet` that warnings will not. `balance` is None
    for a caller that has no such option.
    """
    given, (A, default) = A, as_matrix(A)
    tol, controls = as_tolerance(tol, default), as_controls(method)
    blocks = None if structure is None else as_structure(structure, len(A))
    solver = chosen_solver(blocks, controls, rng, chains)
    answer: Answer
    if balance:
        answer, doubts = balanced_answer(Scaling.of(kernels, A), tol, solver, blocks)
    else:
        problem = Problem.scaled(kernels, A)
        answer = sort_solution(problem, solver(problem, tol))
        searched = blocks is None and controls is None and not quiet
        doubts = default_doubts(A, answer, tol) if searched else answer.decomposition.doubts
    if tol == default and blocks is None and not quiet:
        if other := exact_doubts(kernels, given, A, answer.segre):  # one warning says it all
            doubts = (*doubts[:-1], ". Besides, ".join(doubts[-1:] + other))
    if balance is None:
        doubts = tuple(d.replace("balance=True", "jordan_form with balance=True") for d in doubts)
    return answer, tol, doubts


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
    problem = scaling.problem()
    solution = sort_solution(problem, solver(problem, tol))
    return solution, solution.decomposition.doubts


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

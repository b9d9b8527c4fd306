"""From the user's arguments to a solution: check them, scale A, and run the chosen method."""

import warnings
from functools import partial
from typing import Any, Literal, TypeAlias

from numpy.random import default_rng

from jcf_reference.balanced.advice import balanced_doubts, default_doubts
from jcf_reference.balanced.blocks import Solver
from jcf_reference.balanced.method import solve_balanced
from jcf_reference.balanced.scaling import Scaling
from jcf_reference.balanced.solution import Answer
from jcf_reference.certified.method import certified_decomposition
from jcf_reference.drivers.controls import PaperControls
from jcf_reference.drivers.decomposition import Decomposition
from jcf_reference.drivers.paper import paper_decomposition
from jcf_reference.drivers.prescribed import prescribed_decomposition
from jcf_reference.drivers.problem import Problem
from jcf_reference.drivers.solution import sort_solution
from jcf_reference.errors import JordanWarning
from jcf_reference.inputs import MatrixLike, Seed, as_matrix, as_structure, as_tolerance
from jcf_reference.kernels import Kernels
from jcf_reference.structure.characteristics import Eigenvalue, conjugate_partition

Method: TypeAlias = Literal["auto", "paper"] | PaperControls


def solve(
    kernels: Kernels,
    A: MatrixLike,
    tol: float | None,
    balance: bool,
    structure: Any,
    method: Method,
    rng: Seed,
    *,
    chains: bool = False,
    quiet: bool = False,
) -> tuple[Answer, float]:
    """The answer, and the tol that was used.

    `chains` says that X will be wanted, and `quiet` that warnings will not.
    """
    A, default = as_matrix(A)
    tol, controls = as_tolerance(tol, default), as_controls(method)
    solver = chosen_solver(structure, controls, rng, chains)
    if balance and structure is None:
        scaling = Scaling.of(kernels, A)
        found = solve_balanced(scaling, tol, solver)
        warn(() if quiet else balanced_doubts(scaling, found, tol))
        return found.answer, tol
    problem = Scaling.of(kernels, A).problem() if balance else Problem.scaled(kernels, A)
    solution = sort_solution(problem, solver(problem, tol))
    if not quiet:
        searched = structure is None and controls is None
        warn(default_doubts(A, solution, tol) if searched else solution.decomposition.doubts)
    return solution, tol


def chosen_solver(
    structure: Any, controls: PaperControls | None, rng: Seed, chains: bool
) -> Solver:
    """The method that the arguments ask for."""

    def prescribed(problem: Problem, tol: float) -> Decomposition:
        estimates = tuple(
            Eigenvalue(problem.scale_estimate(estimate), conjugate_partition(segre))
            for estimate, segre in as_structure(structure, len(problem.A))
        )
        kernels, A, paper_only = problem.kernels, problem.A, controls is not None
        return prescribed_decomposition(
            kernels, A, tol, estimates, default_rng(rng), paper_only=paper_only
        )

    if structure is not None:
        return prescribed
    if controls is None:
        return certified_decomposition
    return partial(paper_decomposition, controls=controls, rng=default_rng(rng), chains=chains)


def warn(doubts: tuple[str, ...]) -> None:
    """Tell the caller of the public function."""
    for doubt in doubts:
        warnings.warn(doubt, JordanWarning, stacklevel=4)


def as_controls(method: Method) -> PaperControls | None:
    """The controls of the paper's method, or None for the default method."""
    if isinstance(method, PaperControls):
        return method
    if not isinstance(method, str) or method not in ("auto", "paper"):
        raise ValueError(f"method must be 'auto', 'paper' or a PaperControls, not {method!r}")
    return PaperControls() if method == "paper" else None

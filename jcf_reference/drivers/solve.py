"""From the user's arguments to a solution: check them, scale A, and run the chosen method."""

import warnings
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.random import default_rng

from jcf_reference.arrays import Matrix, norm
from jcf_reference.certified.method import certified_decomposition
from jcf_reference.drivers.controls import PaperControls
from jcf_reference.drivers.decomposition import Decomposition
from jcf_reference.drivers.paper import paper_decomposition
from jcf_reference.drivers.prescribed import prescribed_decomposition
from jcf_reference.drivers.problem import Problem
from jcf_reference.drivers.solution import Solution, sort_solution
from jcf_reference.errors import JordanWarning
from jcf_reference.inputs import MatrixLike, Seed, as_matrix, as_structure, as_tolerance
from jcf_reference.kernels import Kernels
from jcf_reference.structure.characteristics import Eigenvalue, conjugate_partition

Method: TypeAlias = Literal["auto", "paper"] | PaperControls

BADLY_SCALED = 100  # balancing shrinks the norm by this factor
SCALING_MATTERS = (
    "the rows and columns of A differ widely in scale, so its small entries count as noise"
    " within tol. With balance=True the structure is different"
)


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
) -> tuple[Solution, float]:
    """The solution, and the tol that was used.

    `chains` says that X will be wanted, and `quiet` that warnings will not.
    """
    A, default = as_matrix(A)
    tol, controls = as_tolerance(tol, default), as_controls(method)
    problem = Problem.scaled(kernels, A, kernels.balance(A) if balance else None)
    check_scaling = False
    if structure is not None:
        estimates = tuple(
            Eigenvalue(problem.scale_estimate(estimate), conjugate_partition(segre))
            for estimate, segre in as_structure(structure, len(A))
        )
        found = prescribed_decomposition(
            kernels, problem.A, tol, estimates, default_rng(rng), paper_only=controls is not None
        )
    elif controls is not None:
        found = paper_decomposition(problem, tol, controls, default_rng(rng), chains)
    else:
        found, check_scaling = certified_decomposition(problem, tol), not (balance or quiet)
    for doubt in () if quiet else found.doubts:
        warnings.warn(doubt, JordanWarning, stacklevel=3)
    if check_scaling and scaling_matters(A, problem, found, tol):
        warnings.warn(SCALING_MATTERS, JordanWarning, stacklevel=3)
    return sort_solution(problem, found), tol


def as_controls(method: Method) -> PaperControls | None:
    """The controls of the paper's method, or None for the default method."""
    if isinstance(method, PaperControls):
        return method
    if not isinstance(method, str) or method not in ("auto", "paper"):
        raise ValueError(f"method must be 'auto', 'paper' or a PaperControls, not {method!r}")
    return PaperControls() if method == "paper" else None


def scaling_matters(A: Matrix, problem: Problem, found: Decomposition, tol: float) -> bool:
    """Whether balancing shrinks the norm a hundredfold and changes the structure."""
    size, entries = norm(problem.A), abs(problem.A)
    if BADLY_SCALED**2 * np.vdot(entries, entries.T) >= size**2:
        return False  # no diagonal similarity changes that sum, and it bounds the squared norm
    balanced = Problem.scaled(problem.kernels, A, problem.kernels.balance(A))
    if BADLY_SCALED * np.ldexp(norm(balanced.A), balanced.exponent - problem.exponent) > size:
        return False
    other = certified_decomposition(balanced, tol).structure
    blocks = [sorted(weyr for _, weyr in s) for s in (other, found.structure)]
    return blocks[0] != blocks[1]

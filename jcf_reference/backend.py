"""The public functions. Each backend binds them to its own kernels."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from jcf_reference.drivers.problem import Problem
from jcf_reference.drivers.solution import Solution, sort_solution
from jcf_reference.inputs import MatrixLike, Seed, as_matrix, as_structure, as_tolerance
from jcf_reference.kernels import Kernels
from jcf_reference.results.build import build_jordan_form, build_staircase_form, build_structure
from jcf_reference.results.forms import JordanForm, JordanStructure, StaircaseForm
from jcf_reference.structure.characteristics import Eigenvalue, conjugate_partition


@dataclass(frozen=True)
class Backend:
    """The public functions, on one set of kernels."""

    kernels: Kernels

    def jordan_form(
        self,
        A: MatrixLike,
        tol: float | None = None,
        *,
        real: bool = False,
        balance: bool = False,
        structure: Any = None,
        method: Any = "auto",
        rng: Seed = 0,
    ) -> JordanForm:
        """Compute the Jordan form."""
        return build_jordan_form(*self._solve(A, tol, balance, structure, method, rng), real)

    def staircase_form(
        self,
        A: MatrixLike,
        tol: float | None = None,
        *,
        structure: Any = None,
        method: Any = "auto",
        rng: Seed = 0,
    ) -> StaircaseForm:
        """Compute the staircase form."""
        return build_staircase_form(*self._solve(A, tol, False, structure, method, rng))

    def jordan_structure(
        self,
        A: MatrixLike,
        tol: float | None = None,
        *,
        balance: bool = False,
        method: Any = "auto",
        rng: Seed = 0,
    ) -> JordanStructure:
        """Compute the structure."""
        return build_structure(*self._solve(A, tol, balance, None, method, rng))

    def _solve(self, A, tol, balance, structure, method, rng) -> tuple[Solution, float]:
        from jcf_reference.certified.method import certified_decomposition

        A, default = as_matrix(A)
        tol = as_tolerance(tol, default)
        problem = Problem.scaled(self.kernels, A)
        return sort_solution(problem, certified_decomposition(self.kernels, problem.A, tol)), tol

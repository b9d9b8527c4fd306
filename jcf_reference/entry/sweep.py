"""The searches of a sweep: one Schur form for every tolerance, and one attempt at each."""

from dataclasses import dataclass, field
from functools import cached_property

from jcf_reference.arrays import Matrix
from jcf_reference.balanced.method import solve_balanced
from jcf_reference.balanced.scaling import Scaling
from jcf_reference.certified.budget import work_bound
from jcf_reference.certified.method import Attempt, attempt
from jcf_reference.decomposition.problem import Problem
from jcf_reference.decomposition.schur import Schur, schur_form
from jcf_reference.decomposition.solution import sort_solution
from jcf_reference.decomposition.staircase import Decomposition
from jcf_reference.kernels import Kernels
from jcf_reference.results.build import build_structure
from jcf_reference.sweep import Finding


@dataclass
class SharedSearch:
    """A single call that is in doubt tries other tolerances. A sweep does so anyway."""

    kernels: Kernels
    A: Matrix
    balance: bool
    forms: dict[bytes, Schur] = field(default_factory=dict)
    """The Schur form of A, or with `balance` that of each diagonal block."""

    def at(self, tol: float) -> Finding:
        """What the search finds within tol."""
        attempts: list[Attempt] = []

        def solver(problem: Problem, tol: float) -> Decomposition:
            schur, work = self.schur(problem.A), work_bound(len(problem.A))
            attempts.append(attempt(problem, schur, tol, work))
            return attempts[-1].found

        if self.balance:
            answer = solve_balanced(self.scaling, tol, solver).answer
            structure = build_structure(answer, tol)
        else:
            problem = Problem.scaled(self.kernels, self.A)
            structure = build_structure(sort_solution(problem, solver(problem, tol)), tol)
        clear, exhausted = all(a.clear for a in attempts), any(a.exhausted for a in attempts)
        return Finding(structure, clear, exhausted)

    @cached_property
    def scaling(self) -> Scaling:
        """The blocks and scales of A, which do not depend on tol."""
        return Scaling.of(self.kernels, self.A)

    def schur(self, A: Matrix) -> Schur:
        """The Schur form, computed once."""
        if (key := A.tobytes()) not in self.forms:
            self.forms[key] = schur_form(self.kernels, A)
        return self.forms[key]

"""``balance=True`` from end to end."""

from typing import NamedTuple

from jcf_reference.arrays import Indices, Matrix, plain
from jcf_reference.balanced.blocks import Solver, solve_blocks
from jcf_reference.balanced.merge import merged
from jcf_reference.balanced.scaling import block_scales
from jcf_reference.balanced.shared import shared_chains
from jcf_reference.balanced.solution import Answer, sort_blocks
from jcf_reference.balanced.stiff import hides_a_leak, merges_slow_rates
from jcf_reference.drivers.problem import Problem
from jcf_reference.drivers.solution import sort_solution
from jcf_reference.kernels import Kernels

UNSURE = (
    "the couplings that link the chains at {:.6g} cancel to about tol, or leave the range of"
    " doubles: other sizes of its Jordan blocks fit about as well"
)


class Balanced(NamedTuple):
    """An answer, and what the user should know about it."""

    answer: Answer
    doubts: tuple[str, ...]
    stiff: bool
    """Whether slow rates may have merged in a fast block."""


class Scaling(NamedTuple):
    """A matrix with the diagonal block of each row, and the exponents that balance those blocks."""

    kernels: Kernels
    A: Matrix
    labels: Indices
    exponents: Indices

    @classmethod
    def of(cls, kernels: Kernels, A: Matrix) -> "Scaling":
        """Find the blocks, and scale each."""
        labels = kernels.strong_components(A)
        return cls(kernels, A, labels, block_scales(A, labels))

    def problem(self, *, keep_small: bool = False) -> Problem:
        """The balanced matrix."""
        return Problem.balanced(self.kernels, self.A, self.exponents, keep_small=keep_small)


def solve_balanced(scaling: Scaling, tol: float, solver: Solver) -> Balanced:
    """Solve each diagonal block, merge their eigenvalues, and link their chains."""
    if not scaling.labels.any():
        problem = scaling.problem()
        solution = sort_solution(problem, solver(problem, tol))
        return Balanced(solution, solution.decomposition.doubts, merges_slow_rates(solution, tol))
    apart = solve_blocks(scaling.problem(keep_small=True), scaling.labels, tol, solver)
    form = merged(apart, tol)
    answer = sort_blocks(form, shared_chains(form, tol))
    solutions = [block.solution for block in apart.blocks]
    doubts = [doubt for solution in solutions for doubt in solution.decomposition.doubts]
    if unsure := [i for i, chains in answer.chains.items() if not chains.sure]:
        doubts.append(UNSURE.format(plain(answer.problem.unscale(answer.eigenvalues[unsure])[0])))
    stiff = any(merges_slow_rates(solution, tol) for solution in solutions)
    return Balanced(answer, tuple(dict.fromkeys(doubts)), stiff or hides_a_leak(apart, answer, tol))

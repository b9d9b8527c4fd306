"""``balance=True`` from end to end."""

from typing import NamedTuple

from jcf_reference.arrays import plain
from jcf_reference.balanced.blocks import Solver, solve_blocks
from jcf_reference.balanced.merge import merged
from jcf_reference.balanced.scaling import Scaling
from jcf_reference.balanced.shared import shared_chains
from jcf_reference.balanced.solution import BlockSolution, sort_blocks
from jcf_reference.balanced.stiff import hides_a_leak, merges_slow_rates

UNSURE = (
    "the couplings that link the chains at {:.6g} cancel too far for double precision, or to about"
    " tol: its multiplicity holds, but the sizes of its Jordan blocks may be wrong"
)


class Balanced(NamedTuple):
    """An answer, and what the user should know about it."""

    answer: BlockSolution
    doubts: tuple[str, ...]
    stiff: bool
    """Whether slow rates may have merged in a fast block."""


def solve_balanced(scaling: Scaling, tol: float, solver: Solver) -> Balanced:
    """Solve each diagonal block, merge their eigenvalues, and link their chains."""
    apart = solve_blocks(scaling.problem(keep_small=True), scaling.labels, tol, solver)
    form = merged(apart, tol) if scaling.labels.any() else apart
    answer = sort_blocks(form, shared_chains(form, tol))

    z, solutions = answer.problem.unscale(answer.eigenvalues), [b.solution for b in apart.blocks]
    doubts = [doubt for solution in solutions for doubt in solution.decomposition.doubts]
    if unsure := [i for i, chains in answer.chains.items() if not chains.sure]:
        doubts.append(UNSURE.format(plain(z[unsure[0]])))
    stiff = any(merges_slow_rates(solution, tol) for solution in solutions)
    for block in form.blocks:
        if len(z) - 1 in answer.labels[block.places]:
            stiff |= hides_a_leak(scaling.A, form.order[block.places], z[-1], tol)
    return Balanced(answer, tuple(dict.fromkeys(doubts)), stiff)

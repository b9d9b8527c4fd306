"""``balance=True`` from end to end."""

from dataclasses import replace

from jcf_reference.beyond.scaling.blocks import solve_blocks
from jcf_reference.beyond.scaling.merge import merge_eigenvalues
from jcf_reference.beyond.scaling.shared import with_shared_chains
from jcf_reference.beyond.scaling.similarity import Scaling
from jcf_reference.beyond.scaling.stiff import hides_a_leak, merged_slow_rate
from jcf_reference.core.arrays import norm
from jcf_reference.core.diagnostics.record import Diagnostic
from jcf_reference.core.forms.solution import Solution, Solver
from jcf_reference.core.work import WorkLimit


def solve_balanced(scaling: Scaling, tol: float, solver: Solver, work: WorkLimit) -> Solution:
    """Solve each diagonal block, merge their eigenvalues, and link their chains."""
    apart = solve_blocks(scaling, tol, solver)
    merged = merge_eigenvalues(apart, tol) if scaling.components.any() else apart
    solution = with_shared_chains(merged, tol, work)

    z, slow = solution.problem.unscale(solution.eigenvalues), []
    for block in apart.blocks:
        if (value := merged_slow_rate(block, tol)) is not None:
            slow.append(block.problem.in_user_units(value))
    for block, numbers in solution.numbered_blocks:  # is the last eigenvalue really theirs?
        counts_as_zero = abs(block.eigenvalues[-1]) <= tol * norm(block.problem.A)
        suspect = len(z) - 1 in numbers and (counts_as_zero or sum(solution.segre[-1]) > 1)
        if suspect and hides_a_leak(scaling.A, solution.order[block.rows], z[-1], tol):
            slow.append(z[-1].item())
    stiff = [Diagnostic("merged_slow_rates", value) for value in slow[:1]]
    return replace(solution, diagnostics=(*solution.diagnostics, *stiff))

"""The distance to a matrix of the same structure with one eigenvalue exactly at zero."""

import math

from jcf_reference.arrays import is_real
from jcf_reference.certified.fit import gather
from jcf_reference.certified.polish import polish_freely
from jcf_reference.drivers.decomposition import real_basis
from jcf_reference.drivers.solution import Solution
from jcf_reference.structure.characteristics import Eigenvalue, multiplicity, runs


def distance_with_zero(solution: Solution, i: int) -> float:
    """The relative distance from A at which eigenvalue i of the solution is zero."""
    kernels, A = solution.problem.kernels, solution.problem.A
    if is_real(A) and solution.eigenvalues[i].imag:
        return math.inf  # it would meet its conjugate, and that is another structure
    U, T, columns = solution.staircase
    structure, start = solution.decomposition.structure, columns[i].start
    m = multiplicity(structure)
    if start < m:
        pairs = zip(runs(structure), structure, strict=True)
        structure = tuple(e._replace(value=0.0) if p == start else e for (p, _), e in pairs)
        pieces = [(U, structure)]
    else:
        x = U @ kernels.eigenvectors(T)[:, [start]]
        pieces = [(U, structure), (real_basis(x) if is_real(A) else x, (Eigenvalue(0.0, (1,)),))]
    Y, structure = gather(pieces, is_real(A))
    pinned = tuple(j for j, (value, _) in enumerate(structure) if value == 0)
    best, budget = polish_freely(kernels, A, kernels.qr(Y, False)[0], structure, pinned)
    return best.distance / budget.size

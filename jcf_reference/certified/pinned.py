"""A matrix of the same structure as a solution, with some eigenvalues at given values.

For real A the values must be real for real eigenvalues, and conjugate for a pair.
"""

from dataclasses import replace

import numpy as np

from jcf_reference.arrays import is_real, plain
from jcf_reference.certified.polish import polish_freely
from jcf_reference.decomposition.solution import Solution
from jcf_reference.decomposition.staircase import Decomposition, assemble
from jcf_reference.structure.characteristics import (
    Eigenvalue,
    conjugate_partition,
    multiplicity,
    runs,
)


def moved(solution: Solution, values: dict[int, complex]) -> Decomposition:
    """Just write the values on the diagonal of T. That suits well-conditioned eigenvalues."""
    d, (U, T, columns) = solution.decomposition, solution.staircase
    diagonal, T = T.diagonal().copy(), T.copy()
    for i, value in values.items():
        diagonal[columns[i]] = plain(value)
    np.fill_diagonal(T, diagonal)
    pairs = zip(runs(d.structure), d.structure, strict=True)
    structure = tuple(e._replace(value=plain(diagonal[p])) for (p, _), e in pairs)
    return replace(d, U=U, T=T, structure=structure, triplets=(), error=None)


def pinned(solution: Solution, values: dict[int, complex]) -> Decomposition:
    """The nearest such matrix, by Gauss–Newton with those eigenvalues held."""
    kernels, A, d = solution.problem.kernels, solution.problem.A, solution.decomposition
    (U, T, columns), z, m = solution.staircase, solution.eigenvalues, multiplicity(d.structure)
    listed = [i for i, run in enumerate(columns) if run.start < m or i in values]
    listed.sort(key=lambda i: (is_real(A) and bool(z[i].imag), columns[i].start))  # real first
    V = U.copy()
    V[:, m:] = U @ kernels.eigenvectors(T)[:, m:]
    Y = np.hstack([V[:, columns[i]] for i in listed])
    structure = tuple(
        Eigenvalue(plain(values.get(i, z[i])), conjugate_partition(solution.segre[i]))
        for i in listed
    )
    if is_real(A) and not z[listed].imag.any():
        Y = Y.real
    held = tuple(j for j, i in enumerate(listed) if i in values)
    best, _ = polish_freely(kernels, A, kernels.qr(Y, False)[0], structure, held)
    return assemble(kernels, A, d.schur, best.U, best.structure)

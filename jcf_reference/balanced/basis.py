"""The matrix X of A X = X J, from a block form. No step mixes the scales of its blocks."""

import numpy as np

from jcf_reference.arrays import Indices, Matrix, is_real
from jcf_reference.balanced.decouple import decouple
from jcf_reference.balanced.solution import BlockSolution
from jcf_reference.drivers.basis import chain_order, scaled_basis
from jcf_reference.structure.characteristics import conjugate_partition


def block_basis(solution: BlockSolution) -> Matrix:
    """The Jordan chains of the user's matrix, in the order of the eigenvalues."""
    form, labels, columns, exponents = solution.form, solution.labels, [], []
    with np.errstate(all="ignore"):
        Y, D = decouple(form.problem.kernels, form.T, labels, np.arange(len(labels)))
        V = form.U @ Y
        for i, z in enumerate(solution.eigenvalues):
            own = np.flatnonzero(labels == i)
            subspace, T = V[:, own], D[np.ix_(own, own)]
            if is_real(form.problem.A) and not z.imag:  # as its columns of U are real
                subspace, T = subspace.real, T.real
            G, e = own_chains(solution, i, T)
            columns.append(subspace @ G)
            exponents.append(e)
    X = np.hstack(columns)
    if not (np.isfinite(X).all() and X.any(axis=0).all()):
        raise OverflowError("the Jordan chains exceed the range of doubles: use jordan_structure")
    return scaled_basis(
        solution.problem, solution.eigenvalues, solution.segre, X, np.hstack(exponents)
    )


def own_chains(solution: BlockSolution, i: int, T: Matrix) -> tuple[Matrix, Indices]:
    """The chains of eigenvalue i in its own subspace, on which A acts as T, with exponents."""
    if i in solution.chains:
        return solution.chains[i].G, solution.chains[i].exponents
    if len(T) == 1:
        return np.ones((1, 1)), np.zeros(1, dtype=np.intp)
    weyr = conjugate_partition(solution.segre[i])  # one block has it, so T is a staircase
    G, exponents = solution.problem.kernels.jordan_chains(T, weyr)
    order, members = chain_order(weyr)
    return G[:, order], exponents[members]

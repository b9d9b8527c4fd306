"""The matrix X of A X = X J, from a block form. No step mixes the scales of its blocks."""

from contextlib import suppress

import numpy as np

from jcf_reference.arrays import DOUBLE_TOL, ROUNDING, Indices, Matrix, Vector, is_real
from jcf_reference.balanced.decouple import decouple
from jcf_reference.balanced.scaling import BADLY_SCALED
from jcf_reference.balanced.solution import BlockSolution
from jcf_reference.decomposition.basis import chain_order, scaled_basis
from jcf_reference.decomposition.long_chains import staircase_chains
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
    X = np.hstack([np.zeros((len(labels), 0)), *columns])
    if not (np.isfinite(X).all() and X.any(axis=0).all()):
        raise OverflowError("the Jordan chains exceed the range of doubles: use jordan_structure")
    if form.problem.balance.any() and np.ptp(form.problem.balance) >= np.log2(BADLY_SCALED):
        with np.errstate(all="ignore"):
            refine_eigenvectors(solution, X)
    e = np.hstack([np.zeros(0, np.intp), *exponents])
    return scaled_basis(solution.problem, solution.eigenvalues, solution.segre, X, e)


def own_chains(solution: BlockSolution, i: int, T: Matrix) -> tuple[Matrix, Indices]:
    """The chains of eigenvalue i in its own subspace, on which A acts as T, with exponents."""
    if i in solution.chains:
        return solution.chains[i].G, solution.chains[i].exponents
    if len(T) == 1:
        return np.ones((1, 1)), np.zeros(1, dtype=np.intp)
    weyr = conjugate_partition(solution.segre[i])  # one block has it, so T is a staircase
    G, exponents = staircase_chains(solution.problem.kernels, T, weyr)
    order, members = chain_order(weyr)
    return G[:, order], exponents[members]


def refine_eigenvectors(solution: BlockSolution, X: Matrix) -> None:
    """Give the eigenvectors of simple eigenvalues their small entries, in place.

    A Schur form leaves an absolute error in each entry, which undoing the scaling magnifies. But
    each entry of a residual is accurate at its own scale, so Newton's method removes that error.
    """
    order, balance = solution.form.order, solution.problem.balance
    A = solution.problem.A[np.ix_(order, order)]  # so that elimination keeps the zero blocks
    steps = 1 + int(np.ptp(balance) / -np.log2(ROUNDING))  # each gains the digits of a double
    allowed = BADLY_SCALED * max(solution.backward_error(), DOUBLE_TOL)
    sizes = np.array([sum(segre) for segre in solution.segre])
    simple, values = (sizes.cumsum() - 1)[sizes == 1], solution.eigenvalues[sizes == 1]
    errors = entrywise_residuals(A, values, X[np.ix_(order, simple)])
    for j, z, error in zip(simple, values, errors, strict=True):
        x = X[order, j]
        with suppress(np.linalg.LinAlgError):
            for _ in range(steps if error > allowed else 0):
                x = newton_step(A, z, x)
                if (new := entrywise_residuals(A, z, x)) <= error:
                    X[order, j], error = x, new
                if error <= allowed:
                    break


def entrywise_residuals(A: Matrix, z: Vector, X: Matrix) -> Vector:
    """For each column, the largest entry of A x − z x relative to the terms that make it up."""
    terms = abs(A) @ abs(X) + abs(X * z) + np.finfo(float).tiny
    return (abs(A @ X - X * z) / terms).max(axis=0)


def newton_step(A: Matrix, z: complex, x: Vector) -> Vector:
    """The x + d with (A − zI) (x + d) = μ x, where d leaves the largest entry of x alone."""
    k, M = abs(x).argmax(), (A - z * np.eye(len(A))).astype(x.dtype)
    residual = M @ x
    M[:, k] = x  # the unknown −μ takes the place of d_k
    d = np.linalg.solve(M, -residual)
    d[k] = 0
    return x + d

"""§7.1, step 4(b): the matrix X of A X = X J, from a staircase decomposition.

`chains_in_diagonal_order` is the paper's step. The rest sorts and scales its columns.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from jcf_reference.arrays import (
    Indices,
    Matrix,
    Partition,
    Vector,
    is_real,
    stairs,
    times_power_of_two,
)
from jcf_reference.decomposition.long_chains import staircase_chains
from jcf_reference.decomposition.problem import Problem
from jcf_reference.decomposition.schur import unpacked
from jcf_reference.decomposition.solution import Solution
from jcf_reference.structure.characteristics import multiplicity, runs

LARGEST_EXPONENT = 960  # a column of length 2^−960 still has all its digits above underflow


def jordan_basis(solution: Solution) -> Matrix:
    """The Jordan chains of the user's matrix, in the order of the eigenvalues."""
    with np.errstate(all="ignore"):  # a link that is zero shows in the spread
        X, exponents = chains_in_diagonal_order(solution)
    sizes = np.array([sum(segre) for segre in solution.segre], dtype=np.intp)
    columns = np.arange(len(X)) + (solution.places - sizes.cumsum() + sizes).repeat(sizes)
    X, exponents = X[:, columns], exponents[columns]
    return scaled_basis(solution.problem, solution.eigenvalues, solution.segre, X, exponents)


def scaled_basis(
    problem: Problem, values: Vector, segres: Sequence[Partition], X: Matrix, exponents: Indices
) -> Matrix:
    """The chains of the user's matrix, from those of the problem: column j times 2^e[j]."""
    with np.errstate(all="ignore"):
        if is_real(problem.A) and not is_real(X):
            X = mirror(X, exponents, values, np.array(list(map(sum, segres)), dtype=np.intp))
        if problem.balance.any():
            X, shifts = unbalanced(X, problem.balance)
            exponents = exponents + shifts
    blocks = np.array([size for segre in segres for size in segre], dtype=np.intp)
    X, spread = problem.kernels.scale_chains(X, exponents, blocks, problem.exponent)
    if spread == np.inf:
        raise np.linalg.LinAlgError(
            "the nearest matrix is more degenerate than this structure, so it has no such Jordan"
            " chains: use staircase_form, or leave out structure="
        )
    if spread > 2 * LARGEST_EXPONENT:
        raise OverflowError(
            "the Jordan chains of A, with ones on the superdiagonal of J, exceed the range of"
            " doubles: use staircase_form, or scale A"
        )
    return X


def chains_in_diagonal_order(solution: Solution) -> tuple[Matrix, Indices]:
    """All the chains of the scaled matrix. Column j is to be multiplied by 2^e[j]."""
    kernels, d = solution.problem.kernels, solution.decomposition
    n, g = d.U.shape
    m = multiplicity(d.structure)
    columns, exponents = [np.zeros((n, 0))], np.zeros(n, dtype=np.intp)
    all_U, all_T = np.asfortranarray(d.U), np.asfortranarray(d.T)  # each eigenvalue copies a part
    for i, (p, q) in enumerate(runs(d.structure)):
        U, T = d.triplets[i] if d.triplets else (all_U[:, :q], all_T[:q, :q])
        if not (d.triplets or T[:p, p:].any()):  # it does not depend on the columns before it
            U, T = U[:, p:], T[p:, p:]
        if is_real(d.A) and not d.structure[i].value.imag:
            U, T = U.real, T.real  # real eigenvalues come first
        Y, stair_exponents = staircase_chains(kernels, T, d.structure[i].weyr)
        order, members = chain_order(d.structure[i].weyr)
        exponents[p:q] = stair_exponents[members]
        columns.append(U @ Y[:, order])
    if g > m:
        columns.append(d.U @ kernels.eigenvectors(d.T)[:, m:])
    if n > g:
        columns.append(
            unpacked(d.schur.Z @ kernels.eigenvectors(d.schur.T)[:, g:], d.schur.T[g:, g:])
        )
    return np.concatenate(columns, axis=1), exponents


@lru_cache(maxsize=64)
def chain_order(weyr: Partition) -> tuple[Indices, Indices]:
    """The columns of a staircase, one chain after another, and the stair of each."""
    places = [(i - p, stair, i) for stair, (p, q) in enumerate(stairs(weyr)) for i in range(p, q)]
    _, members, order = np.array(sorted(places)).T
    return order, members


def mirror(X: Matrix, exponents: Indices, values: Vector, sizes: Indices) -> Matrix:
    """For real A, make the chains of real eigenvalues real, and those of a pair conjugate."""
    starts = sizes.cumsum() - sizes
    simple = starts[(values.imag == 0) & (sizes == 1)]
    x = X[:, simple]  # real vectors, each times a phase
    X[:, simple] = (x * np.exp(-0.5j * np.angle((x * x).sum(axis=0)))).real
    if is_real(values):
        return X.real
    upper, lower = np.flatnonzero(values.imag > 0), np.flatnonzero(values.imag < 0)
    upper, lower = upper[values[upper].argsort()], lower[values[lower].conj().argsort()]
    offset = np.zeros(len(values), dtype=np.intp)
    offset[lower] = starts[upper] - starts[lower]
    offset = offset.repeat(sizes)
    target = offset.nonzero()[0]
    X[:, target] = X[:, target + offset[target]].conj()
    exponents[target] = exponents[target + offset[target]]
    return X


def unbalanced(X: Matrix, balance: Indices) -> tuple[Matrix, Indices]:
    """Y and e, where column j of diag(2^balance) X is Y[:, j] · 2^e[j].

    Each column has its own exponent: under a common one, whole columns could underflow.
    """
    sizes = np.frexp(abs(X))[1] + balance[:, None]
    shifts = sizes.max(axis=0, where=X != 0, initial=sizes.min())
    return times_power_of_two(X, balance[:, None] - shifts), shifts

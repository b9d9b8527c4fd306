"""The matrix X of A X = X J, from a solution: the chains of §5.3, sorted and scaled."""

from functools import lru_cache

import numpy as np

from jcf_reference.core.arrays import Indices, Matrix, Partition, Vector, is_real, stairs
from jcf_reference.core.characteristics import conjugate_partition, multiplicity
from jcf_reference.core.forms.long_chains import staircase_chains
from jcf_reference.core.forms.schur import Schur, unpacked
from jcf_reference.core.forms.solution import Chains, Solution
from jcf_reference.core.forms.staircase import Decomposition
from jcf_reference.core.kernels import Kernels
from jcf_reference.core.scaled import equilibrate

LARGEST_EXPONENT = 960  # a column of length 2^−960 still has all its digits above underflow


@np.errstate(all="ignore")  # a link that is zero shows in `scaled_basis`
def jordan_basis(solution: Solution) -> tuple[Matrix, Indices]:
    """X and exponents e, such that the columns X[:, j] · 2^e[j] are the scaled matrix's chains."""
    sizes = np.array(list(map(sum, solution.segre)), dtype=np.intp)
    X, exponents = side_by_side(solution, sizes)
    if is_real(solution.problem.A) and not is_real(X):
        X = mirror(X, exponents, solution.eigenvalues, sizes)
    return X, exponents


def side_by_side(solution: Solution, sizes: Indices) -> tuple[Matrix, Indices]:
    """The chains of each eigenvalue. X is made last, when their workspace is free again."""
    kernels, (d, places) = solution.problem.kernels, triangular_part(solution)
    U, T = np.asfortranarray(d.U), np.asfortranarray(d.T)  # each eigenvalue copies a part
    ends, in_stairs = sizes.cumsum(), (sizes > 1) | (places < multiplicity(d.structure))
    exponents, pieces = np.zeros(len(U), dtype=np.intp), list[tuple[slice | Indices, Matrix]]()
    for i in np.flatnonzero(in_stairs).tolist():
        q, weyr = places[i] + sizes[i], conjugate_partition(solution.segre[i])
        V, Y, e = solution.known_chains.get(i) or last_chains(kernels, U[:, :q], T[:q, :q], weyr)
        own, Y = slice(ends[i] - sizes[i], ends[i]), kernels.product(V, Y)
        pieces.append((own, Y.real if is_real(d.A) and not solution.eigenvalues[i].imag else Y))
        exponents[own] = e
    simple = eigenvectors(kernels, d, places[~in_stairs], graded=solution.exact_zeros)
    X = np.empty((len(U), len(U)), np.result_type(U, T, simple), order="F")
    for columns, Y in (*pieces, (ends[~in_stairs] - 1, simple)):
        X[:, columns] = Y
    return X, exponents


def triangular_part(solution: Solution) -> tuple[Decomposition, Indices]:
    """A decomposition of the whole matrix, and the first place of each eigenvalue in it."""
    if not solution.exact_zeros:  # that of its one block, which needs no second Schur form
        return solution.blocks[0].decomposition, solution.blocks[0].places
    U, T, places = solution.U, solution.T, np.unique(solution.labels, return_index=True)[1]
    return Decomposition(solution.problem.A, Schur(U, T), U, T, ()), places


def eigenvectors(kernels: Kernels, d: Decomposition, places: Indices, *, graded: bool) -> Matrix:
    """The eigenvector of each of these places on the diagonal, which lie after the staircases."""
    (n, g), m, (Z, T) = d.U.shape, multiplicity(d.structure), d.schur
    columns = [d.U[:, :0]]
    if g > m:
        columns.append(d.U @ kernels.eigenvectors(d.T, m, graded))
    if n > g:
        columns.append(unpacked(Z @ kernels.eigenvectors(T, g, graded), T[g:, g:]))
    return np.concatenate(columns, axis=1)[:, places - m]


def last_chains(kernels: Kernels, U: Matrix, T: Matrix, weyr: Partition) -> Chains:
    """The chains of the eigenvalue whose staircase ends T, where A U = U T."""
    p = len(T) - sum(weyr)
    if not T[:p, p:].any():  # it does not depend on the columns before it
        U, T = U[:, p:], T[p:, p:]
    if not (is_real(T) or T.imag.any() or U.imag.any()):
        U, T = U.real, T.real
    G, exponents = staircase_chains(kernels, T, weyr)
    order, members = chain_order(weyr)
    return Chains(U, G[:, order], exponents[members])


@lru_cache(maxsize=64)
def chain_order(weyr: Partition) -> tuple[Indices, Indices]:
    """The columns of a staircase, one chain after another, and the stair of each."""
    places = [(i - p, stair, i) for stair, (p, q) in enumerate(stairs(weyr)) for i in range(p, q)]
    _, members, order = np.array(sorted(places)).T
    return order, members


def scaled_basis(solution: Solution, X: Matrix, exponents: Indices) -> Matrix:
    """The chains of the user's matrix, from those of `jordan_basis`, which they may overwrite."""
    problem = solution.problem
    if problem.balance.any():
        with np.errstate(all="ignore"):
            X, shifts = equilibrate(X, problem.balance[:, None])
        exponents = exponents + shifts
    sizes = np.array([size for segre in solution.segre for size in segre], dtype=np.intp)
    representable = np.isfinite(X).all()
    X, spread = problem.kernels.scale_chains(X, exponents, sizes, problem.exponent)
    if spread == np.inf and representable and not solution.exact_zeros:
        raise np.linalg.LinAlgError(
            "the nearest matrix is more degenerate than this structure, so it has no such Jordan"
            " chains: use staircase_form, or if you named these blocks, name others"
        )
    if spread > 2 * LARGEST_EXPONENT:
        raise OverflowError(
            "the Jordan chains of A, with ones on the superdiagonal of J, exceed the range of"
            " doubles: use staircase_form or jordan_structure, or scale A"
        )
    return X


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

"""Seeded random matrices and pencils with multiple eigenvalues."""

from collections.abc import Iterable, Sequence

import numpy as np

from jcf_reference.api.arguments.numbers import MAX_ORDER, Seed, as_count, as_number, as_structure
from jcf_reference.core.arrays import Matrix, Partition, Vector, stairs
from jcf_reference.core.characteristics import jordan_matrix
from jcf_reference.core.forms.real import real_jordan_matrix

LINKS_PER_NODE = 13  # on average, as among the pages of a small web community
TAIL = 1.2  # of the log-normal degrees: the busiest of 1500 nodes has hundreds of links
SILENT = 0.2  # the share of nodes that are given no links out, and again no links in
ISOLATED = 0.15  # the share of nodes that are given no links at all


def with_structure(
    structure: Iterable[tuple[complex, Sequence[int]]],
    *,
    simple: int = 0,
    condition: float | None = None,
    rng: Seed = 0,
) -> Matrix:
    """A random matrix X J X⁻¹ with the given Jordan blocks, up to rounding.

    Parameters
    ----------
    structure : list of (eigenvalue, segre)
        Each eigenvalue with the sizes of its blocks, largest first.
    simple : int
        The number of further eigenvalues. They come from a diagonal block of J whose
        entries are uniform in [−1, 1], so they are simple.
    condition : float, optional
        The condition number of X. By default the entries of X are uniform in [−1, 1].
    rng : int or numpy.random.Generator
        Whatever `numpy.random.default_rng` takes.

    Returns
    -------
    ndarray
        Real if each eigenvalue's conjugate is listed with the same blocks. J is then the
        real Jordan form.

    Examples
    --------
    >>> A = with_structure([(2, (3, 1)), (1j, (2,)), (-1j, (2,))], simple=2)
    >>> A.shape, A.dtype.name
    ((10, 10), 'float64')
    >>> int(np.linalg.matrix_rank(A - 2 * np.eye(10), tol=1e-10))
    8
    """
    simple, generator = as_count(simple, "simple"), np.random.default_rng(rng)
    planted = planted_matrix(as_structure(structure, MAX_ORDER - simple))
    J = block_diagonal([planted, generator.uniform(-1, 1, (simple, simple))])
    return similar(J, condition, generator)


def pencil_with_structure(
    finite: Iterable[tuple[complex, Sequence[int]]] = (),
    *,
    infinite: Iterable[int] = (),
    right: Iterable[int] = (),
    left: Iterable[int] = (),
    simple: int = 0,
    condition: float = 10,
    rng: Seed = 0,
) -> tuple[Matrix, Matrix]:
    """A random pencil P (A − λE) Q with the given Kronecker blocks, up to rounding.

    Parameters
    ----------
    finite, simple, rng
        As for `with_structure`.
    infinite : list of int
        The sizes of the blocks at infinity.
    right, left : list of int
        The minimal indices.
    condition : float
        The condition number of P, and of Q.

    Returns
    -------
    A, E : ndarray

    Examples
    --------
    >>> A, E = pencil_with_structure([(2, (2,))], infinite=[1], right=[3])
    >>> A.shape, int(np.linalg.matrix_rank(E))
    ((6, 7), 5)
    """
    simple, generator = as_count(simple, "simple"), np.random.default_rng(rng)
    finite = list(finite)
    J = planted_matrix(as_structure(finite, MAX_ORDER - simple)) if finite else np.eye(0)
    J = block_diagonal([J, generator.uniform(-1, 1, (simple, simple))])
    blocks = [(J, np.eye(len(J)))]
    blocks += [(np.eye(k), np.eye(k, k=1)) for k in (as_count(k, "infinite") for k in infinite)]
    blocks += [singular_block(as_count(k, "right")) for k in right]
    blocks += [(A.T, E.T) for A, E in (singular_block(as_count(k, "left")) for k in left)]
    A, E = (block_diagonal(list(each)) for each in zip(*blocks, strict=True))
    P, Q = (U * sigma @ V.T for U, sigma, V in (factors(n, condition, generator) for n in A.shape))
    return P @ A @ Q, P @ E @ Q


def singular_block(k: int) -> tuple[Matrix, Matrix]:
    """The pencil that maps (1, λ, …, λᵏ) to 0."""
    return np.eye(k, k + 1, 1), np.eye(k, k + 1)


def directed_graph(n: int = 1490, rng: Seed = 0) -> Matrix:
    """The adjacency matrix of a random directed graph that resembles a network of web links.

    Degrees have a heavy tail, and many nodes have no links in or none out. So 0 is a
    defective eigenvalue, whose multiplicity is about n/2 for large n.

    Parameters
    ----------
    n : int
        The number of nodes.
    rng : int or numpy.random.Generator
        Whatever `numpy.random.default_rng` takes.

    Returns
    -------
    ndarray
        A dense array of zeros and ones, with a zero diagonal.

    Examples
    --------
    >>> A = directed_graph(200)
    >>> bool(np.linalg.matrix_rank(A @ A) < np.linalg.matrix_rank(A) < 150)
    True
    """
    n, generator = as_count(n, "n"), np.random.default_rng(rng)
    activity = generator.lognormal(0, TAIL, n) * (generator.random(n) > ISOLATED)
    out, into = activity * generator.lognormal(0, TAIL / 2, (2, n))
    out[generator.random(n) < SILENT] = 0
    into[generator.random(n) < SILENT] = 0
    expected = np.outer(out, into) * (LINKS_PER_NODE * n / (out.sum() * into.sum() or 1))
    A = (generator.poisson(expected) > 0).astype(float)
    np.fill_diagonal(A, 0)
    return A


def planted_matrix(structure: Sequence[tuple[complex, Partition]]) -> Matrix:
    """The Jordan matrix of these blocks: the real one if each eigenvalue has its conjugate."""
    paired = all((z.conjugate(), segre) in structure for z, segre in structure)
    eigenvalues, segres = np.array([z for z, _ in structure]), [segre for _, segre in structure]
    return (real_jordan_matrix if paired else jordan_matrix)(eigenvalues, segres)


def block_diagonal(blocks: list[Matrix]) -> Matrix:
    """The matrix with these blocks on its diagonal."""
    rows, columns = zip(*(block.shape for block in blocks), strict=True)
    D = np.zeros((sum(rows), sum(columns)), np.result_type(*blocks))
    for block, (p, q), (r, s) in zip(blocks, stairs(rows), stairs(columns), strict=True):
        D[p:q, r:s] = block
    return D


def similar(J: Matrix, condition: float | None, generator: np.random.Generator) -> Matrix:
    """X J X⁻¹ for a random real X."""
    if condition is None:
        X = generator.uniform(-1, 1, J.shape)
        return np.ascontiguousarray(np.linalg.solve(X.T, J.T @ X.T).T)
    U, sigma, V = factors(len(J), condition, generator)
    return (U * sigma) @ (V.T @ J @ V) @ (U / sigma).T  # X = U Σ Vᵀ


def factors(n: int, condition: float, rng: np.random.Generator) -> tuple[Matrix, Vector, Matrix]:
    """Those of the SVD of a random real matrix with this condition number."""
    ratio = as_number(condition, "condition")
    if not isinstance(ratio, float) or ratio < 1:
        raise ValueError(f"condition must be at least 1, but is {condition}")
    U, V = np.linalg.qr(rng.standard_normal((2, n, n))).Q
    return U, ratio ** np.linspace(0, 1, n), V

"""Swap equal eigenvalues together, and find the stairs of their triangular block."""

import numpy as np

from jcf_reference.beyond.nearest.limits import WorkLimit
from jcf_reference.core.arrays import (
    Indices,
    Matrix,
    Partition,
    Vector,
    adjoint,
    is_real,
    plain,
    stairs,
)
from jcf_reference.core.characteristics import Eigenvalue, Structure, staircase_part
from jcf_reference.core.errors import ConvergenceError
from jcf_reference.core.forms.schur import Schur
from jcf_reference.core.kernels import Kernels


def gather_stairs(
    kernels: Kernels, schur: Schur, values: Vector, small: float, zero: float, work: WorkLimit
) -> tuple[Schur, Structure]:
    """The Schur form with these values on its diagonal, and a staircase on top for each repeated.

    The real ones come first. Singular values up to `small` count as zero, and so do entries that
    together stay below `zero`.
    """
    distinct, first, which, counts = np.unique(values, True, True, True)
    repeated = np.flatnonzero(counts > 1)
    repeated = repeated[np.lexsort((first[repeated], distinct[repeated].imag != 0))]
    ranks = np.full(len(distinct), len(repeated))
    ranks[repeated] = np.arange(len(repeated))

    Z, T = kernels.triangularize(*schur) if distinct[repeated].imag.any() else schur
    Z, T, places = Z.astype(T.dtype), T.copy(), np.flatnonzero(counts[which] > 1)
    T[places, places] = values[places].real if is_real(T) else values[places]
    Z, T = sorted_schur(kernels, Schur(Z, T), ranks[which])
    structure = []
    for (p, q), value in zip(stairs(counts[repeated].tolist()), distinct[repeated], strict=True):
        V, weyr = stairs_by_paths(N := np.triu(T[p:q, p:q], 1), small, zero, work)
        structure.append(Eigenvalue(plain(value), weyr))
        turn(Z, T, p, V, staircase_part(adjoint(V) @ N @ V, (structure[-1],)))
    return Schur(Z, T), tuple(structure)


def stairs_by_paths(
    N: Matrix, small: float, zero: float, work: WorkLimit
) -> tuple[Matrix, Partition]:
    """For a strictly triangular N, whose zeros must not be filled with rounding errors.

    The longest paths in the graph of N give stairs, but the block above one may have null
    vectors. Those move down by one stair. That turns only the columns within a stair.
    """
    levels = np.zeros(len(N), dtype=np.intp)
    for j, links in enumerate(abs(N.T) > zero / len(N)):
        levels[j] = levels[links].max(initial=-1) + 1
    order = levels.argsort(kind="stable")
    Q, N = np.eye(len(N), dtype=N.dtype)[:, order], N[np.ix_(order, order)]
    ends, before = [0, *np.bincount(levels).cumsum().tolist()], None
    while ends != before:
        if not work.spend(len(N) ** 3):
            raise ConvergenceError("the stairs were not found within the bound on the work")
        before = ends.copy()
        for k in range(len(ends) - 2, 0, -1):
            p, q, r = ends[k - 1 : k + 2]
            _, sigma, Vh = np.linalg.svd(N[p:q, q:r])
            ends[k] = r - int((sigma > small).sum())
            if q < ends[k] < r:
                V = adjoint(Vh[::-1])
                N[:, q:r], Q[:, q:r] = N[:, q:r] @ V, Q[:, q:r] @ V
                N[q:r] = adjoint(V) @ N[q:r]
    return Q, tuple(width for width in np.diff(ends).tolist() if width)


def sorted_schur(kernels: Kernels, schur: Schur, ranks: Indices) -> Schur:
    """The Schur form with its eigenvalues in the order of their ranks, sorted by halves.

    A swap keeps an eigenvalue that stands alone on the diagonal, however ill conditioned it is.
    """
    if (np.diff(ranks) >= 0).all():
        return schur
    distinct = np.unique(ranks)
    first = ranks < distinct[len(distinct) // 2]
    (Z, T), m = kernels.reorder(*schur, first), int(first.sum())
    for p, q, half in (0, m, ranks[first]), (m, len(T), ranks[~first]):
        if (np.diff(half) < 0).any():
            turn(Z, T, p, *sorted_schur(kernels, Schur(np.eye(q - p), T[p:q, p:q]), half))
    return Schur(Z, T)


def turn(Z: Matrix, T: Matrix, p: int, V: Matrix, block: Matrix) -> None:
    """In A = Z T Zᴴ, turn the columns from p on by V, which gives them this diagonal block."""
    q = p + len(V)
    Z[:, p:q], T[:p, p:q], T[p:q, q:] = Z[:, p:q] @ V, T[:p, p:q] @ V, adjoint(V) @ T[p:q, q:]
    T[p:q, p:q] = block

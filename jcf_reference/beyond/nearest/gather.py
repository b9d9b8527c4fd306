"""Swap equal eigenvalues together, and find the stairs of their triangular block."""

import numpy as np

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
from jcf_reference.core.forms.schur import Schur, turn
from jcf_reference.core.kernels import Kernels
from jcf_reference.core.work import WorkLimit


def gather_stairs(
    kernels: Kernels, schur: Schur, values: Vector, small: float, zero: float, work: WorkLimit
) -> tuple[Schur, Structure]:
    """The Schur form with these values on its diagonal, and a staircase on top for each repeated.

    The real ones come first. Singular values up to `small` count as zero, and so do entries that
    together stay below `zero`. The given form may be overwritten.
    """
    distinct, first, which, counts = np.unique(values, True, True, True)
    repeated = np.flatnonzero(counts > 1)
    repeated = repeated[np.lexsort((first[repeated], distinct[repeated].imag != 0))]
    ranks = np.full(len(distinct), len(repeated))
    ranks[repeated] = np.arange(len(repeated))

    Z, T = kernels.triangularize(*schur) if distinct[repeated].imag.any() else schur
    Z, places = Z.astype(T.dtype, copy=False), np.flatnonzero(counts[which] > 1)
    T[places, places] = values[places].real if is_real(T) else values[places]
    Z, T = sorted_schur(kernels, Schur(Z, T), ranks[which])
    structure = []
    for (p, q), value in zip(stairs(counts[repeated].tolist()), distinct[repeated], strict=True):
        V, N, weyr = stairs_by_paths(kernels, np.triu(T[p:q, p:q], 1), small, zero, work)
        structure.append(Eigenvalue(plain(value), weyr))
        turn(kernels, Z, T, p, V, N := staircase_part(N, (structure[-1],)))
    return Schur(Z, T), tuple(structure)


def stairs_by_paths(
    kernels: Kernels, N: Matrix, small: float, zero: float, work: WorkLimit
) -> tuple[Matrix, Matrix, Partition]:
    """Q, Qᴴ N Q and its stairs, for a strictly triangular N whose zeros must stay exact.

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
                N[:, q:r], Q[:, q:r] = kernels.product(N[:, q:r], V), kernels.product(Q[:, q:r], V)
                N[q:r] = kernels.product(adjoint(V), N[q:r])
    return Q, N, tuple(width for width in np.diff(ends).tolist() if width)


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
            turn(kernels, Z, T, p, *sorted_schur(kernels, Schur(np.eye(q - p), T[p:q, p:q]), half))
    return Schur(Z, T)

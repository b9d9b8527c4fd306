"""The staircase of a nilpotent matrix N: by deflation, and in two cases where that would lose it.

Deflating one stair after another multiplies the error at each, so after some twenty stairs
the ranks are wrong. Each function returns a basis whose leading columns span the kernels of
N, N², …, and the widths of the stairs. Singular values up to `small` count as zero, and so do
entries up to `zero`.
"""

from itertools import accumulate

import numpy as np

from jcf_reference.beyond.nearest.limits import WorkLimit
from jcf_reference.beyond.nearest.window import Window
from jcf_reference.core.arrays import Matrix, Partition, adjoint, is_real, norm, plain
from jcf_reference.core.characteristics import Eigenvalue, Structure
from jcf_reference.core.forms.long_chains import chain_norm
from jcf_reference.core.forms.schur import Schur
from jcf_reference.core.kernels import Kernels


def stairs_by_deflation(
    window: Window, value: complex, small: float, work: WorkLimit
) -> tuple[Matrix, Structure]:
    """The stairs at one value, if it is multiple. Half of a pair has none in a real window."""
    g = len(window.W)
    if work.exhausted or (value.imag and is_real(window.W)):
        return window.W[:, :0], ()
    most = 1 + int(min(work.left / (4 * g**3), g))
    Y, weyr = window.kernels.deflate_stairs(window.W - value * np.eye(g), small, most)
    work.spend(sum(4 * (g - p) ** 3 for p in accumulate(weyr, initial=0)))
    return (Y, (Eigenvalue(value, weyr),)) if sum(weyr) > 1 else (Y[:, :0], ())


def stairs_of_repetitions(
    window: Window, values: list[complex], small: float, zero: float, work: WorkLimit
) -> tuple[Matrix, Structure]:
    """Gather the copies of each value on the diagonal, and find the stairs of their block."""
    Z, T, p, structure = np.eye(len(window.W)), window.W, 0, []
    for value in map(plain, values):
        alone = Schur(Z, T).partners() == np.arange(len(T))  # and not half of a 2×2 block
        selected = (np.arange(len(T)) < p) | (alone & (abs(T.diagonal() - value) <= zero))
        if (q := int(selected.sum())) > p + 1:
            Z, T = window.kernels.reorder(Z, T, selected)
            V, weyr = stairs_by_paths(np.triu(T[p:q, p:q], 1), small, zero, work)
            Z[:, p:q], p = Z[:, p:q] @ V, q
            structure.append(Eigenvalue(value, weyr))
    return Z[:, :p], tuple(structure)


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
    while ends != before and work.spend(len(N) ** 3):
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


def stairs_by_chains(kernels: Kernels, N: Matrix, small: float) -> tuple[Matrix, Partition]:
    """For long chains: start from the eigenvectors, and solve N y = x for each next vector.

    Errors stay bounded if we solve in the norm of `chain_norm`. A chain ends where its vector
    leaves the range of N, that is, where the left null vectors Z see it.
    """
    R = chain_norm(kernels, N, np.eye(len(N)))
    U, sigma, Vh = np.linalg.svd(R @ N)
    rank = int((sigma > small * norm(R) / np.sqrt(len(N))).sum())
    inverse = adjoint(Vh[:rank]) / sigma[:rank] @ adjoint(U[:, :rank]) @ R
    Zh = adjoint(np.linalg.qr(adjoint(R) @ U[:, rank:]).Q)
    Y, ended, stairs = adjoint(Vh[rank:]), N[:, :0], [N[:, :0]]
    while Y.size and sum(stair.shape[1] for stair in stairs) < len(N):
        stairs.append(Y := np.linalg.qr(Y - ended @ np.linalg.lstsq(Zh @ ended, Zh @ Y)[0]).Q)
        _, seen, Vh = np.linalg.svd(Zh @ Y)
        last, Y = np.split(Y @ adjoint(Vh), [(seen > small / norm(N)).sum()], axis=1)
        ended, Y = np.hstack([ended, last]), inverse @ Y
    weyr = tuple(stair.shape[1] for stair in stairs[1:])
    return (np.hstack(stairs), weyr) if sum(weyr) == len(N) else (N[:, :0], ())

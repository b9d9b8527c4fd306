"""The staircase of a nilpotent matrix N: by deflation, and in two cases where that would lose it.

Deflating one stair after another multiplies the error at each, so after some twenty stairs
the ranks are wrong. Each function returns a basis whose leading columns span the kernels of
N, N², …, and the widths of the stairs. Singular values up to `small` count as zero, and so do
entries up to `zero`.
"""

from copy import deepcopy
from itertools import cycle

import numpy as np

from jcf_reference.beyond.nearest.gather import gather_stairs
from jcf_reference.beyond.nearest.null_vectors import null_vectors, null_work, reflections
from jcf_reference.beyond.nearest.window import Window
from jcf_reference.core.arrays import Matrix, Partition, adjoint, is_real, norm
from jcf_reference.core.characteristics import Eigenvalue, Structure, multiplicity
from jcf_reference.core.errors import ConvergenceError
from jcf_reference.core.forms.schur import Schur, turn
from jcf_reference.core.kernels import Kernels
from jcf_reference.core.work import SCHUR, WorkLimit


def stairs_by_deflation(
    window: Window, value: complex, small: float, work: WorkLimit
) -> tuple[Matrix, Structure]:
    """The stairs at one value, if it is multiple. Half of a pair has none in a real window."""
    g = len(window.W)
    if work.exhausted or (value.imag and is_real(window.W)):
        return window.W[:, :0], ()
    Y, weyr = window.kernels.deflate_stairs(window.W - value * np.eye(g), small, g)
    work.spend_svds((len(weyr) + 2) / 2, window.W)  # the block shrinks
    return (Y, (Eigenvalue(value, weyr),)) if sum(weyr) > 1 else (Y[:, :0], ())


def stairs_of_repetitions(
    kernels: Kernels,
    schur: Schur,
    values: list[complex],
    small: float,
    zero: float,
    work: WorkLimit,
) -> tuple[Matrix, Structure]:
    """Gather the copies of each value on the diagonal of a Schur form, and find their stairs."""
    z = kernels.triangularize(schur.Z[:0], schur.T)[1].diagonal().astype(complex)
    alone = schur.partners() == np.arange(len(z))  # half of a 2×2 block is not real
    for value in values:
        z[(abs(z - value) <= zero) & (alone | bool(value.imag))] = value
    try:
        (Z, _), structure = gather_stairs(kernels, deepcopy(schur), z, small, zero, work)
    except ConvergenceError:
        return schur.Z[:, :0], ()
    return Z[:, : multiplicity(structure)], structure


def deflate_both_ends(
    kernels: Kernels, W: Matrix, values: list[complex], small: float, work: WorkLimit
) -> Schur:
    """A Schur form near W that has these values at its ends, as often as deflation finds them.

    Null vectors go to the top and left ones to the bottom, in turn. So an error has only half
    as many stairs in which to grow, and meets weak links at the ends of a chain no more.
    """
    dtype = np.result_type(W, *values)
    Z, T, p, q, room = np.eye(len(W), dtype=dtype), W.astype(dtype), 0, len(W), small**2
    for value in values:
        for top in cycle([True, False]):
            if p == q or not work.spend(null_work(T[p:q, p:q])):
                break
            N = T[p:q, p:q] - value * np.eye(q - p)
            Y = null_vectors(kernels, N if top else adjoint(N), max(room, 0) ** 0.5)
            if not Y.size:
                break
            lost, p, q = peel(kernels, Z, T, p, q, value, Y, top=top)
            room -= lost**2
    work.spend_svds(SCHUR, T[p:q])
    turn(kernels, Z, T, p, *kernels.schur(T[p:q, p:q]))
    return Schur(Z, T)


def deflate_as_told(kernels: Kernels, A: Matrix, structure: Structure) -> Schur:
    """The same for stairs of given widths, at whatever distance.

    Only equal widths are taken from both ends, for then the bottom ones are stairs as they come.
    """
    dtype = np.result_type(A, *(value for value, _ in structure))
    Z, T, p, q = np.eye(len(A), dtype=dtype), A.astype(dtype), 0, len(A)
    for value, weyr in structure:
        for width, top in zip(weyr, cycle([True, weyr[0] > weyr[-1]]), strict=False):
            N = T[p:q, p:q] - value * np.eye(q - p)
            Y = adjoint(np.linalg.svd(N if top else adjoint(N)).Vh[-width:])
            _, p, q = peel(kernels, Z, T, p, q, value, Y, top=top)
    turn(kernels, Z, T, p, *kernels.schur(T[p:q, p:q]))
    return Schur(Z, T)


def peel(
    kernels: Kernels, Z: Matrix, T: Matrix, p: int, q: int, value: complex, Y: Matrix, *, top: bool
) -> tuple[float, int, int]:
    """Make Y right or left eigenvectors of T[p:q, p:q]. Return the change, and what remains."""
    places, w = np.arange(p, q)[:: 1 if top else -1], Y.shape[1]
    mirror = reflections(places, Y if top else Y[::-1])
    mirror.on_rows(kernels, T)
    mirror.on_columns(kernels, T)
    mirror.on_columns(kernels, Z)
    edge = T[p:q, p : p + w] if top else T[q - w : q, p:q]
    wanted = value * np.eye(len(edge), edge.shape[1], 0 if top else q - p - w)
    lost, edge[:] = norm(edge - wanted), wanted
    return (lost, p + w, q) if top else (lost, p, q - w)


def stairs_by_chains(kernels: Kernels, N: Matrix, small: float) -> tuple[Matrix, Partition]:
    """For long chains: start from the eigenvectors, and solve N y = x for each next vector.

    Errors stay bounded if we solve in the norm of `chain_norm`. A chain ends where its vector
    leaves the range of N, that is, where the left null vectors Z see it.
    """
    R = kernels.chain_norm(N)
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

"""A structure laid over a window, and its distance from A."""

from typing import NamedTuple

import numpy as np

from jcf_reference.arrays import Matrix, Vector, is_real, plain
from jcf_reference.certified.step import Pattern, Stair, pattern_of, stairs_of, values_of
from jcf_reference.certified.window import Window
from jcf_reference.structure.characteristics import Eigenvalue, Structure, runs


class Frame(NamedTuple):
    """A unitary basis Q of a window, M = Qᴴ W Q, and the weight B made triangular in it."""

    Q: Matrix
    M: Matrix
    B: Matrix


class Fit(NamedTuple):
    """The first columns of the frame carry a staircase, after a change of A by `distance`."""

    frame: Frame
    values: Vector
    pattern: Pattern
    distance: float

    @property
    def structure(self) -> Structure:
        """The eigenvalues with their stairs."""
        return tuple(map(Eigenvalue, map(plain, self.values.tolist()), self.pattern.weyrs))

    @property
    def codimension(self) -> int:
        """The codimension of its bundle."""
        return self.pattern.codimension

    @property
    def columns(self) -> int:
        """The number of columns that the staircase takes."""
        return len(self.pattern.owners)


def measured(window: Window, frame: Frame, values: Vector, stairs: tuple[Stair, ...]) -> Fit:
    """The fit of these stairs in a given frame."""
    pattern = pattern_of(stairs, len(frame.Q))
    distance = window.kernels.split_staircase(frame.M, frame.B, values, pattern.layout)[2]
    return Fit(frame, values, pattern, distance)


def framed(window: Window, Y: Matrix, values: Vector, stairs: tuple[Stair, ...]) -> Fit:
    """The fit of stairs whose columns are those of Y, orthonormalized in their order."""
    frame = Frame(*window.kernels.change_basis(window.W, window.B, Y))
    return measured(window, frame, values, stairs)


def empty_fit(window: Window) -> Fit:
    """No multiple eigenvalue, at no distance."""
    return framed(window, window.W[:, :0], np.zeros(0), ())


def in_order(window: Window, fit: Fit) -> Fit:
    """The same matrix with one eigenvalue after another, and without the simple ones.

    In a real window, the real eigenvalues come first.
    """
    weyrs, real = fit.pattern.weyrs, is_real(window.W)
    kept = [i for i, weyr in enumerate(weyrs) if weyr != (1,)]
    kept.sort(key=lambda i: real and fit.values[i].imag != 0)
    structure = tuple(fit.structure[i] for i in kept)
    if stairs_of(structure) == fit.pattern.stairs and kept == sorted(kept):
        return fit
    ranks = [kept.index(i) if i in kept else len(kept) for i in range(len(weyrs))]
    Y = sorted_columns(window, fit, ranks)[:, : sum(sum(weyrs[i]) for i in kept)]
    return framed(window, Y, values_of(structure), stairs_of(structure))


def sorted_columns(window: Window, fit: Fit, ranks: list[int]) -> Matrix:
    """The columns of the fit, after swapping stairs until the ranks of their owners ascend."""
    (Q, M, B), m, kernels = fit.frame, fit.columns, window.kernels
    F = kernels.split_staircase(M, B, fit.values, fit.pattern.layout)[1]
    T = (M[:, :m] - kernels.solve_triangular(B, F))[:m]  # of the nearest matrix
    owners, widths = np.array(fit.pattern.stairs, np.intp).reshape(-1, 2).T
    return kernels.sort_stairs(T, Q[:, :m], np.take(ranks, owners), widths, fit.values[owners])


def gather(pieces: list[tuple[Matrix, Structure]], real: bool) -> tuple[Matrix, Structure]:
    """The leading columns and the structures of several fits in order, side by side.

    For a real matrix, the real eigenvalues go first, and one that lacks its conjugate gets it.
    """
    first: list[tuple[Matrix, Eigenvalue]] = []
    last: list[tuple[Matrix, Eigenvalue]] = []
    for Y, structure in pieces:
        values = {value for value, _ in structure}
        for (p, q), (value, weyr) in zip(runs(structure), structure, strict=True):
            (last if real and value.imag else first).append((Y[:, p:q], Eigenvalue(value, weyr)))
            if real and value.conjugate() not in values:
                last.append((Y[:, p:q].conj(), Eigenvalue(value.conjugate(), weyr)))
    columns, eigenvalues = zip(*first, *last, strict=True)
    return np.concatenate(columns, axis=1), eigenvalues

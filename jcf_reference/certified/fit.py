"""A structure laid over a window, and its distance from A."""

from typing import NamedTuple

import numpy as np

from jcf_reference.arrays import Matrix, adjoint, is_real
from jcf_reference.certified.step import Pattern, pattern_of, values_of
from jcf_reference.certified.window import Window
from jcf_reference.structure.characteristics import Eigenvalue, Structure, runs, staircase_part


class Frame(NamedTuple):
    """A unitary basis Q of a window, M = Qᴴ W Q, and the weight B made triangular in it."""

    Q: Matrix
    M: Matrix
    B: Matrix


class Fit(NamedTuple):
    """The first columns of the frame carry the structure, after a change of A by `distance`."""

    frame: Frame
    structure: Structure
    pattern: Pattern
    distance: float

    @property
    def codimension(self) -> int:
        """The codimension of its bundle."""
        return self.pattern.codimension

    @property
    def columns(self) -> int:
        """The number of columns that the structure takes."""
        return len(self.pattern.layout)


class Part(NamedTuple):
    """A fit, and the narrower window that it was found in."""

    window: Window
    fit: Fit


def measured(window: Window, frame: Frame, structure: Structure) -> Fit:
    """The fit of a structure in a given frame."""
    pattern = pattern_of(structure, len(frame.Q))
    split = window.kernels.split_staircase(frame.M, frame.B, values_of(structure), pattern.layout)
    return Fit(frame, structure, pattern, split[2])


def framed(window: Window, Y: Matrix, structure: Structure) -> Fit:
    """The fit of a structure whose columns are those of Y, orthonormalized in their order."""
    return measured(window, Frame(*window.kernels.change_basis(window.W, window.B, Y)), structure)


def empty_fit(window: Window) -> Fit:
    """No multiple eigenvalue, at no distance."""
    frame = Frame(*window.kernels.change_basis(window.W, window.B, window.W[:, :0]))
    return Fit(frame, (), pattern_of((), len(window.W)), 0.0)


def gather(pieces: list[tuple[Matrix, Structure]], real: bool) -> tuple[Matrix, Structure]:
    """The leading columns and the structures of several fits, side by side.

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


def joined(window: Window, pieces: list[tuple[Matrix, Structure]]) -> Fit | None:
    """One fit from several, or None if they need more columns than there are."""
    Y, structure = gather(pieces, is_real(window.W))
    return framed(window, Y, structure) if Y.shape[1] <= len(Y) else None


def undeflated(
    window: Window, first: Fit, Y: Matrix, structure: Structure
) -> tuple[Matrix, Structure]:
    """Columns found after the first fit was deflated, made invariant on their own.

    They must be, as `gather` may put them in front of it.
    """
    if not first.structure:
        return Y, structure
    m, WY = first.columns, window.W @ Y
    Q, T = first.frame.Q[:, :m], staircase_part(first.frame.M[:m, :m], first.structure)
    S = staircase_part(adjoint(Y) @ WY, structure)
    change = Q @ window.kernels.sylvester(T, S, adjoint(Q) @ WY)
    return Y - (change.real if is_real(WY) else change), structure


def pieces_of(parts: list[Part]) -> list[tuple[Matrix, Structure]]:
    """The columns of each part in the enclosing window. Larger first makes the QR cheaper."""
    ordered = sorted(parts, key=lambda part: -part.fit.codimension)
    return [(w.basis @ fit.frame.Q[:, : fit.columns], fit.structure) for w, fit in ordered]

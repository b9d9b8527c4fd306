"""A structure laid over a window, and its distance from A."""

from typing import NamedTuple

import numpy as np

from jcf_reference.arrays import Matrix, is_real
from jcf_reference.certified.step import Pattern, pattern_of, values_of
from jcf_reference.certified.window import Window
from jcf_reference.structure.characteristics import (
    Eigenvalue,
    Structure,
    codimension,
    multiplicity,
    runs,
)


class Frame(NamedTuple):
    """A unitary basis Q of a window, M = Qᴴ W Q, and the weight B made triangular in it."""

    Q: Matrix
    M: Matrix
    B: Matrix


class Fit(NamedTuple):
    """The first columns of the frame carry the structure, after a change of A by `distance`."""

    frame: Frame
    structure: Structure
    distance: float

    @property
    def codimension(self) -> int:
        """Of the bundle."""
        return codimension(weyr for _, weyr in self.structure)

    @property
    def columns(self) -> int:
        """The number of columns that the structure takes."""
        return multiplicity(self.structure)

    @property
    def pattern(self) -> Pattern:
        """Of the Gauss–Newton step."""
        return pattern_of(tuple(weyr for _, weyr in self.structure), len(self.frame.Q))


def plain_fit(window: Window) -> Fit:
    """No multiple eigenvalue, at no distance."""
    return Fit(Frame(*window.kernels.change_basis(window.W, window.B, window.W[:, :0])), (), 0.0)


def measured(window: Window, frame: Frame, structure: Structure) -> Fit:
    """The fit of a structure in a given frame."""
    fit = Fit(frame, structure, 0.0)
    split = window.kernels.split_staircase(frame.M, frame.B, values_of(structure), fit.pattern.layout)
    return Fit(frame, structure, split[2])


def joined(window: Window, parts: list[tuple[Matrix, Structure]]) -> Fit:
    """One fit from several, each given by its columns in the coordinates of the window.

    In a real window a part that lacks the conjugates of its eigenvalues gets them, and the
    real eigenvalues go first. Larger codimensions go first too, which makes the QR cheaper.
    """
    real = is_real(window.W)
    first: list[tuple[Matrix, Eigenvalue]] = []
    last: list[tuple[Matrix, Eigenvalue]] = []
    for Y, structure in sorted(parts, key=lambda part: -codimension(w for _, w in part[1])):
        values = {value for value, _ in structure}
        for (p, q), (value, weyr) in zip(runs(structure), structure, strict=True):
            (last if real and value.imag else first).append((Y[:, p:q], Eigenvalue(value, weyr)))
            if real and value.conjugate() not in values:
                last.append((Y[:, p:q].conj(), Eigenvalue(value.conjugate(), weyr)))
    Y = np.hstack([window.W[:, :0], *(columns for columns, _ in first + last)])
    frame = Frame(*window.kernels.change_basis(window.W, window.B, Y))
    return measured(window, frame, tuple(eigenvalue for _, eigenvalue in first + last))

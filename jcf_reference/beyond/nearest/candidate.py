"""A staircase in a window, and its distance from A."""

from typing import NamedTuple

import numpy as np

from jcf_reference.beyond.nearest.step import Pattern, Stair, pattern_of, stairs_of, values_of
from jcf_reference.beyond.nearest.window import Window
from jcf_reference.core.arrays import Matrix, Vector, is_real, plain
from jcf_reference.core.characteristics import Eigenvalue, Structure, runs


class Basis(NamedTuple):
    """A unitary basis Q of a window, M = Qᴴ W Q, and the weight B made triangular in it."""

    Q: Matrix
    M: Matrix
    B: Matrix


class Candidate(NamedTuple):
    """The first columns of the basis carry a staircase, after a change of A by `distance`."""

    basis: Basis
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

    @property
    def Y(self) -> Matrix:
        """Those columns."""
        return self.basis.Q[:, : self.columns]


def best_first(candidates: list[Candidate]) -> list[Candidate]:
    """The order of Definition 1: highest codimension, then least distance."""
    return sorted(candidates, key=lambda candidate: (-candidate.codimension, candidate.distance))


def candidate_in(
    window: Window, basis: Basis, values: Vector, stairs: tuple[Stair, ...]
) -> Candidate:
    """These stairs in a given basis, with their distance."""
    pattern = pattern_of(stairs, len(basis.Q))
    distance = window.kernels.split_staircase(basis.M, basis.B, values, pattern.layout)[2]
    return Candidate(basis, values, pattern, distance)


def candidate_of(window: Window, Y: Matrix, structure: Structure) -> Candidate:
    """The staircase whose columns are those of Y, orthonormalized in their order."""
    basis = Basis(*window.kernels.change_basis(window.W, window.B, Y))
    return candidate_in(window, basis, values_of(structure), stairs_of(structure))


def no_candidate(window: Window) -> Candidate:
    """No multiple eigenvalue, at no distance."""
    return candidate_of(window, window.W[:, :0], ())


def in_order(window: Window, candidate: Candidate) -> Candidate:
    """The same matrix with one eigenvalue after another, and without the simple ones.

    In a real window, the real eigenvalues come first.
    """
    weyrs, real = candidate.pattern.weyrs, is_real(window.W)
    kept = [i for i, weyr in enumerate(weyrs) if weyr != (1,)]
    kept.sort(key=lambda i: real and candidate.values[i].imag != 0)
    structure = tuple(candidate.structure[i] for i in kept)
    if stairs_of(structure) == candidate.pattern.stairs and kept == sorted(kept):
        return candidate
    ranks = [kept.index(i) if i in kept else len(kept) for i in range(len(weyrs))]
    Y = sorted_columns(window, candidate, ranks)[:, : sum(sum(weyrs[i]) for i in kept)]
    return candidate_of(window, Y, structure)


def sorted_columns(window: Window, candidate: Candidate, ranks: list[int]) -> Matrix:
    """Its columns, after swapping stairs until the ranks of their owners ascend."""
    ((Q, M, B), values, pattern, _), m, kernels = candidate, candidate.columns, window.kernels
    F = kernels.split_staircase(M, B, values, pattern.layout)[1]
    T = (M[:, :m] - kernels.solve_triangular(B, F))[:m]  # of the nearest matrix
    owners, widths = np.array(pattern.stairs, np.intp).reshape(-1, 2).T
    return kernels.sort_stairs(T, Q[:, :m], np.take(ranks, owners), widths, values[owners])


def gather(pieces: list[tuple[Matrix, Structure]], real: bool) -> tuple[Matrix, Structure]:
    """The leading columns and the structures of several candidates in order, side by side.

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

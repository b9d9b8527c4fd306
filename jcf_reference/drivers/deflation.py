"""§7.1, steps 1 and 2: the Schur form, with the simple eigenvalues swapped to the bottom.

The paper goes by condition numbers alone. But a 1×1 block of a multiple eigenvalue looks well
conditioned, so we deflate only what is also isolated in the sense of `groups`.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from jcf_reference.arrays import Indices, Mask, Matrix, norm
from jcf_reference.drivers.groups import Spectrum, link_eigenvalues
from jcf_reference.drivers.schur import Schur, schur_form
from jcf_reference.kernels import Kernels

MOST_ILL_CONDITIONED = 10  # simple eigenvalues kept in the block; each makes Stage II dearer


@dataclass(frozen=True)
class Deflation:
    """A Schur form of A whose leading block W holds every multiple eigenvalue: A V = V W."""

    A: Matrix
    schur: Schur
    V: Matrix
    W: Matrix

    @classmethod
    def of(cls, kernels: Kernels, A: Matrix, schur: Schur, kept: Mask) -> "Deflation":
        """Swap the eigenvalues that are kept, and their conjugates, to the top."""
        kept = kept | kept[schur.partners()]
        g = int(kept.sum())
        if g == len(A):
            return cls.whole(A, schur)
        Z, T = kernels.reorder(*schur, kept) if g else schur
        return cls(A, Schur(Z, T), Z[:, :g], T[:g, :g])

    @classmethod
    def whole(cls, A: Matrix, schur: Schur) -> "Deflation":
        """Deflate nothing. Then W may be A itself, free of the Schur form's rounding."""
        return cls(A, schur, np.eye(len(A)), A)


class GroupBlock(NamedTuple):
    """The block W of a group, and the most by which an error of A is magnified in it."""

    W: Matrix
    condition: float


def schur_and_groups(
    kernels: Kernels, A: Matrix, tol: float
) -> tuple[Schur, Spectrum, list[Indices]]:
    """The Schur form, its eigenvalues, and the groups of them that could merge within tol."""
    schur, epsilon = schur_form(kernels, A), tol * norm(A)
    spectrum = link_eigenvalues(kernels, schur, epsilon)
    return schur, spectrum, spectrum.groups(epsilon)


def kept_eigenvalues(spectrum: Spectrum, groups: list[Indices], threshold: float) -> Mask:
    """The groups, and with them the worst of the isolated eigenvalues that are ill conditioned."""
    kept = np.zeros(len(spectrum.eigenvalues), dtype=bool)
    if groups:
        kept[np.concatenate(groups)] = True
        conditions = np.where(kept, 0, spectrum.conditions)
        worst = conditions.argsort()[-MOST_ILL_CONDITIONED:]
        kept[worst[conditions[worst] >= threshold]] = True
    return kept


def group_blocks(kernels: Kernels, schur: Schur, groups: list[Indices]) -> list[GroupBlock]:
    """For each group, the leading block of a Schur form in which it comes first.

    For real A, a group that is its own mirror image gives a real block. Of two groups that
    mirror each other, the one above the axis gives a complex block, and the other none.
    """
    n, partners, blocks = len(schur.T), schur.partners(), []
    for group in groups:
        T, selected, g = schur.T, np.isin(np.arange(n), group), len(group)
        if (selected != selected[partners]).any():
            _, T = kernels.triangularize(T[:0], T)
            if T.diagonal()[selected].sum().imag < 0:
                continue
        _, T = kernels.reorder(np.eye(n), T, selected)
        R = kernels.sylvester(T[:g, :g], T[g:, g:], T[:g, g:])
        blocks.append(GroupBlock(T[:g, :g], math.hypot(1, norm(R))))
    return blocks

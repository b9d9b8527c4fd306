"""Step 3: a window onto each cluster, which still measures distance in A.

Swap the cluster to the top of the Schur form, as W, and solve W R − R T₂₂ = T₁₂. To first order
the least change to A that changes W by F has the norm ‖B F‖_F, where BᴴB = (I + R Rᴴ)⁻¹.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from jcf_reference.core.arrays import (
    Indices,
    Mask,
    Matrix,
    Vector,
    adjoint,
    exact_mean,
    is_real,
    norm,
)
from jcf_reference.core.errors import ConvergenceError
from jcf_reference.core.forms.clusters import WORST_CONDITION, Clustering
from jcf_reference.core.forms.schur import Schur
from jcf_reference.core.forms.staircase import complement, real_basis
from jcf_reference.core.kernels import Kernels
from jcf_reference.core.work import CALL, WorkLimit, price

LARGE = 32  # beyond this order a Gauss–Newton step is too dear to spend on a long shot


@dataclass(frozen=True, eq=False)
class Window:
    """A block W in Schur form, with the weight B of its changes."""

    kernels: Kernels
    W: Matrix
    K: Matrix
    """The triangular factor in KᴴK = I + R Rᴴ."""
    basis: Matrix
    """The orthonormal columns that W acts on, in the coordinates of the enclosing matrix."""
    members: Indices
    """The places of the eigenvalues in the first Schur form."""

    @cached_property
    def B(self) -> Matrix:
        """The weight, K⁻ᴴ."""
        return adjoint(self.kernels.solve_triangular(self.K, np.eye(len(self.K))))

    @cached_property
    def eigenvalues(self) -> Vector:
        """In the order of the diagonal."""
        return self.kernels.triangularize(self.W[:0], self.W)[1].diagonal()

    @cached_property
    def magnification(self) -> float:
        """A change of A changes W by at most this many times its norm."""
        return norm(self.K)

    @cached_property
    def mean(self) -> complex:
        """The mean of the eigenvalues."""
        return exact_mean(self.W.diagonal())

    def narrow(self, cluster: Indices) -> "Window":
        """The window onto some of the members."""
        kernels, g, k = self.kernels, len(self.W), len(cluster)
        if k == g:
            return Window(kernels, self.W, self.K, np.eye(g), cluster)
        selected = np.zeros(g, dtype=bool)
        selected[self.members.searchsorted(cluster)] = True
        schur = Schur(np.eye(g), self.W)
        if (selected != selected[schur.partners()]).any():  # one of a pair without the other
            schur = Schur(*kernels.triangularize(*schur))
        schur, R = swap_to_top(kernels, schur, selected)
        left = self.K @ (schur.Z[:, :k] + schur.Z[:, k:] @ adjoint(R))
        K = kernels.qr_append_rows(np.zeros((k, k)), left)
        return leading_window(kernels, schur, K, cluster)

    def within(self, outer: "Window") -> "Window":
        """A window into `outer`, in the coordinates that enclose that one."""
        return Window(self.kernels, self.W, self.K, outer.basis @ self.basis, self.members)

    def remainder(self, Y: Matrix) -> "Window":
        """The window onto the eigenvalues that remain once the range of Y is deflated."""
        kernels = self.kernels
        Z = complement(kernels, Y, real=is_real(self.W))
        V, T = kernels.schur(adjoint(Z) @ self.W @ Z)
        K = kernels.qr(self.K @ Z @ V, False)[1]
        return leading_window(kernels, Schur(Z @ V, T), K, np.arange(len(T)))


class Separation(NamedTuple):
    """A Schur form of A, the R that separates its leading block, and the window onto that."""

    schur: Schur
    R: Matrix
    window: Window


def open_windows(
    kernels: Kernels, schur: Schur, clustering: Clustering, work: WorkLimit
) -> tuple[Separation, list[Window]]:
    """The window onto all clusters and one onto each, or just one if they cannot be swapped."""
    clusters = clustering.clusters()
    try:
        whole = separate(kernels, schur, np.concatenate(clusters))
        return whole, windows_onto(whole.window, clustering, clusters, work)
    except ConvergenceError:
        whole = separate(kernels, schur, np.arange(len(schur.T)))
        return whole, [whole.window.narrow(whole.window.members)]


def windows_onto(
    outer: Window, clustering: Clustering, clusters: list[Indices], work: WorkLimit
) -> list[Window]:
    """The window onto each cluster, the smallest first. Of two mirror images, one is taken."""
    z = clustering.eigenvalues
    wanted = [c for c in clusters if not is_real(outer.W) or z[c].imag.max() >= 0]
    found = by_halves(replace(outer, basis=np.eye(len(outer.W))), sorted(wanted, key=np.mean), work)
    return sorted(found, key=lambda window: len(window.W))


def by_halves(outer: Window, clusters: list[Indices], work: WorkLimit) -> Iterator[Window]:
    """Narrow to half of the clusters at a time. Each on its own would cross the whole window."""
    partners = outer.members[Schur(outer.W, outer.W).partners()]
    for half in filter(None, (clusters[: len(clusters) // 2], clusters[len(clusters) // 2 :])):
        members = np.concatenate(half)
        if len(half) > 1:  # keep the window real
            members = np.union1d(members, partners[outer.members.searchsorted(members)])
        if work.spend(CALL + price(outer.W) * len(outer.W) ** 2 * (50 + 2 * len(members))):
            inner = outer.narrow(members).within(outer)
            yield from by_halves(inner, half, work) if len(half) > 1 else [inner]


def separate(kernels: Kernels, schur: Schur, members: Indices) -> Separation:
    """The window onto these eigenvalues of A, and their conjugates if A is real."""
    selected = np.zeros(len(schur.T), dtype=bool)
    selected[members] = selected[schur.partners()[members]] = True
    schur, R = swap_to_top(kernels, schur, selected)
    K = kernels.qr_append_rows(np.eye(len(R)), adjoint(R))
    return Separation(schur, R, leading_window(kernels, schur, K, selected.nonzero()[0]))


def separate_range(kernels: Kernels, A: Matrix, U: Matrix) -> Separation:
    """The window onto the range of U, for the matrix nearest to A that leaves it invariant."""
    g = U.shape[1]
    Q, _ = kernels.qr(real_basis(U) if is_real(A) else U, True)
    (V1, T1), (V2, T2) = (kernels.schur(adjoint(Y) @ A @ Y) for Y in (Q[:, :g], Q[:, g:]))
    Z1, Z2 = Q[:, :g] @ V1, Q[:, g:] @ V2
    T = np.block([[T1, adjoint(Z1) @ A @ Z2], [np.zeros((len(T2), g)), T2]])
    return separate(kernels, Schur(np.hstack([Z1, Z2]), T), np.arange(g))


def swap_to_top(kernels: Kernels, schur: Schur, selected: Mask) -> tuple[Schur, Matrix]:
    """The Schur form with the selected eigenvalues on top, and the R that separates them."""
    Z, T = kernels.reorder(*schur, selected)
    g = np.count_nonzero(selected)
    R = kernels.sylvester(T[:g, :g], T[g:, g:], T[:g, g:])
    if not abs(R).max(initial=0) < WORST_CONDITION:
        raise ConvergenceError("two eigenvalues are too close to be separated: raise tol")
    return Schur(Z, T), R


def leading_window(kernels: Kernels, schur: Schur, K: Matrix, members: Indices) -> Window:
    """The window onto the leading block of a Schur form."""
    g = len(K)
    return Window(kernels, schur.T[:g, :g], K, schur.Z[:, :g], members)

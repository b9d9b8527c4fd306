"""Step 3: a window onto a group of eigenvalues, which still measures distance in A.

Swap the group to the top of the Schur form, as W, and solve W R − R T₂₂ = T₁₂. To first order
the least change to A that changes W by F has the norm ‖B F‖_F, where BᴴB = (I + R Rᴴ)⁻¹.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from jcf_reference.arrays import Indices, Mask, Matrix, Vector, adjoint, is_real
from jcf_reference.drivers.schur import Schur
from jcf_reference.kernels import Kernels


@dataclass(frozen=True)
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
        """The computed eigenvalues."""
        return self.kernels.triangularize(self.W[:0], self.W)[1].diagonal()

    def narrowed(self, group: Indices) -> "Window":
        """The window onto some of the members."""
        g, kernels = len(self.W), self.kernels
        if len(group) == g:
            return Window(kernels, self.W, self.K, np.eye(g), self.members)
        selected = np.zeros(g, dtype=bool)
        selected[self.members.searchsorted(group)] = True
        schur = Schur(np.eye(g), self.W)
        if (selected != selected[schur.partners()]).any():  # one of a pair without the other
            schur = Schur(*kernels.triangularize(*schur))
        (Z, T), R = decouple(kernels, schur, selected)
        k = len(group)
        left = self.K @ (Z[:, :k] + Z[:, k:] @ adjoint(R))
        return Window(kernels, T[:k, :k], kernels.qr_append_rows(np.zeros((k, k)), left), Z[:, :k], group)


def decouple(kernels: Kernels, schur: Schur, selected: Mask) -> tuple[Schur, Matrix]:
    """The Schur form with the selected eigenvalues on top, and the R that separates them."""
    Z, T = kernels.reorder(*schur, selected)
    g = np.count_nonzero(selected)
    return Schur(Z, T), kernels.sylvester(T[:g, :g], T[g:, g:], T[:g, g:])


def leading_window(kernels: Kernels, schur: Schur, R: Matrix, members: Indices) -> Window:
    """The window onto the leading block of a Schur form."""
    g = len(R)
    K = kernels.qr_append_rows(np.eye(g), adjoint(R))
    return Window(kernels, schur.T[:g, :g], K, schur.Z[:, :g], members)

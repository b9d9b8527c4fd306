"""The staircase decomposition (14) that every method ends in, and its backward error."""

from typing import NamedTuple

import numpy as np

from jcf_reference.core.arrays import EPS, Matrix, adjoint, is_real, norm, stairs
from jcf_reference.core.characteristics import Structure, codimension, multiplicity, staircase_part
from jcf_reference.core.forms.schur import Schur
from jcf_reference.core.kernels import Kernels


class Decomposition(NamedTuple):
    """Â U = U T for a matrix Â near A, on the eigenvalues that were not deflated.

    T is triangular. It starts with the staircases of `structure`, and its other eigenvalues
    are simple. The deflated eigenvalues of Â, simple too, are the last ones of `schur`.
    """

    A: Matrix
    schur: Schur
    U: Matrix
    T: Matrix
    structure: Structure
    error: float | None = None
    """The backward error, if it has been measured on the way."""

    @classmethod
    def simple(cls, A: Matrix, schur: Schur) -> "Decomposition":
        """A itself, with every eigenvalue taken as simple, and deflated."""
        return cls(A, schur, schur.Z[:, :0], schur.T[:0, :0], ())

    @classmethod
    def leading(
        cls, kernels: Kernels, A: Matrix, schur: Schur, structure: Structure
    ) -> "Decomposition":
        """The staircases that a Schur form starts with, and all else deflated."""
        m = multiplicity(structure)
        U, T = schur.Z[:, :m], schur.T[:m, :m]
        residual = kernels.product(A, U)  # Eq. (40), where A and T are often sparse
        residual -= kernels.product(U, T)
        return cls(A, schur, U, T, structure, norm(residual) / (norm(A) or 1))

    @property
    def codimension(self) -> int:
        """The codimension of the bundle of Â."""
        return codimension(weyr for _, weyr in self.structure)

    def backward_error(self) -> float:
        """‖A − Â‖_F / ‖A‖_F."""
        return backward_error(self.A, self.U, self.T) if self.error is None else self.error

    def extended(self, kernels: Kernels) -> Schur:
        """A Schur form of Â that starts with U and T. It is real if they and A are."""
        g, (Z, S) = len(self.T), self.schur
        if g == len(self.A):
            return Schur(self.U, self.T)
        if np.array_equal(self.U, Z[:, :g]) and np.array_equal(self.T, S[:g, :g]):
            return self.schur
        Z = complement(kernels, self.U, real=is_real(self.A))
        V, S = kernels.schur(adjoint(Z) @ self.A @ Z)
        Z, S = (Z @ V, S) if is_real(self.U) else kernels.triangularize(Z @ V, S)
        above = adjoint(self.U) @ (self.A @ Z)
        T = np.block([[self.T, above], [np.zeros((len(S), g)), S]])  # Eq. (14)
        return Schur(np.hstack([self.U, Z]), T)

    def completed(self, kernels: Kernels) -> "Decomposition":
        """The same with nothing deflated, so that Â = U T Uᴴ with a triangular T."""
        if len(self.T) == len(self.A):
            return self
        U, T = kernels.triangularize(*self.extended(kernels))
        make_simple(T := T.copy(), len(self.T))
        return Decomposition(self.A, Schur(U, T), U, T, self.structure)


def backward_error(A: Matrix, U: Matrix, T: Matrix) -> float:
    """Distance from A to a matrix that has this unitary triplet, relative to ‖A‖."""
    return norm(A @ U - U @ T) / (norm(A) or 1)  # Eq. (40)


def nearest_matrix(A: Matrix, U: Matrix, T: Matrix) -> Matrix:
    """The matrix Â, nearest to A, that has this unitary triplet exactly."""
    return A - (A @ U - U @ T) @ adjoint(U)  # Eq. (41)


def assemble(
    kernels: Kernels, A: Matrix, schur: Schur, U: Matrix, structure: Structure
) -> Decomposition:
    """The decomposition whose staircase columns are the first of the orthonormal U.

    U spans the subspace that belongs to the leading block of `schur`. For real A, the
    structure lists its real eigenvalues first, and then each λ next to its λ̄.
    """
    m = multiplicity(structure)
    if is_real(A):
        U = restore_symmetry(kernels, U, structure)
    AU = A @ U
    T = staircase_part(adjoint(U) @ AU, structure)
    error = norm(AU - U @ T) / (norm(A) or 1)  # Eq. (40), before any pair makes U complex
    if m < len(T):
        rest = T[m:, m:].real if is_real(A) else T[m:, m:]
        V, diagonal = kernels.triangularize(*kernels.schur(rest))
        U = np.hstack([U[:, :m], U[:, m:] @ V])
        T = np.block([[T[:m, :m], T[:m, m:] @ V], [T[m:, :m], diagonal]])
        make_simple(T, m)
    return Decomposition(A, schur, U, T, structure, error=error)


def restore_symmetry(kernels: Kernels, U: Matrix, structure: Structure) -> Matrix:
    """Make real the subspaces that are real in theory, after work in complex arithmetic.

    They belong to each stair of a real eigenvalue, to each pair, and to the other columns.
    To first order this averages U with its conjugate, so a small residual stays small.
    """
    if is_real(U):
        return U
    widths = [width for value, weyr in structure if value.imag == 0 for width in weyr]
    pairs = [2 * sum(weyr) for value, weyr in structure if value.imag != 0][::2]
    blocks = stairs([*widths, *pairs, U.shape[1] - multiplicity(structure)])
    V = kernels.qr(np.hstack([real_basis(U[:, p:q]) for p, q in blocks]), False)[0]
    if pairs:
        V = V.astype(complex)
    for p, q in blocks[len(widths) : -1]:
        V[:, p:q] = V[:, p:q] @ kernels.qr(V[:, p:q].T @ U[:, p:q], False)[0]
    return V


def complement(kernels: Kernels, U: Matrix, *, real: bool) -> Matrix:
    """An orthonormal basis of what is orthogonal to U. If `real`, the range of U must be real."""
    return kernels.qr(real_basis(U) if real else U, True)[0][:, U.shape[1] :]


def real_basis(U: Matrix) -> Matrix:
    """A real orthonormal basis of the real subspace nearest to the range of the orthonormal U."""
    if is_real(U):
        return U
    mixed = U.imag.any(axis=0)  # the other columns are real, and orthogonal to these
    parts, k = np.hstack([U.real[:, mixed], U.imag[:, mixed]]), int(mixed.sum())
    squares, V = np.linalg.eigh(parts.T @ parts)  # LAPACK's SVD can fail on so many equal values
    return np.hstack([U.real[:, ~mixed], parts @ V[:, k:] / np.sqrt(squares[k:])])


def make_simple(T: Matrix, m: int) -> None:
    """Move apart, by a rounding error, any diagonal entries from m on that are exactly equal.

    They are left over only when a search gave up. The structure that we report must be T's.
    """
    taken = set(T.diagonal()[:m].tolist())
    for i in range(m, len(T)):
        while T[i, i] in taken:
            T[i, i] += EPS * max(abs(T[i, i]), EPS)
        taken.add(T[i, i])

"""The principal logarithm of 2^e · U T Uᴴ, and its powers with real exponents.

Both come from square roots of T. These divide by sums of roots, never by differences of
eigenvalues, so close eigenvalues do no harm. The eigenvalue that counts as 0 is set aside first.
"""

from dataclasses import dataclass, replace

import numpy as np

from jcf_reference.beyond.conditioning.decouple import graded_sylvester
from jcf_reference.beyond.conditioning.subspaces import Subspaces
from jcf_reference.beyond.functions import formulas
from jcf_reference.core.arrays import Matrix, Vector, adjoint, is_real, ldexp
from jcf_reference.core.kernels import Kernels
from jcf_reference.core.scaled import Scaled

NEAR_IDENTITY = 1 / 8  # at this norm of M, the terms of log(I + M) left out are below 1e-17
MOST_ROOTS = 1100  # each halves the logarithm, so one that needs more has overflowed


@dataclass(frozen=True)
class Nonsingular:
    """The part right · (T + E) · left of a matrix, without its eigenvalue 0."""

    kernels: Kernels
    right: Matrix
    left: Matrix
    T: Matrix
    E: Matrix
    """So small that its first order will do."""
    logs: Vector
    """The logarithms of the diagonal of T, each on its branch."""

    @classmethod
    def of(
        cls, form: Subspaces, E: Matrix | float, zero: int | None, branches: Vector
    ) -> "Nonsingular":
        """That part of a form. `branches` lists the logarithms of the nonzero eigenvalues."""
        right, left, T = form.without(zero)
        E = left @ form.U @ E @ (adjoint(form.U) @ right) if np.any(E) else np.zeros_like(T)
        T, E = (ldexp(M, form.exponent) for M in (T, E))
        return cls(form.kernels, right, left, T, E, continued_logs(T.diagonal(), branches))

    def root(self) -> "Nonsingular":
        """The same with the square root of T + E in its place."""
        z = np.sqrt(self.T.diagonal() + (0 if is_real(self.logs) else 0j))
        z[abs(np.angle(z) - self.logs.imag / 2) > np.pi / 2] *= -1
        R = triangular_root(self.kernels, self.T, z)
        E = graded_sylvester(self.kernels, R, -R, self.E)
        return replace(self, T=R, E=E, logs=self.logs / 2)

    def log(self) -> Matrix:
        """log(T + E), by inverse scaling and squaring."""
        part, least = self, len(self.T).bit_length()  # enough for a path through all of T
        for roots in range(MOST_ROOTS):
            M = np.triu(part.T, 1) + np.diag(np.expm1(part.logs))  # T − I, without cancellation
            if roots >= least and not NEAR_IDENTITY < abs(M).sum(axis=0).max(initial=0) < np.inf:
                break
            part = part.root()
        M = M + part.E
        L = np.zeros_like(M)
        for k in range(formulas.TAYLOR_TERMS, 0, -1):
            L = M / k - M @ L
        return Scaled(L, roots).array()

    def fraction(self, p: float) -> Scaled:
        """(T + E)^p for |p| < 1."""
        if p == 0.5:
            root = self.root()
            return Scaled.of(root.T + root.E)
        L = self.log()
        return formulas.exponential(own_form(self.kernels, np.triu(L)), p, np.tril(L, -1))


def logarithm(part: Nonsingular) -> Scaled:
    """The logarithm of a nonsingular matrix."""
    return Scaled.of(part.log()).between(part.right, part.left)


def real_power(part: Nonsingular, p: float) -> Scaled:
    """A^p, which is 0 on the subspace of the eigenvalue 0."""
    k = int(p)
    whole = formulas.power(own_form(part.kernels, part.T), k, part.E)
    return (whole @ part.fraction(p - k)).between(part.right, part.left)


def own_form(kernels: Kernels, T: Matrix) -> Subspaces:
    """A triangular matrix as a form with U = I."""
    return Subspaces(kernels, 0, np.eye(len(T)), T, np.zeros(0, np.intp), ())


def triangular_root(kernels: Kernels, T: Matrix, diagonal: Vector) -> Matrix:
    """The triangular R with this diagonal for which R² = T, by the Schur method."""
    R = np.diag(diagonal).astype(np.result_type(T, diagonal))
    if p := len(T) // 2:
        R[:p, :p] = triangular_root(kernels, T[:p, :p], diagonal[:p])
        R[p:, p:] = triangular_root(kernels, T[p:, p:], diagonal[p:])
        R[:p, p:] = graded_sylvester(kernels, R[:p, :p], -R[p:, p:], T[:p, p:])
    return R


def continued_logs(z: Vector, branches: Vector) -> Vector:
    """The logarithm of each z that lies nearest to one of the `branches`.

    So an eigenvalue keeps its branch when a rounding error takes it across the negative axis.
    """
    logs = np.log(z.astype(complex))
    if len(z):
        gaps = branches - logs[:, None]
        turns = 2j * np.pi * np.round(gaps.imag / (2 * np.pi))
        logs += turns[np.arange(len(z)), abs(gaps - turns).argmin(axis=1)]
    return logs if logs.imag.any() else logs.real

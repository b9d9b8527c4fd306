"""Step 8: Gauss–Newton on A itself, for all the multiple eigenvalues together."""

from typing import NamedTuple

import numpy as np

from jcf_reference.arrays import EPS, ROUNDING, Matrix, adjoint, is_real, norm
from jcf_reference.certified import newton
from jcf_reference.certified.newton import is_direct, linear_step, moved
from jcf_reference.certified.step import Pattern, pattern_of, values_of
from jcf_reference.certified.window import Window, leading_window
from jcf_reference.drivers.decomposition import real_basis, restore_symmetry
from jcf_reference.drivers.schur import Schur
from jcf_reference.kernels import Kernels
from jcf_reference.structure.characteristics import Structure, staircase_part

STEPS = 30


class Outer(NamedTuple):
    """A Schur form whose leading block holds all the groups, the R that separates it, its window."""

    schur: Schur
    R: Matrix
    window: Window


class Iterate(NamedTuple):
    """A U ≈ U T, at the distance ‖A U − U T‖_F."""

    U: Matrix
    T: Matrix
    structure: Structure
    residual: Matrix
    distance: float


def iterate_at(kernels: Kernels, A: Matrix, U: Matrix, structure: Structure) -> Iterate:
    if is_real(A):
        U = restore_symmetry(kernels, U, structure)
    T = staircase_part(adjoint(U) @ (A @ U), structure)
    residual = kernels.extended_residual(A, U, T)
    return Iterate(U, T, structure, residual, norm(residual))


def polish(kernels: Kernels, A: Matrix, outer: Outer, U: Matrix, structure: Structure) -> Iterate:
    size = norm(A)
    pattern = pattern_of(tuple(weyr for _, weyr in structure), U.shape[1])
    best = current = iterate_at(kernels, A, U, structure)
    floor = ROUNDING * size / 4
    previous = np.inf
    for count in range(STEPS):
        if best.distance <= floor and not is_direct(pattern):
            break
        Y, structure, predicted, length, outside = polish_step(kernels, outer, current, pattern)
        if not length < 1e8:
            break
        current = iterate_at(kernels, A, kernels.qr(Y, False)[0], structure)
        if newton.TRACE: print(f"polish {count} dist {current.distance/size:.3e} pred {predicted/size:.3e} L {length:.1e} out {outside:.1e}")
        if current.distance <= max(best.distance, floor):
            best = current
        settled = current.distance <= max(1.001 * predicted, floor)
        if settled and (length < 1e-9 or length > previous / 2):
            break
        previous = length
        if outside > 1e-6 and len(U.T) < len(A):
            outer = refreshed(kernels, A, current.U)
    return best


def polish_step(kernels, outer, current, pattern):
    (Z, S), R, window = outer
    g, m = len(R), len(pattern.layout)
    U, T = current.U, current.T
    Q = adjoint(Z[:, :g]) @ U
    E = adjoint(Z) @ current.residual
    Qh = adjoint(Q)
    D = Qh @ (E[:g] + R @ E[g:])
    B = kernels.qr_append_rows(np.zeros((g, g)), window.B @ Q)
    values = values_of(current.structure)
    allowed = np.arange(g)[:, None] >= pattern.layout[:, 0]
    F = (B @ D[:, :m]) * allowed
    L, updated, predicted = linear_step(kernels, T, B, F, values, pattern, is_real(S))
    Y = U.astype(L.dtype)
    Y[:, :m] += U @ L
    length = norm(L)
    outside = 0.0
    if g < len(Z):
        F = F + allowed * (B @ (T @ L - L @ T[:m, :m]) - B[:, :m] * (updated - values)[pattern.layout[:, 4]])
        C = adjoint(R) @ (Q @ (adjoint(B) @ F)) @ Qh[:m] - E[g:] @ Qh
        L2 = kernels.sylvester(S[g:, g:], S[:g, :g], C.real if is_real(S) else C)
        Y += (Z[:, g:] @ L2 - Z[:, :g] @ (R @ L2)) @ Q
        outside = norm(L2)
    return Y, moved(current.structure, updated), predicted, length + outside, outside


def refreshed(kernels: Kernels, A: Matrix, U: Matrix) -> Outer:
    """The Schur form in which the range of U comes first."""
    g = U.shape[1]
    Z = kernels.qr(real_basis(U) if is_real(A) else U, True)[0]
    (V1, T1), (V2, T2) = (kernels.schur(adjoint(Y) @ A @ Y) for Y in (Z[:, :g], Z[:, g:]))
    Z = np.hstack([Z[:, :g] @ V1, Z[:, g:] @ V2])
    above = adjoint(Z[:, :g]) @ A @ Z[:, g:]
    schur = Schur(Z, np.block([[T1, above], [np.zeros(above.T.shape), T2]]))
    R = kernels.sylvester(T1, T2, above)
    return Outer(schur, R, leading_window(kernels, schur, R, np.arange(g)))

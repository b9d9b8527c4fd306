"""Functions of the matrix 2^e · U T Uᴴ.

Powers and the exponential need no basis but the unitary U, and the Drazin inverse separates
only zero from the rest. The others separate every eigenvalue.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from jcf_reference.arrays import Matrix, Vector, adjoint, norm, times_power_of_two
from jcf_reference.functions.scaled import Scaled
from jcf_reference.functions.spectral import Staircase

TAYLOR_TERMS = 18  # at norm 1, the terms of e^M left out add up to 1/19! < 1e-17


def power(form: Staircase, k: int) -> Scaled:
    """A^k. For k < 0, T must be nonsingular."""
    base = Scaled(form.T, form.exponent)
    if k < 0:
        inverse = form.kernels.solve_triangular(form.T, np.eye(len(form.T)))
        base = Scaled.of(inverse, -form.exponent)
    return base.power(abs(k)).between(form.U, adjoint(form.U))


def exponential(form: Staircase, t: complex) -> Scaled:
    """e^(tA), by scaling and squaring the triangular tT."""
    time = Scaled.of(np.array([t]))
    M = Scaled.of(time.M * form.T, time.exponent + form.exponent)
    size = math.frexp(abs(M.M).sum(axis=0).max(initial=0))[1]  # ‖M.M‖₁ < 2^size
    squarings = max(0, M.exponent + size)
    small, identity = M.array(-squarings), np.eye(len(form.T))
    F: Matrix = identity
    for k in range(TAYLOR_TERMS, 0, -1):
        F = identity + small @ F / k
    for left in reversed(range(squarings)):
        F = F @ F
        # Squaring doubles the error of the diagonal, which we know exactly.
        np.fill_diagonal(F, np.exp(times_power_of_two(M.M.diagonal(), M.exponent - left)))
    return Scaled.of(F).between(form.U, adjoint(form.U))


def drazin_inverse(form: Staircase, zero: int | None) -> Scaled:
    """The inverse on the subspace of the nonzero eigenvalues, and 0 on that of `zero`."""
    kernels, selected = form.kernels, np.zeros(len(form.T), dtype=bool)
    if zero is not None:
        selected[form.columns[zero]] = True
    U, T = kernels.reorder(form.U, form.T, selected)
    m = int(selected.sum())
    Y = kernels.sylvester(T[:m, :m], T[m:, m:], -T[:m, m:])  # [Y; I] is invariant
    inverse = Scaled.of(kernels.solve_triangular(T[m:, m:], np.eye(len(T) - m)), -form.exponent)
    return inverse.between(U[:, :m] @ Y + U[:, m:], adjoint(U[:, m:]))


def taylor_terms(form: Staircase, i: int) -> Iterator[Scaled]:
    """S^k / k! for k = 0, 1, …, with S the nilpotent part of eigenvalue i."""
    S = form.nilpotent(i)
    term, k = Scaled(np.eye(len(S)), 0), 0
    while True:
        yield term
        k += 1
        term = term @ Scaled(S / k, form.exponent)


def components(form: Staircase, i: int, index: int) -> list[Scaled]:
    """(A − λI)^k P / k! for k < index, with P the spectral projector of eigenvalue i."""
    return [term.between(*form.factors(i)) for term in islice(taylor_terms(form, i), index)]


def nilpotent_part(form: Staircase) -> Scaled:
    """The sum of (A − λI) P over all the eigenvalues."""
    N = np.zeros(form.T.shape, np.result_type(form.U, form.T))
    for i in range(len(form.columns)):
        if (S := form.nilpotent(i)).any():
            right, left = form.factors(i)
            N += right @ S @ left
    return Scaled.of(N, form.exponent)


def function_blocks(form: Staircase, derivatives: Sequence[Vector]) -> Scaled:
    """f(D), where `derivatives[i]` lists f, f′, … at eigenvalue i, as far as its index."""
    F = np.zeros(form.T.shape, dtype=complex)
    for i, run in enumerate(form.columns):
        for value, term in zip(derivatives[i], taylor_terms(form, i), strict=False):
            F[run, run] += Scaled(value * term.M, term.exponent).array()
    return Scaled.of(F)


def cancellation(form: Staircase, F: Matrix) -> float:
    """The size of U Y F (U Y)⁻¹ over that of its terms: small if large projectors cancel."""
    right, left = form.bases
    terms = np.linalg.norm(right, axis=0)[:, None] * F * np.linalg.norm(left, axis=1)
    return min(1.0, norm(right @ F @ left) / (norm(terms) or 1))

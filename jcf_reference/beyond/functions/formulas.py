"""Functions of the matrix 2^e · U T Uᴴ.

Powers and the exponential need no basis but the unitary U, and the Drazin inverse separates
only zero from the rest. The others separate every eigenvalue.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from jcf_reference.beyond.conditioning.subspaces import Subspaces
from jcf_reference.core.arrays import Matrix, Vector, adjoint, norm
from jcf_reference.core.scaled import FAR_OUT, Scaled

TAYLOR_TERMS = 18  # at norm 1, the terms of e^M left out add up to 1/19! < 1e-17


def power(form: Subspaces, k: int, E: Matrix | float) -> Scaled:
    """A^k, with T + E in the place of T. For k < 0, T must be nonsingular."""
    base = Scaled.of(form.T + E, form.exponent)
    if k < 0:
        identity = np.eye(len(form.T))
        inverse = form.kernels.solve_triangular(form.T, identity)
        if np.any(E):
            Q, R = form.kernels.qr(identity + inverse @ E, False)
            inverse = form.kernels.solve_triangular(R, adjoint(Q) @ inverse)
        base = Scaled.of(inverse, -form.exponent)
    found = base.power(abs(k))
    if not found.M.diagonal().any() and abs(base.array().diagonal()).max(initial=0) >= 1:
        return Scaled(np.eye(len(form.T)), FAR_OUT)  # beside its largest entry, even 1 is lost
    return found.between(form.U, adjoint(form.U))


def uncancelled(A: Matrix, k: int) -> float:
    """The size of A^k over that of |A|^k: only rounding, if A is nilpotent of index k."""
    power, bound = Scaled.of(A).power(k), Scaled.of(abs(A)).power(k)
    return norm(power.array(-bound.exponent)) / norm(bound.M) if power.M.any() else 0.0


def exponential(form: Subspaces, t: complex, E: Matrix | float) -> Scaled:
    """e^(tA), with T + E in the place of T, by scaling and squaring.

    Squaring would double the error of the diagonal each time. So we keep the exponential of
    the diagonal of T, which we know exactly, apart from the rest G.
    """
    n, time = len(form.T), Scaled.of(np.array([t]))
    z, rest = time.M * form.T.diagonal(), time.M * (np.triu(form.T, 1) + E)
    size = math.frexp((abs(z) + abs(rest).sum(axis=0)).max(initial=0))[1]  # the 1-norm < 2^size
    exponent = time.exponent + form.exponent
    squarings = max(exponent + size, n.bit_length())  # also enough for a path through all of T
    G = taylor_rest(*(Scaled(M, exponent - squarings).array() for M in (z, rest)))
    for left in range(squarings, 0, -1):
        d = np.exp(Scaled(z, exponent - left).array())
        G = (d[:, None] + d) * G + G @ G
    z = Scaled(z, exponent).array()
    if abs(z).max(initial=0) <= 1:  # the rounding of U I Uᴴ would drown what little is added to I
        return Scaled.of(np.eye(n) + form.U @ (np.diag(np.expm1(z)) + G) @ adjoint(form.U))
    return Scaled.of(np.diag(np.exp(z)) + G).between(form.U, adjoint(form.U))


def taylor_rest(z: Vector, rest: Matrix) -> Matrix:
    """e^(diag z + rest) − e^(diag z) for a norm below 1, by Horner's rule, with no subtraction."""
    M, d, G = np.diag(z) + rest, np.ones_like(z), np.zeros_like(rest)
    for k in range(TAYLOR_TERMS, 0, -1):
        d, G = 1 + z * d / k, (M @ G + rest * d) / k
    return G


def drazin_inverse(form: Subspaces, zero: int | None) -> Scaled:
    """The inverse on the subspace of the nonzero eigenvalues, and 0 on that of `zero`."""
    right, left, T = form.without(zero)
    inverse = Scaled.of(form.kernels.solve_triangular(T, np.eye(len(T))), -form.exponent)
    return inverse.between(right, left)


def taylor_terms(S: Matrix, exponent: int) -> Iterator[Scaled]:
    """(2^exponent · S)^k / k! for k = 0, 1, …."""
    term, k = Scaled(np.eye(len(S)), 0), 0
    while True:
        yield term
        k += 1
        term = term @ Scaled(S / k, exponent)


def components(right: Matrix, S: Matrix, left: Matrix, exponent: int, index: int) -> list[Scaled]:
    """(A − λI)^k P / k! for k < index, where P = right · left has the nilpotent part S."""
    return [term.between(right, left) for term in islice(taylor_terms(S, exponent), index)]


def nilpotent_part(form: Subspaces) -> Scaled:
    """The sum of (A − λI) P over all the eigenvalues."""
    N = np.zeros(form.T.shape, np.result_type(form.U, form.T))
    for i in range(len(form.columns)):
        if (S := form.nilpotent(i)).any():
            right, left = form.factors(i)
            N += right @ S @ left
    return Scaled.of(N, form.exponent)


def function_blocks(form: Subspaces, derivatives: Sequence[Vector]) -> Scaled:
    """f(D), where `derivatives[i]` lists f, f′, … at eigenvalue i, as far as its index."""
    F = np.zeros(form.T.shape, dtype=complex)
    for i, run in enumerate(form.columns):
        terms = taylor_terms(form.nilpotent(i), form.exponent)
        for value, term in zip(derivatives[i], terms, strict=False):
            F[run, run] += Scaled(value * term.M, term.exponent).array()
    return Scaled.of(F)


def cancellation(form: Subspaces, F: Matrix) -> float:
    """The size of U Y F (U Y)⁻¹ over that of its terms: small if large projectors cancel."""
    right, left = form.bases
    terms = np.linalg.norm(right, axis=0)[:, None] * F * np.linalg.norm(left, axis=1)
    return min(1.0, norm(right @ F @ left) / (norm(terms) or 1))

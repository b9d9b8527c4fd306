"""The pencil in block triangular form, and the Weierstrass basis of a regular one."""

import math
from dataclasses import replace

import numpy as np

from jcf_reference.beyond.pencils.refine import Judge
from jcf_reference.beyond.pencils.route import Reduction
from jcf_reference.beyond.pencils.staircase import Stair, Staircase
from jcf_reference.core.arrays import Indices, Matrix, finite, is_real, ldexp, plain
from jcf_reference.core.characteristics import (
    Eigenvalue,
    Structure,
    conjugate_partition,
    runs,
    staircase_part,
)
from jcf_reference.core.forms.basis import jordan_basis, mirror, scaled_basis
from jcf_reference.core.forms.block import DiagonalBlock
from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.forms.schur import Schur
from jcf_reference.core.forms.solution import Solution
from jcf_reference.core.forms.staircase import Decomposition


def completed(found: Reduction) -> Staircase:
    """The staircase with one more stair for each simple eigenvalue."""
    columns, _ = found.kernels.triangularize(*found.schur)
    rows = found.quotient.rows_for(found.staircase.rest, columns)
    simple = (Stair(plain(z), 1, 1) for z in found.points[len(found.staircase.finite) :].tolist())
    return found.staircase.extended(rows, columns, *simple)


def exact_form(staircase: Staircase) -> Matrix:
    """The nearest pair in these bases, in which what should vanish is exactly 0."""
    pair = staircase.form - staircase.residual
    for stair, r, c in staircase.placed():
        (z, w, u, _), (A, E) = stair, stair.facing(pair[:, r:, c:])
        A[u:, :w] = E[u:, :w] = 0
        if z == math.inf:
            E[:u, :w] = 0
        else:
            A[:u, :w] = z * E[:u, :w]
    return pair


def triangular_form(found: Reduction, tol: float) -> tuple[Matrix, Matrix, Matrix, Matrix]:
    """Q, Z and the pair Qᴴ (A, E) Z, with the transposed stairs last and from the far corner.

    The Schur form of a quotient M⁻¹N errs by a rounding of that, which may be far more than one
    of the pencil. Then the stairs of the simple eigenvalues are refined too.
    """
    staircase, scaling = completed(found), found.scaling
    judge = Judge.of(found.kernels, staircase.pair, tol)
    if staircase.distance > judge.radius:
        pair = staircase.pair.astype(staircase.residual.dtype)  # conjugates may now differ
        staircase, _ = judge.refined(replace(staircase, pair=pair))
    pair, places = exact_form(staircase), list(staircase.placed())
    Q = staircase.U.conj().astype(pair.dtype)
    for (_, w, u, transposed), r, c in places:
        if u > 1 and not transposed:  # make its diagonal block triangular
            band, block = pair[:, r : r + u], pair[:, r : r + u, c : c + w]
            G = np.linalg.qr(max(block, key=np.linalg.norm)).Q
            Q[:, r : r + u], band[:] = Q[:, r : r + u] @ G, G.conj().T @ band
            block[:] = np.triu(block)
    last = [place for place in places[::-1] if place[0].transposed]
    places = [place for place in places if not place[0].transposed] + last
    rows = [i for stair, r, _ in places for i in range(r, r + stair.shape[0])]
    columns = [j for stair, _, c in places for j in range(c, c + stair.shape[1])]
    S, T = scaling.in_units(pair[:, rows][:, :, columns])
    Q, Z = ldexp(Q, scaling.rows[:, None]), ldexp(staircase.Z, scaling.columns[:, None])
    return Q[:, rows], Z[:, columns], S, T


def weierstrass_basis(found: Reduction) -> Matrix:
    """X: the chains of the finite eigenvalues, and then those at infinity.

    With S − λT = [[∞, *], [0, finite]], the first are those of W = T₂₂⁻¹ S₂₂, on the columns
    [R; I] with S₁₁ R + S₁₂ = (T₁₁ R + T₁₂) W. The others are those of the nilpotent S₁₁⁻¹ T₁₁.
    """
    staircase, (factor, exponent) = completed(found), found.scaling.unit
    (S, T), k = exact_form(staircase), sum(found.blocks.infinite)
    Z = ldexp(staircase.Z, found.scaling.columns[:, None])
    W, R = np.linalg.solve(T[k:, k:], S[k:, k:]), np.zeros((k, len(S) - k), S.dtype)
    for _ in range(max(found.blocks.infinite, default=0)):  # each round fixes one more stair
        R = np.linalg.solve(S[:k, :k], (T[:k, :k] @ R + T[:k, k:]) @ W - S[:k, k:])
    weyrs = [weyr for _, weyr in found.staircase.finite] + [(1,)] * len(found.schur.T)
    structure = tuple(map(Eigenvalue, (factor * found.points).tolist(), weyrs))
    X = chains(found, Z[:, k:] + Z[:, :k] @ R, factor * W, exponent, structure, found.order)
    if k:
        N, weyr = np.linalg.solve(S[:k, :k], T[:k, :k]), conjugate_partition(found.blocks.infinite)
        zero = (Eigenvalue(0.0, weyr),)
        X = np.hstack([X, chains(found, Z[:, :k], N / factor, -exponent, zero, np.arange(1))])
    return finite(X, "the Weierstrass basis")


def chains(
    found: Reduction, Z: Matrix, W: Matrix, exponent: int, structure: Structure, order: Indices
) -> Matrix:
    """Z times the Jordan chains of the staircase 2^exponent · W, with its eigenvalues in order."""
    if not len(W):
        return Z
    problem = Problem.scaled(found.kernels, staircase_part(W, structure), exponent=exponent)
    W, one = problem.A, np.eye(len(W))
    places = np.array([p for p, _ in runs(structure)])[order]
    values, weyrs = W.diagonal()[places], [structure[i].weyr for i in order]
    segre = tuple(map(conjugate_partition, weyrs))
    multiple = tuple(each for each in structure if each.weyr != (1,))  # they come first
    form = Decomposition(W, Schur(one, W), one, W, multiple)
    block = DiagonalBlock(problem, form, values, segre, places)
    solution = Solution(problem, values, segre, (block,), np.arange(len(W)), np.zeros(len(W)))
    G, exponents = jordan_basis(solution)
    X = Z @ G
    if is_real(found.staircase.pair) and not is_real(X):
        sizes = np.array([*map(sum, segre)])
        X = mirror(X, exponents, values if values.imag.any() else values.real, sizes)
    return scaled_basis(solution, X, exponents)

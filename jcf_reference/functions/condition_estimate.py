"""Beyond the paper: the staircase condition number (43), estimated without the Jacobian.

In a unitary basis that starts with U, the matrix Â − λI is [[S, A₁₂], [0, N]], and the
Jacobian maps (σ, Z, G) to

    F₁ = S Z₁ − Z₁ S + A₁₂ Z₂ − σI − G,    F₂ = N Z₂ − Z₂ S,    K = the block upper part of Z₁.

Substitution, a stair at a time, gives a left inverse of J. It equals J⁺ once the left null
space of J, whose dimension is the codimension, is projected out of its argument. We sample
that space, and take the norm by the power method. If the budget covers only a part of the
space, the operator is still a left inverse, and so its norm is at least ‖J⁺‖₂.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from jcf_reference.arrays import Matrix, Partition, Vector, adjoint, finite, norm, plain, stairs
from jcf_reference.kernels import Kernels
from jcf_reference.structure.characteristics import codimension

WORK = 1e10  # a sample costs about n²m operations, so this much work takes a few seconds
MEMORY = 2e7  # entries of all samples together
BATCH = 1e6  # entries of the samples that are drawn at once; that takes several copies of them
MOST_SAMPLES = 200  # each also has a fixed cost, and the first ones remove the most
PANEL = 256  # columns of an inverse that are solved for at once: enough for fast matrix products
POWER_STEPS = 20  # by then the estimate is seldom more than a few percent short
SETTLED = 1e-4  # a step that gains less is the last; more would stop on a plateau

Solver: TypeAlias = Callable[[Matrix], Matrix]


@dataclass(frozen=True)
class Split:
    """The blocks of Â − λI = [[S, A₁₂], [0, N]], with N known by its inverse alone."""

    weyr: Partition
    S: Matrix
    A12: Matrix
    solve: Solver
    solve_adjoint: Solver

    @property
    def dtype(self) -> np.dtype[Any]:
        """Real or complex."""
        return np.result_type(self.S, self.A12)


def split(
    kernels: Kernels, A: Matrix, eigenvalue: complex, U: Matrix, S: Matrix, weyr: Partition
) -> Split:
    """Transform A to a basis that starts with U. Raise `LinAlgError` if N is singular."""
    n, m = U.shape
    M = A - plain(eigenvalue) * np.eye(n)
    if np.array_equal(U, np.eye(n, m)) and not np.tril(M, -1).any():
        return Split(weyr, S, M[:m, m:], *triangular_solvers(kernels, M[m:, m:], m))
    V = kernels.qr(U, True)[0][:, m:]
    columns = M @ V
    inverse = finite(np.linalg.inv(adjoint(V) @ columns), "N⁻¹")
    return Split(weyr, S, adjoint(U) @ columns, inverse.__matmul__, adjoint(inverse).__matmul__)


def triangular_solvers(kernels: Kernels, N: Matrix, m: int) -> tuple[Solver, Solver]:
    """N⁻¹ and N⁻ᴴ. The few solves for a simple eigenvalue would not repay an inversion."""
    if not N.diagonal().all():
        raise np.linalg.LinAlgError("the eigenvalue has a higher multiplicity")
    if m > 1:
        inverse = finite(triangular_inverse(kernels, N), "N⁻¹")
        return inverse.__matmul__, adjoint(inverse).__matmul__
    N, flipped = np.asfortranarray(N), np.asfortranarray(adjoint(N)[::-1, ::-1])
    return (
        lambda B: finite(kernels.solve_triangular(N, B), "N⁻¹"),
        lambda B: finite(kernels.solve_triangular(flipped, B[::-1]), "N⁻ᴴ")[::-1],
    )


def triangular_inverse(kernels: Kernels, N: Matrix) -> Matrix:
    """N⁻¹ by panels of columns. Each ends at the diagonal, which saves over half of the work."""
    inverse = np.zeros_like(N)
    for p in range(0, len(N), PANEL):
        q = min(p + PANEL, len(N))
        inverse[:q, p:q] = kernels.solve_triangular(N[:q, :q], np.eye(q, q - p, -p))
    return inverse


class LeftInverse:
    """The map from [F₁; F₂; K] to [Z₁; Z₂; G + σI/√m], in which σ keeps its length."""

    def __init__(self, kernels: Kernels, blocks: Split) -> None:
        self.blocks, self.steps = blocks, stairs(blocks.weyr)
        stair = np.arange(len(blocks.weyr)).repeat(blocks.weyr)
        self.above, self.below = stair[:, None] < stair, stair[:, None] > stair
        factors = (kernels.qr(blocks.S[p:, q:], False) for p, q in self.steps)
        self.inverses = [finite(kernels.solve_triangular(R, adjoint(Q)), "S⁺") for Q, R in factors]

    def apply(self, right_side: Matrix) -> Matrix:
        """Solve for Z₂, then σ, then the block lower part L of Z₁, then G."""
        S, A12, m = self.blocks.S, self.blocks.A12, len(self.above)
        F1, Z2, K = np.split(right_side.astype(self.blocks.dtype), [m, -m])
        for p, q in self.steps:
            Z2[:, p:q] = self.blocks.solve(Z2[:, p:q] + Z2[:, :p] @ S[:p, p:q])
        H = F1 - A12 @ Z2
        sigma = -H.trace() / m  # a commutator has no trace
        add_identity(H, sigma)
        L = np.zeros_like(H)
        for (p, q), inverse in zip(self.steps, self.inverses, strict=True):
            L[q:, p:q] = inverse @ (H[p:, p:q] + L[p:, :p] @ S[:p, p:q])
        Z1 = np.where(self.below, L, K)
        G = (self.commutator(Z1) - H) * self.above
        add_identity(G, sigma / math.sqrt(m))
        return np.vstack([Z1, Z2, G])

    def apply_adjoint(self, solution: Matrix) -> Matrix:
        """The adjoints of the same steps, in reverse order. It takes a stack of solutions too."""
        Sh, m = adjoint(self.blocks.S), len(self.above)
        Z1, F2, G = np.split(solution.astype(self.blocks.dtype), [m, -m], axis=-2)
        H = -G * self.above
        Z1 -= self.commutator_adjoint(H)
        L = Z1 * self.below
        for (p, q), inverse in zip(self.steps[::-1], self.inverses[::-1], strict=True):
            columns = adjoint(inverse) @ L[..., q:, p:q]
            H[..., p:, p:q] += columns
            L[..., p:, :p] += columns @ Sh[p:q, :p]
        add_identity(H, -(trace(H) + trace(G) / math.sqrt(m)) / m)
        F2 -= adjoint(self.blocks.A12) @ H
        for p, q in reversed(self.steps):
            B = F2[..., p:q] + F2[..., q:] @ Sh[q:, p:q]
            F2[..., p:q] = side_by_side(self.blocks.solve_adjoint, B)
        return np.concatenate([H, F2, Z1 * ~self.below], axis=-2)

    def commutator(self, Z: Matrix) -> Matrix:
        """S Z − Z S. The columns of the first stair, often most of S, are zero."""
        k, S = self.blocks.weyr[0], self.blocks.S
        C = S[:, k:] @ Z[k:]
        C[:, k:] -= Z @ S[:, k:]
        return C

    def commutator_adjoint(self, H: Matrix) -> Matrix:
        """Sᴴ H − H Sᴴ."""
        k, Sh = self.blocks.weyr[0], adjoint(self.blocks.S)
        C = -H[..., k:] @ Sh[k:]
        C[..., k:, :] += Sh[k:] @ H
        return C

    def null_vectors(self, rng: np.random.Generator, count: int) -> Matrix:
        """Random w with Jᴴ w = 0: take r, and subtract the left inverse's adjoint of Jᴴ r."""
        m = len(self.above)
        r = rng.standard_normal((count, m, m)) * ~self.above
        add_identity(r, -trace(r) / m)  # now Jᴴ r has no part in σ or G
        image = [self.commutator_adjoint(r), adjoint(self.blocks.A12) @ r, np.zeros(r.shape)]
        w = -self.apply_adjoint(np.concatenate(image, axis=1))
        w[:, :m] += r
        return w


def trace(X: Matrix) -> Vector:
    """The trace of each matrix of a stack."""
    return X.trace(axis1=-2, axis2=-1)


def add_identity(X: Matrix, factors: Vector) -> None:
    """Add its multiple of I to each matrix of a stack, in place."""
    i = np.arange(X.shape[-1])
    X[..., i, i] += factors[..., None]


def side_by_side(solve: Solver, B: Matrix) -> Matrix:
    """Solve for all the matrices of a stack in one call, which reads N only once."""
    rows = np.moveaxis(B, -2, 0)
    X = solve(rows.reshape(len(rows), math.prod(rows.shape[1:])))
    return np.moveaxis(X.reshape(rows.shape), 0, -2)


def estimate_condition(kernels: Kernels, blocks: Split) -> float:
    """The norm of the left inverse, with as much of the null space removed as we can afford."""
    inverse, rng = LeftInverse(kernels, blocks), np.random.default_rng(0)
    m, n = len(blocks.S), sum(blocks.A12.shape)
    budget = int(min(WORK / (n * n * m), MEMORY / ((n + m) * m), MOST_SAMPLES))
    W = np.zeros(((n + m) * m, min(codimension([blocks.weyr]), budget)), blocks.dtype, order="F")
    batch = max(int(BATCH / len(W)), 1)
    for start in range(0, W.shape[1], batch):
        for j, w in enumerate(inverse.null_vectors(rng, min(batch, W.shape[1] - start)), start):
            W[:, j] = unit(w)[0].ravel()
    project = partial(remove_range, kernels.qr(W, False)[0])
    f, estimate = rng.standard_normal((n + m, m)), 0.0
    for _ in range(max(2, min(POWER_STEPS, budget))):
        x, _ = unit(inverse.apply(project(f)))
        previous, (f, estimate) = estimate, unit(project(inverse.apply_adjoint(x)))
        if estimate <= (1 + SETTLED) * previous:
            break
    return estimate


def remove_range(W: Matrix, X: Matrix) -> Matrix:
    """X without its part along the orthonormal columns of W. Twice is enough."""
    x = X.ravel()
    for _ in range(2):
        x = x - W @ (x.conj() @ W).conj()
    return x.reshape(X.shape)


def unit(X: Matrix) -> tuple[Matrix, float]:
    """X/‖X‖ and ‖X‖, for entries of any size."""
    largest = float(np.abs(finite(X, "J⁺")).max())
    X = X / largest
    length = norm(X)
    return X / length, largest * length

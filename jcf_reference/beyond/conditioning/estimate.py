"""The staircase condition number (43), estimated without the Jacobian.

In a unitary basis that starts with U, the matrix Â − λI is [[S, A₁₂], [0, N]], and the
Jacobian maps (σ, Z, G) to

    F₁ = S Z₁ − Z₁ S + A₁₂ Z₂ − σI − G,    F₂ = N Z₂ − Z₂ S,    K = the block upper part of Z₁.

Substitution, a stair at a time, gives a left inverse of J. It equals J⁺ once the left null
space of J, whose dimension is the codimension, is projected out of its argument. We sample
that space, and take the norm by the power method. If the work covers only a part of the
space, the operator is still a left inverse, and so its norm is at least ‖J⁺‖₂.
"""

import math
from typing import NamedTuple

import numpy as np

from jcf_reference.core.arrays import Matrix, Partition, adjoint, finite, norm, plain, stairs
from jcf_reference.core.characteristics import codimension
from jcf_reference.core.kernels import Kernels

WORK = 1e10  # a sample costs about n²m operations, so this much work takes a few seconds
MEMORY = 2e7  # entries of all samples together
MOST_SAMPLES = 200  # each also has a fixed cost, and the first ones remove the most
POWER_STEPS = 20  # by then the estimate is seldom more than a few percent short
LEAST_RISE = 1e-4  # a step that gains less is the last; more would stop on a plateau


class Split(NamedTuple):
    """The blocks of Â − λI = [[S, A₁₂], [0, N]], with N⁻¹ in the place of N."""

    weyr: Partition
    S: Matrix
    A12: Matrix
    inverse: Matrix


def split(
    kernels: Kernels, A: Matrix, eigenvalue: complex, U: Matrix, S: Matrix, weyr: Partition
) -> Split:
    """Transform A to a basis that starts with U. Raise `LinAlgError` if N is singular."""
    (n, m), M = U.shape, A - plain(eigenvalue) * np.eye(len(A))
    if not np.array_equal(U, np.eye(n, m)):
        Q = np.hstack([U, kernels.qr(U, True)[0][:, m:]])
        M = adjoint(Q) @ M @ Q
    return Split(weyr, S, M[:m, m:], finite(np.linalg.inv(M[m:, m:]), "N⁻¹"))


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
        (_, S, A12, solve), m = self.blocks, len(self.above)
        F1, Z2, K = np.split(right_side.astype(np.result_type(S, A12)), [m, -m])
        for p, q in self.steps:
            Z2[:, p:q] = solve @ (Z2[:, p:q] + Z2[:, :p] @ S[:p, p:q])
        H = F1 - A12 @ Z2
        sigma = -H.trace() / m  # a commutator has no trace
        H, L = H + sigma * np.eye(m), np.zeros_like(H)
        for (p, q), inverse in zip(self.steps, self.inverses, strict=True):
            L[q:, p:q] = inverse @ (H[p:, p:q] + L[p:, :p] @ S[:p, p:q])
        Z1 = np.where(self.below, L, K)
        G = (S @ Z1 - Z1 @ S - H) * self.above + sigma / math.sqrt(m) * np.eye(m)
        return np.vstack([Z1, Z2, G])

    def apply_adjoint(self, solution: Matrix) -> Matrix:
        """The adjoints of the same steps, in reverse order."""
        (_, S, A12, solve), m = self.blocks, len(self.above)
        Z1, F2, G = np.split(solution.astype(np.result_type(S, A12)), [m, -m])
        H, Sh = -G * self.above, adjoint(S)
        Z1 -= Sh @ H - H @ Sh
        L = Z1 * self.below
        for (p, q), inverse in zip(self.steps[::-1], self.inverses[::-1], strict=True):
            H[p:, p:q] += (columns := adjoint(inverse) @ L[q:, p:q])
            L[p:, :p] += columns @ Sh[p:q, :p]
        H -= (H.trace() + G.trace() / math.sqrt(m)) / m * np.eye(m)
        F2 -= adjoint(A12) @ H
        for p, q in reversed(self.steps):
            F2[:, p:q] = adjoint(adjoint(F2[:, p:q] + F2[:, q:] @ Sh[q:, p:q]) @ solve)
        return np.vstack([H, F2, Z1 * ~self.below])

    def null_vector(self, rng: np.random.Generator) -> Matrix:
        """A random w with Jᴴ w = 0: take r, and subtract the left inverse's adjoint of Jᴴ r."""
        m, Sh = len(self.above), adjoint(self.blocks.S)
        r = rng.standard_normal((m, m)) * ~self.above
        r -= r.trace() / m * np.eye(m)  # now Jᴴ r has no part in σ or G
        w = -self.apply_adjoint(np.vstack([Sh @ r - r @ Sh, adjoint(self.blocks.A12) @ r, 0 * r]))
        w[:m] += r
        return w


def estimate_condition(kernels: Kernels, blocks: Split) -> float:
    """The norm of the left inverse, with as much of the null space removed as we can afford."""
    inverse, rng = LeftInverse(kernels, blocks), np.random.default_rng(0)
    m, n = len(blocks.S), sum(blocks.A12.shape)
    affordable = int(min(WORK / (n * n * m), MEMORY / ((n + m) * m), MOST_SAMPLES))
    count = min(codimension([blocks.weyr]), affordable)
    samples = [unit(inverse.null_vector(rng))[0] for _ in range(count)]
    W = kernels.qr(np.reshape(samples, (count, (n + m) * m)).T, False)[0]
    f, estimate = rng.standard_normal((n + m, m)), 0.0
    for _ in range(max(2, min(POWER_STEPS, affordable))):
        x, _ = unit(inverse.apply(remove_range(W, f)))
        previous, (f, estimate) = estimate, unit(remove_range(W, inverse.apply_adjoint(x)))
        if estimate <= (1 + LEAST_RISE) * previous:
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

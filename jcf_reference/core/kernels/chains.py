"""§5.3: from a staircase to Jordan chains.

The paper cites Kublanovskaya's algorithm for this and gives no steps, so the steps are ours.
A vector g of stair l starts the chain g, S g, …, S^(l−1) g, whose last member is an eigenvector.
The chains are kept by stairs, like the columns of the staircase: stair l holds one member of
every chain of length l or more, the longest chain first.
"""

import math
from itertools import pairwise

import numpy as np

from jcf_reference.core.arrays import (
    ROUNDING,
    Indices,
    Matrix,
    Partition,
    binary_exponent,
    ldexp,
    norm,
    stairs,
)
from jcf_reference.core.kernels.dense import triangular_factor
from jcf_reference.core.kernels.triangular import solve_triangular


def least_link(T: Matrix, weyr: Partition) -> float:
    """The least singular value of a block that joins one stair of T to the next."""
    blocks = (T[p:q, q:r] for (p, q), (_, r) in pairwise(stairs(weyr)))
    return float(min((np.linalg.svdvals(S)[-1] for S in blocks), default=np.inf))


def chain_norm(N: Matrix) -> Matrix:
    """The triangular R with ‖R v‖² = Σ ‖Nʲ v‖² / ρ²ʲ. Each squaring of N doubles the terms."""
    R, powers = np.eye(len(N), dtype=N.dtype), list[Matrix]()  # N^(2^i) / ‖N^(2^i)‖
    logs = [0.0]  # the logarithm of each norm, over 2^i
    while 2 ** len(powers) < len(N) and (size := norm(N)) > (ROUNDING if powers else 0):
        logs.append(logs[-1] + np.log(size) / 2 ** len(powers))
        powers.append(N / size)
        N = powers[-1] @ powers[-1]
    if len(powers) < 2:
        return R
    log_rho = (2 * np.array(logs[2:]) - logs[1:-1]).max()
    for i, power in enumerate(powers):
        R = triangular_factor(np.vstack([R, R @ power * np.exp(2**i * (logs[i + 1] - log_rho))]))
    return R


def jordan_chains(T: Matrix, weyr: Partition, R: Matrix) -> tuple[Matrix, Indices]:
    """The chains of the eigenvalue whose staircase λI + S ends the triangular T.

    A starting vector g may have any part in the earlier stairs. It takes the one that makes ‖R g‖
    least, where R acts on the last stairs. Short chains need no R: see `forms.long_chains`.
    Long chains outgrow the range of doubles, so the result is Y and e, and stair l of Y is
    to be multiplied by 2^e[l]. The eigenvectors, in the first stair, are orthogonal.
    """
    k = len(T) - sum(weyr)
    N = T - T[-1, -1] * np.eye(len(T))
    G = np.zeros((len(T) - k, len(T) - k), np.result_type(T, R))
    descend(N[k:, k:], G, weyr, R)  # first, any chains of S
    V = G[:, : weyr[0]]  # second, mix them so that their eigenvectors are orthogonal in T
    K = triangular_factor(np.vstack([solve_triangular(N[:k, :k], -N[:k, k:] @ V), V]))
    mix = solve_triangular(K, np.eye(len(K)))  # adds only longer chains to shorter ones
    for p, q in stairs(weyr):
        G[:, p:q] = G[:, p:q] @ mix[: q - p, : q - p]
    exponents = descend(N[k:, k:], G, weyr, None)  # third, redo them, and add the rows above S
    return np.vstack([extend(N[:k, :k], N[:k, k:] @ G, weyr, exponents), G]), exponents


def descend(S: Matrix, G: Matrix, weyr: Partition, R: Matrix | None) -> Indices:
    """Fill G with the chains g, S g, S² g, …, from the last stair down. Return the exponents.

    Given R, new chains begin in each stair, and complete the older ones to a basis of it.
    """
    exponents = np.zeros(len(weyr), dtype=np.intp)
    for stair, (p, q) in reversed(list(enumerate(stairs(weyr)))):
        older = (*weyr, 0)[stair + 1]
        if older:
            below = S @ G[:, q : q + older]
            G[:, p : p + older] = ldexp(below, -binary_exponent(below))
            exponents[stair] = exponents[stair + 1] + binary_exponent(below)
        if R is not None:
            G[p:q, p + older : q] = np.linalg.qr(G[p:q, p : p + older], "complete").Q[:, older:]
            if (k := p - (first := len(G) - len(R))) > 0:
                part = R[:k, k : q - first] @ G[p:q, p + older : q]
                G[first:p, p + older : q] = -solve_triangular(R[:k, :k], part)
    return exponents


def extend(N: Matrix, C: Matrix, weyr: Partition, exponents: Indices) -> Matrix:
    """The rows of the chains above the staircase: N y_l + c_l = y_(l−1), stair by stair."""
    Y = -C
    for stair, (p, q) in enumerate(stairs(weyr)):
        if stair:
            previous = Y[:, p - weyr[stair - 1] :][:, : q - p]
            Y[:, p:q] += ldexp(previous, exponents[stair - 1] - exponents[stair])
        Y[:, p:q] = solve_triangular(N, Y[:, p:q])
    return Y


def scale_chains(
    X: Matrix, exponents: Indices, blocks: Indices, scale: int
) -> tuple[Matrix, float]:
    """Chains of 2^scale · A from those of A, each as near to length 1 as its columns can be.

    Column j is X[:, j] · 2^exponents[j]. Also returns the widest spread of lengths in a chain,
    in powers of two, which is infinite if a column is zero or not finite. X may be overwritten.
    """
    result, spread = X.copy(), 0.0
    for p, q in stairs(blocks.tolist()):
        sizes = [math.hypot(*abs(x)) for x in X[:, p:q].T]
        if not all(0 < size < math.inf for size in sizes):
            return result, math.inf
        own = exponents[p:q] - scale * np.arange(q - p)
        lengths = np.log2(sizes) + own
        fraction, whole = math.modf((lengths.max() + lengths.min()) / 2)
        with np.errstate(over="ignore"):  # the caller sees that in the spread
            result[:, p:q] = ldexp(X[:, p:q] * 2**-fraction, own - int(whole))
        spread = max(spread, lengths.max() - lengths.min())
    return result, spread

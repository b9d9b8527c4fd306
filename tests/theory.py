"""Seeded matrices from applications. Each comes with the multiple eigenvalues that theory gives."""

import numpy as np
import scipy.linalg
from structured import generator


def renumbered(A, rng):
    order = rng.permutation(len(A))
    return A[np.ix_(order, order)]


def rotated(A, rng):
    Q = np.linalg.qr(rng.standard_normal(A.shape)).Q
    return Q @ A @ Q.T


def nilpotent(sizes):
    return scipy.linalg.block_diag(*(np.eye(size, k=1) for size in sizes))


def partition(rng, count, largest):
    return tuple(sorted(rng.integers(2, largest + 1, count).tolist(), reverse=True))


def companion(roots):
    return scipy.linalg.companion(np.poly(roots).real)


def kronecker_sum(A, B):
    return np.kron(A, np.eye(len(B))) + np.kron(np.eye(len(A)), B)


def clebsch_gordan(m, n):
    return tuple(range(m + n - 1, abs(m - n), -2))


def equal_channels(rng):
    """Equal subsystems side by side. `eig` makes the same rounding error in each."""
    pole, (order, count) = (
        rng.integers(-12, 13) / rng.choice([1, 4, 10]),
        rng.integers(2, 7, 2).tolist(),
    )
    return np.kron(np.eye(count), companion([pole] * order)), [(pole, (order,) * count)]


def deadbeat(rng):
    """Minimum-time deadbeat control: the blocks are the controllability indices."""
    indices = partition(rng, 3, 7)
    N = nilpotent(indices)
    S = rotated(np.diag(rng.uniform(0.3, 3, len(N))), rng)
    return S @ N @ np.linalg.inv(S), [(0, indices)]


def observer(rng):
    """Integrators under feedback from an observer, with all 2n poles at one place."""
    n, pole = int(rng.integers(2, 7)), -rng.uniform(0.5, 2)
    gains, N, identity = np.poly([pole] * n)[1:], np.eye(n, k=1), np.eye(n)
    BK, LC = np.outer(identity[-1], gains[::-1]), np.outer(gains, identity[0])
    return np.block([[N - BK, BK], [0 * N, N - LC]]), [(pole, (2 * n,))]


def platoon(rng):
    """Equal vehicles, each following the one ahead."""
    count, z = int(rng.integers(3, 13)), complex(-rng.uniform(0.3, 1), rng.uniform(0.5, 2))
    own = companion([z, z.conjugate()])
    A = np.kron(np.eye(count), own) - np.kron(np.eye(count, k=-1), own * [[1], [0]])
    return A, [(z, (count,)), (z.conjugate(), (count,))]


def resonance(rng):
    """Oscillators, each driven by the next at its own frequency."""
    count, w = int(rng.integers(2, 7)), rng.uniform(0.5, 3)
    A = np.kron(np.eye(count), [[0, 1], [-(w**2), 0]]) + np.kron(
        np.eye(count, k=1), np.eye(2, k=-1)
    )
    return rotated(A, rng), [(1j * w, (count,)), (-1j * w, (count,))]


def exceptional_spin(rng, largest=25):
    """Sx + i Sz: gain and loss balance the coupling, and all levels coalesce."""
    n = int(rng.integers(3, largest))
    k = np.arange(1, n)
    ladder = np.diag(np.sqrt(k * (n - k)), 1)
    H = (ladder + ladder.T) / 2 + 1j * np.diag(np.arange(n) - (n - 1) / 2)
    return rng.uniform(0.5, 2) * H, [(0, (n,))]


def liouvillian(rng):
    """The commutator with a Hamiltonian at an exceptional point."""
    H, _ = exceptional_spin(rng, 7)
    return kronecker_sum(H, -H.T), [(0, clebsch_gordan(len(H), len(H)))]


def free_body(rng):
    """Masses and springs with no support, in three directions: each drifts uniformly."""
    n = int(rng.integers(3, 9))
    springs = np.diag(rng.uniform(0.5, 2, n - 1), 1)
    K = generator(springs + springs.T) / rng.uniform(0.5, 2, (n, 1))
    A = np.kron(np.eye(3), np.block([[0 * K, np.eye(n)], [K, 0 * K]]))
    frequencies = np.sqrt(np.sort(-np.linalg.eigvals(K).real)[1:])
    modes = [(1j * w, (1, 1, 1)) for w in (*frequencies, *-frequencies)]
    return renumbered(A, rng), [(0, (2, 2, 2)), *modes]


def stirred_tanks(rng):
    """The reaction A → B in equal tanks in series."""
    n, flow, rate = int(rng.integers(3, 13)), rng.uniform(0.5, 2), rng.uniform(1, 3)
    A = kronecker_sum(flow * (np.eye(n, k=-1) - np.eye(n)), np.array([[-rate, 0], [rate, 0]]))
    return A, [(-flow - rate, (n,)), (-flow, (n,))]


def erlang_race(rng):
    """Two Erlang clocks that run at once."""
    (m, n), (a, b) = rng.integers(2, 8, 2).tolist(), rng.uniform(0.5, 2, 2)
    first, second = (np.eye(k, k=1) - np.eye(k) for k in (m, n))
    return renumbered(kronecker_sum(a * first, b * second), rng), [(-a - b, clebsch_gordan(m, n))]


def winning_streak(rng):
    """The length of a run of successes, up to n − 1. It forgets its start in n − 1 steps."""
    n, p = int(rng.integers(4, 16)), rng.uniform(0.5, 0.9)
    P = p * np.eye(n, k=1)
    P[:, 0], P[-1, -1] = 1 - p, p
    return P, [(0, (n - 1,))]


def leslie(rng):
    """A population whose oldest classes no longer breed."""
    fertile, old = rng.integers(3, 9, 2).tolist()
    A = np.diag(rng.uniform(0.5, 0.95, fertile + old - 1), -1)
    A[0, :fertile] = rng.uniform(0.5, 2, fertile)
    return A, [(0, (old,))]


def de_bruijn(rng):
    """The k-th power has rank 2^(bits − k)."""
    bits = int(rng.integers(3, 7))
    A = np.kron(np.ones((2, 1)), np.kron(np.eye(2 ** (bits - 1)), np.ones((1, 2))))
    segre = tuple(bits - i.bit_length() for i in range(2 ** (bits - 1)))
    return renumbered(A, rng), [(0, segre)]


def rooted_tree(rng):
    """Arcs towards the root. The blocks are the paths that follow each deepest child."""
    n = int(rng.integers(10, 60))
    A, heights, paths = np.zeros((n, n)), np.ones(n, int), []
    for child in range(n - 1, -1, -1):
        A[child, rng.integers(max(child, 1))] = child and rng.uniform(0.5, 2)
        below = sorted(heights[np.flatnonzero(A[:, child])].tolist())
        heights[child], paths = 1 + max(below, default=0), paths + below[:-1]
    return renumbered(A, rng), [(0, tuple(sorted([int(heights[0]), *paths], reverse=True)))]


def chebyshev_derivative(rng):
    """Differentiation of polynomials, on their values at Chebyshev points."""
    n = int(rng.integers(4, 14))
    x = np.cos(np.pi * np.arange(n) / (n - 1))
    weights = (-1.0) ** np.arange(n) * np.r_[0.5, np.ones(n - 2), 0.5]
    return generator(weights / weights[:, None] / (x[:, None] - x + np.eye(n)) - np.eye(n)), [
        (0, (n,))
    ]


KINDS = [
    equal_channels,
    deadbeat,
    observer,
    platoon,
    resonance,
    exceptional_spin,
    liouvillian,
    free_body,
    stirred_tanks,
    erlang_race,
    winning_streak,
    leslie,
    de_bruijn,
    rooted_tree,
    chebyshev_derivative,
]

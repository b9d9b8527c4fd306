"""Structured matrices whose eigenvalues and exponentials we know exactly, or to 80 digits."""

import mpmath
import numpy as np
import scipy.linalg

DECAY = np.array([[-1e-10, 0, 0], [1e-10, -1e4, 0], [0, 1e4, 0]])


def precise(function, A):
    """A function of mpmath matrices, rounded to doubles."""
    with mpmath.workdps(80):
        return np.array(function(mpmath.matrix(A.tolist())).tolist(), float)


def precise_expm(A, t):
    return precise(lambda M: mpmath.expm(M * t), A)


def precise_real_eigenvalues(A):
    with mpmath.workdps(80):
        values = mpmath.eig(mpmath.matrix(A.tolist()), right=False)
    return np.sort([float(z.real) for z in values])


def disguised(A, rng, decades=8):
    """A in other units, and in another numbering."""
    d, order = 10 ** rng.uniform(-decades, decades, len(A)), rng.permutation(len(A))
    return (A * d / d[:, None])[np.ix_(order, order)]


def generator(rates):
    """The Markov generator with these rates off its diagonal."""
    return rates - np.diag(rates.sum(axis=1))


def birth_death(births, deaths):
    return generator(np.diag(births, 1) + np.diag(deaths, -1))


def decay_chain(rng):
    """Rates over twenty decades, and a stable last member."""
    rates = np.append(10 ** rng.uniform(-17, 3, 7), 0)
    return np.diag(-rates) + np.diag(rates[:-1], -1)


def hopping(n):
    """The Hatano–Nelson chain. It is similar to a symmetric one with 0.6 beside the diagonal."""
    return 1.8 * np.eye(n, k=1) + 0.2 * np.eye(n, k=-1)


def coupled(blocks, couplings):
    """These diagonal blocks, and above them the entries of ``couplings(shape)``."""
    A = scipy.linalg.block_diag(*blocks)
    owners = np.repeat(np.arange(len(blocks)), [len(block) for block in blocks])
    return A + (owners[:, None] < owners) * couplings(A.shape)


def phase_type(rng):
    """A Coxian chain with three distinct rates."""
    rates, skips = 4 * rng.choice([1, 2, 50], 9), rng.integers(0, 4, 9)
    R = np.diag(rates * (4 - skips) // 4, 1)
    R[:-1, -1] += rates * skips // 4
    return generator(R)


def cascade(rng):
    """Subsystems with poles in common, of which some feed others."""
    polynomials = [[1, 2, 1], [1, 3, 2], [1, 1, 0], [1, 0, 1], [1, 1], [1, 2, 2, 2, 1]]
    blocks = [scipy.linalg.companion(polynomials[i]) for i in rng.integers(6, size=4)]
    return coupled(blocks, lambda shape: rng.integers(-2, 3, shape) * (rng.random(shape) < 0.25))


def reducible_markov(rng):
    classes = [rng.integers(1, 6, (m, m)) for m in rng.integers(1, 4, 2)]
    blocks = [classes[i] for i in rng.integers(2, size=5)]
    return generator(coupled(blocks, lambda shape: rng.random(shape) < 0.1))


def cancelling_triangle(rng):
    couplings = rng.integers(-2, 3, (12, 12)) * (rng.random((12, 12)) < 0.5)
    return np.triu(couplings, 1) + np.diag(rng.integers(0, 3, 12))


def sparse_graph(rng):
    return (rng.random((14, 14)) < 0.12).astype(int)


INTEGER_KINDS = [phase_type, cascade, reducible_markov, cancelling_triangle, sparse_graph]

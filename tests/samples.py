"""Seeded arrays, and the two comparisons that most tests of a factorization need."""

import numpy as np
from contract import RATIO, ULP
from numpy.linalg import norm


def draw(rng, kind, *shape):
    """Normal entries: real for the kind "r", complex for "c"."""
    real = rng.standard_normal(shape)
    return real + 1j * rng.standard_normal(shape) if kind == "c" else real


def unitary(rng, kind, n):
    return np.linalg.qr(draw(rng, kind, n, n)).Q


def triangular(rng, kind, n):
    """A well-conditioned upper triangular matrix."""
    return np.linalg.qr(draw(rng, kind, 2 * n, n), mode="r")


def rotated(A, seed=0, kind="r"):
    """A in a random orthonormal basis, which hides its zeros."""
    Q = unitary(np.random.default_rng(seed), kind, len(A))
    return Q @ A @ Q.conj().T


def assert_close(actual, expected, size=None):
    """Equal to rounding: ‖actual − expected‖ / (n · size · ulp) is below LAPACK's threshold."""
    assert np.shape(actual) == np.shape(expected)
    size = norm(expected) if size is None else size
    assert norm(actual - expected) <= RATIO * max(np.shape(expected), default=1) * ULP * size


def assert_unitary(Q):
    assert_close(Q.conj().T @ Q, np.eye(Q.shape[1]), 1)

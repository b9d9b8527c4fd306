"""Families whose exceptional points are known in closed form."""

import numpy as np

ATOM_CUSP = np.sqrt([1 / 108, 2 / 27])


def dimer(g):
    """Its eigenvalues are ±√(1 − g²)."""
    return np.array([[1j * g, 1], [1, -1j * g]])


def chain(n):
    """A spin in the field (1, 0, ig). Its eigenvalues are those of Jz, times √(1 − g²)."""
    links = np.diag([(k * (n - k)) ** 0.5 / 2 for k in range(1, n)], 1)
    return lambda g: links + links.T + 1j * g * np.diag(np.linspace(1 - n, n - 1, n) / 2)


def atom(p):
    """The Bloch equations, for a detuning and a drive."""
    return [[-0.5, -p[0], 0], [p[0], -0.5, -p[1]], [0, p[1], -1]]


def free_mass_and_spring(c):
    """One block of size 2 for every c, and another at c = ±2."""
    return [[0, 1, 0, 0], [0, 0, 0, 0], [0, 0, 0, 1], [0, 0, -1, -c]]


def rotated(family):
    """The same without its zeros."""

    def dense(p):
        A = np.array(family(p))
        Q = np.linalg.qr(np.random.default_rng(0).standard_normal(A.shape)).Q
        return Q @ A @ Q.T

    return dense

"""Independent truths for functions of a matrix, in 150 digits, and matrices to try them on."""

import math

import mpmath
import numpy as np

DIGITS = 150


def precise(f, A):
    """f(A) for the very doubles of A, rounded. f takes and returns an mpmath matrix."""
    with mpmath.workdps(DIGITS):
        return np.array(f(mpmath.matrix(np.asarray(A).tolist())).tolist(), dtype=complex)


def by_eigenvalues(f, A):
    """f(A) for a scalar f. A shift of 1e-75 splits the Jordan blocks, and keeps off the cut."""

    def function(M):
        shifts = [mpmath.mpc(k, 1) * mpmath.mpf(10) ** -75 for k in range(len(M))]
        values, V = mpmath.eig(M + mpmath.diag(shifts))
        return V * mpmath.diag([f(z) for z in values]) * V**-1

    return precise(function, A)


def log(z):
    """The principal logarithm, with +π for a negative z that has split."""
    return mpmath.log(-z) + 1j * mpmath.pi if z.real < 0 and abs(z.imag) < 1e-18 else mpmath.log(z)


def decay_chain(rates):
    """The matrix of a chain in which member i decays into member i + 1 at rates[i]."""
    return np.diag(rates[:-1], -1) - np.diag(rates)


def unimodular(n, seed=0):
    """An integer matrix and its inverse, which is one too."""
    signs = np.random.default_rng(seed).integers(-1, 2, (n, n))
    P = (np.tril(signs, -1) + np.eye(n)) @ (np.triu(signs, 1) + np.eye(n))
    return P, np.linalg.inv(P).round()


def hidden(J, seed=0):
    """A matrix that is exactly similar to J, if that has short entries."""
    P, inverse = unimodular(len(J), seed)
    return P @ J @ inverse


def evaluated(text, **variables):
    """The value of each line of a printed formula, with NumPy's functions."""
    names = {name: getattr(np, name) for name in ("exp", "sin", "cos", "sqrt", "pi", "arccos")}
    names |= {
        "i": 1j,
        "roots": roots,
        "binomial": math.comb,
        "delta": lambda k: k == 0,
        **variables,
    }
    lines = (line.replace("roots(", "roots(lambda z: ") for line in text.splitlines())
    return np.array([eval(line.rpartition("]")[2], names) for line in lines])


def roots(p):
    """The roots of a polynomial that is given as a function."""
    return p(np.poly1d([1, 0])).roots

"""Test ratios over named matrix types, in the manner of LAPACK's TESTING/EIG.

Nothing merges within tol in these matrices that is not multiple already, so every residual
must be of the size of rounding.
"""

import numpy as np
import pytest
import scipy.linalg
from contract import RATIO, ULP, check_jordan, check_staircase, multiple, scaled
from samples import draw, rotated, unitary

ORDERS = [0, 1, 2, 3, 5, 10, 16]
SCALES = {"near underflow": -960, "one": 0, "near overflow": 1000}
CHAIN_RANGE = 1920  # the binary orders of magnitude that one chain may span


def simple(A):
    return A, []


def blocks(*segres):
    """The Segre characteristics of the multiple eigenvalues among these."""
    return sorted(tuple(segre) for segre in segres if sum(segre) > 1)


def jordan(value, sizes):
    return scipy.linalg.block_diag(np.eye(0), *(value * np.eye(k) + np.eye(k, k=1) for k in sizes))


def pairs_of(n):
    return [2] * (n // 2) + [1] * (n % 2)


def nonnormal(rng, kind, D):
    """D under a similarity of condition 4."""
    X = unitary(rng, kind, len(D)) * np.linspace(1, 4, len(D)) @ unitary(rng, kind, len(D))
    return X @ D @ np.linalg.inv(X)


def hermitian(A):
    return A + A.conj().T


def two_eigenvalues(rng, kind, n):
    first, second = pairs_of(n // 2), pairs_of(n - n // 2)
    D = scipy.linalg.block_diag(jordan(-1, first), jordan(2, second))
    return nonnormal(rng, kind, D), blocks(first, second)


def defective_pair(rng, kind, n):
    k = n // 2
    D = np.kron(np.eye(k), [[1, 2], [-2, 1]]) + np.eye(2 * k, k=2)
    return rotated(scipy.linalg.block_diag(D, np.eye(n % 2)), n, kind), blocks([k], [k])


TYPES = {
    "zero": lambda rng, kind, n: (np.zeros((n, n)), blocks([1] * n)),
    "identity": lambda rng, kind, n: (rotated(np.eye(n), n, kind), blocks([1] * n)),
    "transposed Jordan block": lambda rng, kind, n: (jordan(1, [n]).T, blocks([n])),
    "rotated Jordan block": lambda rng, kind, n: (rotated(jordan(1, [n]), n, kind), blocks([n])),
    "evenly spaced diagonal": lambda rng, kind, n: simple(np.diag(np.linspace(-1, 2, n))),
    "geometric spectrum": lambda rng, kind, n: simple(
        rotated(np.diag(np.geomspace(1, 1e-9, n)), n, kind)
    ),
    "clustered spectrum": lambda rng, kind, n: simple(
        rotated(np.diag(1 + 1e-9 * np.arange(n)), n, kind)
    ),
    "nonnormal": lambda rng, kind, n: simple(nonnormal(rng, kind, np.diag(np.arange(n)))),
    "random": lambda rng, kind, n: simple(draw(rng, kind, n, n)),
    "Hermitian": lambda rng, kind, n: simple(hermitian(draw(rng, kind, n, n))),
    "unitary": lambda rng, kind, n: simple(unitary(rng, kind, n)),
    "cycle": lambda rng, kind, n: simple(np.roll(np.eye(n), 1, axis=0)),
    "rank one": lambda rng, kind, n: (np.outer(*draw(rng, kind, 2, n)), blocks([1] * (n - 1))),
    "two derogatory eigenvalues": two_eigenvalues,
    "defective pair": defective_pair,
}


@pytest.mark.parametrize("kind", "rc")
@pytest.mark.parametrize("name", TYPES)
def test_ratios(jcf, name, kind):
    for n in ORDERS:
        unit, expected = TYPES[name](np.random.default_rng(n), kind, n)
        index = max((segre[0] for segre in expected), default=1)
        for scale, exponent in SCALES.items() if n < 10 else [("one", 0)]:
            A, case = scaled(unit, exponent), f"order and seed {n}, scale {scale}"
            staircase = jcf.staircase_form(A)
            assert sorted(segre for _, segre in multiple(staircase)) == expected, case
            assert check_staircase(A, staircase) <= RATIO * n * ULP, case
            if (index - 1) * abs(exponent) < CHAIN_RANGE:
                assert check_jordan(A, jcf.jordan_form(A)) <= RATIO * n * ULP, case

"""`conditions` against the SVD of a dense Jacobian that shares no code with the library."""

import mpmath
import numpy as np
import pytest
import scipy.linalg
from precise import decay_chain, hidden

from jcf_fast.short_cuts import simple_conditions as batched

ESTIMATE = 0.1  # the power method stops early, and errs downwards


def simple_truths(A, eigenvalues):
    """‖J⁻¹‖₂ of J = [[A − λI, −u], [uᴴ, 0]], with J and its inverse in 80 digits."""
    n, truths = len(A), []
    with mpmath.workdps(80):
        scale = mpmath.mpf(abs(A).max())
        values, V = mpmath.eig(mpmath.matrix(A.tolist()) / scale)
        for z in eigenvalues:
            i = min(range(n), key=lambda i: abs(values[i] * scale - z))
            u, J = V[:, i] / mpmath.norm(V[:, i]), mpmath.zeros(n + 1)
            J[:n, :n] = mpmath.matrix(A.tolist()) / scale - values[i] * mpmath.eye(n)
            J[:n, n], J[n, :n] = -u, u.H
            inverse = J**-1  # now undo the scaling
            inverse[:n, :n] /= scale
            inverse[n, n] = 0
            truths.append(np.linalg.norm(np.array(inverse.tolist(), dtype=complex), 2))
    return truths


def staircase_truth(A, z, weyr):
    """1/σ_min of (σ, Z, G) ↦ [(A − z) Z − Z S − U (σ + G); the block upper part of Uᴴ Z]."""
    n, m, M = len(A), sum(weyr), A - z * np.eye(len(A))
    U = np.zeros((n, 0))
    for width in weyr:  # the next stair is what M maps into the span of the earlier ones
        rows = np.vstack([M - U @ (U.conj().T @ M), np.linalg.norm(M) * U.conj().T])
        U = np.hstack([U, np.linalg.svd(rows).Vh[-width:].conj().T])
    stair = np.arange(len(weyr)).repeat(weyr)
    above, pinned = (stair[:, None] < stair).ravel(), (stair[:, None] <= stair).ravel()
    by_U = np.kron(U, np.eye(m))
    Z = np.kron(M, np.eye(m)) - np.kron(np.eye(n), (U.conj().T @ M @ U).T)
    top = np.hstack([Z, -by_U[:, above], -U.reshape(-1, 1)])
    bottom = np.pad(by_U.conj().T[pinned], [(0, 0), (0, above.sum() + 1)])
    return 1 / np.linalg.svd(np.vstack([top, bottom]), compute_uv=False)[-1]


def gaussian(n, imaginary=0):
    real, imag = np.random.default_rng(n).standard_normal((2, n, n))
    return real + imaginary * imag


SIMPLE = {
    "real": gaussian(6),
    "complex": gaussian(5, 1j),
    "symmetric": gaussian(5) + gaussian(5).T,
    "tiny": 1e-200 * gaussian(4),
    "small": 1e-5 * gaussian(5, 1j),
    "large": 1e7 * gaussian(5),
    "huge": 1e200 * gaussian(4, 1j),
    "triangular": np.triu(gaussian(7)),
    "far from normal": np.diag(np.arange(6.0)) + 100 * np.eye(6, k=1),
    "stiff": decay_chain(np.array([1e-4, 1e4, 3e-2, 10, 0])),
}


@pytest.mark.parametrize("name", SIMPLE)
def test_simple_eigenvalues(jcf, name):
    s = jcf.jordan_structure(SIMPLE[name])
    truths = simple_truths(SIMPLE[name], s.eigenvalues)
    assert s.conditions == pytest.approx(truths, rel=ESTIMATE)


@pytest.mark.parametrize("imaginary", [0, 1j])
def test_an_order_that_is_solved_by_halves(jcf, imaginary):
    A = gaussian(2 * batched.LEAF + 5, imaginary)
    s = jcf.jordan_structure(A)
    truths = [staircase_truth(A, z, (1,)) for z in s.eigenvalues]
    assert s.conditions == pytest.approx(truths, rel=ESTIMATE)


def test_long_eigenvectors_are_taken_one_at_a_time(jcf, monkeypatch):
    monkeypatch.setattr(batched, "LONGEST", 1e3)
    A = SIMPLE["far from normal"]
    s = jcf.jordan_structure(A)
    assert s.conditions == pytest.approx(simple_truths(A, s.eigenvalues), rel=ESTIMATE)


@pytest.mark.parametrize("factor", [1, 1 + 1j, 2.0**-20, 2.0**20 * 1j])
@pytest.mark.parametrize("similar", [np.asarray, hidden])
def test_multiple_eigenvalues_among_simple_ones(jcf, similar, factor):
    blocks = [z * np.eye(k) + np.eye(k, k=1) for z, k in [(0, 3), (0, 1), (2, 2), (3, 1), (3, 1)]]
    T = scipy.linalg.block_diag(-1, *blocks, 5)
    T[0, 1:] = T[:-1, -1] = 1
    A = factor * similar(T)
    s = jcf.jordan_structure(A)
    assert sorted(s.segre) == [(1,), (1,), (1, 1), (2,), (3, 1)]
    truths = [staircase_truth(A, z, weyr) for z, weyr in zip(s.eigenvalues, s.weyr, strict=True)]
    assert s.conditions == pytest.approx(truths, rel=ESTIMATE)


def test_a_multiple_eigenvalue_too_large_for_the_svd(jcf):
    T = np.triu(gaussian(30)) / 4 + np.diag(np.arange(30.0))
    T[-12:, -12:] = -3 * np.eye(12) + np.eye(12, k=4)
    s = jcf.jordan_structure(T)
    assert s.weyr[0] == (4, 4, 4)
    assert s.conditions[0] == pytest.approx(staircase_truth(T, -3, (4, 4, 4)), rel=ESTIMATE)

"""Hessenberg and Schur forms, reordering, and Sylvester equations."""

import numpy as np
import pytest
import scipy.linalg
from numpy.linalg import norm
from samples import assert_close, assert_unitary, draw
from scipy.optimize import linear_sum_assignment

KIND = pytest.mark.parametrize("kind", "rc")
AWKWARD = {
    "zero": np.zeros((4, 4)),
    "cycle": np.roll(np.eye(6), 1, axis=0),  # the standard shifts make no progress on it
    "lower Jordan block": np.eye(7, k=-1),
    "ones": np.ones((9, 9)),
    "weakly coupled swaps": np.array(
        [[0, 1, 0, 0], [1, 0, 1e-9, 0], [0, -1e-9, 0, 1], [0, 0, 1, 0]]
    ),
    "antidiagonal": np.fliplr(np.diag([1.0, -1, 9, -9])),
    "underflow": np.array([[0, 1j], [1e-200, 1e-250]]),
    "graded": np.logspace(0, -200, 9)[:, None] * (np.tri(9, k=1).T + np.eye(9)),
    "skew chain": np.eye(9, k=1) - np.eye(9, k=-1),
    "tiny block": scipy.linalg.block_diag(1, 1e-170 * np.roll(np.eye(3), 1, axis=0)),
}


def assert_similar(A, Z, T):
    assert_unitary(Z)
    assert_close(Z @ T @ Z.conj().T, A)


def assert_schur(A, Z, T):
    """Triangular, but for 2×2 blocks of a real T whose eigenvalues are not real."""
    assert_similar(A, Z, T)
    assert not np.tril(T, -1 if np.iscomplexobj(T) else -2).any()
    pairs = np.flatnonzero(T.diagonal(-1))
    assert (np.diff(pairs) > 1).all()
    assert all(np.linalg.eigvals(T[i : i + 2, i : i + 2]).imag.all() for i in pairs)


def assert_same_points(a, b):
    distances = abs(a[:, None] - b)
    assert len(a) == len(b)
    assert distances[linear_sum_assignment(distances)].max(initial=0) < 1e-11


def schur_of(A):
    return scipy.linalg.schur(A)[::-1]


def diagonal_eigenvalues(T):
    return scipy.linalg.rsf2csf(T, np.eye(len(T)))[0].diagonal() if len(T) else T.diagonal()


@pytest.mark.parametrize("kinds", ["rr", "cc", "rc", "cr"])
@pytest.mark.parametrize("n", [0, 1, 2, 3, 20, 140])
def test_hessenberg_starts_from_the_vector(kernels, kinds, n):
    rng = np.random.default_rng(n)
    A, v = draw(rng, kinds[0], n, n), draw(rng, kinds[1], n)
    Q, H = kernels.hessenberg(A, v)
    assert_similar(A, Q, H)
    assert not np.tril(H, -2).any()
    assert_close(abs(v.conj() @ Q), norm(v) * np.eye(1, n).ravel())


@KIND
@pytest.mark.parametrize("n", [0, 1, 2, 3, 4, 25])
def test_schur(kernels, kind, n):
    A = draw(np.random.default_rng(n), kind, n, n)
    Z, T = kernels.schur(A)
    assert_schur(A, Z, T)
    assert_same_points(diagonal_eigenvalues(T), np.linalg.eigvals(A))


@pytest.mark.parametrize("phase", [1, 1j])
@pytest.mark.parametrize("name", AWKWARD)
def test_schur_of_awkward_matrices(kernels, name, phase):
    A = AWKWARD[name] * phase
    assert_schur(A, *kernels.schur(A))


@KIND
def test_schur_of_sparse_and_graded_matrices(kernels, kind):
    rng = np.random.default_rng(0)
    for n in rng.integers(2, 12, 60):
        A = np.round(draw(rng, kind, n, n)) * (rng.random((n, n)) < 0.4)
        A *= 10.0 ** -(rng.choice([0, 0, 8, 100]) * rng.random((n, n)))
        assert_similar(A, *kernels.schur(A))


@KIND
@pytest.mark.parametrize("n", [0, 1, 2, 9, 40])
def test_triangularize_keeps_pairs_exact_and_adjacent(kernels, kind, n):
    A = draw(np.random.default_rng(n), kind, n, n)
    Z, S = schur_of(A)
    U, T = kernels.triangularize(Z, S)
    assert_similar(A, U, T)
    assert not np.tril(T, -1).any()
    z, pairs = T.diagonal(), np.flatnonzero(S.diagonal(-1))
    assert (z[pairs].imag > 0).all()
    assert np.array_equal(z[pairs + 1], z[pairs].conj())
    assert np.array_equal(
        np.delete(z, [*pairs, *pairs + 1]), np.delete(S.diagonal(), [*pairs, *pairs + 1])
    )
    assert np.array_equal(kernels.triangularize(Z[:0], S)[1], T)


@KIND
@pytest.mark.parametrize(
    ("n", "share"), [(0, 1), (1, 1), (2, 0.5), (9, 0), (9, 1), (12, 0.5), (70, 0.1), (90, 0.6)]
)
def test_reorder_lifts_the_selection_in_order(kernels, kind, n, share):
    rng = np.random.default_rng(n)
    A = draw(rng, kind, n, n)
    Z, T = schur_of(A)
    selected, pairs = rng.random(n) < share, np.flatnonzero(T.diagonal(-1))
    selected[pairs + 1] = selected[pairs]
    U, S = kernels.reorder(Z, T, selected)
    assert_schur(A, U, S)
    before, after = diagonal_eigenvalues(T), diagonal_eigenvalues(S)
    expected = np.concatenate([before[selected], before[~selected]])
    assert_close(after.real + 1j * abs(after.imag), expected.real + 1j * abs(expected.imag))


def test_reorder_needs_no_basis(kernels):
    Z, T = schur_of(draw(np.random.default_rng(0), "c", 5, 5))
    selected = np.arange(5) > 2
    assert np.array_equal(
        kernels.reorder(Z[:0], T, selected)[1], kernels.reorder(Z, T, selected)[1]
    )


@pytest.mark.parametrize("T", [np.zeros((4, 4)), np.eye(4), np.triu(np.ones((4, 4)))])
def test_reorder_swaps_equal_eigenvalues(kernels, T):
    assert_schur(T, *kernels.reorder(np.eye(4), T, np.arange(4) > 1))


@pytest.mark.parametrize("kinds", ["rrr", "ccc", "rrc", "rcr", "crr"])
@pytest.mark.parametrize(("m", "n"), [(1, 1), (2, 1), (7, 4), (26, 25), (70, 3), (4, 101)])
def test_sylvester(kernels, kinds, m, n):
    rng = np.random.default_rng(m)
    A = schur_of(draw(rng, kinds[0], m, m))[1] + 30 * np.eye(m)
    B, C = schur_of(draw(rng, kinds[1], n, n))[1], draw(rng, kinds[2], m, n)
    expected = scipy.linalg.solve_sylvester(A + 0j, -B + 0j, C + 0j)
    assert_close(kernels.sylvester(A, B, C), expected)


@pytest.mark.parametrize(("m", "n"), [(0, 0), (0, 3), (3, 0)])
def test_empty_sylvester_equations(kernels, m, n):
    assert kernels.sylvester(np.eye(m), np.eye(n), np.ones((m, n))).shape == (m, n)


@pytest.mark.parametrize("phase", [1, 1j])
def test_a_singular_sylvester_equation_is_solved_for_nearby_data(kernels, phase):
    A, C = phase * np.triu(np.ones((3, 3))), np.ones((3, 3))
    X = kernels.sylvester(A, A, C)
    assert np.isfinite(X).all()
    assert_close(A @ X - X @ A, C, norm(A) * norm(X))

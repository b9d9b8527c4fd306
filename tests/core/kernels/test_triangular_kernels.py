"""Triangular solves, inverse iteration, eigenvectors and Jordan chains."""

import numpy as np
import pytest
import scipy.linalg
from numpy.linalg import norm
from samples import assert_close, draw, triangular

KINDS = pytest.mark.parametrize("kinds", ["rr", "cc", "rc", "cr"])


@KINDS
@pytest.mark.parametrize(("n", "k"), [(1, 1), (1, 4), (6, 3), (40, 1)])
def test_back_substitution_solves_least_squares(kernels, kinds, n, k):
    rng = np.random.default_rng(n)
    J, tail = draw(rng, kinds[0], 2 * (n + k), n + k), draw(rng, kinds[1], k)
    x = kernels.back_substitute(np.linalg.qr(J, mode="r"), tail)
    assert_close(x, np.append(scipy.linalg.lstsq(J[:, :n], -J[:, n:] @ tail)[0], tail))


def test_back_substitution_skips_zero_pivots(kernels):
    R = np.array([[2.0, 1, 4], [0, 0, 7], [0, 0, 1]])
    assert kernels.back_substitute(R, np.ones(1)).tolist() == [-2, 0, 1]
    assert kernels.back_substitute(R, np.ones(3)).tolist() == [1, 1, 1]
    assert kernels.back_substitute(R, np.ones(0)).tolist() == [0, 0, 0]


@KINDS
@pytest.mark.parametrize("shape", [(0, 0), (0, 2), (3, 0), (1, 1), (5,), (5, 9), (70, 3)])
def test_solve_triangular(kernels, kinds, shape):
    rng = np.random.default_rng(0)
    R, B = triangular(rng, kinds[0], shape[0]), draw(rng, kinds[1], *shape)
    assert_close(kernels.solve_triangular(R, B), np.linalg.solve(R, B))


@KINDS
@pytest.mark.parametrize("n", [1, 2, 30])
def test_inverse_iteration_falls_to_the_least_singular_value(kernels, kinds, n):
    rng = np.random.default_rng(n)
    R, start = triangular(rng, kinds[0], n), draw(rng, "r", n)
    shift = R[0, 0] + 1e-3 * draw(rng, kinds[1], 1).item()
    _, sigma, Vh = scipy.linalg.svd(R - shift * np.eye(n))
    first, _ = kernels.inverse_iteration(R, start, 1, shift)
    last, z = kernels.inverse_iteration(R, start, 8, shift)
    assert first >= sigma[-1] * (1 - 1e-9)
    assert last == pytest.approx(sigma[-1], rel=1e-9)
    assert abs(Vh[-1] @ z) == pytest.approx(1, rel=1e-12)


@pytest.mark.parametrize("phase", [1, 1j])
@pytest.mark.parametrize(
    "R", [np.zeros((1, 1)), np.zeros((4, 4)), np.diag([1.0, 0, 2]), np.eye(60, k=1)]
)
def test_inverse_iteration_finds_an_exact_null_vector(kernels, R, phase):
    sigma, z = kernels.inverse_iteration(R * phase, np.ones(len(R)), 2, 0.0)
    assert norm(z) == pytest.approx(1)
    assert max(sigma, norm(R @ z)) <= 1e-15


def assert_eigenvectors(T, V):
    assert not np.tril(V, -1).any()
    assert_close(norm(V, axis=0), np.ones(len(T)))
    assert_close(T @ V, V * T.diagonal(), norm(T))


@pytest.mark.parametrize("kind", "rc")
@pytest.mark.parametrize("n", [0, 1, 2, 24, 25, 49, 75])
def test_eigenvectors(kernels, kind, n):
    T = np.triu(draw(np.random.default_rng(n), kind, n, n), 1) + np.diag(np.arange(n))
    V = kernels.eigenvectors(T, 0, False)
    assert_eigenvectors(T, V)
    assert_close(abs(V), abs(np.linalg.eig(T).eigenvectors))


@pytest.mark.parametrize("phase", [1, 1j])
@pytest.mark.parametrize("T", [np.zeros((3, 3)), np.eye(60, k=1), np.triu(np.ones((80, 80)))])
def test_eigenvectors_of_defective_matrices_do_not_overflow(kernels, T, phase):
    assert_eigenvectors(T * phase, kernels.eigenvectors(T * phase, 0, False))


def test_empty_triangles(kernels):
    assert kernels.back_substitute(np.eye(0), np.ones(0)).shape == (0,)
    assert kernels.inverse_iteration(np.eye(0), np.ones(0), 1, 0.0)[0] == 0


@pytest.mark.parametrize("kind", "rc")
@pytest.mark.parametrize("above", [0, 1, 9])
@pytest.mark.parametrize("weyr", [(1,), (4,), (1, 1, 1, 1), (3, 2, 2, 1), (35, 3)])
def test_chains_descend_to_orthogonal_eigenvectors(kernels, kind, above, weyr):
    n, ends = above + sum(weyr), np.cumsum(weyr)
    N = np.triu(draw(np.random.default_rng(above), kind, n, n)) + 4 * np.eye(n)
    for width, end in zip(weyr, above + ends, strict=True):
        N[end - width : end, end - width : end] = 0
    R = kernels.chain_norm(N[above:, above:])
    Y, exponents = kernels.jordan_chains(N + 2 * np.eye(n), weyr, R)
    stairs = [Z * 2.0**e for Z, e in zip(np.split(Y, ends[:-1], axis=1), exponents, strict=True)]
    for Z, before in zip(stairs, [0 * stairs[0], *stairs], strict=False):
        assert_close(N @ Z, before[:, : Z.shape[1]], norm(N) * norm(Z))
    heads = stairs[0] / norm(stairs[0], axis=0)
    assert_close(heads.conj().T @ heads, np.eye(weyr[0]))
    assert np.linalg.matrix_rank(Y) == sum(weyr)


@pytest.mark.parametrize("n", [0, 1, 2, 5, 16])
def test_the_chain_norm_of_a_shift_counts_the_members_of_each_chain(kernels, n):
    R = kernels.chain_norm(3j * np.eye(n, k=1))
    rate = abs(R[1, 1]) ** 2 - 1 if n > 2 else 0  # ‖N v‖² / ρ² for the second unit vector
    assert_close(R.conj().T @ R, np.diag(np.cumsum(rate ** np.arange(n))))
    assert n <= 2 or 1 <= rate < 2


def test_the_eigenvectors_of_a_graded_matrix_keep_its_small_pivots(kernels):
    V = kernels.eigenvectors(np.array([[1.0, 0, 0], [0, 1e-30, 3e-30], [0, 0, 5e-30]]), 0, True)
    assert_close(V[:, 2], np.array([0, 0.6, 0.8]))


@pytest.mark.parametrize("link", [2.0**-100, 2.0**100])
def test_a_chain_beyond_the_range_of_doubles(kernels, link):
    Y, exponents = kernels.jordan_chains(link * np.eye(30, k=1), (1,) * 30, np.eye(0))
    lengths = np.log2(norm(Y, axis=0)) + exponents
    assert np.diff(lengths) == pytest.approx(-np.log2(link))

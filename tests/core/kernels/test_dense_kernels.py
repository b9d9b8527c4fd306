"""Products, factorizations, the spanning tree with its links, and the scale of chains."""

import numpy as np
import pytest
from numpy.linalg import norm
from samples import assert_close, assert_unitary, draw
from scipy.sparse import csgraph


@pytest.mark.parametrize("kind", "rc")
@pytest.mark.parametrize("complete", [False, True])
def test_qr(kernels, kind, complete):
    for m, n in [(0, 0), (0, 3), (3, 0), (1, 1), (1, 5), (5, 1), (6, 6), (4, 9), (150, 135)]:
        A = draw(np.random.default_rng(m), kind, m, n)
        for M in (A, 0 * A, np.ones_like(A)):
            Q, R = kernels.qr(M, complete)
            assert Q.shape == (m, m if complete else min(m, n))
            assert_unitary(Q)
            assert not np.tril(R, -1).any()
            assert_close(Q @ R, M)


def assert_spans(edges, n):
    graph = np.zeros((n, n))
    graph[*edges.T] = 1
    assert edges.shape == (n - 1, 2)
    assert csgraph.connected_components(graph, directed=False)[0] == 1


@pytest.mark.parametrize("kind", "rc")
@pytest.mark.parametrize("n", [1, 2, 3, 80])
def test_spanning_tree_is_minimal(kernels, kind, n):
    z = draw(np.random.default_rng(n), kind, n)
    edges = kernels.spanning_tree(z)
    assert_spans(edges, n)
    expected = csgraph.minimum_spanning_tree(abs(z[:, None] - z)).sum()
    assert abs(np.diff(z[edges])).sum() == pytest.approx(expected, rel=1e-13)


def test_spanning_tree_of_repeated_points(kernels):
    z = np.array([0, 3j, 0, 3j, 0, 4])
    edges = kernels.spanning_tree(z)
    assert_spans(edges, 6)
    assert sorted(abs(np.diff(z[edges])).ravel()) == [0, 0, 0, 3, 4]


def test_spanning_tree_of_no_points(kernels):
    assert kernels.spanning_tree(np.zeros(0)).shape == (0, 2)


@pytest.mark.parametrize("kind", "rc")
def test_merge_levels_follow_the_smallest_singular_value(kernels, kind):
    T = np.triu(draw(np.random.default_rng(3), kind, 30, 30))
    z, epsilon = T.diagonal(), 1e-4
    edges = kernels.spanning_tree(z)
    heights = kernels.merge_levels(T, edges, np.full(30, 1e9), epsilon)
    sigmas = np.array([norm(T - z[edge].mean() * np.eye(30), -2) for edge in edges])
    assert 0 < np.isfinite(heights).sum() < len(edges)
    assert np.isfinite(heights[sigmas <= epsilon]).all()
    assert (heights >= sigmas / 2 - 1e-14).all()


def test_links_spread_to_well_conditioned_neighbours_only_from_a_link(kernels):
    T = np.diag([0, 1e-3, 2e-3, 5])
    edges = np.array([[2, 3], [1, 2], [0, 1]])
    assert np.isinf(kernels.merge_levels(T, edges, np.zeros(4), 1e-3)).all()
    heights = kernels.merge_levels(T, edges, np.array([1.0, 0, 0, 0]), 1e-3)
    assert heights.tolist() == [np.inf, 5e-4, 5e-4]


@pytest.mark.parametrize("scale", [0, 7, -900])
def test_scaled_chains_are_chains_of_the_scaled_matrix(kernels, scale):
    A, J = np.array([[0, 3.0], [0, 0]]), np.eye(2, k=1)
    X, spread = kernels.scale_chains(np.diag([1.5, 1]), np.array([1, 0]), np.array([2]), scale)
    assert np.allclose(np.ldexp(A, scale) @ X, X @ J, rtol=1e-15, atol=0)
    assert X[0, 0] * X[1, 1] == pytest.approx(1)
    assert spread == pytest.approx(abs(np.log2(3) + scale))


@pytest.mark.parametrize("entry", [0, np.inf, np.nan])
def test_a_broken_chain_has_an_infinite_spread(kernels, entry):
    assert kernels.scale_chains(np.diag([1.0, entry]), np.arange(2), np.array([2]), 0)[1] == np.inf


@pytest.mark.parametrize("kinds", ["rr", "cc", "rc", "cr"])
@pytest.mark.parametrize("shares", [(1, 1), (0.02, 1), (1, 0.02), (0.02, 0.05), (0, 1)])
def test_a_product_is_the_same_however_sparse_its_factors(kernels, kinds, shares):
    rng = np.random.default_rng(0)
    A, B = (
        draw(rng, kind, *shape) * (rng.random(shape) < share)
        for kind, share, shape in zip(kinds, shares, [(70, 80), (80, 90)], strict=True)
    )
    assert_close(kernels.product(A, B), np.einsum("ik,kj", A, B))


@pytest.mark.parametrize("kind", "rc")
@pytest.mark.parametrize(("n", "rank"), [(0, 0), (3, 0), (1, 1), (9, 4), (9, 9), (150, 100)])
def test_pivoted_cholesky_finds_the_rank(kernels, kind, n, rank):
    M = draw(np.random.default_rng(n), kind, rank, n)
    R, order = kernels.pivoted_cholesky(G := M.conj().T @ M, 1e-9)
    assert R.shape == (rank, n)
    assert sorted(order) == list(range(n))
    assert (np.diff(R.diagonal().real) <= 0).all()
    assert_close(np.triu(R).conj().T @ R, G[np.ix_(order, order)])


def test_the_least_link_is_that_of_the_weakest_block(kernels):
    T = np.triu(np.ones((6, 6)))
    T[:3, 3:5], T[3:5, 5] = [[0, 2], [0.25, 0], [0, 0]], [0.3, 0.4]
    assert kernels.least_link(T, (3, 2, 1)) == pytest.approx(0.25)
    assert kernels.least_link(1j * T[3:, 3:], (2, 1)) == pytest.approx(0.5)
    assert kernels.least_link(T, (6,)) == np.inf

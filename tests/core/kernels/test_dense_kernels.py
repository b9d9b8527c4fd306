"""QR factorization, the spanning tree with its links, and the scale of chains."""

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

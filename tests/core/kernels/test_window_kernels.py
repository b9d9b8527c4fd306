"""The inner steps of the default method."""

from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg
from contract import ULP
from numpy.linalg import norm
from samples import assert_close, assert_unitary, draw, triangular

KINDS = pytest.mark.parametrize("kinds", ["rr", "cc", "rc", "cr"])


@pytest.mark.parametrize("kind", "rc")
@pytest.mark.parametrize("k", [1, 2, 5])
def test_gauss_rule_matches_the_power_sums(kernels, kind, k):
    z = draw(np.random.default_rng(k), kind, 30) / 3
    nodes, weights = kernels.gauss_rule(z, k)
    powers = np.arange(2 * k)[:, None]
    assert nodes**powers @ weights == pytest.approx((z**powers).sum(axis=1), abs=1e-11)


def test_gauss_rule_sees_through_rings(kernels):
    rings = [(-0.5, 7), (0.25j, 9), (0.75, 6)]
    z = np.concatenate([c + 0.4 * np.exp(2j * np.pi * np.arange(m) / m) for c, m in rings])
    nodes, weights = kernels.gauss_rule(z, 3)
    order = nodes.real.argsort()
    assert nodes[order] == pytest.approx([c for c, _ in rings])
    assert weights[order] == pytest.approx([m for _, m in rings])


@pytest.mark.parametrize(("z", "k"), [([0.0], 2), ([0.0, 0, 0], 2), ([-1.0, 1, 1, -1], 3)])
def test_no_rule_has_more_nodes_than_there_are_points(kernels, z, k):
    assert [len(part) for part in kernels.gauss_rule(np.array(z), k)] == [0, 0]


def assert_frame(W, weight, Q, M, B):
    assert_unitary(Q)
    assert_close(M, Q.conj().T @ W @ Q)
    assert not np.tril(B, -1).any()
    assert_close(B.conj().T @ B, (weight @ Q).conj().T @ (weight @ Q))


@KINDS
@pytest.mark.parametrize(("g", "k"), [(0, 0), (1, 0), (1, 1), (6, 0), (6, 2), (6, 6), (140, 135)])
def test_change_basis(kernels, kinds, g, k):
    rng = np.random.default_rng(g)
    W, B, Y = draw(rng, kinds[0], g, g), draw(rng, kinds[0], g, g), draw(rng, kinds[1], g, k)
    Q, M, R = kernels.change_basis(W, B, Y)
    assert_frame(W, B, Q, M, R)
    assert_close(np.triu(Q.conj().T @ Y), Q.conj().T @ Y)


@KINDS
@pytest.mark.parametrize(("g", "p"), [(1, 0), (2, 1), (7, 0), (7, 3), (7, 6), (70, 5)])
def test_next_stair_orders_the_columns_by_cost(kernels, kinds, g, p):
    rng = np.random.default_rng(g)
    W, weight = draw(rng, kinds[0], g, g), triangular(rng, kinds[0], g)
    value = draw(rng, kinds[1], 1).item()
    Q, M, B, costs = kernels.next_stair(np.eye(g), W, weight, p, value)
    assert_frame(W, weight, Q, M, B)
    assert np.array_equal(Q[:, :p], np.eye(g, p))
    shift = value * np.eye(g - p)
    assert_close(costs, scipy.linalg.svdvals(weight[p:, p:] @ (W[p:, p:] - shift))[::-1])
    assert_close(norm(B[p:, p:] @ (M[p:, p:] - shift), axis=0), costs)


@pytest.mark.parametrize(("W", "nullity"), [(np.zeros((4, 4)), 4), (np.eye(4, k=-2), 2)])
def test_next_stair_of_an_exactly_singular_window(kernels, W, nullity):
    Q, _, _, costs = kernels.next_stair(np.eye(4), W, np.eye(4), 0, 0.0)
    assert np.count_nonzero(costs < ULP) == nullity
    assert norm(W @ Q[:, :nullity]) < 4 * ULP


@pytest.mark.parametrize("kind", "rc")
@pytest.mark.parametrize(("most", "weyr"), [(0, ()), (2, (3, 2)), (99, (3, 2, 1, 1))])
def test_deflate_stairs_spans_the_kernels_of_the_powers(kernels, kind, most, weyr):
    J = scipy.linalg.block_diag(np.eye(4, k=1), np.eye(2, k=1), 0, 3 * np.eye(30))
    Q = np.linalg.qr(draw(np.random.default_rng(0), kind, 37, 37)).Q
    N = Q @ J @ Q.conj().T
    Y, found = kernels.deflate_stairs(N, 1e-10, most)
    assert (found, Y.shape) == (weyr, (37, sum(weyr)))
    assert norm(Y.conj().T @ Y - np.eye(sum(weyr))) < 1e-13
    for power, end in enumerate(np.cumsum(weyr), start=1):
        assert norm(np.linalg.matrix_power(N, power) @ Y[:, :end]) < 1e-12


@pytest.mark.parametrize(("limit", "weyr"), [(2, ()), (4.9, (1,)), (5.1, (2,)), (14, (3,))])
def test_deflate_stairs_keeps_the_whole_change_within_the_limit(kernels, limit, weyr):
    assert kernels.deflate_stairs(np.diag([4.0, 12, 3]), limit, 3)[1] == weyr


@KINDS
@pytest.mark.parametrize("m", [0, 2, 3, 5])
def test_split_staircase(kernels, kinds, m):
    rng = np.random.default_rng(m)
    M, B, values = draw(rng, kinds[0], 5, 5), triangular(rng, kinds[0], 5), draw(rng, kinds[1], 2)
    tops, owners = np.array([0, 0, 2, 3, 3]), np.array([0, 0, 0, 1, 1])
    layout = np.column_stack([tops, *np.full((3, 5), 5), owners])[:m]
    forbidden = (np.arange(5)[:, None] >= tops) & (np.arange(5) < m)
    T, F, distance = kernels.split_staircase(M, B, values, layout)
    assert np.array_equal(T, np.where(forbidden, np.diag(values[owners]), M))
    assert_close(F, (forbidden * (B @ (M - T)))[:, :m])
    assert distance == pytest.approx(norm(F), rel=1e-14)


def exact_residual(A, U, T):
    """A U − U T in rational arithmetic, rounded once."""
    (a, b), (u, v), (s, t) = (
        [np.vectorize(Fraction)(part) for part in (M.real, M.imag)] for M in (A, U, T)
    )
    real, imaginary = a @ u - b @ v - u @ s + v @ t, a @ v + b @ u - u @ t - v @ s
    return real.astype(float) + 1j * imaginary.astype(float)


@KINDS
@pytest.mark.parametrize(("n", "m"), [(1, 1), (4, 4), (12, 3), (28, 2)])
def test_extended_residual_resolves_rounding_errors(kernels, kinds, n, m):
    A = draw(np.random.default_rng(n), kinds[0], n, n)
    T, U = scipy.linalg.schur(A, "real" if kinds[1] == "r" else "complex")
    U, T = U[:, :m], T[:m, :m]
    expected = exact_residual(A, U, T)
    error = norm(kernels.extended_residual(A, U, T) - expected)
    assert error <= ULP * (2.0**-16 * norm(A) + norm(expected))


@pytest.mark.parametrize(("n", "m"), [(0, 0), (3, 0), (3, 2)])
def test_extended_residual_of_nothing(kernels, n, m):
    residual = kernels.extended_residual(np.zeros((n, n)), np.zeros((n, m)), np.zeros((m, m)))
    assert np.array_equal(residual, np.zeros((n, m)))

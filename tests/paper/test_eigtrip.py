import dataclasses
import pickle

import numpy as np
import pytest
import scipy.linalg
from numpy.linalg import norm
from numpy.testing import assert_allclose

from jcf_reference import gallery
from jcf_reference.beyond.conditioning import conditions
from jcf_reference.beyond.conditioning import estimate as condition_estimate
from jcf_reference.beyond.conditioning.estimate import estimate_condition, split
from jcf_reference.core import work
from jcf_reference.core.characteristics import Eigenvalue, staircase_part
from jcf_reference.core.forms.staircase import nearest_matrix
from jcf_reference.paper.eigentriplets import refine
from jcf_reference.paper.eigentriplets.initial import initial_eigentriplet

FRANK = {  # the paper's table: eigenvalue, backward error, staircase and cluster condition
    2: (0.0386493437615946, 3.45e-12, 458607.1, 15192435.2),
    3: (0.0504338685708545, 4.23e-10, 11322.9, 3666804.6),
    4: (0.0703019426541069, 3.47e-08, 447.4, 291589.8),
    5: (0.1076751114381528, 1.90e-06, 32.2, 7689.2),
    6: (0.1870509025041315, 6.34e-05, None, 126.8),
}


def residual(A, e):
    return norm(A @ e.U - e.eigenvalue * e.U - e.U @ e.S) / norm(A)


@pytest.mark.parametrize("k", FRANK)
def test_frank_table(jcf, k):
    eigenvalue, error, condition, cluster = FRANK[k]
    e = jcf.eigentriplet(gallery.frank(12), 0.0, (k,))
    assert e.eigenvalue == pytest.approx(eigenvalue, abs=1e-6)
    assert e.backward_error == pytest.approx(error, rel=0.01, abs=0)
    assert e.cluster_condition == pytest.approx(cluster, rel=0.01)
    assert condition is None or e.condition == pytest.approx(condition, rel=0.01)


@pytest.mark.parametrize(("name", "seeds"), [("example1", 5), ("example2", 1), ("example6", 20)])
def test_examples_from_a_start_that_is_off(jcf, name, seeds):
    for eigenvalue, segre in gallery.STRUCTURES[name]:
        for seed in range(seeds):
            A = getattr(gallery, name)(rng=seed)
            e = jcf.eigentriplet(A, eigenvalue + 1e-3, segre)
            assert abs(e.eigenvalue - eigenvalue) < 1e-12, seed
            assert max(residual(A, e), e.backward_error) < 1e-15, seed


def test_triplet_is_a_real_unitary_staircase(jcf):
    A = gallery.collatz(11)
    e = jcf.eigentriplet(A, 1.01, (5, 2, 1, 1))
    assert isinstance(e.eigenvalue, float)
    assert e.U.dtype == e.S.dtype == float
    assert_allclose(e.U.T @ e.U, np.eye(9), atol=1e-14)
    stair = np.arange(5).repeat([4, 2, 1, 1, 1])
    assert not e.S[stair[:, None] >= stair].any()
    assert residual(A, e) < 1e-15


def test_complex_eigenvalue_of_a_real_matrix(jcf):
    A = gallery.with_structure([(1 + 2j, (3, 1)), (1 - 2j, (3, 1))], simple=2)
    assert jcf.eigentriplet(A, 1.01 + 2j, (3, 1)).eigenvalue == pytest.approx(1 + 2j, abs=1e-12)


def test_nearest_matrix_has_the_triplet_at_the_backward_error(jcf):
    F = gallery.frank(12)
    e = jcf.eigentriplet(F, 0.0, (6,))
    T = e.eigenvalue * np.eye(6) + e.S
    nearest = nearest_matrix(F, e.U, T)
    assert_allclose(nearest @ e.U, e.U @ T, atol=1e-13)
    assert norm(F - nearest) / norm(F) == pytest.approx(e.backward_error)


def test_initial_staircase_factors_only_once(kernels):
    calls = []
    counting = dataclasses.replace(kernels, qr=lambda *a: calls.append(a) or kernels.qr(*a))
    A, weyr = gallery.collatz(11), (4, 2, 1, 1, 1)
    _, U, T = initial_eigentriplet(counting, A, Eigenvalue(1.0, weyr), np.random.default_rng(0))
    assert [M.shape for M, _ in calls] == [(11, 11), (11, 9)]  # A − λI, and the finished U
    assert_allclose(U.T @ U, np.eye(9), atol=1e-12)
    assert_allclose(A @ U, U @ T, atol=1e-12)


@pytest.mark.parametrize("scale", [1e-300, 1e300])
def test_extreme_scales(jcf, scale):
    e = jcf.eigentriplet(gallery.example5() * scale, 2.01 * scale, (3, 2))
    plain = jcf.eigentriplet(gallery.example5(), 2.01, (3, 2))
    assert e.eigenvalue / scale == pytest.approx(2, abs=1e-12)
    assert e.cluster_condition == pytest.approx(plain.cluster_condition)
    assert 1e299 < e.condition < np.inf


@pytest.mark.parametrize(
    ("A", "start", "segre", "eigenvalue"),
    [([[5]], 0, (1,), 5), ([[5]], 1e300, (1,), 5), (np.zeros((3, 3)), 1, (1, 1, 1), 0)],
)
def test_edge_shapes(jcf, A, start, segre, eigenvalue):
    e = jcf.eigentriplet(A, start, segre)
    assert (e.eigenvalue, e.backward_error, e.cluster_condition) == (eigenvalue, 0, 1)


def test_result_is_frozen_picklable_and_readable(jcf):
    e = jcf.eigentriplet(gallery.example5(), 2.01, (3, 2))
    assert pickle.loads(pickle.dumps(e)).condition == e.condition
    assert str(e).splitlines()[1].split()[:3] == ["2", "3,", "2"]
    assert "<td>3, 2</td>" in e._repr_html_()
    with pytest.raises(dataclasses.FrozenInstanceError):
        e.eigenvalue = 0


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((np.eye(2), np.nan, (1,)), ValueError, "eigenvalue"),
        ((np.eye(2), "1", (1,)), TypeError, "eigenvalue"),
        ((np.eye(2), 1, (3,)), ValueError, "exceeds the order"),
        ((np.eye(0), 1, (1,)), ValueError, "exceeds the order"),
        ((np.eye(300), 1, (1,) * 100), ValueError, "structure="),
    ],
)
def test_bad_arguments(jcf, arguments, error, message):
    with pytest.raises(error, match=message):
        jcf.eigentriplet(*arguments)


def test_no_convergence_says_what_to_change(jcf, monkeypatch):
    monkeypatch.setattr(work, "NOISY_WORK", 0)
    monkeypatch.setattr(work, "NOISY_SVDS", 0)
    monkeypatch.setattr(refine, "ROUNDS", 1)
    A = np.random.default_rng(0).standard_normal((6, 6))
    with pytest.raises(np.linalg.LinAlgError, match="better estimate"):
        jcf.eigentriplet(A, 0, (6,))


def known_triplet(weyr, n, imaginary, scale):
    """The arguments of the condition numbers, for a triangular matrix and a full one."""
    rng, m = np.random.default_rng(n), sum(weyr)
    M, X = rng.standard_normal((2, n, n)) + imaginary * rng.standard_normal((2, n, n))
    T, Q = scale * staircase_part(np.triu(M), (Eigenvalue(4.0, weyr),)), np.linalg.qr(X).Q
    rest = (np.triu(T[:m, :m], 1), weyr)
    return (T, 4 * scale, np.eye(n, m), *rest), (Q @ T @ Q.conj().T, 4 * scale, Q[:, :m], *rest)


@pytest.mark.parametrize(("imaginary", "scale"), [(0, 1), (1j, 0.01), (0, 30)])
@pytest.mark.parametrize(("weyr", "n"), [((2,), 5), ((3, 2, 1), 6), ((2, 2, 1, 1), 11)])
def test_estimate_agrees_with_the_jacobian(kernels, weyr, n, imaginary, scale):
    _, arguments = known_triplet(weyr, n, imaginary, scale)
    estimated = estimate_condition(kernels, split(kernels, *arguments))
    assert estimated == pytest.approx(conditions.triplet_condition(kernels, *arguments), rel=0.05)


def test_estimate_on_a_small_budget_errs_upwards(kernels, monkeypatch):
    monkeypatch.setattr(condition_estimate, "MOST_SAMPLES", 5)
    _, arguments = known_triplet((3, 2, 1), 9, 0, 1)
    estimated = estimate_condition(kernels, split(kernels, *arguments))
    assert 1 <= estimated / conditions.triplet_condition(kernels, *arguments) < 100


def test_conditions_of_the_simple_eigenvalues_of_a_triangular_matrix(kernels):
    T = np.triu(np.random.default_rng(1).standard_normal((6, 6)))
    values, left, right = scipy.linalg.eig(T, left=True)
    for z, y, x in zip(values.real, left.T, right.T, strict=True):
        arguments = (kernels, T, z, x[:, None], np.zeros((1, 1)), (1,))
        J = np.block([[T - z * np.eye(6), -x[:, None]], [x, 0]])
        expected = norm(np.linalg.inv(J), 2)
        assert conditions.triplet_condition(*arguments) == pytest.approx(expected, rel=0.05)
        assert conditions.cluster_condition(*arguments) == pytest.approx(1 / abs(y @ x))


def test_cluster_condition_is_the_norm_of_the_projector(kernels):
    (T, *_), arguments = known_triplet((2, 2, 1), 9, 1j, 1)
    R = scipy.linalg.solve_sylvester(T[:5, :5], -T[5:, 5:], T[:5, 5:])
    expected = norm(np.hstack([np.eye(5), R]), 2)
    assert conditions.cluster_condition(kernels, *arguments) == pytest.approx(expected)


@pytest.mark.parametrize("A", [np.eye(3), np.eye(3) + np.eye(3, k=-2)])
def test_part_of_a_multiple_eigenvalue_is_infinitely_sensitive(kernels, A):
    arguments = (kernels, A, 1.0, np.eye(3)[:, 2:], np.zeros((1, 1)), (1,))
    assert conditions.triplet_condition(*arguments) == np.inf
    assert conditions.cluster_condition(*arguments) == np.inf

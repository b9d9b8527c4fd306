"""Negative eigenvalues: the warning near the branch cut, and real roots and logarithms."""

import numpy as np
import pytest
import scipy.linalg
from numpy.testing import assert_allclose
from theory import rotated
from warned import warns

from jcf_reference import gallery


def rotation(angle):
    return np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])


@pytest.mark.parametrize("gap", [0, 1e-15, 3e-14])
@pytest.mark.parametrize("copies", [1, 2])
def test_almost_half_a_turn_warns_and_offers_a_real_answer(jcf, gap, copies):
    A = np.kron(np.eye(copies), rotation(np.pi - gap))
    form = jcf.jordan_form(A)
    for function in form.sqrtm, form.logm, lambda: form.power(1 / 3):
        with warns("taken_as_negative", remedy={"real": True}):
            function()
    R, L = form.sqrtm(real=True), form.logm(real=True)
    assert R.dtype == L.dtype == float
    assert_allclose([R @ R, scipy.linalg.expm(L)], [A, A], 0, 1e-13)
    assert_allclose(L, -L.T, 0, 1e-13)


@pytest.mark.parametrize(
    "A",
    [
        -np.eye(3),
        [[-2, 1], [0, -2]],
        [[-1, 1], [-1, -3]],
        [[-0.9, 0.1], [-0.1, -1.1]],
        [[0.3, 1.7], [1.1, -0.4]],
        [[0, -1j], [1j, 0]],
        [[-1, 1j], [0, 2]],
        rotation(3.14),
    ],
)
def test_no_warning_where_the_side_is_certain(jcf, A):
    R = jcf.jordan_form(A).sqrtm()
    assert_allclose(R @ R, A, 0, 1e-12)
    assert np.linalg.eigvals(R).real.min() > -1e-7


@pytest.mark.parametrize("balance", [False, True])
def test_equal_pairs_of_blocks_have_a_real_logarithm(jcf, balance):
    structure = [(-3, (1, 1)), (-1, (2, 2, 1, 1)), (1 + 1j, (1,)), (1 - 1j, (1,)), (2, (2,))]
    A = gallery.with_structure(structure, condition=10, rng=0)
    form = jcf.jordan_form(A, balance=balance)
    R, L = form.sqrtm(real=True), form.logm(real=True)
    assert R.dtype == L.dtype == float
    assert_allclose([R @ R, scipy.linalg.expm(L)], [A, A], 0, 1e-9)


def test_without_negative_eigenvalues_the_real_one_is_principal(jcf):
    form = jcf.jordan_form(rotation(3))
    assert_allclose(form.logm(real=True), [[0, -3], [3, 0]], 0, 1e-13)


@pytest.mark.parametrize("A", [[[-1.0]], [[-1, 1], [0, -1]], np.diag([-1, -2]), -np.eye(3)])
def test_unpaired_blocks_have_none(jcf, A):
    for function in jcf.jordan_form(A).logm, jcf.jordan_form(A).sqrtm:
        with pytest.raises(np.linalg.LinAlgError, match=r"no real.*negative eigenvalue -[12] "):
            function(real=True)


def test_a_real_answer_needs_a_real_matrix(jcf):
    with pytest.raises(ValueError, match="real matrix"):
        jcf.jordan_form([[1j]]).logm(real=True)


@pytest.mark.parametrize("rank", [1, 4, 7])
def test_a_singular_semidefinite_matrix_has_a_root_in_silence(jcf, rank):
    rng = np.random.default_rng(rank)
    V = rng.standard_normal((8, rank)) + 1j * rng.standard_normal((8, rank))
    for A in V @ V.conj().T, rotated(np.diag([0.0] * (8 - rank) + [*range(1, rank + 1)]), rng):
        R = jcf.jordan_form(A).sqrtm()
        assert R.dtype == A.dtype
        assert_allclose([R @ R, R.conj().T], [A, R], 0, 1e-12)

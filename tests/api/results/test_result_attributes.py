import dataclasses
import pickle

import numpy as np
import pytest
import scipy.linalg
import sympy
from warned import tolerating

import jcf_fast
from jcf_reference import gallery

FUNCTIONS = ["jordan_structure", "jordan_form", "staircase_form"]
t = sympy.Symbol("t")


def coefficients(polynomial):
    return sympy.Poly(polynomial, t).all_coeffs()


@pytest.mark.parametrize("function", FUNCTIONS)
def test_invariants(jcf, exact, function, assert_close):
    s = getattr(jcf, function)(exact.A)
    assert_close(s.eigenvalues, [-1, 0, 1 - 2j, 1 + 2j, 2])
    assert s.weyr == ((1,), (2, 1), (1, 1), (1, 1), (1, 1, 1))
    assert s.algebraic_multiplicities == (1, 3, 2, 2, 3)
    assert s.geometric_multiplicities == (1, 2, 1, 1, 1)
    assert s.indices == (1, 2, 2, 2, 3)
    assert s.bundle == jcf.Bundle([(3,), (2, 1), (2,), (2,), (1,)])
    assert s.codimension == s.bundle.codimension == 8
    characteristic = exact.M.charpoly(t).as_expr()
    assert_close(s.characteristic_polynomial, coefficients(characteristic))
    assert_close(s.minimal_polynomial, coefficients(sympy.cancel(characteristic / t)))
    first, second = s.invariant_factors
    assert_close(first, s.minimal_polynomial)
    assert_close(second, [1, 0])
    assert s.nearest.dtype == s.minimal_polynomial.dtype == second.dtype == float


@pytest.mark.parametrize(
    ("A", "diagonalizable", "derogatory"),
    [
        ([[1, 1], [0, 2]], True, False),
        ([[1, 0], [0, 1]], True, True),
        ([[1, 1], [0, 1]], False, False),
        ([[1, 1, 0], [0, 1, 0], [0, 0, 1]], False, True),
    ],
)
def test_diagonalizable_and_derogatory(jcf, A, diagonalizable, derogatory):
    s = jcf.jordan_structure(A)
    assert (s.is_diagonalizable, s.is_derogatory) == (diagonalizable, derogatory)


def test_polynomial_of_the_roots_of_unity():
    s = jcf_fast.jordan_structure(np.roll(np.eye(100), 1, axis=0))
    np.testing.assert_allclose(s.characteristic_polynomial, [1, *[0] * 99, -1], atol=1e-12)


def test_highams_rank_table(jcf):
    A = gallery.collatz(11)
    table = jcf.jordan_structure(A).rank_table(1)
    assert table.ranks == (11, 7, 5, 4, 3, 2, 2)
    assert table.weyr == (4, 2, 1, 1, 1, 0)
    assert table.blocks == (2, 1, 0, 0, 1, 0)
    shifted = sympy.Matrix(A.astype(int)) - sympy.eye(11)
    assert table.ranks == tuple((shifted**j).rank() for j in range(7))
    assert str(table).splitlines()[2].split() == ["1", "7", "4", "2"]


@pytest.mark.parametrize("function", FUNCTIONS)
def test_nearest_is_at_the_backward_error_and_has_the_structure(jcf, exact, function):
    A = exact.A + 1e-8 * np.random.default_rng(0).standard_normal((11, 11))
    s = getattr(jcf, function)(A, 1e-8)
    distance = np.linalg.norm(A - s.nearest) / np.linalg.norm(A)
    assert distance == pytest.approx(s.backward_error, rel=1e-4)
    assert s.codimension == 8
    assert jcf.jordan_structure(s.nearest).segre == s.segre


def test_cluster_conditions_are_the_norms_of_the_projectors(jcf, exact):
    s = jcf.jordan_structure(exact.A)
    eigenvalues = [-1, 0, 1 - 2j, 1 + 2j, 2]
    for z, index, condition in zip(eigenvalues, s.indices, s.cluster_conditions, strict=True):
        power = np.linalg.matrix_power(exact.A - z * np.eye(11), index)
        U, W = scipy.linalg.null_space(power), scipy.linalg.null_space(power.conj().T)
        assert condition == pytest.approx(np.linalg.norm(np.linalg.inv(W.conj().T @ U), 2))


def test_conditions_of_simple_eigenvalues(jcf):
    A = np.random.default_rng(0).standard_normal((7, 7)) / 100  # (43) depends on the scale
    s = jcf.jordan_structure(A)
    for z, condition in zip(s.eigenvalues, s.conditions, strict=True):
        u = np.linalg.svd(A - z * np.eye(7)).Vh[-1:].conj().T
        jacobian = np.block([[A - z * np.eye(7), -u], [u.conj().T, 0]])
        assert condition == pytest.approx(np.linalg.norm(np.linalg.inv(jacobian), 2), rel=0.1)


@tolerating("ambiguous_blocks")
def test_conditions_match_the_papers_frank_table(jcf):
    s = jcf.jordan_structure(gallery.frank(12), 1e-9)
    assert s.segre[0] == (3,)
    assert s.conditions[0] == pytest.approx(11322.9, rel=1e-3)
    assert s.cluster_conditions[0] == pytest.approx(3666804.6, rel=1e-3)


def test_real_form(jcf, exact, assert_close):
    form = jcf.jordan_form(exact.A, real=True)
    X, J = form
    pair = [[1, 2, 1, 0], [-2, 1, 0, 1], [0, 0, 1, 2], [0, 0, -2, 1]]
    truth = scipy.linalg.block_diag(-1, np.eye(2, k=1), 0, pair, 2 * np.eye(3) + np.eye(3, k=1))
    assert X.dtype == J.dtype == float
    assert_close(J, truth)
    assert_close(X @ truth @ np.linalg.inv(X), exact.A)
    assert len(form.eigenvalues) == 5


def test_real_form_needs_a_real_matrix(jcf):
    with pytest.raises(ValueError, match="real=True needs a real matrix"):
        jcf.jordan_form([[1j]], real=True)


@pytest.mark.parametrize("real", [False, True])
def test_residual_and_basis_condition(jcf, pairs, real):
    A = pairs + 1e-10 * np.random.default_rng(0).standard_normal(pairs.shape)
    form = jcf.jordan_form(A, 1e-9, real=real)
    X, J = form
    columns = np.linalg.norm(A @ X - X @ J, axis=0) / np.linalg.norm(X, axis=0)
    assert form.residual == pytest.approx(columns.max() / np.linalg.norm(A), rel=1e-2)
    assert form.residual < 1e-9
    assert form.basis_condition == pytest.approx(np.linalg.cond(X))


@pytest.mark.parametrize("real", [False, True])
def test_chains(jcf, exact, real):
    form = jcf.jordan_form(exact.A, real=real)
    for i, z in enumerate(form.eigenvalues):
        chains = form.chains(i)
        assert tuple(x.shape[1] for x in chains) == form.segre[i]
        for x in chains:
            residual = exact.A @ x - z * x - x @ np.eye(x.shape[1], k=1)
            assert np.linalg.norm(residual) < 1e-11 * np.linalg.norm(x, axis=0).min()
            assert np.iscomplexobj(x) == bool(z.imag)


@pytest.mark.parametrize("scale", [1e300, 1e-300])
def test_attributes_at_extreme_scales(jcf, scale, assert_close):
    A = gallery.with_structure([(2, (2, 1)), (1 + 1j, (1,)), (1 - 1j, (1,))])
    form = jcf.jordan_form(scale * A, real=True)
    assert_close(form.nearest / scale, A)
    assert_close(form.cluster_conditions, jcf.jordan_form(A).cluster_conditions)
    assert (form.conditions > 0).all()
    assert form.residual < 1e-13
    assert 1e298 < form.basis_condition < 1e304  # the two columns of a chain differ by the scale
    assert f"{2 * scale:g}" in str(form)


def test_a_polynomial_that_overflows_says_so(jcf):
    with pytest.raises(OverflowError, match="coefficient"):
        _ = jcf.jordan_structure(np.diag([1e300, 2e300])).characteristic_polynomial


@pytest.mark.parametrize("function", FUNCTIONS)
def test_empty_matrix(jcf, function):
    s = getattr(jcf, function)(np.zeros((0, 0)))
    assert s.conditions.shape == s.cluster_conditions.shape == (0,)
    assert s.nearest.shape == (0, 0)
    assert s.minimal_polynomial.tolist() == s.characteristic_polynomial.tolist() == [1]
    assert (s.invariant_factors, s.codimension, s.bundle.order) == ((), 0, 0)
    assert "order 0" in str(s) + repr(s) + s._repr_html_()


def test_empty_real_form(jcf):
    form = jcf.jordan_form(np.zeros((0, 0)), real=True)
    assert form.X.shape == form.J.shape == (0, 0)
    assert (form.residual, form.basis_condition) == (0, 1)
    assert "array" in form.latex()


@pytest.mark.parametrize("function", FUNCTIONS)
def test_frozen_and_picklable(jcf, exact, function):
    s = getattr(jcf, function)(exact.A)
    with pytest.raises(dataclasses.FrozenInstanceError):
        s.tol = 1
    unread, conditions = pickle.dumps(s), s.cluster_conditions
    for copy in map(pickle.loads, [unread, pickle.dumps(s)]):
        assert str(copy) == str(s)
        np.testing.assert_allclose(copy.cluster_conditions, conditions)


def test_the_user_may_modify_every_array(jcf, exact):
    def answers(form):
        matrices = [form.expm(), *form.chains(1), *form.jordan_chevalley(), *form.components(1)]
        return [form.residual, form.basis_condition, form.minimal_polynomial, *matrices]

    A = exact.A.copy()
    untouched, form = jcf.jordan_form(A), jcf.jordan_form(A)
    for array in [A, *form, form.eigenvalues, form.nearest, *form.chains(1), *form.components(1)]:
        array[...] = 7
    np.testing.assert_equal(answers(form), answers(untouched))
    assert (str(form), form.latex()) == (str(untouched), untouched.latex())

    untouched, form = jcf.staircase_form(exact.A), jcf.staircase_form(exact.A)
    for array in [*form, form.eigenvalues]:
        array[...] = 7
    np.testing.assert_equal(form.nearest, untouched.nearest)
    np.testing.assert_equal(form.conditions, untouched.conditions)


@pytest.mark.parametrize("function", ["jordan_structure", "exact_jordan_form"])
def test_index_finds_an_eigenvalue_and_the_rank_table_names_it(jcf, function):
    A = np.kron(np.diag([0, 1, 2]), [[1, 2], [1, 1]])  # 0, 0, 1 ± √2 and twice those
    form = getattr(jcf, function)(A)
    assert [form.index(z) for z in (-0.8284, 1 - 2**0.5, 0, 4.828)] == [0, 1, 2, 4]
    assert "at λ = 0 " in str(form.rank_table(form.index(0)))
    for value in 2.4, 1e-6, 1j:
        with pytest.raises(ValueError, match="is not an eigenvalue: the nearest is"):
            form.index(value)
    with pytest.raises(ValueError, match=r"1\.00005 is as near to 1.* as to 1"):
        getattr(jcf, function)(np.diag([1, 1.0001])).index(1.00005)
    with pytest.raises(ValueError, match="is not an eigenvalue"):
        getattr(jcf, function)([]).index(0)
    with pytest.raises(TypeError, match="value is 'one'"):
        form.index("one")


def test_an_exact_eigenvalue_is_not_near_another_integer(jcf):
    with pytest.raises(ValueError, match="the nearest is 10001"):
        jcf.exact_jordan_form([[10001]]).index(10000)

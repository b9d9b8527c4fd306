"""Limits at infinity, and eigenvalues that are 0 or ±1 within their error."""

from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg
from numpy.testing import assert_allclose

BALANCE = pytest.mark.parametrize("balance", [False, True])


def stochastic(seed, n=5):
    P = np.random.default_rng(seed).integers(1, 9, (n, n))
    return P / P.sum(axis=1, keepdims=True)


@BALANCE
@pytest.mark.parametrize("seed", range(4))
def test_a_markov_chain(jcf, seed, balance):
    P = stochastic(seed)
    form, limit = jcf.jordan_form(P, balance=balance), np.linalg.matrix_power(P, 300)
    rates, modes = jcf.jordan_form(P - np.eye(5), balance=balance), form.modes(discrete=True)
    found = [form.power(np.inf), form.power(10**18), form.power(10**400), modes.limit()]
    found += [modes(10**15), rates.expm(np.inf), rates.expm(1e30), rates.modes().limit()]
    for F in found:
        assert np.isrealobj(F)
        assert_allclose(F, limit, 1e-12)
    assert modes.terms[-1].eigenvalue == 1
    assert "999999" not in modes.text(17)


@BALANCE
def test_absorption_in_several_classes(jcf, balance):
    P = scipy.linalg.block_diag(stochastic(0, 2), [[1]], stochastic(1, 3), np.zeros((2, 2)))
    P[6:] = stochastic(2, 8)[:2]
    form, limit = jcf.jordan_form(P, balance=balance), np.linalg.matrix_power(P, 300)
    for F in form.power(np.inf), form.power(10**9):
        assert_allclose(F, limit, 0, 1e-7 if balance else 1e-12)


def test_a_periodic_chain_alternates_forever(jcf):
    P = np.kron([[0, 1], [1, 0]], stochastic(0, 3))
    form = jcf.jordan_form(P)
    for k in 0, 1:
        assert_allclose(form.power(10**18 + k), np.linalg.matrix_power(P, 300 + k), 0, 1e-12)
    assert_allclose(form.modes(right=np.ones(6), discrete=True).limit(), 1)


def test_rounded_data_has_a_limit_within_its_tol(jcf):
    P = stochastic(3)
    found = jcf.jordan_form(P.round(4), 1e-3).power(np.inf)
    assert_allclose(found, np.linalg.matrix_power(P, 300), 0, 1e-3)


@pytest.mark.parametrize(
    ("A", "discrete", "message"),
    [
        ([[0, 1], [1, 0]], True, "eigenvalue -1 .*oscillates"),
        ([[1, 1], [0, 1]], True, "eigenvalue 1 is defective"),
        ([[1, 1], [1, 0]], True, "eigenvalue 1.61803 .*grow"),
        ([[0.6, -0.8], [0.8, 0.6]], True, r"eigenvalue 0.6.0.8j .*oscillates"),
        ([[0, 1], [-2, 0]], False, r"eigenvalue .*1.41421j .*oscillates"),
        ([[0, 1], [0, 0]], False, "eigenvalue 0 is defective"),
        ([[-1, 0], [1, 0.5]], False, "eigenvalue 0.5 .*grow"),
    ],
)
def test_the_eigenvalue_in_the_way_is_named(jcf, A, discrete, message):
    form, exact = jcf.jordan_form(A), jcf.exact_jordan_form(A)
    with pytest.raises(ValueError, match=message):
        (form.power if discrete else form.expm)(np.inf)
    for each in form, exact:
        with pytest.raises(ValueError, match=message):
            each.modes(discrete=discrete).limit()


def test_everything_may_decay(jcf):
    A = np.array([[0.5, 9], [0, 0.5]])
    for F in jcf.jordan_form(A).power(np.inf), jcf.jordan_form(-A).expm(np.inf):
        assert_allclose(F, np.zeros((2, 2)), strict=True)
    assert jcf.jordan_form(A).modes([1, 0], [0, 1], discrete=True).limit() == 0
    assert jcf.jordan_form(np.zeros((0, 0))).power(np.inf).shape == (0, 0)


def test_minus_infinity_runs_backwards(jcf):
    form = jcf.jordan_form([[1, 1], [0, 2]])
    assert_allclose(form.power(-np.inf), [[1, -1], [0, 0]], 0, 1e-14)
    assert not form.expm(-np.inf).any()


def test_an_exact_slow_rate_still_decays(jcf):
    assert not jcf.jordan_form([[1 - 1e-12, 50], [0, 0.5]]).power(np.inf).any()
    assert not jcf.jordan_form([[-1e-20, 1], [0, -1]]).expm(np.inf).any()
    slow = jcf.jordan_form([[-1e-20, 1], [0, -1]], balance=True).expm(1e20)
    assert slow[0, 0] == pytest.approx(np.exp(-1))


def test_the_limit_of_an_exact_formula_is_exact(jcf):
    third = Fraction(1, 3)
    modes = jcf.exact_jordan_form([[third, 2 * third], [1, 0]]).modes(discrete=True)
    assert modes.limit().tolist() == [[Fraction(3, 5), Fraction(2, 5)]] * 2


@pytest.mark.parametrize("k", [np.nan, complex(0, np.inf)])
def test_other_exponents_must_be_finite(jcf, k):
    with pytest.raises(ValueError, match="finite"):
        jcf.jordan_form([[0.5]]).expm(k)

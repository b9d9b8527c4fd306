"""Functions of stiff and badly scaled matrices: accurate in each entry, or else with a warning."""

import cmath

import numpy as np
import pytest
import scipy.linalg
from numpy.testing import assert_allclose
from structured import (
    DECAY,
    birth_death,
    decay_chain,
    hopping,
    phase_type,
    precise,
    precise_expm,
    reducible_markov,
)
from warned import told, tolerating, warns


@pytest.mark.parametrize("t", [1e-4, 1e10, 1e14])
def test_the_exponential_of_three_rates(jcf, t):
    assert_allclose(jcf.jordan_form(DECAY, balance=True).expm(t), precise_expm(DECAY, t), 1e-13)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("kind", [decay_chain, phase_type])
def test_each_entry_of_a_chain_has_its_digits(jcf, kind, seed):
    A = kind(np.random.default_rng(seed))
    form = jcf.jordan_form(A, balance=True)
    for t in 1e-3, 1e3, 1e15:
        assert_allclose(form.expm(t), precise_expm(A, t), rtol=1e-11, atol=1e-250)
    P = np.eye(len(A)) + A / abs(A).max()
    power = jcf.jordan_form(P, 1e-15, balance=True).power(50)
    assert_allclose(power, precise(lambda M: M**50, P), rtol=1e-11)


@pytest.mark.parametrize("seed", range(3))
def test_projector_and_group_inverse_of_a_reducible_markov_chain(jcf, seed):
    Q = reducible_markov(np.random.default_rng(seed)) / 1
    form, limit = jcf.jordan_form(Q, balance=True), precise_expm(Q, 1e4)
    assert_allclose(form.components(-1)[0], limit, atol=1e-12)
    assert_allclose(form.drazin_inverse(), np.linalg.inv(Q + limit) - limit, atol=1e-10)
    assert_allclose(form.funm(lambda z, k: cmath.exp(z)), precise_expm(Q, 1), atol=1e-10)


@pytest.mark.parametrize("t", [1, 30, 10j])
def test_the_exponential_of_one_sided_hopping(jcf, t):
    true = scipy.linalg.expm(t * hopping(30))
    found = jcf.jordan_form(hopping(30), balance=True).expm(t)
    assert abs(found - true).max() < 1e-11 * abs(true).max()


@pytest.mark.parametrize("seed", range(6))
def test_stiff_reversible_kinetics_are_right_or_warned_of(jcf, seed):
    A = birth_death(*10 ** np.random.default_rng(seed).uniform(-12, 0, (2, 4))).T
    form, _ = told(lambda: jcf.jordan_form(A, balance=True))
    assert_allclose(form.expm(1), precise_expm(A, 1), atol=1e-9)
    for t in 1e6, 1e12:
        found, said = told(lambda t=t: form.expm(t))
        assert said or abs(found - precise_expm(A, t)).max() < 1e-7


@tolerating("balance_changes_blocks")
def test_the_exponential_knows_when_merged_rates_part(jcf):
    form = jcf.jordan_form(DECAY)
    assert_allclose(form.expm(1e-4), precise_expm(DECAY, 1e-4), atol=1e-12)
    with warns("sensitive_to_distance"):
        form.expm(1e14)


def test_each_function_warns_where_the_nearest_matrix_is_too_far(jcf):
    A = np.array([[2, 1], [-1 + 1e-8, 0]])  # the eigenvalues 1 ± 1e-4 merge
    form, shifted = jcf.jordan_form(A, 1e-7), jcf.jordan_form(A - np.eye(2), 1e-7)
    assert_allclose(form.power(10), np.linalg.matrix_power(A, 10), rtol=1e-5)
    assert_allclose(shifted.expm(10), precise_expm(A - np.eye(2), 10), rtol=1e-5)
    assert_allclose(form.funm(lambda z, k: cmath.exp(z)), precise_expm(A, 1), atol=1e-6)
    for call in [
        lambda: form.power(3000),
        lambda: shifted.expm(3000),
        lambda: shifted.funm(lambda z, k: 3000**k * cmath.exp(3000 * z)),
    ]:
        with warns("sensitive_to_distance"):
            call()


@pytest.mark.parametrize("seed", range(4))
def test_functions_near_the_identity_survive_a_wide_scaling(jcf, seed, assert_close):
    rng = np.random.default_rng(seed)
    d = 2.0 ** rng.permutation([-20, -7, 0, 9, 20])
    A = d[:, None] * rng.standard_normal((5, 5)) / d
    form = jcf.jordan_form(A, balance=True)
    for t in 0, 1e-15, 1e-12, 1e-6:
        assert_allclose(form.expm(t), precise_expm(A, t), rtol=1e-9)
        assert_allclose(form.modes()(t), precise_expm(A, t), rtol=1e-9)
    assert_close(form.power(0), np.eye(5), 1e-13)
    with warns("sensitive_to_rounding"):
        form.funm(lambda z, k: k == 0)

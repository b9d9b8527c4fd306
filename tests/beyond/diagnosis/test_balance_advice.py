"""When the default call names ``balance=True``, and what it prints as 0."""

import re

import numpy as np
import pytest
import scipy.linalg
from numpy.testing import assert_allclose
from structured import DECAY, birth_death, decay_chain, hopping, precise_real_eigenvalues
from warned import options, told, warns

import jcf_fast
from jcf_reference.beyond.diagnosis import scale as advice

PADE = [[1, 1.2e4, 6e7, 1.2e11], [1, 2e4, 1.8e8, 8.4e11, 1.68e15]]  # of a delay of 1 ms


def test_slow_rates_that_merge_are_reported(jcf):
    with warns("balance_changes_blocks", remedy={"balance": True}):
        assert jcf.jordan_form(DECAY).codimension > 0
    with warns("balance_changes_blocks", remedy={"function": "jordan_form", "balance": True}):
        jcf.staircase_form(DECAY)


@pytest.mark.parametrize("seed", range(5))
def test_a_decay_chain_is_right_or_warned_of(jcf, seed):
    A = decay_chain(np.random.default_rng(seed))
    found, said = told(lambda: jcf.jordan_structure(A))
    if "balance" not in options(said):
        assert_allclose(found.eigenvalues, np.sort(A.diagonal()), rtol=1e-3)


@pytest.mark.parametrize("denominator", PADE)
def test_no_larger_tol_is_advised_where_balancing_helps(jcf, denominator):
    A, poles = scipy.linalg.companion(denominator), np.sort(np.roots(denominator))
    found, said = told(lambda: jcf.jordan_form(A))
    assert "tol" not in options(said)
    assert found.codimension == 0 or "balance" in options(said)
    assert_allclose(jcf.jordan_form(A, balance=True).eigenvalues, poles, rtol=1e-12)


def test_one_sided_hopping_is_right_or_warned_of():
    found, said = told(lambda: jcf_fast.jordan_structure(hopping(40)))
    assert "tol" not in options(said)
    if "balance" not in options(said):
        assert_allclose(found.eigenvalues, -1.2 * np.cos(np.arange(1, 41) * np.pi / 41), 0, 1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_a_slow_rate_keeps_its_leading_digits_or_is_warned_of(jcf, seed):
    rng = np.random.default_rng(seed)
    order = rng.permutation(3)
    Q = birth_death(rng.uniform(1, 2, 3) * [1e-9, 1e-4, 1e-4], [1, 1, 0])[np.ix_(order, order)]
    true = precise_real_eigenvalues(Q)
    found, said = told(lambda: jcf.jordan_structure(Q))
    assert "balance" in options(said) or np.allclose(found.eigenvalues, true, rtol=2e-3, atol=0)
    assert_allclose(jcf.jordan_structure(Q, balance=True).eigenvalues, true, rtol=1e-6)


@pytest.mark.parametrize(
    ("A", "segre"),
    [
        (np.eye(6, k=1), ((6,),)),
        (np.diag([2, 2, 0]), ((1,), (1, 1))),
        (birth_death([1, 1], [2, 2]), ((1,),) * 3),
        (scipy.linalg.companion(np.poly([-1, -1, -1, 0])), ((3,), (1,))),
    ],
)
def test_zeros_that_do_not_matter_give_no_warning(jcf, A, segre):
    assert jcf.jordan_structure(A).segre == segre


def test_dense_or_well_separated_matrices_are_never_balanced(jcf, monkeypatch):
    monkeypatch.setattr(advice, "Scaling", None)
    assert jcf.jordan_structure([[3, 1], [-1, 1]]).segre == ((2,),)
    assert jcf.jordan_structure(np.diag([1, 2, 3]) + np.eye(3, k=1)).codimension == 0


@pytest.mark.filterwarnings("ignore::jcf_reference.JordanWarning")
def test_a_large_eigenvalue_is_not_printed_as_zero_beside_a_huge_norm(jcf):
    form = jcf.jordan_form(scipy.linalg.companion(np.poly([-12566.0] * 5 + [0])))
    shown = [float(x) for x in re.findall(r"-\d+\.?\d*(?:e[+-]\d+)?", str(form))]
    largest = max(form.eigenvalues, key=abs).real
    assert largest < -1e4
    assert pytest.approx(largest, rel=1e-4) in shown


@pytest.mark.parametrize("balance", [False, True])
def test_rounding_error_is_printed_as_zero(jcf, balance):
    found = jcf.jordan_structure(birth_death([0.1, 0.7], [0.3, 0.9]), balance=balance)
    assert str(found).splitlines()[-2].split()[:2] == ["2", "0"]


@pytest.mark.parametrize("sigma", [1e-14, 1e-10, 1e-6])
@pytest.mark.parametrize(("A", "segre"), [(np.eye(3, k=1), (3,)), (np.diag([0, 0, 1]), (1, 1))])
def test_declared_noise_in_place_of_zeros_gives_no_warning(jcf, A, segre, sigma):
    noisy = A + sigma * np.random.default_rng(0).standard_normal((3, 3))
    assert jcf.jordan_structure(noisy, 6 * sigma / np.linalg.norm(A)).segre[0] == segre


def test_a_slow_pole_behind_a_large_gain_is_not_dropped_in_silence(jcf):
    A = np.array([[-1, 1e6, 0], [0, -0.01, 1], [0, 0, -0.01]])
    form = jcf.jordan_form(A)
    assert options(told(form.drazin_inverse)[1]) == {"balance"}
    with pytest.raises(np.linalg.LinAlgError, match=r"eigenvalue -0.01 .*balance=True"):
        form.power(-1)
    assert jcf.jordan_form(A, balance=True).drazin_inverse()[0, 2] == pytest.approx(-1e10)

"""What `multroot` says where roots crowd. The truth is the design of a filter, or given roots."""

import itertools
import warnings
from functools import reduce

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import butter, iirfilter

import jcf_fast


def told(jcf, p, tol=None):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = jcf.multroot(p, tol)
    assert all(w.category is jcf.JordanWarning and w.filename == __file__ for w in caught)
    assert tuple(w.message.diagnostic for w in caught) == found.diagnostics
    return found, next(iter(found.diagnostics), None)


def advised(record):
    return [tol for tol, _ in record.details["choices"]] if record else []


def test_a_narrow_low_pass_warns_and_the_advice_gives_its_poles(jcf):
    p, poles = butter(6, 0.01)[1], butter(6, 0.01, output="zpk")[1]
    (tol,) = advised(told(jcf, p)[1])
    assert_allclose(jcf.multroot(p, tol).roots, np.sort_complex(poles), atol=1e-5)


@pytest.mark.parametrize("order", [4, 5])
def test_a_narrow_band_pass_is_within_tol_and_cannot_be_told(jcf, order):
    found, said = told(jcf, butter(order, [0.01, 0.02], "band")[1], 1e-10)
    assert found.backward_error <= 1e-10
    assert said.remedy == {}


@pytest.mark.parametrize("family", ["butter", "cheby1", "cheby2", "ellip", "bessel"])
def test_no_filter_has_a_multiple_pole_in_silence(family):
    bands = [("low", 0.003, False), ("stop", [0.2, 0.21], False), ("pass", [100, 101], True)]
    for (kind, edges, analog), (order, tol) in itertools.product(
        bands, [(2, None), (3, 1e-6), (4, None), (7, 1e-13)]
    ):
        p = iirfilter(order, edges, 1, 40, kind, analog, family)[1]
        found, said = told(jcf_fast, p, tol)
        assert said or (max(found.multiplicities) == 1 and found.backward_error <= (tol or 1e-10))
        for better in advised(said)[:1]:
            assert max(jcf_fast.multroot(p, better).multiplicities) == 1


@pytest.mark.parametrize("edges", [[0.0024, 0.00242], [0.0002, 0.00021]])
def test_a_band_that_looks_like_equal_resonators_warns(edges):
    assert told(jcf_fast, butter(5, edges, "band")[1])[1]


def test_wilkinsons_polynomial_has_simple_roots_that_cannot_be_told():
    found, said = told(jcf_fast, np.poly(np.arange(1.0, 21)))
    assert_allclose(found.roots, np.arange(1, 21), atol=0.2)
    assert said.remedy == {}


def test_a_close_pair_is_a_double_root_only_by_declared_noise(jcf):
    p = np.poly([1, 1.00001, 3])
    exact, noisy = advised(told(jcf, p)[1])
    assert_allclose(jcf.multroot(p, exact).roots, [1, 1.00001, 3], rtol=1e-9)
    assert jcf.multroot(p, noisy).multiplicities == (2, 1)


def test_small_roots_do_not_merge_in_silence(jcf):
    assert told(jcf, np.poly([1e-9, 2e-9, 1]))[1].remedy == {"function": "numpy.roots"}
    assert jcf.multroot(np.poly([1e-9, 1e-9, 1])).multiplicities == (2, 1)
    assert jcf.multroot([1, -1, 1e-17, 1e-17]).multiplicities == (2, 1)


def test_a_residual_just_above_tol_warns(jcf):
    p = np.poly([1, 1, 1, -1]) + 3e-8 * np.array([0, 1, 0, 0, 2])
    found, said = told(jcf, p, 1e-8)
    assert found.backward_error > 1e-8
    assert said.kind == "roots_beyond_tol"
    answers = [jcf.multroot(p, tol).multiplicities for tol in advised(said)]
    assert answers == [(1, 1, 1, 1), (1, 3)]


def test_true_multiple_roots_are_quiet(jcf):
    assert jcf.multroot(np.poly([0.9] * 4 + [-0.5] * 3 + [0.2])).multiplicities == (3, 1, 4)


@pytest.mark.parametrize(("order", "cutoff", "copies"), [(2, 0.01, 3), (4, 0.1, 2), (3, 0.3, 4)])
def test_cascades_are_quiet(jcf, order, cutoff, copies):
    p = reduce(np.convolve, [butter(order, cutoff)[1]] * copies)
    found, poles = jcf.multroot(p), butter(order, cutoff, output="zpk")[1]
    assert found.multiplicities == (copies,) * order
    assert_allclose(found.roots, np.sort_complex(poles), atol=1e-9)


@pytest.mark.parametrize(("noise", "tol"), [(0, None), (1e-11, 1e-10), (1e-8, 1e-7)])
def test_rounding_and_declared_noise_are_quiet(noise, tol):
    rng, alarms = np.random.default_rng(0), 0
    for _ in range(100):
        roots = np.array([-1.5, 0.5, 2]) + rng.uniform(-0.3, 0.3, 3)
        multiplicities = tuple(rng.integers(1, 5, 3).tolist())
        p = np.poly(np.repeat(roots, multiplicities))
        found, said = told(jcf_fast, p * (1 + noise * rng.standard_normal(len(p))), tol)
        assert said or found.multiplicities == multiplicities
        alarms += bool(said)
    assert alarms <= 1


def test_coefficients_of_wild_sizes_give_roots_or_a_warning():
    rng = np.random.default_rng(0)
    for _ in range(10):
        found, said = told(jcf_fast, rng.standard_normal(7) * 10 ** rng.uniform(-100, 100, 7))
        assert said or found.backward_error <= 1e-10

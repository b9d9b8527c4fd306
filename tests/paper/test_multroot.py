import pickle

import numpy as np
import pytest
import sympy
from numpy.testing import assert_allclose

from jcf_reference.paper.roots.gcdroot import sylvester_null_vectors
from jcf_reference.paper.roots.polynomial import monic_derivative

PUBLISHED = [
    (["1", "2", "3", "4"], (20, 15, 10, 5)),
    (["9/10", "1", "11/10"], (18, 10, 16)),
]


def polynomial(roots, multiplicities):
    return np.poly(np.repeat(roots, multiplicities))


@pytest.mark.parametrize(("roots", "multiplicities"), PUBLISHED)
def test_published_polynomials(jcf, roots, multiplicities):
    t, exact = sympy.Symbol("t"), [sympy.Rational(z) for z in roots]
    rounded = sympy.Poly(
        sympy.prod((t - z) ** k for z, k in zip(exact, multiplicities, strict=True))
    )
    values = np.array(exact, float)
    for p in rounded.all_coeffs(), polynomial(values, multiplicities):
        found = jcf.multroot(p)
        assert found.multiplicities == multiplicities
        assert_allclose(found.roots, values, rtol=1e-12)
        assert found.backward_error < 1e-13


def test_published_condition_number(jcf):
    found = jcf.multroot(polynomial([0.9, 1, 1.1], [18, 10, 16]))
    assert found.condition == pytest.approx(60.4, abs=0.05)


def test_sylvester_singular_values_fall_at_the_number_of_roots(kernels):
    f = polynomial([1, -2, 0.5], [3, 2, 2])
    sigmas = [s for s, _, _ in sylvester_null_vectors(kernels, f, monic_derivative(f))]
    assert sigmas[1] > 1e-3 > 1e-14 > sigmas[2]


def test_real_coefficients_give_exact_pairs(jcf):
    found = jcf.multroot(polynomial([1 + 1j, 1 - 1j, 2], [3, 3, 2]))
    assert found.multiplicities == (3, 3, 2)
    assert found.roots[0] == found.roots[1].conjugate() == pytest.approx(1 - 1j)
    assert found.roots[2].imag == 0


@pytest.mark.parametrize(
    ("factor", "unit"), [(1e300, 1), (1e-300, 1), (1j, 1e-50), (1, 1e50), (1e300, 1e-100)]
)
def test_scales_of_the_coefficients_and_of_the_roots(jcf, factor, unit):
    p = polynomial([1 + 1j, 2], [3, 2]) * np.cumprod([factor, *[unit] * 5])
    found = jcf.multroot(p)
    assert found.multiplicities == (3, 2)
    assert_allclose(found.roots / unit, [1 + 1j, 2], rtol=1e-13)


def test_tol_sees_through_noise(jcf):
    noise = 1e-7 * np.random.default_rng(0).standard_normal(13)
    found = jcf.multroot(polynomial([1, 2, 3], [5, 4, 3]) * (1 + noise), 1e-6)
    assert found.multiplicities == (5, 4, 3)
    assert_allclose(found.roots, [1, 2, 3], rtol=1e-5)


def test_simple_roots_stay_simple(jcf):
    found = jcf.multroot([1, *[0] * 29, -1])
    assert found.multiplicities == (1,) * 30
    assert_allclose(found.roots**30, 1, atol=1e-13)


@pytest.mark.parametrize(
    ("p", "roots", "multiplicities"),
    [
        ([3], [], ()),
        ([0, 0, 2, 1], [-0.5], (1,)),
        ([1, 0, 0, 0], [0], (3,)),
        ([1, -2, 1, 0, 0], [0, 1], (2, 2)),
        ([1, 1e300, 1], [-1e300, -1e-300], (1, 1)),
    ],
)
def test_edge_cases(jcf, p, roots, multiplicities):
    found = jcf.multroot(p)
    assert found.multiplicities == multiplicities
    assert_allclose(found.roots, roots, atol=1e-15)
    assert found.roots.dtype == float
    assert found.condition >= 0


def test_result_is_picklable_and_readable(jcf):
    found = pickle.loads(pickle.dumps(jcf.multroot([1, -4, 4])))
    assert str(found).splitlines()[1].split() == ["2", "2"]
    assert "<th>multiplicity</th>" in found._repr_html_()


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (([],), ValueError, "no nonzero entry"),
        (([0, 0],), ValueError, "no nonzero entry"),
        (([1, np.inf],), ValueError, r"coefficients\[1\]"),
        (([[1, 2]],), ValueError, "one-dimensional"),
        (([1, 2], 2.0), ValueError, "tol"),
        ((np.ones(2000),), ValueError, "limit"),
        (([1e-300, 1e300],), OverflowError, "range of doubles"),
    ],
)
def test_bad_arguments(jcf, arguments, error, message):
    with pytest.raises(error, match=message):
        jcf.multroot(*arguments)


def test_a_wrong_factorization_is_not_returned(jcf, monkeypatch):
    wrong = (np.array([1.0]), np.array([3]))
    monkeypatch.setattr("jcf_reference.beyond.multiplicities.choice.gcdroot", lambda *_: wrong)
    with pytest.warns(jcf.JordanWarning):
        found = jcf.multroot(polynomial([1, 2], [2, 1]))
    assert_allclose(np.repeat(found.roots, found.multiplicities), [1, 1, 2], rtol=1e-6)

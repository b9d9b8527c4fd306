import mpmath
import numpy as np
import pytest
from numpy.polynomial import Chebyshev
from scipy import signal

from jcf_reference import JordanWarning


def true_residues(b, poles):
    """By mpmath's Taylor series, for poles given as {pole: multiplicity}."""
    found = []
    with mpmath.workdps(60):
        for z, m in poles.items():

            def rest(s, z=z):
                others = ((s - w) ** k for w, k in poles.items() if w != z)
                return mpmath.polyval(b, s) / mpmath.fprod(others)

            found += mpmath.taylor(rest, mpmath.mpmathify(z), m - 1)[::-1]
    return np.array(found, complex)


@pytest.mark.parametrize(
    "poles",
    [
        *({-1: m, -2: 1} for m in range(2, 9)),
        {0: 3, -1 + 2j: 4, -1 - 2j: 4},
        {0.5j: 2, 1 - 1j: 3},
        {-1e-6: 2, -1: 1, -1e6: 2},
        {0: 1, -1e-8: 1, -1e4: 1},
    ],
    ids=str,
)
@pytest.mark.parametrize("b", [[1], [2, 0, 7, 1, 3], [1j, 3]], ids=str)
def test_repeated_and_stiff_poles(jcf, b, poles):
    repeated = np.repeat(list(poles), list(poles.values()))
    r, p, _ = jcf.residues(b, 4 * np.poly(repeated))
    truth = true_residues(b, poles) / 4
    np.testing.assert_allclose(p, repeated, rtol=1e-12)
    np.testing.assert_allclose(r, truth, rtol=1e-10, atol=1e-13 * abs(truth).min())


@pytest.mark.parametrize(
    ("b", "a"),
    [
        ([1], [1, 0, 1]),
        ([1], [1, 0, -1]),
        ([0, 0, 1, 2, 3, 4], [0, 2, 2]),
        ([2, 1, 0, 5], [1, 6, 11, 6]),
        ([1, 1], [1, 2, 1]),
        ([1, 2], [1, 3, 2]),
        ([1j, 2], [1, 3 + 1j, 2]),
        ([1, 0, 3], [1, 0, 0]),
        ([0], [1, 2]),
        (3, 2),
    ],
)
def test_conventions_are_those_of_scipy(jcf, b, a):
    for found, truth in zip(jcf.residues(b, a), signal.residue(b, a), strict=True):
        np.testing.assert_allclose(found, truth, atol=1e-12, strict=True)


def test_real_data_gives_exact_conjugates(jcf):
    r, p, _ = jcf.residues([1, 0.3], np.poly([-0.7, -1 + 2j, -1 - 2j, -1 + 2j, -1 - 2j]))
    assert r[0].imag == p[0].imag == 0
    np.testing.assert_array_equal(r[1:3], r[3:].conj())


def test_close_poles_stay_apart_unless_tol_merges_them(jcf):
    a = np.poly([-1, -1.00001])
    np.testing.assert_allclose(jcf.residues(1, a)[0], [1e5, -1e5], rtol=1e-4)
    np.testing.assert_allclose(jcf.residues(1, a, tol=1e-8)[0], [0, 1], atol=1e-12)


def test_doubtful_poles_warn(jcf):
    with pytest.warns(JordanWarning) as caught:
        jcf.residues(*signal.butter(12, 0.01))
    assert caught[0].filename == __file__


def test_numpy_polynomials(jcf):
    r, p, _ = jcf.residues(np.poly1d([1, 0]), Chebyshev.fromroots([2, 2], domain=[0, 5]).convert())
    np.testing.assert_allclose([*p, r[1] / r[0]], [2, 2, 2])


def test_bad_arguments(jcf):
    with pytest.raises(ValueError, match="denominator a is zero"):
        jcf.residues([1], [0, 0])
    with pytest.raises(ValueError, match=r"b\[1\] is nan"):
        jcf.residues([1, np.nan], [1, 2])


@pytest.mark.parametrize("wrap", [np.array, np.poly1d])
@pytest.mark.parametrize(
    "poles", [{-0.1: 3}, {-1.1: 3}, {-0.3: 2, -1.7: 3}, {-1: 2, -3: 1}], ids=str
)
def test_coefficients_in_single_precision(jcf, poles, wrap, assert_close):
    repeated = np.repeat(list(poles), list(poles.values()))
    a = wrap(np.poly(repeated).astype(np.float32))
    r, p, _ = jcf.residues(np.array(1.0), a)
    assert_close(p, repeated, 1e-6)
    assert_close(r, true_residues([1], poles), 1e-5)
    assert jcf.multroot(a).multiplicities == tuple(poles.values())[::-1]


@pytest.mark.parametrize("start", [0, 100, -10_000])
def test_series_far_from_the_origin(jcf, start, assert_close):
    domain, zeros = [start, start + 1], [0.125, 0.625]
    poles = {0.25: 3, 0.5: 1, 0.875: 2} if start >= 0 else {0.875: 2, 0.5: 1, 0.25: 3}
    repeated = start + np.repeat(list(poles), list(poles.values()))
    b, a = (Chebyshev.fromroots(z, domain) for z in (np.add(start, zeros), repeated))
    r, p, _ = jcf.residues(b, a)
    assert_close(p, repeated, 1e-13)
    assert_close(r, true_residues(np.poly(zeros).tolist(), poles), 1e-9)

import pickle
import re
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import scipy.linalg
import sympy
from precise import evaluated, hidden


def companion(*factors):
    p = [1]
    for q in factors:
        p = np.convolve(p, q)
    return scipy.linalg.companion(p)


CUBIC = [1, 0, -1, -1]
MATRICES = {
    "rational": hidden(companion([1, 0], [1, 0], [1, -2], [1, -2], [1, -2])) / 4,
    "real roots": hidden(companion([1, -1, -1], [1, -1, -1], [1, 1])),
    "pairs": companion([1, 1, 1], [1, 1, 1], [1, 0, 4], [1, 2, 2], [1, -1, 3]) / 2,
    "cubic": companion(CUBIC, CUBIC, [1, 0, 2], [1, 0, 2], [1, 3]) / 2,
    "quartic": companion([1, 0, 0, 0, 1]),
    "derogatory": hidden(scipy.linalg.block_diag(companion(CUBIC), companion(CUBIC), 1)),
    "complex": hidden(companion([1, -1j], [1, -1j], [1, 2 + 1j], [1, 1j, 3], [1, 0, 2])) / 2,
}


def true_exponential(A, t, digits=80):
    with mpmath.workdps(digits):
        M = mpmath.matrix(sympy.Matrix(A).applyfunc(sympy.nsimplify).evalf(digits).tolist())
        return np.array(mpmath.expm(M * t).tolist(), complex)


@pytest.mark.parametrize("name", MATRICES)
def test_values_terms_and_text_agree_with_the_truth(jcf, name, assert_close):
    A = MATRICES[name]
    R = np.eye(len(A))[:, :2] + 0.25
    form = jcf.exact_jordan_form(A)
    modes, powers = form.modes(right=R), form.modes(right=R, discrete=True)
    for t in 0, 0.75, -3, 2j:
        truth = true_exponential(A, t) @ R
        assert_close(modes(t), truth, 1e-13)
        assert_close(sum(t**j * np.exp(complex(z) * t) * C for z, j, C in modes.terms), truth)
        assert_close(evaluated(modes.text(), t=t).reshape(R.shape), truth)
        assert np.isrealobj(modes(t)) == (name != "complex" and t != 2j)
    for k in 0, 1, 2, 7:
        truth = np.linalg.matrix_power(A, k) @ R
        assert_close(powers(k).astype(complex), truth, 1e-15)
        assert_close(evaluated(powers.text(), k=k).reshape(R.shape), truth)
    assert "." not in modes.text() + powers.latex()
    assert ("roots" in modes.text()) == (name not in ("rational", "real roots", "pairs"))


def test_formulas_read_as_in_a_textbook(jcf):
    def text(p, **options):
        first, last = np.eye(len(p) - 1, dtype=int)[[0, -1]]
        return str(jcf.exact_jordan_form(companion(p)).modes(last, first, **options))

    assert text([1, 0, 2, 0, 1]) == "-1/2*t*cos(t) + 1/2*sin(t)"
    assert sorted(re.findall(r"sin\(.*?\)", text([1, 0, 5, 0, 4]))) == ["sin(2*t)", "sin(t)"]
    assert text([1, 2, 2], discrete=True) == "sqrt(2)**k*sin(3/4*pi*k)"
    assert text(CUBIC) == "sum(1/(3*z**2 - 1)*exp(z*t) for z in roots(z**3 - z - 1))"


def test_terms_of_rational_eigenvalues_are_exact(jcf):
    modes = jcf.exact_jordan_form([[0.1, 1], [0, 0.1]]).modes([Fraction(1, 3), 0], [10**30, 0.5])
    tenth = Fraction(1, 10)
    assert modes.terms == ((tenth, 0, Fraction(10**30, 3)), (tenth, 1, Fraction(1, 6)))


def test_cancelling_terms_lose_no_digits(jcf):
    gap = Fraction(1, 10**100)
    y = jcf.exact_jordan_form([[-1, 1], [0, -1 - gap]]).modes([1, 0], [0, 1])
    np.testing.assert_allclose(y([0, 2, 700]), [0, 2 * np.exp(-2), 700 * np.exp(-700)], rtol=1e-15)
    A = MATRICES["cubic"]
    for t in 1e-9, 0.01, 50:
        np.testing.assert_allclose(
            jcf.exact_jordan_form(A).modes()(t), true_exponential(A, t, 200), rtol=1e-13
        )


def test_long_times(jcf):
    cosine = jcf.exact_jordan_form([[0, 1], [-2, 0]]).modes([1, 0], [1, 0])
    with mpmath.workdps(60):
        assert cosine(1e22) == float(mpmath.cos(mpmath.sqrt(2) * 1e22))
    form = jcf.exact_jordan_form([[1, 1], [0, -1]])
    assert form.modes([0, 1], [0, 1])(1e300) == 0
    with pytest.raises(OverflowError, match="range of doubles"):
        form.modes()(1000)


def test_powers_are_exact(jcf):
    A = sympy.Matrix([[1, 2, 0], [0, 1, 3], [5, 0, 1]]) / 3
    powers = jcf.exact_jordan_form(A).modes(discrete=True)
    assert [sympy.Matrix(P) for P in powers([-5, 60])] == [A**-5, A**60]
    with pytest.raises(OverflowError, match="too long"):
        powers(10**9)
    assert jcf.exact_jordan_form([[0, 1], [1, 0]]).modes([1, 0], [0, 1], discrete=True)(10**9 + 1)
    with pytest.raises(np.linalg.LinAlgError, match=r"eigenvalue 0, with blocks \(2, 1\)"):
        jcf.exact_jordan_form(np.eye(3, k=2)).modes(discrete=True)(-1)


def test_complex_factors_of_a_real_matrix(jcf):
    y = jcf.exact_jordan_form([[0, 1], [-1, 0]]).modes([1, 0], [1, 1j])
    assert str(y) == "cos(t) + i*sin(t)"
    assert y(2) == pytest.approx(np.exp(2j))


def test_pickles(jcf):
    modes = jcf.exact_jordan_form(MATRICES["quartic"]).modes()
    np.testing.assert_array_equal(modes(1e-3), pickle.loads(pickle.dumps(modes))(1e-3))


@pytest.mark.parametrize("discrete", [False, True])
def test_trivial_matrices(jcf, discrete):
    assert jcf.exact_jordan_form(np.zeros((0, 0))).modes(discrete=discrete)(1).shape == (0, 0)
    zero = jcf.exact_jordan_form([[3]]).modes([0], [1], discrete=discrete)
    assert (str(zero), zero(2), zero.terms) == ("0", 0, ())


def test_bad_arguments(jcf):
    form = jcf.exact_jordan_form(np.eye(2))
    with pytest.raises(ValueError, match=r"left\[1\] holds sqrt\(2\)"):
        form.modes([1, sympy.sqrt(2)])
    with pytest.raises(ValueError, match="left and right"):
        form.modes(np.ones((6000, 2), int), np.ones((2, 6000), int))


@pytest.mark.parametrize("k", [2**53 + 1, 10**30 + 3, -(10**30) - 3])
def test_a_long_step_is_not_rounded(jcf, k):
    shear = jcf.exact_jordan_form([[1, 1], [0, 1]]).modes([1, 0], [0, 1], discrete=True)
    assert shear(k) == k
    assert shear([k, 2.0]).tolist() == [k, 2]
    cycle = np.roll(np.eye(7, dtype=int), 1, axis=0)
    powers = jcf.exact_jordan_form(cycle).modes(discrete=True)
    assert (powers(k) == np.linalg.matrix_power(cycle, k % 7)).all()
    with pytest.raises(ValueError, match="must be an integer"):
        shear(Fraction(k, 2))
    assert jcf.jordan_form([[0.5]]).modes(discrete=True)(abs(k)) == 0


@pytest.mark.parametrize("p", [[1, -1, -1], CUBIC], ids=str)
def test_slow_growth_also_gets_too_long(jcf, p):
    with pytest.raises(OverflowError, match="too long"):
        jcf.exact_jordan_form(companion(p)).modes(discrete=True)(10**12)

import math
import pickle

import mpmath
import numpy as np
import pytest
import scipy.linalg
from precise import decay_chain, evaluated, hidden, precise
from warned import tolerating, warns

from jcf_reference.core.characteristics import jordan_matrix

PAIR = np.kron(np.eye(2), [[-1, 2], [-2, -1]]) / 2 + np.eye(4, k=2)
MATRICES = {
    "defective": hidden(jordan_matrix(np.array([-2.0, 0, 1]), [(3, 1), (2,), (1,)])),
    "pair": hidden(scipy.linalg.block_diag(PAIR, 0.5)),
    "complex": hidden(jordan_matrix(np.array([-1 + 1j, 0.5j]), [(3,), (1,)])),
}


def exponential(A, t):
    return precise(lambda M: mpmath.expm(M * t), A)


@pytest.mark.parametrize("name", MATRICES)
@pytest.mark.parametrize("balance", [False, True])
def test_values_terms_and_text_agree_with_the_truth(jcf, name, balance, assert_close):
    A = MATRICES[name]
    form = jcf.jordan_form(A, balance=balance, real=balance and name != "complex")
    modes, powers = form.modes(), form.modes(discrete=True)
    for t in 0, 0.7, -2, 9, 1j:
        truth = exponential(A, t)
        assert_close(modes(t), truth)
        assert_close(sum(t**j * np.exp(z * t) * C for z, j, C in modes.terms), truth)
        assert_close(evaluated(modes.text(17), t=t).reshape(A.shape), truth)
        assert np.isrealobj(modes(t)) == (name != "complex" and t != 1j)
    for k in 0, 1, 2, 3, 20:
        truth = precise(lambda M, k=k: M**k, A)
        terms = (math.comb(k, j) * z ** (k - j) * C for z, j, C in powers.terms if j <= k)
        assert_close(powers(k), truth)
        assert_close(sum(terms), truth)
        assert_close(evaluated(powers.text(17), k=k).reshape(A.shape), truth)
    assert ("j" in modes.text()) == (name == "complex")


@pytest.mark.parametrize("left", [(), (5,), (1, 5), (2, 5), (0, 5)], ids=str)
@pytest.mark.parametrize("right", [(), (5,), (5, 1), (5, 3)], ids=str)
def test_shapes_are_those_of_the_product(jcf, left, right):
    rng, A = np.random.default_rng(0), MATRICES["pair"]
    L, R = rng.standard_normal(left), rng.standard_normal(right) * (1j if right == (5, 1) else 1)
    modes, times = jcf.jordan_form(A).modes(L, R), np.array([[0, 1, 2], [3, 4, 5]])
    truth = [[np.dot(np.dot(L, scipy.linalg.expm(t * A)), R) for t in row] for row in times]
    np.testing.assert_allclose(modes(times), np.array(truth), atol=1e-9, strict=True)
    assert np.shape(modes(1)) == modes.shape == np.shape(truth)[2:]
    assert all(np.shape(term.coefficient) == modes.shape for term in modes.terms)
    assert modes([]).shape == (0, *modes.shape)


def test_formulas_read_as_in_a_textbook(jcf):
    form = jcf.jordan_form([[0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], [-1, 0, -2, 0]])
    y = form.modes([1, 0, 0, 0], [0, 0, 0, 2])
    assert str(y) == "-t*cos(t) + sin(t)"
    assert y._repr_latex_() == r"$$-t \cos\left(t\right) + \sin\left(t\right)$$"
    powers = jcf.jordan_form(scipy.linalg.block_diag(-2, np.eye(2, k=1))).modes(
        [3, 1, 0], [1, 0, 5], discrete=True
    )
    assert str(powers) == "5*delta(k - 1) + 3*(-2)**k"
    assert str(form.modes([0, 0, 0, 0], [1, 0, 0, 0])) == "0"


@pytest.mark.parametrize("seed", range(8))
def test_only_rounding_is_dropped(jcf, seed):
    X = np.random.default_rng(seed).standard_normal((5, 5))
    J = jordan_matrix(np.array([-3.0, -2, -1]), [(2,), (2,), (1,)])
    form = jcf.jordan_form(X @ J @ np.linalg.inv(X))
    for x, expected in [
        (X[:, 0], [(-3, 0)]),
        (X[:, 3], [(-2, 0), (-2, 1)]),
        (X[:, 0] + 1e-9 * X[:, 4], [(-3, 0), (-1, 0)]),
    ]:
        assert [(round(z), j) for z, j, _ in form.modes(right=x).terms] == expected


def test_a_tiny_true_term_stays(jcf):
    y = jcf.jordan_form([[-1, 1], [0, 1]]).modes([1, 0], [1, 2e-30])
    assert y(100) == pytest.approx(1e-30 * math.exp(100), rel=1e-13)


def test_a_hidden_mode_stays_hidden_and_warns_only_if_it_grows(jcf):
    X = np.random.default_rng(0).standard_normal((2, 2))
    stable, unstable = (
        jcf.jordan_form(X * [-10, z] @ np.linalg.inv(X)).modes(right=X[:, 0]) for z in (-1, 1)
    )
    np.testing.assert_allclose(stable(30), math.exp(-300) * X[:, 0], rtol=1e-10)
    with warns("sensitive_to_rounding"):
        unstable(40)


def test_stiff_chain_is_right_in_every_entry(jcf):
    A = decay_chain([1e-10, 1e4, 3e-3, 3e-3, 1e-17, 0])
    x = jcf.jordan_form(A, balance=True).modes(right=np.eye(6)[0])
    times = 10.0 ** np.arange(-8, 19, 4)
    truth = [exponential(A, t)[:, 0] for t in times]
    np.testing.assert_allclose(x(times), truth, rtol=1e-10, atol=1e-140)
    assert x.terms[0].coefficient[4] == pytest.approx(9e-28, rel=1e-5)


def test_the_least_term_of_a_stiff_chain_is_right(jcf):
    rates = np.array([1e-8, 90, 2e-7, 2e-7, 1e4])
    last = jcf.jordan_form(decay_chain(rates), balance=True).modes(*np.eye(5)[[-1, 0]])
    bateman = np.prod(rates[:-1] / (rates[:-1] - rates[-1]))
    assert last.terms[0] == pytest.approx((-1e4, 0, bateman), rel=1e-13, abs=0)


def test_close_eigenvalues_spoil_the_terms_but_not_the_values(jcf, assert_close):
    A = hidden(np.array([[-1, 1, 0], [0, -1 - 2.0**-16, 0], [0, 0, -3]]))
    with warns("sensitive_to_rounding") as caught:
        modes = jcf.jordan_form(A).modes()
    assert caught[0].filename == __file__
    assert_close(modes(1.5), exponential(A, 1.5), 1e-13)


def test_values_warn_beyond_their_range(jcf):
    with warns("balance_changes_blocks"):
        merged = jcf.jordan_form(decay_chain([1e-10, 1e4, 0])).modes()
    merged(1e-4)
    for t in 1e10, 1e14, [1e9, 1e11]:
        with tolerating("sensitive_to_rounding", "sensitive_to_distance") as caught:
            merged(t)
        assert [warning.filename for warning in caught] == [__file__]
    cosine = jcf.jordan_form([[0, 1], [-1, 0]]).modes([1, 0], [1, 0])
    assert cosine(np.pi / 2) == pytest.approx(0, abs=1e-15)
    with warns("sensitive_to_rounding"):
        cosine(1e12)


def test_nilpotent_powers_end(jcf):
    powers = jcf.jordan_form(hidden(np.eye(4, k=1))).modes(discrete=True)
    assert powers(3).any()
    assert not powers([4, 5, 1000]).any()
    with pytest.raises(np.linalg.LinAlgError, match="no power -1"):
        powers(-1)


def test_negative_steps(jcf, assert_close):
    A = MATRICES["pair"]
    assert_close(jcf.jordan_form(A).modes(discrete=True)(-3), precise(lambda M: M**-3, A))


def test_ranges(jcf, assert_close):
    A = np.array([[3, 1], [-1, 1]])
    for scale in 1e-200, 1e200:
        assert_close(jcf.jordan_form(scale * A).modes()(1 / scale), scipy.linalg.expm(A))
        with pytest.raises(OverflowError, match="range of doubles"):
            jcf.jordan_form(scale * np.eye(3, k=1)).modes()
    with pytest.raises(OverflowError, match="range of doubles"):
        jcf.jordan_form(A).modes()(400)
    assert not jcf.jordan_form(A).modes()(-1e300).any()


def test_pickles_and_owns_its_arrays(jcf):
    modes = jcf.jordan_form(MATRICES["pair"]).modes()
    copy = pickle.loads(pickle.dumps(modes))
    modes.terms[0].coefficient[:] = 0
    np.testing.assert_array_equal(copy([1e-9, 2]), modes([1e-9, 2]))
    assert str(copy) == str(modes)


def test_large_results(jcf):
    modes = jcf.jordan_form(np.diag(np.arange(20))).modes()
    assert repr(modes).startswith("<Modes of shape (20, 20) with 20 terms")
    assert modes._repr_latex_() is None
    with pytest.raises(ValueError, match="left and right"):
        jcf.jordan_form(np.diag(np.arange(20))).modes(np.ones((1000, 20)), np.ones((20, 1000)))


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda form: form.modes(left=[1, 2, 3]), ValueError, "left must be a vector of length 2"),
        (lambda form: form.modes(right=[[1, 2]]), ValueError, "a matrix with 2 rows"),
        (lambda form: form.modes(right=[1, np.nan]), ValueError, r"right\[1\] is nan"),
        (lambda form: form.modes()("1"), TypeError, "t is text"),
        (lambda form: form.modes()(np.inf), ValueError, "t is inf"),
        (lambda form: form.modes(discrete=True)([1, 1.5]), ValueError, "k must be an integer"),
        (lambda form: form.modes().text(0), ValueError, "digits must be positive"),
    ],
)
def test_bad_arguments(jcf, call, error, message):
    with pytest.raises(error, match=message):
        call(jcf.jordan_form([[3, 1], [-1, 1]]))

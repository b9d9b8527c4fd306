"""Powers, components, S + N and the Drazin inverse, by their defining equations and by SymPy."""

import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.linalg import matrix_power
from planted import IRREDUCIBLE, LINEAR, in_sympy, planted, structures

from jcf_reference import Gaussian

SEEDS = st.integers(0, 2**16)
FACTORS = st.sampled_from([1, Fraction(1, 3), Gaussian(1, 2) / 2])
MIXED = structures(LINEAR[:3] + IRREDUCIBLE[:3] + IRREDUCIBLE[4:5], 2)


def assert_plain(*matrices):
    for x in (x for M in matrices for x in M.flat):
        assert type(x) is (Gaussian if x.imag else int if x == int(x) else Fraction)


@settings(max_examples=8)
@given(MIXED.filter(lambda s: len(planted(s)) <= 9), SEEDS, FACTORS)
def test_defining_equations(jcf, structure, seed, factor):
    A = planted(structure, seed) * factor
    form = jcf.exact_jordan_form(A)
    (S, N), D, top = form.jordan_chevalley(), form.drazin_inverse(), form.power(2)
    assert_plain(S, N, D, top)
    assert np.array_equal(top, A @ A)
    assert np.array_equal(form.power(11), matrix_power(A, 11))
    for left, right in (S + N, A), (S @ N, N @ S), (N @ N, 0 * A):
        assert np.array_equal(left, right)
    assert jcf.exact_jordan_form(S).is_diagonalizable
    for left, right in (A @ D, D @ A), (D @ A @ D, D), (top @ A @ D, top):
        assert np.array_equal(left, right)


@settings(max_examples=8)
@given(MIXED.filter(lambda s: len(planted(s)) <= 9), SEEDS, FACTORS)
def test_components_give_a_power(jcf, assert_close, structure, seed, factor):
    A = planted(structure, seed) * factor + np.eye(len(planted(structure)), dtype=int)
    form, cube = jcf.exact_jordan_form(A), 0
    for i, z in enumerate(form.eigenvalues):
        Z = form.components(i)
        assert len(Z) == form.indices[i]
        if isinstance(z, int | Fraction):
            assert_plain(*Z)
            assert np.array_equal(Z[0] @ Z[0], Z[0])
            assert np.trace(Z[0]) == form.algebraic_multiplicities[i]
        cube += sum(
            math.perm(3, k) * complex(z) ** (3 - k) * M.astype(complex) for k, M in enumerate(Z)
        )
    assert_close(cube, (A @ A @ A).astype(complex))


def test_components_of_a_long_chain_and_an_inverse_agree_with_sympy(jcf):
    A = planted({(1, -2): (4, 1), (1, 1): (2,)}) * Fraction(1, 2)
    form, M = jcf.exact_jordan_form(A), in_sympy(A)
    X, _ = M.jordan_form()
    P = X * sympy.diag(0, 0, 1, 1, 1, 1, 1) * X.inv()
    for k, Z in enumerate(form.components(form.index(1))):
        assert in_sympy(Z) == (M - sympy.eye(7)) ** k * P / math.factorial(k)
    assert in_sympy(form.power(-3)) == M**-3
    assert in_sympy(form.drazin_inverse()) == M.inv()


def test_limits(jcf):
    chain = np.array([[2, 1, 1], [2, 0, 2], [1, 0, 3]]) * Fraction(1, 4)
    assert (11 * jcf.exact_jordan_form(chain).power(math.inf)).tolist() == [[4, 1, 6]] * 3
    assert jcf.exact_jordan_form(chain / 2).power(np.inf).tolist() == [[0] * 3] * 3
    assert jcf.exact_jordan_form([[1, 1], [0, 2]]).power(-np.inf).tolist() == [[1, -1], [0, 0]]


@pytest.mark.parametrize(
    ("A", "k", "message"),
    [
        ([[0, 1], [1, 0]], math.inf, "eigenvalue -1 makes a term that oscillates"),
        ([[0, 1], [-1, -1]], math.inf, "oscillates"),
        ([[1, 1], [0, 1]], math.inf, "defective"),
        ([[1 + Fraction(1, 10**30)]], math.inf, "grow"),
        ([[0, 1], [0, 0]], -1, r"eigenvalue 0, with blocks \(2,\)"),
        ([[4]], 0.5, "needs an integer"),
    ],
)
def test_powers_that_do_not_exist(jcf, A, k, message):
    with pytest.raises(ValueError, match=message):
        jcf.exact_jordan_form(A).power(k)


@pytest.mark.parametrize("n", [0, 1, 3])
def test_the_zero_matrix(jcf, n):
    form = jcf.exact_jordan_form(zero := np.zeros((n, n), int), real=True)
    for M in *form.jordan_chevalley(), form.drazin_inverse(), form.power(2), form.power(np.inf):
        assert np.array_equal(M, zero)
    assert np.array_equal(form.power(0), np.eye(n))
    assert "The real Jordan form" in str(form.steps())
    assert np.array_equal(form.J, zero)


@settings(max_examples=10)
@given(structures([*LINEAR[:2], (1, 0, 1), (1, 2, 5)], 2), SEEDS, st.sampled_from([1, 6]))
def test_the_real_form_is_exact_for_rational_parts(jcf, structure, seed, denominator):
    A = planted(structure, seed) * Fraction(1, denominator)
    X, J = form = jcf.exact_jordan_form(A, real=True)
    assert {type(x) for x in X.flat} == {int}
    assert_plain(J)
    assert np.array_equal(A @ X, X @ J)
    assert in_sympy(X).to_DM().rank() == len(A)
    assert form.to_sympy() == (in_sympy(X), in_sympy(J))
    rounded = jcf.jordan_form(A, real=True).J
    assert sorted(J.flat) == pytest.approx(sorted(rounded.flat), abs=1e-9)


def test_the_real_form_is_rounded_otherwise(jcf, assert_close):
    A = planted({(1, 1, 1): (2,), (1, 0, -2): (1,)})
    X, J = form = jcf.exact_jordan_form(A, real=True)
    assert X.dtype == J.dtype == float
    assert_close(A.astype(float) @ X, X @ J, 1e-14)
    U, K = form.to_sympy()
    assert (in_sympy(A) * U - U * K).expand().is_zero_matrix
    assert_close(np.array(U.n(), float), X, 1e-14)
    assert r"-\frac{1}{2} & \frac{1}{2} \sqrt{3} & 1 & 0" in form.latex()
    with pytest.raises(ValueError, match="needs a real matrix"):
        jcf.exact_jordan_form([[1j]], real=True)


def test_equality(jcf):
    form = jcf.exact_jordan_form([[0.5, 1], [0, 2]])
    same = jcf.exact_jordan_form(sympy.Matrix([[sympy.S.Half, 1], [0, 2]]))
    assert len({form, same, pickle.loads(pickle.dumps(form))}) == 1
    others = [[1, 2], [0, 4]], [[0.5, 0], [0, 2]], [[0.5j, 1], [0, 2]]
    assert form not in [*map(jcf.exact_jordan_form, others), "form"]
    assert form != jcf.exact_jordan_form([[0.5, 1], [0, 2]], real=True)

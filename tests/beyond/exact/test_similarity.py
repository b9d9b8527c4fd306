"""`similarity` against planted structures, SymPy and plain multiplication."""

import pickle
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from planted import IRREDUCIBLE, LINEAR, disguised, in_sympy, planted, structures

from jcf_reference import Gaussian

SEEDS = st.integers(0, 2**16)


def assert_similar(found, A, B):
    assert found
    assert np.array_equal(A @ found.P, found.P @ B)
    assert all(type(x.real) is type(x.imag) is int for x in found.P.flat)
    assert in_sympy(found.P).to_DM().rank() == len(A)


@settings(max_examples=12)
@given(
    structures(LINEAR + IRREDUCIBLE[:6], 2).filter(lambda s: len(planted(s)) <= 8),
    SEEDS,
    st.sampled_from([1, Fraction(2, 7), Gaussian(1, 1)]),
)
def test_planted_matrices_are_similar_by_small_integers(jcf, structure, seed, factor):
    A, B = (planted(structure, s) * factor for s in (seed, seed + 1))
    assert_similar(found := jcf.similarity(A, B), A, B)
    assert max(abs(complex(x)) for x in found.P.flat) < 1000


@settings(max_examples=15)
@given(SEEDS)
def test_the_verdict_agrees_with_sympy(jcf, seed):
    A, B = np.triu(np.random.default_rng(seed).choice([0, 0, 1], (2, 4, 4)), 1).astype(object)
    truth = len({tuple((in_sympy(M) ** j).rank() for j in range(4)) for M in (A, B)}) == 1
    found = jcf.similarity(A, disguised(B, seed))
    assert (bool(found), found.P is not None) == (truth, truth)


def test_different_denominators_and_a_complex_partner(jcf):
    A = np.array([[1, 2], [3, 4]], object)
    for B in [[1, Fraction(1, 5)], [30, 4]], [[1, Gaussian(0, 2)], [Gaussian(0, -3), 4]]:
        assert_similar(jcf.similarity(A, B), A, np.array(B, object))


def test_many_equal_blocks(jcf):
    A, B = (planted({(1, -1): (2, 2, 1, 1, 1, 1, 1)}, seed) for seed in (0, 1))
    assert_similar(found := pickle.loads(pickle.dumps(jcf.similarity(A, B))), A, B)
    assert "A P = P B" in str(found)


@pytest.mark.parametrize(
    ("A", "B", "reason"),
    [
        ([[1]], np.eye(2), "A has order 1, and B has order 2"),
        ([[1]], [[0.5]], "of A is x - 1, and that of B is x - 1/2"),
        ([[1j]], [[-1j]], "of A is x - i, and that of B is x + i"),
        ([[10**70]], [[1]], "differ in the coefficient of x^0"),
        (
            np.diag([1, 1, 0, 1, 1, 0], 1),
            np.diag([1, 1, 0, 1, 0, 1], 1),
            "(3, 3, 1) and B has (3, 2, 2): (A − λI)^2 has rank 2, but (B − λI)^2 has rank 1",
        ),
        (planted({(1, 0, -2): (2,)}), planted({(1, 0, -2): (1, 1)}), "at λ = -sqrt(2), A has"),
    ],
)
def test_the_invariant_that_differs_is_named(jcf, A, B, reason):
    found = jcf.similarity(A, B)
    assert not found
    assert reason in str(found)


def test_errors_name_their_matrix(jcf):
    with pytest.raises(ValueError, match=r"^B\[0, 0\] is nan"):
        jcf.similarity([[1]], [[np.nan]])
    with pytest.raises(ValueError, match=r"^B must be a square"):
        jcf.similarity([[1]], [[1, 2]])
    large = jcf.similarity(np.eye(41, k=1), np.eye(41, k=-1))
    assert large
    with pytest.raises(ValueError, match="the limit for P is 40"):
        _ = large.P

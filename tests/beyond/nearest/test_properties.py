"""Seeded property-based tests of the default method."""

import numpy as np
import pytest
from contract import assert_structure, certified
from exact import exact_structure
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from samples import draw, rotated

import jcf_fast
import jcf_reference
from jcf_reference import gallery

few = settings(max_examples=20)
seeds = st.integers(0, 2**32 - 1)
segres = st.lists(st.integers(1, 3), min_size=1, max_size=3).map(lambda s: tuple(sorted(s)[::-1]))
quiet = pytest.mark.filterwarnings("ignore::jcf_reference.JordanWarning")


@st.composite
def separated(choose):
    """A real or complex matrix with well separated eigenvalues, and its structure."""
    values = choose(
        st.lists(st.sampled_from([-2, 0, 3, 1 + 2j]), min_size=1, max_size=2, unique=True)
    )
    structure = [(value, choose(segres)) for value in values]
    if choose(st.booleans()):
        structure += [(value.conjugate(), segre) for value, segre in structure if value.imag]
    return gallery.with_structure(structure, condition=10, rng=choose(seeds)), structure


def integer_matrices(entries):
    return st.integers(1, 7).flatmap(
        lambda n: arrays(int, (n, n), elements=st.sampled_from(entries), fill=st.nothing())
    )


@few
@given(separated())
def test_structure_survives_transposition(jcf, case):
    A, structure = case
    assert_structure(certified(jcf, A.T), structure)


@few
@given(separated(), seeds, st.sampled_from("rc"))
def test_structure_survives_unitary_similarity(jcf, case, seed, kind):
    A, structure = case
    assert_structure(jcf.jordan_structure(rotated(A, seed, kind)), structure)


@few
@given(separated(), st.floats(-280, 280), st.sampled_from([1, -1, 0.6 + 0.8j]))
def test_structure_survives_scaling(jcf, case, exponent, phase):
    (A, structure), c = case, phase * 10**exponent
    assert_structure(jcf.jordan_structure(c * A), [(c * z, s) for z, s in structure], 1e-8 * abs(c))


@few
@given(separated(), st.floats(-100, 100) | st.complex_numbers(max_magnitude=100))
def test_structure_survives_moderate_shifts(jcf, case, shift):
    A, structure = case
    result = jcf.jordan_structure(A + shift * np.eye(len(A)))
    assert_structure(result, [(z + shift, segre) for z, segre in structure])


@few
@given(separated(), seeds, st.integers(-12, -7))
def test_structure_survives_noise_below_tol(jcf, case, seed, exponent):
    (A, structure), tol = case, 10.0**exponent
    E = draw(np.random.default_rng(seed), "r", *A.shape)
    noisy = A + tol / 2 * np.linalg.norm(A) / np.linalg.norm(E) * E
    result = jcf.jordan_structure(noisy, tol)
    assert_structure(result, structure, 1e3 * tol)
    assert result.backward_error <= tol / 2 + 1e-14  # A itself is that near


@quiet
@settings(max_examples=30)
@given(integer_matrices([0, 0, 1, -1, 2]), seeds, st.floats(-17, 0), st.floats(-15, -0.05))
def test_the_certificate_always_holds(jcf, A, seed, noise, exponent):
    A = A + 10**noise * draw(np.random.default_rng(seed), "rc"[seed % 2], *A.shape)
    assert certified(jcf, A, 10**exponent).tol == 10**exponent


@settings(max_examples=50)
@given(integer_matrices([0, 0, 0, 1, -1]))
def test_small_integer_matrices_get_their_exact_structure(jcf, A):
    assert_structure(certified(jcf, A), exact_structure(A))


@settings(max_examples=8)
@given(separated(), st.sampled_from("CF"), st.booleans(), st.sampled_from(["auto", "paper"]))
def test_the_input_is_neither_modified_nor_kept(jcf, case, order, balance, method):
    A = np.array(case[0], order=order)
    result = jcf.jordan_form(A, balance=balance, method=method)
    assert np.array_equal(A, case[0])
    A[:] = np.nan
    np.testing.assert_allclose(result.nearest, case[0], atol=1e-8)


@few
@given(separated())
def test_the_backends_agree(case):
    fast, reference = jcf_fast.jordan_form(case[0]), jcf_reference.jordan_form(case[0])
    assert dict(zip(fast.eigenvalues.round(6), fast.segre, strict=True)) == dict(
        zip(reference.eigenvalues.round(6), reference.segre, strict=True)
    )
    np.testing.assert_allclose(fast.nearest, reference.nearest, atol=1e-12)


@settings(max_examples=5)
@given(separated(), seeds)
def test_the_answer_is_repeatable_whatever_the_seed(jcf, case, seed):
    assert np.array_equal(jcf.jordan_form(case[0]).X, jcf.jordan_form(case[0], rng=seed).X)

"""Planted pencils: the blocks, and the bases that certify them."""

import numpy as np
import pytest
import scipy.linalg
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.linalg import norm
from warned import tolerating, warns

import jcf_fast
from jcf_reference.beyond.pencils import refine
from jcf_reference.gallery import pencil_with_structure

CASES = {
    "regular": ([(-1, (2, 1)), (2, (3,))], (3, 1), (), ()),
    "only infinite": ([], (2, 2), (), ()),
    "wide": ([(0, (2,))], (1,), (3, 1, 0), ()),
    "tall": ([(1, (1, 1))], (), (), (2, 2, 0)),
    "square and singular": ([(-2, (1,)), (1, (2,))], (2,), (2,), (3,)),
    "long": ([(3, (2,))], (2,), (12,), (5,)),
    "complex": ([(-1j, (2,)), (1 + 1j, (2, 1))], (2,), (1,), ()),
}


def planted(case, rng=1):
    finite, infinite, right, left = case
    return pencil_with_structure(finite, infinite=infinite, right=right, left=left, rng=rng)


def blocks(form):
    return form.segre, form.infinite, form.right_indices, form.left_indices


def assert_found(form, case, within=1e-9):
    finite, *rest = case
    assert blocks(form) == (tuple(segre for _, segre in finite), *rest)
    assert abs(form.eigenvalues - [z for z, _ in finite]).max(initial=0) < within


def with_noise(pair, noise):
    errors = np.random.default_rng(5).standard_normal(np.shape(pair))
    return [M + noise * norm(M) / norm(R) * R for M, R in zip(pair, errors, strict=True)]


@pytest.mark.parametrize("name", CASES)
def test_planted_blocks_come_with_a_unitary_staircase(jcf, name):
    A, E = planted(CASES[name])
    form = jcf.kronecker_form(A, E)
    assert_found(form, CASES[name])
    Q, Z, S, T = form.staircase()
    for U in Q, Z:
        assert norm(U.conj().T @ U - np.eye(len(U))) < 1e-13
    for M, triangle, nearest in zip((A, E), (S, T), form.nearest, strict=True):
        assert norm(M @ Z - Q @ triangle) < 2e-13 * norm(M)
        assert norm(M - nearest) < 2e-13 * norm(M)
        assert nearest.dtype == np.result_type(A, E)


@pytest.mark.parametrize("name", ["regular", "wide", "square and singular", "long"])
def test_tol_at_the_true_noise_is_enough(name):
    noisy = with_noise(planted(CASES[name]), 1e-10)
    form = jcf_fast.kronecker_form(*noisy, tol=1e-10)
    assert_found(form, CASES[name], 1e-5)
    changes = [norm(M - B) / norm(M) for M, B in zip(noisy, form.nearest, strict=True)]
    assert max(changes) == pytest.approx(form.backward_error, rel=1e-3)
    assert form.backward_error <= 1e-10
    assert_found(jcf_fast.kronecker_form(*form.nearest), CASES[name], 1e-5)


def test_noise_above_tol_leaves_a_generic_pencil(jcf):
    form = jcf.kronecker_form(*with_noise(planted(CASES["square and singular"]), 1e-2))
    assert blocks(form) == (((1,),) * 11, (), (), ())


def sizes(low):
    return st.lists(st.integers(low, 3), max_size=2).map(lambda s: tuple(sorted(s, reverse=True)))


@settings(max_examples=40)
@given(sizes(1), sizes(1), sizes(0), sizes(0), st.integers(0, 1000))
def test_a_transpose_exchanges_the_indices_and_a_reversal_0_and_infinity(
    zero, infinite, right, left, seed
):
    A, E = planted(([(0, zero)] * bool(zero), infinite, right, left), seed)
    assert_found(
        jcf_fast.kronecker_form(A.T, E.T), ([(0, zero)] * bool(zero), infinite, left, right)
    )
    assert_found(
        jcf_fast.kronecker_form(E, A), ([(0, infinite)] * bool(infinite), zero, right, left)
    )


@pytest.mark.parametrize("name", ["regular", "only infinite"])
def test_a_regular_pencil_unpacks_as_its_weierstrass_form(jcf, name):
    A, E = planted(CASES[name])
    Y, J, N, X = form = jcf.kronecker_form(A, E)
    assert form.is_regular
    assert form.index == max(CASES[name][1])
    assert norm(A @ X - Y @ J) + norm(E @ X - Y @ N) < 1e-12 * norm(X) * norm(A)
    assert max(np.linalg.cond(X), np.linalg.cond(Y)) < 1e4


def test_a_singular_pencil_says_why_it_has_no_weierstrass_form(jcf):
    form = jcf.kronecker_form(*planted(CASES["wide"]))
    assert form.normal_rank == 7
    with pytest.raises(np.linalg.LinAlgError, match=r"right indices \(3, 1, 0\).*staircase"):
        tuple(form)


def test_simple_eigenvalues_are_those_of_qz(jcf):
    A, E = np.random.default_rng(2).standard_normal((2, 9, 9))
    found, truth = jcf.kronecker_form(A, E).eigenvalues, scipy.linalg.eigvals(A, E)
    assert abs(found[:, None] - truth).min(axis=0).max() < 1e-11 * abs(truth).max()


def test_a_real_pencil_keeps_its_conjugate_pairs(jcf):
    case = [(1 - 2j, (2,)), (1 + 2j, (2,))], (2,), (), ()
    rotation = np.array([[1, 2], [-2, 1]])
    A = scipy.linalg.block_diag(np.kron(np.eye(2), rotation) + np.eye(4, k=2), np.eye(2))
    E = scipy.linalg.block_diag(np.eye(4), np.eye(2, k=1))
    P, Q = np.random.default_rng(3).standard_normal((2, 6, 6))
    form = jcf.kronecker_form(P @ A @ Q, P @ E @ Q)
    assert_found(form, case)
    assert form.eigenvalues[0] == form.eigenvalues[1].conjugate()
    assert not np.iscomplexobj(form.nearest)


@pytest.mark.parametrize("factor", [1, 2])
def test_a_multiple_of_the_identity_gives_the_jordan_form(jcf, factor):
    A = jcf.gallery.example5()
    form, truth = jcf.kronecker_form(A, factor * np.eye(len(A))), jcf.jordan_form(A)
    assert form.segre == truth.segre
    assert abs(factor * form.eigenvalues - truth.eigenvalues).max() < 1e-11


@pytest.mark.parametrize(("a", "e"), [(1e300, 1e290), (1e-300, 1e-290), (1e100, 1e-100)])
def test_a_and_e_have_their_own_units(jcf, a, e):
    A, E = planted(CASES["regular"])
    form = jcf.kronecker_form(a * A, e * E)
    assert blocks(form) == blocks(jcf.kronecker_form(A, E))
    assert form.eigenvalues * (e / a) == pytest.approx([-1, 2])


@pytest.mark.parametrize("shape", [(0, 0), (0, 2), (3, 0), (2, 3)])
def test_a_zero_pencil_has_only_indices_0(jcf, shape):
    form = jcf.kronecker_form(np.zeros(shape), np.zeros(shape))
    assert blocks(form) == ((), (), (0,) * shape[1], (0,) * shape[0])


def test_a_descriptor_system_brings_its_e(jcf):
    class Descriptor:
        A, E, B, C, D = [[-1, 0], [0, 1]], [[1, 0], [0, 0]], [[1], [1]], [[1, 1]], [[0]]

    assert_found(jcf.kronecker_form(Descriptor()), ([(-1, (1,))], (1,), (), ()))
    with pytest.raises(TypeError, match="kronecker_form"):
        jcf.jordan_form(Descriptor())


def test_small_entries_that_matter_call_for_a_balancing(jcf):
    A, E = np.array([[1, 1], [1, 2]]), np.diag([1, 1e-15])
    A = np.diag([1, 1e-15]) @ A
    with warns("balance_changes_pencil", remedy={"balance": True}):
        jcf.kronecker_form(A, E)
    truth = (3 + np.array([-1, 1]) * 5**0.5) / 2
    assert jcf.kronecker_form(A, E, balance=True).eigenvalues == pytest.approx(truth)


def test_a_structure_just_beyond_tol_is_warned_of(jcf):
    with warns("ambiguous_pencil"):
        form = jcf.kronecker_form(np.eye(2), np.diag([1, 2e-3]), tol=1e-3)
    assert not form.infinite
    assert [record.kind for record in form.diagnostics] == ["ambiguous_pencil"]


def test_a_huge_block_that_touches_infinity_is_warned_of():
    E, A = planted(([(0.01, (8,))], (), (), ()))
    with tolerating("near_infinity", "ambiguous_pencil"):
        form = jcf_fast.kronecker_form(A, E)
    assert "near_infinity" in [record.kind for record in form.diagnostics]


def test_a_refinement_that_is_too_large_is_warned_of(monkeypatch):
    monkeypatch.setattr(refine, "LARGEST_BASIS", 0)
    with warns("pencil_cut_short"):
        form = jcf_fast.kronecker_form(*planted(([(3, (1,))], (), (20,), ())))
    assert form.backward_error <= 2 * form.tol


@pytest.mark.parametrize(
    ("A", "E", "message"),
    [
        (np.eye(2), np.eye(3), r"A has the shape \(2, 2\), but E has \(3, 3\)"),
        (np.eye(2), [[1, np.nan], [0, 1]], r"E\[0, 1\]"),
        ([1, 2], [1, 2], "A must be a matrix"),
        (np.zeros((1, 1001)), np.zeros((1, 1001)), "limit for a pencil is 1000"),
    ],
)
def test_bad_input_is_named(jcf, A, E, message):
    with pytest.raises(ValueError, match=message):
        jcf.kronecker_form(A, E)

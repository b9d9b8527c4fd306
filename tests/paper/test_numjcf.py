"""The paper's method from end to end, and Stage II alone with ``structure=``."""

import logging
from contextlib import suppress
from functools import partial

import numpy as np
import pytest
import scipy.optimize
from numpy.linalg import norm
from numpy.testing import assert_allclose
from warned import told, warns

import jcf_fast
from jcf_reference import ConvergenceError, PaperControls, gallery
from jcf_reference.core.characteristics import Eigenvalue, jordan_matrix, staircase_part
from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.forms.schur import schur_form
from jcf_reference.paper.numjcf import stage_one
from jcf_reference.paper.numjcf.algorithm import numjcf
from jcf_reference.paper.numjcf.deflation import deflate_simple_eigenvalues

PAIRS = [(1 - 2j, (3, 1)), (1 + 2j, (3, 1)), (3, (2, 2))]


def assert_blocks(result, expected, atol):
    multiple = [(z, s) for z, s in zip(result.eigenvalues, result.segre, strict=True) if sum(s) > 1]
    assert [segre for _, segre in multiple] == [segre for _, segre in expected]
    assert_allclose([z for z, _ in multiple], [z for z, _ in expected], rtol=0, atol=atol)


def assert_staircase(A, result, error):
    U, T = result
    assert_allclose(U.conj().T @ U, np.eye(len(A)), atol=1e-13)
    assert not np.tril(T, -1).any()
    assert norm(A - U @ T @ U.conj().T) <= error * norm(A)


@pytest.mark.parametrize("name", ["example4", "example5", "example6", "collatz", "pascal", "frank"])
def test_small_examples_with_no_hints(jcf, name):
    A = gallery.example(name)
    X, J = result = jcf.jordan_form(A, method="paper")
    assert_blocks(result, gallery.STRUCTURES[name], 1e-10)
    assert X.dtype == J.dtype == float
    assert norm(A @ X - X @ J) < 1e-14 * norm(A) * norm(X)
    assert result.residual < 1e-14
    assert_staircase(A, jcf.staircase_form(A, method="paper"), 1e-13)


@pytest.mark.parametrize(("name", "seed"), [("example2", 0), ("example7", 0), ("example7", 1)])
def test_large_examples_with_no_hints(jcf, name, seed):
    A = getattr(gallery, name)(rng=seed)
    X, J = result = jcf.jordan_form(A, method="paper")
    assert_blocks(result, gallery.STRUCTURES[name], 1e-9)
    assert (norm(A @ X - X @ J, axis=0) < 1e-11 * norm(A) * norm(X, axis=0)).all()


@pytest.mark.parametrize(
    "options", [{"method": "paper"}, {"structure": [(3.001, (2, 2)), (1.001 - 2j, (3, 1))]}]
)
def test_real_matrix_with_a_multiple_pair(jcf, options):
    A = gallery.with_structure(PAIRS, simple=4)
    X, J = result = jcf.jordan_form(A, **options)
    assert_blocks(result, PAIRS, 1e-11)
    assert set(result.eigenvalues.conj()) == set(result.eigenvalues)
    assert norm(A @ X - X @ J) < 1e-13 * norm(A) * norm(X)
    assert_staircase(A, jcf.staircase_form(A, **options), 1e-13)


@pytest.mark.parametrize("A", [np.zeros((0, 0)), [[3.0]], np.zeros((4, 4)), 1j * np.eye(20)])
def test_multiples_of_the_identity(jcf, A):
    result = jcf.jordan_form(A, method="paper")
    assert np.array_equal(result.J, A)
    assert result.segre == (((1,) * len(A),) if len(A) else ())


@pytest.mark.parametrize("scale", [1e-300, 1e300])
def test_extreme_scales(jcf, scale):
    result = jcf.staircase_form(scale * gallery.example5(), method="paper")
    assert_blocks(result, [(2 * scale, (3, 2)), (3 * scale, (2, 2))], 1e-10 * scale)


def test_noise_within_tol(jcf):
    A, E = gallery.example7(30), np.random.default_rng(0).standard_normal((30, 30))
    A += 1e-10 * norm(A) / norm(E) * E
    result = jcf.staircase_form(A, 1e-10, method="paper")
    assert_blocks(result, gallery.STRUCTURES["example7"], 1e-6)
    assert_staircase(A, result, PaperControls().residual_tol)


def test_step_4b_gives_the_chains_of_each_further_eigenvalue(kernels):
    problem = Problem.scaled(kernels, gallery.with_structure(PAIRS, simple=4, condition=10))
    arguments = (problem, 1e-13, PaperControls())
    found = numjcf(*arguments, np.random.default_rng(0), chains=True)
    ((i, (V, G, exponents)),) = (
        found.known_chains.items()
    )  # 3 comes first, and 1 − 2i is a mirror image
    X, J = V @ G * 2.0**exponents, jordan_matrix(found.eigenvalues[[i]], [(3, 1)])
    assert_allclose(problem.A @ X, X @ J, atol=1e-13)
    staircase = numjcf(*arguments, np.random.default_rng(0), chains=False)
    assert (staircase.eigenvalues.tolist(), staircase.known_chains) == (
        found.eigenvalues.tolist(),
        {},
    )


def test_deflation_keeps_clusters_and_ill_conditioned_eigenvalues(kernels):
    A = np.diag([5, 1, 1, 1, 2, 2.0001, 7])
    A[1, 2] = A[4, 5] = 1
    for threshold, kept in (1e3, [1, 1, 1, 2, 2.0001]), (1e5, [1, 1, 1]):
        deflation = deflate_simple_eigenvalues(kernels, A, schur_form(kernels, A), 1e-13, threshold)
        assert sorted(deflation.W.diagonal()) == kept
        assert [deflation.W.diagonal()[c].tolist() for c in deflation.clusters] == [[1, 1, 1]]


@pytest.fixture
def misled(monkeypatch):
    """Make the first run of Stage I report the given Weyr characteristic."""

    def mislead(weyr):
        true, first = stage_one.find_structure, iter([(Eigenvalue(0.0, weyr),)])
        monkeypatch.setattr(
            stage_one, "find_structure", lambda *a, **k: next(first, 0) or true(*a, **k)
        )

    return mislead


@pytest.mark.parametrize("wrong", [(3, 1), (1, 1, 1, 1)], ids=["more", "less degenerate"])
def test_a_wrong_structure_is_detected_and_run_again(jcf, misled, wrong):
    misled(wrong)
    assert jcf.jordan_structure(np.eye(4, k=2), method="paper").segre == ((2, 2),)


def test_failure_of_the_last_attempt_says_what_to_change(jcf, misled):
    misled((3, 1))
    with pytest.raises(ConvergenceError, match=r"backward error.*method='auto'"):
        jcf.jordan_structure(np.eye(4, k=2), method=PaperControls(attempts=1))


def test_a_nearly_singular_staircase_gives_a_warning(jcf):
    with warns("weak_link", remedy={"method": "auto"}):
        result = jcf.jordan_structure(np.diag([1, 1e-9, 1], 1), method="paper")
    assert result.segre == ((4,),)


def test_a_missed_column_of_a_staircase_gives_a_warning(jcf, misled):
    misled((1, 1, 1))
    with warns("missed_multiplicity", "exact_blocks_differ"):
        jcf.jordan_structure(np.eye(4, k=1), method=PaperControls(attempts=1))


@pytest.mark.parametrize("attempts", [1, 3])
@pytest.mark.parametrize("name", [*gallery.STRUCTURES, "close"])
def test_it_is_never_wrong_in_silence(name, attempts):
    structure = gallery.STRUCTURES.get(name, [(1, (5, 2)), (1.01, (4, 1))])
    A = gallery.with_structure(structure) if name == "close" else gallery.example(name)
    for seed in range(3 if len(A) > 20 else 12):
        method = PaperControls(attempts=attempts)
        with suppress(ConvergenceError):
            result, said = told(partial(jcf_fast.jordan_structure, A, method=method, rng=seed))
            if not said:
                assert_blocks(result, structure, 1e-6)


def test_progress_is_logged(jcf, caplog):
    with caplog.at_level(logging.DEBUG, logger="jcf"):
        jcf.jordan_form(gallery.example5(), method="paper")
    assert "Stage I" in caplog.text
    assert "EigentripletRefine" in caplog.text


def test_the_main_steps_are_logged_in_the_users_units(jcf, misled, caplog):
    misled((3, 2))
    with caplog.at_level(logging.INFO, logger="jcf"):
        jcf.jordan_form(1000 * gallery.with_structure([(2, (3, 2))], simple=1), method="paper")
    deflated, _, failure, _, first_stage, second_stage = caplog.messages
    assert deflated == "1 of 6 eigenvalues are deflated"
    assert failure.startswith("attempt 1 failed")
    assert first_stage == "Stage I: 2000 (3, 2)"
    assert second_stage.startswith("Stage II: 2000 (3, 2), backward error")


@pytest.mark.parametrize(
    ("name", "value", "error"),
    [
        ("deflation", 0.5, ValueError),
        ("gap", 1, ValueError),
        ("gap", None, TypeError),
        ("root_tol", np.nan, ValueError),
        ("residual_tol", "small", TypeError),
        ("attempts", 0, ValueError),
        ("attempts", 1.5, TypeError),
    ],
)
def test_bad_controls(name, value, error):
    with pytest.raises(error, match=name):
        PaperControls(**{name: value})


def test_prescribed_block_of_the_frank_matrix(jcf):
    result = jcf.staircase_form(gallery.frank(12), structure=[(0, (5,))])
    assert_blocks(result, [(0.1076751114381528, (5,))], 1e-6)
    assert result.backward_error == pytest.approx(1.90e-6, rel=0.01)


def test_nearest_double_eigenvalue_of_a_normal_matrix(jcf):
    A = np.diag([1.0, 2, 5])
    result = jcf.staircase_form(A, structure=[(1.4, (2,))])
    assert norm(A - result.nearest) == pytest.approx(0.5, rel=1e-5)  # half the gap


@pytest.mark.parametrize(("segre", "weyr"), [((3, 1), (2, 1, 1)), ((5,), (1,) * 5)])
def test_a_distant_bundle_is_reached_at_a_local_minimum(jcf, segre, weyr):
    A, m = np.random.default_rng(3).standard_normal((5, 5)), sum(segre)
    U, T = result = jcf.staircase_form(A, structure=[(0, segre)])

    def distance(x):
        V = np.linalg.qr(U[:, :m].real + x[1:].reshape(5, m)).Q
        return norm(A @ V - V @ staircase_part(V.T @ A @ V, (Eigenvalue(x[0], weyr),))) / norm(A)

    least = scipy.optimize.minimize(distance, [T[0, 0].real, *[0] * (5 * m)]).fun
    assert result.backward_error == pytest.approx(least, rel=1e-4)


def test_a_complex_estimate_of_a_real_eigenvalue(jcf):
    result = jcf.staircase_form(gallery.example5(), structure=[(2 + 0.01j, (3, 2)), (3, (2, 2))])
    assert_blocks(result, gallery.STRUCTURES["example5"], 1e-12)


def test_a_refinement_that_reaches_its_bound_gives_a_warning(jcf, monkeypatch):
    monkeypatch.setattr("jcf_reference.core.work.NOISY_WORK", 0)
    monkeypatch.setattr("jcf_reference.core.work.NOISY_SVDS", 0)
    with warns("refinement_cut_short"):
        result = jcf.staircase_form(gallery.frank(12), structure=[(0, (2,))])
    assert result.segre[0] == (2,)


@pytest.mark.parametrize(
    ("structure", "message"),
    [([(1 + 2j, (3, 1)), (1 - 2j, (4,))], "same blocks"), ([(1 + 9j, (7,))], "conjugate")],
)
def test_structures_that_a_real_matrix_cannot_have(jcf, structure, message):
    with pytest.raises(ValueError, match=message):
        jcf.staircase_form(gallery.with_structure(PAIRS), structure=structure)

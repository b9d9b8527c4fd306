"""The short cut for small matrices: against planted blocks, and held to the search."""

import logging

import numpy as np
import pytest
from contract import assert_structure, check_jordan, check_staircase

import jcf_fast
from jcf_fast.kernels import KERNELS
from jcf_fast.kernels.small_matrix import solve_small_matrices
from jcf_fast.short_cuts import small
from jcf_reference import gallery
from jcf_reference.api.arguments.request import as_request
from jcf_reference.api.solve import solve, with_diagnostics
from jcf_reference.beyond.default import nearest_form
from jcf_reference.core.arrays import DOUBLE_TOL
from jcf_reference.core.work import WorkLimit

PLAIN = {
    "simple": [(k, (1,)) for k in range(5)],
    "one chain": [(2, (4,))],
    "two eigenvalues": [(2, (3, 2)), (3, (2, 2))],
    "with simple ones": [(-1, (1,)), (0, (2, 1)), (4, (1,)), (7, (3,))],
    "semisimple": [(1, (1, 1, 1)), (5, (1,))],
    "complex": [(1j, (2, 1)), (3, (2,))],
}


def request(A, tol=None):
    return as_request(A, tol, False, None, "auto", 0)


def short_cut(A, tol=None):
    return small.report(KERNELS, request(A, tol))


def small_integers(rng):
    """Sparse or triangular, so often defective, and sometimes with rates far apart."""
    n = rng.integers(2, 7)
    A = rng.integers(-2, 3, (n, n)) * (rng.random((n, n)) < rng.uniform(0.3, 1))
    A = np.triu(A) if rng.random() < 0.5 else A
    A = A * 10.0 ** rng.choice([0, 0, 0, 7, -9], (n, 1) if rng.random() < 0.3 else 1)
    L = np.eye(n) + np.tril(rng.integers(-1, 2, (n, n)), -1) * (rng.random() < 0.7)
    return L @ A @ np.linalg.inv(L).round()


@pytest.mark.parametrize("name", PLAIN)
def test_a_plain_structure_needs_no_search(name):
    for seed in range(3):
        solution = short_cut(gallery.with_structure(PLAIN[name], rng=seed)).solution
        assert sorted(solution.segre) == sorted(segre for _, segre in PLAIN[name])
        assert solution.backward_error() <= DOUBLE_TOL / 8


@pytest.mark.parametrize("scale", [1, 1e-200, 1e200])
@pytest.mark.parametrize("name", PLAIN)
def test_its_forms_keep_the_contract(jcf, name, scale):
    blocks = [(z, tuple(min(size, 2) for size in segre)) for z, segre in PLAIN[name]]
    A = scale * gallery.with_structure(blocks, rng=1)
    check_jordan(A, form := jcf.jordan_form(A))
    check_staircase(A, jcf.staircase_form(A))
    assert_structure(form, [(scale * z, segre) for z, segre in blocks], 1e-8 * scale)


@pytest.mark.parametrize(("link", "tol"), [(1e-9, DOUBLE_TOL), (1, 1e-8)])
def test_a_weak_link_and_noise_are_left_to_the_search(link, tol):
    Q = np.linalg.qr(np.random.default_rng(0).standard_normal((3, 3))).Q
    assert short_cut(Q @ (np.eye(3) + np.diag([1, link], 1)) @ Q.T, tol) is None


def planted(rng):
    """Dense, with one or two multiple eigenvalues, real or complex."""
    values = rng.choice([-2, 2, 3, 2j], rng.integers(1, 3), replace=False)
    blocks = [(z, sorted(rng.integers(1, 5, rng.integers(1, 4)), reverse=True)) for z in values]
    return gallery.with_structure(blocks, simple=rng.integers(4), rng=rng)


@pytest.mark.parametrize("draw", [small_integers, planted])
def test_it_gives_the_answer_of_the_search(draw):
    rng, multiple = np.random.default_rng(0), 0
    for A in (draw(rng) for _ in range(200)):
        if report := short_cut(A):
            ours, theirs = (
                report.solution,
                solve(KERNELS, request(A), nearest_form, wants_basis=False),
            )
            assert sorted(ours.segre) == sorted(theirs.segre), A
            if not theirs.diagnostics:
                assert ours.segre == theirs.segre, A
                np.testing.assert_allclose(ours.eigenvalues, theirs.eigenvalues, 0, 1e-9)
            multiple += len(ours.segre) < len(A)
    assert multiple >= 30


def test_what_it_calls_quiet_would_draw_no_warning():
    rng, verdicts = np.random.default_rng(1), []
    for A in (small_integers(rng) for _ in range(1000)):
        if report := short_cut(A):
            records = with_diagnostics(
                report.solution, request(A), WorkLimit.of(len(A))
            ).diagnostics
            verdicts.append((report.quiet, bool(records)))
    assert set(verdicts) == {(True, False), (False, False), (False, True)}


def test_the_log_names_what_it_found(caplog):
    with caplog.at_level(logging.INFO, logger="jcf"):
        jcf_fast.jordan_structure([[3000, 1000], [-1000, 1000]])
    assert caplog.messages[0].startswith("a short cut gave 2000 (2,): accepted")


@pytest.mark.parametrize("shape", [(1, 2, 3), (1, 0, 0), (1, 33, 33)])
def test_the_kernel_refuses_other_shapes(shape):
    with pytest.raises(ValueError, match="square"):
        solve_small_matrices(np.ones(shape), DOUBLE_TOL)


def test_one_result_does_not_share_memory_with_the_next():
    first = jcf_fast.jordan_form([[3.0, 1], [-1, 1]])
    jcf_fast.jordan_form([[0.0, 1], [5, 1]])
    check_jordan([[3.0, 1], [-1, 1]], first)

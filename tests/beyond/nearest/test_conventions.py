"""The order, symmetry and scaling of an answer, its accuracy, and balancing."""

import numpy as np
import pytest
from contract import assert_structure, certified, check_jordan
from numpy.linalg import norm
from samples import assert_close, draw, rotated
from warned import tolerating, warns

from jcf_reference import gallery

MIXED = [(-2, (2, 1)), (3 - 1j, (2, 2)), (3, (3, 1, 1)), (3 + 1j, (2, 2))]
EXAMPLE5 = gallery.STRUCTURES["example5"]
near_miss = tolerating("ambiguous_blocks")


def chains(result):
    """The columns of X, a list of chains for each eigenvalue."""
    sizes = [size for segre in result.segre for size in segre]
    columns = iter(np.split(result.X, np.cumsum(sizes)[:-1], axis=1))
    return [[next(columns) for _ in segre] for segre in result.segre]


@pytest.mark.parametrize("kind", "rc")
def test_equal_real_parts_are_ordered_by_imaginary_part(jcf, kind):
    result = certified(jcf, rotated(gallery.with_structure(MIXED, condition=3), kind=kind))
    assert result.eigenvalues == pytest.approx([z for z, _ in MIXED])
    assert result.segre == tuple(segre for _, segre in MIXED)


def test_a_real_matrix_has_real_and_conjugate_chains(jcf):
    result = certified(jcf, gallery.with_structure(MIXED, simple=5, condition=10))
    basis = dict(zip(result.eigenvalues.tolist(), map(np.hstack, chains(result)), strict=True))
    assert all(np.array_equal(basis[z.conjugate()], X.conj()) for z, X in basis.items())


@pytest.mark.parametrize("scale", [1e-20, 1, 1e5])
def test_eigenvectors_are_well_separated_and_chains_centred_on_unit_length(jcf, scale):
    result = certified(jcf, scale * gallery.with_structure(MIXED, simple=3, condition=1e3))
    for own in chains(result):
        heads = np.column_stack([chain[:, 0] / norm(chain[:, 0]) for chain in own])
        assert np.linalg.cond(heads) < 2
        for lengths in (norm(chain, axis=0) for chain in own):
            assert lengths.min() * lengths.max() == pytest.approx(1)


@pytest.mark.parametrize("noise", [0, 1e-9])
def test_the_three_solvers_certify_one_matrix(jcf, noise):
    A = gallery.with_structure(MIXED, simple=4, condition=10)
    A += noise * draw(np.random.default_rng(0), "r", *A.shape)
    staircase, jordan = jcf.staircase_form(A, 1e-8), jcf.jordan_form(A, 1e-8)
    (U, T), (X, J) = staircase, jordan
    for result in (staircase, jordan, jcf.jordan_structure(A, 1e-8)):
        assert_structure(result, MIXED, 1e-7)
        assert_close(result.eigenvalues, staircase.eigenvalues)
        assert_close(result.nearest, U @ T @ U.conj().T)
        assert result.backward_error == pytest.approx(norm(A - result.nearest) / norm(A), abs=1e-14)
    assert_close(X @ J @ np.linalg.inv(X), jordan.nearest, np.linalg.cond(X) * norm(A))


def test_exact_entries_give_eigenvalues_to_the_last_digits(jcf):
    result = jcf.jordan_structure(gallery.example5())
    assert_structure(result, EXAMPLE5, atol=1e-14)


@near_miss
@pytest.mark.parametrize(("tol", "segre"), [(0.9e-3, ((1,), (1,))), (1.1e-3, ((2,),))])
def test_tol_is_a_sharp_threshold(jcf, tol, segre):
    """The nearest matrix with a double eigenvalue drops the corner."""
    assert certified(jcf, rotated(np.array([[0, 1], [1e-3, 0]])), tol).segre == segre


@near_miss
@pytest.mark.parametrize(("tol", "codimension"), [(0.9e-6, 0), (1.2e-6, 1), (1.5e-6, 2)])
def test_two_groups_share_one_tol(jcf, tol, codimension):
    """Closing either block costs 1e-6, and closing both √2 times that."""
    A = np.diag([-1.0, -1, 1, 1]) + np.diag([1, 0, 1], 1)
    A += 1e-6 * norm(A) * np.diag([1, 0, 1], -1)
    assert certified(jcf, rotated(A), tol).codimension == codimension


def graded(A, step):
    d = step ** np.arange(len(A))
    return A * d[:, None] / d


@pytest.mark.parametrize("method", ["auto", "paper"])
@pytest.mark.parametrize("step", [1, 1e3, 1e-12])
def test_balancing_recovers_the_structure_and_returns_a_basis_for_a(jcf, step, method):
    A = graded(gallery.example5(), step)
    X, J = result = jcf.jordan_form(A, balance=True, method=method)
    check_jordan(A, result)
    assert_structure(result, EXAMPLE5)
    assert (abs(A @ X - X @ J) <= 1e-10 * (abs(A) @ abs(X)).max(axis=1, keepdims=True)).all()
    assert jcf.jordan_structure(A, balance=True, method=method).segre == result.segre


@pytest.mark.parametrize("solver", ["jordan_form", "staircase_form", "jordan_structure"])
def test_bad_scaling_that_changes_the_structure_warns_the_caller(jcf, solver):
    A = graded(np.array([[2.0, 1, 0], [1, 3, 1], [0, 1, 5]]), 1e12)
    with warns("balance_changes_blocks") as caught:
        assert getattr(jcf, solver)(A).codimension > 0
    assert caught[0].filename == __file__
    assert jcf.jordan_structure(A, balance=True).codimension == 0


def test_bad_scaling_that_changes_nothing_is_silent(jcf):
    assert certified(jcf, graded(np.array([[2.0, 1], [1, 5]]), 1e4)).codimension == 0

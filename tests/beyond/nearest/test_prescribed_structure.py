"""`structure=`: the nearest matrix with the blocks that the user gives."""

import numpy as np
import pytest
from contract import assert_structure, certified, check_staircase, multiple
from numpy.linalg import norm
from warned import tolerating, warns

import jcf_fast
from jcf_reference import gallery

METHODS = pytest.mark.parametrize("method", ["auto", "paper"])

FRANK = [  # Zeng and Li, Example 3: the block size, its eigenvalue and the distance
    (2, 0.0386493437615946, 3.45e-12),
    (3, 0.0504338685708545, 4.23e-10),
    (4, 0.0703019426541069, 3.47e-08),
    (5, 0.1076751114381528, 1.90e-06),
    (6, 0.1870509025041315, 6.34e-05),
]


@METHODS
@pytest.mark.parametrize(("k", "value", "distance"), FRANK)
def test_the_nearest_matrices_to_franks(jcf, method, k, value, distance):
    A = gallery.frank(12)
    result = jcf.staircase_form(A, structure=[(0, (k,))], method=method)
    assert_structure(result, [(value, (k,))], 1e-6)
    assert check_staircase(A, result, bound=1) == pytest.approx(distance, rel=0.01)


@tolerating("ambiguous_blocks")
@pytest.mark.parametrize(("k", "value", "distance"), FRANK)
def test_the_search_does_as_well_from_tol_alone(jcf, k, value, distance):
    """Two smaller blocks can have the same codimension, and be nearer than the paper's one."""
    result = jcf.staircase_form(gallery.frank(12), 1.4 * distance)
    assert result.codimension == k - 1
    found = check_staircase(gallery.frank(12), result)
    if found > 0.99 * distance:
        assert_structure(result, [(value, (k,))], 1e-3)
        assert found == pytest.approx(distance, rel=0.01)


@METHODS
@pytest.mark.parametrize(
    "structure",
    [
        [(2, (3, 2)), (3, (2, 2)), (-2, (1, 1))],
        [(2 + 1j, (3, 1)), (2 - 1j, (3, 1)), (-2, (2,))],
        [(2 + 1j, (2, 2)), (-3j, (3,))],
    ],
    ids=["real", "pair", "complex"],
)
def test_several_eigenvalues_from_rough_estimates(jcf, method, structure):
    A = gallery.with_structure(structure, simple=3, condition=10)
    estimates = [(1.002 * value, segre) for value, segre in structure]
    assert_structure(certified(jcf, A, structure=estimates, method=method), structure, 1e-11)


@pytest.mark.parametrize("estimate", [2 + 1.01j, 2 - 1.01j])
def test_a_real_matrix_gets_the_conjugate_too(jcf, estimate):
    structure = [(2 + 1j, (2, 1)), (2 - 1j, (2, 1))]
    A = gallery.with_structure(structure, simple=2, condition=10)
    assert_structure(certified(jcf, A, structure=[(estimate, (2, 1))]), structure)


def test_a_real_matrix_refuses_conjugates_with_different_blocks(jcf):
    with pytest.raises(ValueError, match="conjugates the same blocks"):
        jcf.jordan_form(gallery.example5(), structure=[(1j, (2,)), (-1j, (1, 1))])


@METHODS
@pytest.mark.parametrize("structure", [[(2, (1, 1))], []], ids=str)
def test_a_less_degenerate_structure_lies_at_no_distance(jcf, method, structure):
    result = certified(jcf, gallery.example5(), structure=structure, method=method)
    assert_structure(result, structure, 1e-4)


@METHODS
@pytest.mark.parametrize("structure", [[(2, (5,))], [(2, (3,))], [(2, (4, 1)), (3, (4,))]], ids=str)
def test_longer_chains_lie_at_no_distance_but_have_no_basis(jcf, method, structure):
    with warns("broken_chain"):
        result = certified(jcf, gallery.example5(), structure=structure, method=method)
    assert_structure(result, structure, 1e-4)
    assert np.linalg.cond(result.X) > 1e14


@pytest.mark.parametrize("options", [{}, {"balance": True}, {"real": True}])
def test_the_identity_has_no_chain(jcf, options):
    with warns("broken_chain"):
        jcf.jordan_form(np.eye(2), structure=[(1, (2,))], **options)
    assert not jcf.jordan_form([[1, 1e-9], [0, 1]], structure=[(1, (2,))], **options).diagnostics


def test_a_held_eigenvalue_without_its_chain_is_never_silent(jcf):
    options = {"structure": [(1, (2,))], "fixed": True}
    with warns("broken_chain"):
        jcf.jordan_form([[1, 1e-17], [0, 1]], **options)
    with pytest.raises(OverflowError, match="use staircase_form"):
        jcf.jordan_form(np.eye(2), **options)


def test_the_distance_may_be_far_beyond_tol(jcf):
    """The nearest multiple of the identity has the mean of the diagonal."""
    A = np.array([[1.0, 0.5, 0], [0, 2, 0], [0.25, 0, 6]])
    result = certified(jcf, A, structure=[(2.5, (1, 1, 1))], bound=1)
    assert result.backward_error == pytest.approx(norm(A - 3 * np.eye(3)) / norm(A), rel=1e-6)


@METHODS
def test_order_300(method):
    A = gallery.with_structure([(20, (3, 2))], simple=295, condition=10)
    result = jcf_fast.staircase_form(A, structure=[(20.01, (3, 2))], method=method)
    check_staircase(A, result)
    assert_structure(result, [(20, (3, 2))], 1e-11)


@METHODS
@pytest.mark.parametrize(
    "segre", [(1,) * 120, (2,) * 40 + (1,) * 30], ids=["semisimple", "defective"]
)
def test_a_multiplicity_over_100(method, segre):
    A = gallery.with_structure([(5, segre)], simple=10, condition=10)
    result = jcf_fast.staircase_form(A, structure=[(5.001, segre)], method=method)
    check_staircase(A, result)
    assert multiple(result) == [(pytest.approx(5, abs=1e-11), segre)]

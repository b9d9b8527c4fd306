"""Wilkinson's distance, and what `structure=` may change or must hold."""

import numpy as np
import pytest
import scipy.linalg
import scipy.optimize
from numpy.linalg import norm
from theory import rotated

GRCAR = scipy.linalg.toeplitz([1.0, -1, 0, 0, 0, 0], [1, 1, 1, 1, 0, 0])
GRCAR_DISTANCE = 0.215186


def check(A, found):
    """Its matrix is that far, and has a left eigenvector that is orthogonal to the right one."""
    size = norm(A / abs(A).max()) * abs(A).max()
    left, sigma, right = np.linalg.svd((found.matrix - found.eigenvalue * np.eye(len(A))) / size)
    assert norm((found.matrix - A) / size) == pytest.approx(found.distance / size, abs=1e-14)
    assert sigma[-1] <= 1e-14
    assert abs(right[-1] @ left[:, -1]) <= 1e-6
    assert found.distance / 100 <= found.lower_bound <= found.distance


@pytest.mark.parametrize("scale", [1, 1e-200, 1e200])
def test_a_normal_matrix_is_half_its_least_gap_away(jcf, scale):
    A = scale * rotated(np.diag([-2, 0, 0.1, 1, 3]), np.random.default_rng(0))
    check(A, found := jcf.nearest_defective(A))
    assert (found.distance, found.eigenvalue) == pytest.approx((scale / 20, scale / 20), 1e-9, 0)
    assert found.matrix.dtype == float


def test_the_pair_that_meets_first_is_not_the_closest(jcf):
    A = scipy.linalg.block_diag(np.diag([0, 0.1]), [[5, 100], [0, 6]])
    check(A, found := jcf.nearest_defective(A))
    assert found.eigenvalue == pytest.approx(5.5)
    assert found.distance == pytest.approx(np.linalg.svd([[-0.5, 100], [0, 0.5]])[1][-1])


def test_the_nearest_to_a_real_matrix_may_be_complex(jcf):
    check(GRCAR, found := jcf.nearest_defective(GRCAR))
    assert found.distance == pytest.approx(GRCAR_DISTANCE, abs=1e-6)
    named = [(found.eigenvalue, (2,))]
    free, real = (jcf.staircase_form(M, structure=named) for M in (GRCAR + 0j, GRCAR))
    assert free.backward_error * norm(GRCAR) == pytest.approx(GRCAR_DISTANCE, abs=1e-5)
    assert (free.codimension, real.codimension) == (1, 2)


@pytest.mark.parametrize("A", [np.eye(3, k=1), np.eye(2), np.zeros((2, 2)), [[3, 1], [-1, 1]]])
def test_a_multiple_eigenvalue_is_at_no_distance(jcf, A):
    found = jcf.nearest_defective(A)
    assert 0 <= found.lower_bound <= found.distance <= 1e-14


def test_it_needs_two_eigenvalues(jcf):
    with pytest.raises(ValueError, match="order 1"):
        jcf.nearest_defective([[1]])


def test_the_nearest_nilpotent_matrix(jcf):
    def distance(angle):  # from the matrices whose one eigenvector has this direction
        Q = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
        return norm(np.tril(Q.T @ A @ Q))

    A = np.array([[0.3, 1], [0.1, 0.2]])
    form = jcf.jordan_form(A, structure=[(0, (2,))], fixed=True)
    assert form.eigenvalues.tolist() == [0]
    true = scipy.optimize.minimize_scalar(distance, bounds=(-1, 1)).fun
    assert form.backward_error * norm(A) == pytest.approx(true)


def test_fixed_values_may_be_simple_or_complex(jcf):
    A = rotated(scipy.linalg.block_diag([[1, 2], [-2, 1]], 3, -1), np.random.default_rng(0))
    X, J = form = jcf.jordan_form(A, structure=[(1.1 + 2j, (1,)), (3.5, (1,))], fixed=True)
    assert form.eigenvalues[1:].tolist() == [1.1 - 2j, 1.1 + 2j, 3.5]
    assert form.backward_error * norm(A) == pytest.approx(np.sqrt(0.27))
    assert norm(form.nearest @ X - X @ J) < 1e-13


@pytest.mark.parametrize("options", [{}, {"structure": [(0, (2,))], "method": "paper"}])
def test_fixed_needs_a_structure_and_the_default_method(jcf, options):
    with pytest.raises(ValueError, match="fixed=True needs"):
        jcf.jordan_form(np.eye(2), fixed=True, **options)

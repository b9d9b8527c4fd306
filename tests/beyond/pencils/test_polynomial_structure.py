"""Matrix polynomials whose Smith form and null vectors are known."""

import numpy as np
import pytest
from numpy.linalg import norm
from numpy.polynomial.polynomial import polyfromroots


def disguised(coefficients):
    _, m, n = np.shape(coefficients)
    rng = np.random.default_rng(4)
    P, Q = (np.linalg.qr(rng.standard_normal((k, k))).Q for k in (m, n))
    return P @ np.array(coefficients, float) @ Q


def diagonal(*roots):
    entries = [np.pad(polyfromroots(each), (0, 3 - len(each))) for each in roots]
    return disguised([np.diag(column) for column in np.transpose(entries)])


CUBIC = diagonal([1, 1, 1], [1, 2], [-3])


def test_the_blocks_are_those_of_the_smith_form(jcf):
    found = jcf.polynomial_structure(CUBIC)
    assert (found.segre, found.infinite, found.degree) == (((1,), (3, 1), (1,)), (2, 1), 3)
    assert found.eigenvalues == pytest.approx([-3, 1, 2])


@pytest.mark.parametrize("unit", [1e-9, 1e6])
def test_the_unit_of_lambda_does_not_matter(jcf, unit):
    found = jcf.polynomial_structure([P / unit**k for k, P in enumerate(CUBIC)])
    assert found.segre == ((1,), (3, 1), (1,))
    assert found.eigenvalues / unit == pytest.approx([-3, 1, 2])


def test_the_indices_are_those_of_the_polynomial_and_not_of_its_linearization(jcf):
    row = disguised([[[1, 0, 0]], [[0, 0, 0]], [[0, 1, 0]]])  # (1, λ², 0)
    assert jcf.polynomial_structure(row).right_indices == (2, 0)
    assert jcf.polynomial_structure(row.swapaxes(1, 2)).left_indices == (2, 0)


def test_a_constant_has_only_a_rank(jcf):
    found = jcf.polynomial_structure([[[1, 2], [2, 4]]])
    assert (found.infinite, found.right_indices, found.left_indices) == ((), (0,), (0,))


def test_the_nearest_polynomial_is_near_and_has_the_blocks(jcf):
    noisy = CUBIC + 1e-9 * np.random.default_rng(0).standard_normal(CUBIC.shape)
    found = jcf.polynomial_structure(noisy, tol=1e-8)
    assert norm(np.array(found.nearest) - noisy) < 1e-8 * norm(noisy)
    again = jcf.polynomial_structure(found.nearest)
    assert (again.segre, again.infinite) == (((1,), (3, 1), (1,)), (2, 1))


@pytest.mark.parametrize(
    ("coefficients", "message"),
    [
        ([], "empty"),
        ([np.eye(2), np.eye(3)], r"coefficients\[1\] has"),
        ("KCM", "list of matrices"),
    ],
)
def test_bad_input_is_named(jcf, coefficients, message):
    with pytest.raises((ValueError, TypeError), match=message):
        jcf.polynomial_structure(coefficients)

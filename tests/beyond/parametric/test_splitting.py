"""Puiseux terms, beside eigenvalues in high precision."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest
from physics import atom, chain, dimer, rotated
from scipy.optimize import linear_sum_assignment

import jcf_fast


def graded(p):
    """Blocks (3, 1) at 0 for p = 0, in a basis of integers, beside the eigenvalue 4."""
    J, B = np.diag([1, 1, 0, 0], 1) + np.diag([0, 0, 0, 0, 4]), np.arange(25).reshape(5, 5) ** 2 % 7
    X, inverse = np.tri(5, dtype=int), np.eye(5, dtype=int) - np.eye(5, k=-1, dtype=int)
    return X @ J @ inverse + p * B


def second_order(p):
    """The term in p² changes the leading coefficients."""
    return (
        np.eye(4, k=1, dtype=int)
        + p * np.eye(4, k=-1, dtype=int)
        + 3 * p * p * np.eye(4, k=-3, dtype=int)
    )


def cusp():
    return np.array([1 / mpmath.sqrt(108), mpmath.sqrt(mpmath.mpf(2) / 27)])


CASES = {
    "dimer": (dimer, lambda: 1, 2, -4, ["1/2"] * 2),
    "complex direction": (dimer, lambda: 1, 2, 1j, ["1/2"] * 2),
    "two blocks": (graded, lambda: 0, (3, 1), 1, ["1/3"] * 3 + ["1"]),
    "second order": (second_order, lambda: 0, 4, 1, ["1/2"] * 4),
    "triangular": (lambda p: [[p, 1], [0, -2 * p]], lambda: 0, 2, 1, ["1"] * 2),
    "cusp": (atom, cusp, 3, np.array([1, 0]), ["1/3"] * 3),
}


@pytest.mark.parametrize("name", CASES)
def test_the_terms_are_those_of_the_true_eigenvalues(jcf, name):
    family, exact, segre, direction, exponents = CASES[name]
    with mpmath.workdps(200):
        p, t = exact(), mpmath.mpf(10) ** -45
        point = jcf.exceptional_point(family, np.array(p, float) + 1e-3, segre)
        found = jcf.splitting(family, point, direction)
        assert found.exponents == tuple(map(Fraction, exponents))
        z = mpmath.eig(mpmath.matrix(np.array(family(p + t * direction)).tolist()), right=False)
        centre = mpmath.mpf(round(3 * point.eigenvalue.real)) / 3
        scaled = [[complex((w - centre) / t ** mpmath.mpf(e)) for w in z] for e in exponents]
    misfits = abs(np.array(scaled) - found.coefficients[:, None])
    assert misfits[linear_sum_assignment(misfits)].max() < (1e-6 if name == "triangular" else 1e-9)


@pytest.mark.parametrize("n", [3, 8])
def test_a_spin_splits_as_a_square_root_whatever_its_order(n):
    family = rotated(chain(n))
    found = jcf_fast.splitting(family, jcf_fast.exceptional_point(family, 0.9, n), -1)
    assert found.exponents == (Fraction(1, 2),) * (n - n % 2) + (1,) * (n % 2)
    truth = np.linspace(1 - n, n - 1, n) / 2 * np.sqrt(2e-6)
    assert np.sort(found([1e-6])[0].real) == pytest.approx(truth, abs=1e-9)


def test_several_parameters_need_a_direction():
    point = jcf_fast.exceptional_point(atom, [0.1, 0.3], 3)
    with pytest.raises(ValueError, match=r"direction must have the shape \(2,\)"):
        jcf_fast.splitting(atom, point)

"""Curves whose equations are known."""

import numpy as np
import pytest
from physics import ATOM_CUSP, atom, dimer
from warned import warns

from jcf_fast import ConvergenceError, exceptional_curve

BOX = [-2, -2], [2, 3]


def test_the_curve_of_an_atom_ends_at_its_point_of_third_order(jcf):
    curve = jcf.exceptional_curve(atom, [0.07, 0.26], ([0.06, 0.2], [0.3, 0.5]))
    assert (curve.stops, curve.ends[1].segre) == (("edge", "degenerate"), (3,))
    assert curve.p[0, 0] == 0.06
    assert abs(curve.p[-1] - ATOM_CUSP).max() < 1e-14
    for p, z in zip(curve.p, curve.eigenvalues, strict=True):
        polynomial = np.poly(atom(p))
        assert abs(np.polyval(polynomial, z)) + abs(np.polyval(np.polyder(polynomial), z)) < 1e-13


def test_a_circle_is_closed_after_one_turn():
    curve = exceptional_curve(lambda p: dimer(np.hypot(*p)), [1, 1], BOX)
    z = curve.p @ [1, 1j]
    assert curve.stops == ("closed", "closed")
    assert abs(z) == pytest.approx(1, abs=1e-14)
    assert abs(np.angle(z[1:] / z[:-1])).sum() == pytest.approx(2 * np.pi)


def test_a_curve_ends_where_its_block_vanishes():
    curve = exceptional_curve(lambda p: [[1j * p[0], p[1]], [p[1], -1j * p[0]]], [1, 0.8], BOX)
    assert [end.segre for end in curve.ends] == [(1, 1), (2,)]
    assert curve.p[[0, -1]] == pytest.approx(np.array([[0, 0], [2, 2]]))


def test_a_curve_may_run_along_an_edge_and_through_another_eigenvalue():
    def family(p):
        assert p[0] >= 1
        return np.pad(dimer(p[0]), (0, 1)) + np.diag([0, 0, 1j * p[1]])

    curve = exceptional_curve(family, [1.1, 2], ([1, -2], [2, 3]), near=0)
    assert sorted(curve.p[[0, -1], 1]) == [-2, 3]


def test_a_triangular_family_gives_a_straight_line():
    curve = exceptional_curve(lambda p: [[2 * p[1] - 2 * p[0], 0], [1, p[1]]], [-1.5, -0.9], BOX)
    assert curve.p[[0, -1]] == pytest.approx(np.array([[-1, -2], [1.5, 3]]))
    assert len(curve.p) < 100


def test_a_curve_goes_round_a_kink():
    curve = exceptional_curve(lambda p: dimer(p[0] + abs(p[1])), [0.7, 0.3], ([0, -1], [2, 0.4]))
    assert curve.p[[0, -1]] == pytest.approx(np.array([[0.6, 0.4], [0, -1]]))
    assert curve.p[:, 0] + abs(curve.p[:, 1]) == pytest.approx(1, abs=1e-14)


def test_a_jump_is_warned_of():
    with warns("curve_lost"):
        curve = exceptional_curve(
            lambda p: dimer(p[0] + p[1] + (p[1] < 0) / 2), [0.7, 0.3], ([0, -1], [2, 0.4])
        )
    assert curve.stops == ("edge", "lost")
    assert curve.p[-1] == pytest.approx([1, 0], abs=1e-4)


def test_an_isolated_point_has_no_curve():
    with pytest.raises(ConvergenceError, match="no single curve"):
        exceptional_curve(lambda p: dimer(p[0] + 1j * p[1]), [0.7, 0.1], BOX)


@pytest.mark.parametrize(
    ("p0", "message"), [([5, 0], "holds p0"), ([1j, 0], "two real"), (1, "two real")]
)
def test_a_bad_start_is_named(p0, message):
    with pytest.raises(ValueError, match=message):
        exceptional_curve(atom, p0, BOX)

"""All points, beside the roots of exact discriminants."""

import math

import numpy as np
import pytest
import sympy
from physics import atom, chain, dimer, free_mass_and_spring, rotated
from warned import warns

from jcf_fast import exceptional_points


def places(points):
    return [point.p for point in points]


def test_an_avoided_crossing_has_two_points_off_the_axis(jcf):
    def avoided(p):
        return [[p, 0.1], [0.1, 0.6 - p]]

    assert jcf.exceptional_points(avoided, (0, 1)) == []
    found = jcf.exceptional_points(avoided, (1 - 1j, 1j))
    assert places(found) == pytest.approx([0.3 - 0.1j, 0.3 + 0.1j], abs=1e-14)


def test_a_rectangle_holds_the_roots_of_the_discriminant():
    A, B = np.random.default_rng(2).integers(-9, 10, (2, 3, 3))
    p, z = sympy.symbols("p z")
    polynomial = (sympy.Matrix(A) + p * sympy.Matrix(B)).charpoly(z).as_expr()
    roots = np.array(sympy.Poly(sympy.discriminant(polynomial, z), p).nroots(20), complex)
    found = places(exceptional_points(lambda p: A + p * B, (-9 - 9j, 9 + 9j)))
    assert len(found) == len(roots) == 6
    assert abs(roots[:, None] - found).min(axis=1).max() < 1e-12


@pytest.mark.parametrize(
    ("family", "bounds", "truth"),
    [
        (dimer, (1, 3), [1]),
        (dimer, (0, 2 + 2j), [1]),
        (lambda g: dimer(math.sqrt(g)), (0, 4), [1]),
        (lambda g: dimer(abs(g - 0.3)), (-2, 2), [-0.7, 1.3]),
        (lambda p: dimer(2 * math.cos(p)), (0, 7), np.pi / 3 * np.array([1, 2, 4, 5])),
        (lambda p: [[p, 1e-9], [-1e-9, 0.6 - p]], (0, 1), [0.3 - 1e-9, 0.3 + 1e-9]),
        (rotated(lambda p: np.diag([p, 1 - p, 0.2])), (0, 1), []),
        (rotated(free_mass_and_spring), (0, 5), [2]),
        (lambda d: atom([0, d]), (0, 1), [0.25]),
        (chain(3), (-2 - 1j, 2.1 + 1j), [-1, 1]),
    ],
)
def test_ends_kinks_narrow_gaps_and_lasting_blocks(family, bounds, truth):
    assert places(exceptional_points(family, bounds)) == pytest.approx(truth, abs=1e-13, rel=0)


def test_a_crossing_does_not_hide_a_block_at_the_same_p():
    def family(g):
        return np.block([[np.diag([5 + g, 7 - g]), np.zeros((2, 2))], [np.zeros((2, 2)), dimer(g)]])

    (point,) = exceptional_points(family, (0, 2.2))
    assert (point.p, point.eigenvalue, point.segre) == (pytest.approx(1), pytest.approx(0), (2,))


def test_a_pole_spoils_the_count(monkeypatch):
    monkeypatch.setattr("jcf_reference.beyond.parametric.scan.PIECES", 3)
    with warns("points_not_counted"):
        found = exceptional_points(lambda p: dimer(1 / (p - 0.1j)), (-2 - 2j, 2 + 2j))
    assert places(found) == pytest.approx([-1 + 0.1j, 1 + 0.1j])


def test_a_zero_that_is_counted_but_not_found_is_warned_of(monkeypatch):
    monkeypatch.setattr("jcf_reference.beyond.parametric.discriminant.STARTS", 0)
    with warns("points_missed") as caught:
        assert exceptional_points(dimer, (0.1 - 1j, 2.3 + 0.9j)) == []
    assert complex(caught[0].message.diagnostic.details["p"]) == pytest.approx(1, abs=1e-2)


def test_progress_is_shown_on_request(capsys):
    exceptional_points(dimer, (0, 0.5))
    assert capsys.readouterr() == ("", "")
    exceptional_points(dimer, (0, 2.2), progress=True)
    assert "100% searched" in capsys.readouterr().err


@pytest.mark.parametrize("bounds", [(1, 1), (1j, 2j), (0, 1, 2), (0, np.inf)])
def test_bad_bounds_are_named(bounds):
    with pytest.raises(ValueError, match="bounds"):
        exceptional_points(dimer, bounds)

"""One point, beside closed forms."""

import math

import numpy as np
import pytest
from numpy.linalg import norm
from physics import ATOM_CUSP, atom, chain, dimer, free_mass_and_spring, rotated

import jcf_fast
from jcf_fast import ConvergenceError, exceptional_point


def assert_at(point, p, segre, most=1e-12):
    assert point.segre == segre
    assert np.all(abs(point.p - p) <= point.error)
    assert np.max(point.error) <= most * (np.max(np.abs(p)) or 1)


def test_the_form_is_that_of_the_matrix_there(jcf):
    point = jcf.exceptional_point(atom, [0.1, 0.3], 3)
    assert_at(point, ATOM_CUSP, (3,))
    (X, J), A = point.form, np.array(atom(point.p))
    assert norm(A @ X - X @ J) < 1e-14 * norm(X)
    assert point.eigenvalue == pytest.approx(-2 / 3, abs=1e-14)


@pytest.mark.parametrize("p0", [0, 0.7, 1, 100, 1 + 0j, 0.5 + 1j, np.array([0.7])])
def test_p_is_of_the_kind_of_p0(p0):
    point = exceptional_point(lambda p: dimer(np.sum(p)), p0)
    assert_at(point, 1, (2,))
    assert (np.shape(point.p), np.iscomplexobj(point.p)) == (np.shape(p0), np.iscomplexobj(p0))


@pytest.mark.parametrize(
    ("family", "p0", "p"),
    [
        (lambda C: [[0, 1 / C], [-1e6, -2e9]], 3e-12, 1e-12),
        (lambda g: 1e200 * dimer(g / 1e20), 0, 1e20),
        (lambda g: 1e-200 * dimer(g * 1e20), 3e-21, 1e-20),
        (lambda g: dimer(math.sqrt(g)), 9, 1),
        (lambda p: [[0, 1], [p, 0]], 0.3, 0),
    ],
)
def test_any_units(family, p0, p):
    assert_at(exceptional_point(family, p0), p, (2,))


@pytest.mark.parametrize(
    ("family", "p0", "p"),
    [
        (lambda p: dimer(p * p), 0, 1),
        (lambda p: [[-2 * p, -1 - p], [-p, 2 * p]], -0.056, 0),
        (lambda p: [[1 + (p - 2) ** 2, 1], [0, 1]], 2, 2),
    ],
)
def test_a_start_on_a_ridge_or_on_the_point_itself(family, p0, p):
    assert_at(exceptional_point(family, p0), p, (2,), 0.05)


def test_a_block_of_order_12():
    assert_at(exceptional_point(chain(12), 0.8, 12), 1, (12,))


@pytest.mark.parametrize(("segre", "count"), [((2, 1), 4), ((2, 2), 7)])
def test_several_blocks_take_as_many_parameters_as_their_codimension(segre, count):
    rng = np.random.default_rng(1)
    A = jcf_fast.gallery.with_structure([(5, segre)], simple=3, condition=3, rng=rng)
    B, true = rng.standard_normal((count, *A.shape)), rng.standard_normal(count) + 1j
    point = exceptional_point(lambda p: A + np.tensordot(p - true, B, 1), true + 1e-3, segre, 5)
    assert_at(point, true, segre, 1e-10)


@pytest.mark.parametrize(
    ("family", "p", "segre"),
    [
        (chain(4), 1, (4,)),
        (lambda p: [[0, 1, 0], [0, 0, 1], [p - 1, 0, 0]], 1, (3,)),
        (rotated(lambda g: np.kron(np.eye(2), dimer(g))), 1, (2, 2)),
        (rotated(free_mass_and_spring), 2, (2,)),
    ],
)
def test_a_pair_leads_to_the_blocks_that_the_point_has(family, p, segre):
    assert_at(exceptional_point(family, 0.9 * p), p, segre)


@pytest.mark.parametrize("link", [1, 1e12])
def test_the_error_shows_that_a_triangular_family_loses_half_the_digits(link):
    assert_at(exceptional_point(lambda p: [[p, link], [0, 1 - p]], 0.2), 0.5, (2,), 1e-5)


@pytest.mark.parametrize(
    ("family", "message"),
    [
        (lambda p: [[p, 0.1], [0.1, -p]], "came closest"),
        (lambda p: [[1 + p, 1e-11], [1e-11, 1 - p]], r"distance of \S+e-12"),
        (lambda p: [[p, 1e12], [0, p + 1]], "came closest"),
        (lambda p: np.eye(2) + p * np.array([[1, 100], [0, -1]]), r"blocks \(1, 1\)"),
        (rotated(lambda p: [[1 + p * p, p, 0], [0, 1 - p * p, 0], [0, 0, 7]]), r"blocks \(1, 1\)"),
        (lambda p: [[0, p], [p**5, 0]], "found no point"),
        (lambda p: [[p, 1], [0, p]], "one eigenvalue for all p"),
    ],
)
def test_no_point_is_invented(family, message):
    with pytest.raises(ConvergenceError, match=message):
        exceptional_point(family, 0.2)


def test_a_family_is_not_blamed_where_it_vanishes():
    with pytest.raises(ConvergenceError, match=r"blocks \(1, 1\)"):
        exceptional_point(lambda p: [[0, p], [p**5, 0]], 1)


def test_a_crossing_is_found_on_request(jcf):
    point = jcf.exceptional_point(lambda p: np.diag([p - 1, 1 - p]), 0.2, (1, 1))
    assert_at(point, 1, (1, 1))
    assert point.form.segre == ((1, 1),)


def test_near_chooses_the_eigenvalues():
    def two(g):
        return np.kron(np.diag([1, 0]), dimer(g)) + np.kron(
            np.diag([0, 1]), dimer(g / 2) + 9 * np.eye(2)
        )

    assert [exceptional_point(two, 1.2, near=z).p for z in (None, 9)] == pytest.approx([1, 2])


@pytest.mark.parametrize("p0", [[3, 4, 0], [0.03, 0.04, 0]])
def test_the_point_of_a_sphere_is_the_nearest(p0):
    assert exceptional_point(lambda p: dimer(norm(p)), p0).p == pytest.approx(
        [0.6, 0.8, 0], abs=1e-8
    )


def test_a_parameter_without_effect_stays():
    assert exceptional_point(lambda p: dimer(p[0]), [0.5, 0, 3]).p == pytest.approx([1, 0, 3])


def test_a_derivative_is_used_and_checked():
    assert_at(exceptional_point(dimer, 0.5j + 1, derivative=lambda g: np.diag([1j, -1j])), 1, (2,))
    with pytest.raises(ValueError, match=r"derivative is not that of family at p = 0\.5"):
        exceptional_point(dimer, 0.5, derivative=lambda g: np.diag([1j, 1j]))


def test_noise_shows_in_the_error():
    rng = np.random.default_rng(0)
    point = exceptional_point(
        lambda g: dimer(g) + 1e-9 * rng.standard_normal((2, 2)), 0.7, tol=1e-8
    )
    assert_at(point, 1, (2,), 1e-7)
    assert_at(exceptional_point(lambda g: dimer(g).astype(np.complex64), 0.7), 1, (2,), 1e-5)


@pytest.mark.parametrize(
    ("beyond", "cause"),
    [
        (lambda: 1 / 0, "ZeroDivisionError"),
        (lambda: np.eye(3), "order 3"),
        (lambda: dimer(np.nan), "nan"),
    ],
)
def test_a_fault_of_the_family_gives_its_p(beyond, cause):
    with pytest.raises(ValueError, match=rf"family failed at p = [01]\.\d+: .*{cause}"):
        exceptional_point(lambda g: dimer(g) if g < 0.8 else beyond(), 0.7)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((np.eye(2), 0), "family must be a function"),
        ((dimer, [[1]]), "p0 must be a number or a vector"),
        ((dimer, 1, 3), "exceeds the order 2"),
        ((dimer, 1, 1), "2 or more"),
        ((dimer, 1, 2, "x"), "near"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        exceptional_point(*arguments)


@pytest.mark.parametrize("p", [0, 1e-3])
def test_near_chooses_between_two_points_that_are_equally_close(p):
    def family(p):
        return turn @ [[p, 1], [p * (p - 1e-3), p]] @ turn.T

    turn = np.array([[0.6, 0.8], [-0.8, 0.6]])

    assert exceptional_point(family, 5e-4 + 1e-3j, near=p).p == pytest.approx(p, abs=1e-11)


@pytest.mark.parametrize("n", [2, 3, 5])
@pytest.mark.parametrize("p0", [1e-6, 1, -1, 3, 100, 1j, -2 + 1j])
def test_a_jordan_block_is_found_from_any_entry_in_its_corner(n, p0):
    point = exceptional_point(lambda p: np.eye(n, k=1) + p * np.eye(n, k=1 - n), p0, n)
    assert point.p == pytest.approx(0, abs=1e-14 * abs(p0))
    assert point.segre == (n,)


@pytest.mark.parametrize(
    ("family", "p0", "p"),
    [
        (lambda k: [[0, 1], [-1e6 * k, -2e3]], 0, 1),
        (lambda p: [[0, 1], [np.exp(p) - 2, 0]], 2, np.log(2)),
        (lambda p: [[0, 1], [np.exp(p) - 2, 0]], 50, np.log(2)),
    ],
)
def test_a_point_needs_other_units_than_the_start(family, p0, p):
    assert exceptional_point(family, p0).p == pytest.approx(p, abs=1e-12)


@pytest.mark.parametrize("scale", [1, 1e-200, 1e200])
@pytest.mark.parametrize("p0", [1e5, 1e9, 1e20])
def test_a_far_start_costs_no_digits(p0, scale):
    point = exceptional_point(lambda p: scale * np.array([[0, 1], [p**3 - 8, 0]]), p0)
    assert_at(point, 2, (2,))


@pytest.mark.parametrize("p0", [1e7, 1e9, 1e15])
@pytest.mark.parametrize(
    "family", [lambda p: [[0, 1], [1 + p * p, 0]], lambda p: [[p, 1], [1, -p]]]
)
def test_a_far_start_hides_no_gap(family, p0):
    with pytest.raises(ConvergenceError, match="found no point"):
        exceptional_point(family, p0)


@pytest.mark.parametrize(
    "family", [lambda p: [[0, 1], [np.exp(p), 0]], lambda p: [[1, 1], [0, 1 + np.exp(p)]]]
)
def test_an_entry_that_only_decays_gives_no_point(family):
    with pytest.raises(ConvergenceError, match="stays so as p goes on"):
        exceptional_point(family, 0)

"""The bound is never above a more degenerate matrix whose distance is known."""

import json
import pickle

import numpy as np
import pytest
import scipy.linalg
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.linalg import norm
from theory import nilpotent, rotated
from warned import told

import jcf_fast
from jcf_reference import gallery
from jcf_reference.beyond.proof import bound, part, separation
from jcf_reference.core.characteristics import Eigenvalue, conjugate_partition
from jcf_tools.cli import main

SEEDS = st.integers(0, 2**32 - 1)
QUIETLY = pytest.mark.filterwarnings("ignore::jcf_reference.JordanWarning")


def skewed(matrices, rng, complex_basis=False):
    """The matrices in one random basis."""
    n = len(matrices[0])
    V = np.eye(n) + 0.4 * (rng.standard_normal((n, n, 2)) @ [1, 1j * complex_basis]) / n**0.5
    V = V if complex_basis else V.real
    return [V @ M @ np.linalg.inv(V) for M in matrices]


def weak_link(rng, link, complex_basis=False):
    """A matrix with one weak link, its blocks at 1, and its distance from the one without it."""
    segre = tuple(sorted([int(rng.integers(2, 5)), *rng.integers(1, 3, 2).tolist()])[::-1])
    J = scipy.linalg.block_diag(np.eye(sum(segre)) + nilpotent(segre), [[-1, 1], [0, -1]], 3)
    cut, i = J.copy(), rng.integers(segre[0] - 1)
    J[i, i + 1], cut[i, i + 1] = link, 0
    A, B = skewed([J, cut], rng, complex_basis)
    return A, segre, norm(A - B) / norm(A)


def codimension(segre):
    return sum(width**2 for width in conjugate_partition(segre)) - 1


@QUIETLY
@settings(max_examples=25)
@given(SEEDS, st.floats(-11, -1), st.booleans(), st.booleans())
def test_it_stays_below_a_weak_link(jcf, seed, exponent, complex_basis, balance):
    A, segre, distance = weak_link(np.random.default_rng(seed), 10**exponent, complex_basis)
    found = jcf.jordan_structure(A, balance=balance)
    if found.codimension <= codimension(segre) + 1:
        assert found.tol_range[1] <= distance


@settings(max_examples=20)
@given(SEEDS, st.floats(-5, -1))
def test_it_is_nearly_sharp_for_a_close_pair(jcf, seed, exponent):
    gap, others = 10**exponent, 2 * np.eye(3) + nilpotent((2, 1))
    A = rotated(scipy.linalg.block_diag([[0, 1], [0, gap]], others), np.random.default_rng(seed))
    assert 0.1 <= jcf.jordan_structure(A).tol_range[1] / (gap**2 / 4 / norm(A)) <= 1.001


@pytest.mark.parametrize("segre", [(30,), (20, 9, 1), (40, 40, 25)])
def test_a_large_cluster_is_proved_up_to_its_weakest_link(segre):
    N = nilpotent(segre) * 1.0
    N[3, 4] = 1e-3
    found = jcf_fast.jordan_structure(rotated(N, np.random.default_rng(0)) if len(N) < 40 else N)
    assert found.segre == (segre,)
    assert 1e-11 < found.tol_range[1] <= 1e-3 / norm(N)


def test_a_huge_cluster_is_declined():
    assert jcf_fast.jordan_structure(np.eye(400, k=1)).tol_range == (0, 0)


def test_a_normal_matrix_is_proved_to_near_half_its_least_gap(jcf):
    A = rotated(np.diag([1, 1, 1, 2, 2.001, 5, 5]), np.random.default_rng(0))
    assert 0.1 <= jcf.jordan_structure(A).tol_range[1] / (0.0005 / norm(A)) <= 1


@pytest.mark.parametrize("name", ["example1", "example2", "example5", "example6"])
def test_the_examples_are_proved(jcf, name):
    form = jcf.jordan_form(gallery.example(name))
    assert form.proved
    assert form.tol_range[0] == form.backward_error
    assert pickle.loads(pickle.dumps(form)).tol_range == pytest.approx(form.tol_range, rel=1e-3)


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_the_bound_is_relative(jcf, scale):
    A = gallery.example5()
    scaled, plain = (jcf.jordan_structure(M).tol_range[1] for M in (scale * A, A))
    assert 0.1 < scaled / plain < 10


WIDE = np.eye(4) + np.eye(4, k=1) + 1e-250 * np.eye(4, k=-1) + 1e6 * np.eye(4, k=3)


@QUIETLY
@pytest.mark.parametrize(
    ("A", "options", "distance"),
    [
        (gallery.example5(), {"structure": [(2, (2,))]}, 1e-14),
        (np.diag([0, 1e-160, 2e-160]) + np.eye(3, k=1), {"balance": True}, 1e-160),
        (np.diag([0] * 15 + [1e-6] * 15) + np.eye(30, k=1), {"balance": True}, 1e-6),
        (WIDE, {"balance": True, "structure": [(1, (4,))]}, 2e-6),
        (np.eye(10, k=1), {"structure": []}, 0),
        (np.zeros((2, 2)), {"structure": []}, 0),
    ],
)
def test_an_answer_that_is_beaten_is_not_proved_beyond_that(jcf, A, options, distance):
    solve = jcf.jordan_form if "balance" in options else jcf.staircase_form
    assert solve(A, **options).tol_range[1] <= distance


@pytest.mark.parametrize("A", [np.zeros((0, 0)), [[3]], np.eye(3), np.zeros((2, 2))])
def test_nothing_is_more_degenerate_than_a_multiple_of_the_identity(jcf, A):
    found = jcf.jordan_structure(A)
    assert (found.proved, found.tol_range) == (True, (0, np.inf))
    assert str(found).endswith("proved for every tol")


@given(SEEDS, st.integers(1, 4), st.integers(1, 4))
def test_the_neumann_series_bounds_the_inverse(seed, g, h):
    rng, parts = np.random.default_rng(seed), []
    for m, z in (g, 0.0), (h, complex(*rng.standard_normal(2))):
        D = np.triu(rng.standard_normal((m, m)), 1) + z * np.eye(m)
        parts.append(part.Part(None, None, D, (Eigenvalue(z, (1,) * m),), ()))
    (A, B), found = (each.D for each in parts), separation.inverse_separations(parts)[1, 0]
    true = 1 / np.linalg.svd(np.kron(A, np.eye(h)) - np.kron(np.eye(g), B.T))[1][-1]
    assert true <= found * (1 + 1e-9)


def test_a_weak_link_is_found_or_warned_of(jcf):
    for rng in map(np.random.default_rng, range(40 if jcf is jcf_fast else 4)):
        A, segre, _ = weak_link(rng, 10 ** rng.uniform(-10, -6))
        found, said = told(lambda A=A: jcf.jordan_structure(A))
        assert (segre in found.segre) == found.proved == (not said)


@pytest.mark.parametrize("seed", range(6))
def test_two_eigenvalues_that_a_weak_link_fakes_are_merged(jcf, seed):
    (A,) = skewed([np.eye(4) + np.diag([1, 0, 2e-9], 1)], np.random.default_rng(seed))
    assert jcf.jordan_structure(A).segre == ((2, 2),)


def test_people_see_it(jcf):
    found = jcf.jordan_structure([[0, 1], [0, 1e-4]])
    for text in str(found), found._repr_html_():
        assert "proved for tol from 0 to 1e-09" in text
    beaten = jcf.staircase_form(gallery.example5(), structure=[(2, (2,))])
    assert str(beaten).endswith("not proved")


def test_the_command_proves_when_it_is_quick_or_asked(capsys, monkeypatch):
    def record(*flags):
        assert main(["--example", "example5", "--json", *flags]) == 0
        return json.loads(capsys.readouterr().out)

    quick = record()
    assert quick["proved"]
    assert quick["tol_range"][0] == quick["backward_error"] < 1e-13 < quick["tol_range"][1]
    monkeypatch.setattr(bound, "QUICK_ORDERS", (0, 0))
    assert "proved" not in record()
    assert record("--prove") == quick

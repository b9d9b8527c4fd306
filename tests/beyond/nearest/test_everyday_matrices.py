"""Structured matrices come out right with no options, and with no warning."""

import numpy as np
import pytest
import scipy.linalg
import theory
from contract import assert_structure, certified
from exact import exact_structure
from numpy.linalg import norm
from theory import nilpotent, renumbered, rotated
from warned import kinds, told

import jcf_fast
from jcf_reference import gallery
from jcf_reference.beyond.nearest.route import SEARCH_KINDS


@pytest.mark.parametrize("kind", theory.KINDS, ids=lambda kind: kind.__name__)
def test_the_structure_that_theory_gives(jcf, kind):
    for seed in range(12 if jcf is jcf_fast else 2):
        A, expected = kind(np.random.default_rng(seed))
        assert_structure(certified(jcf, A), expected, 1e-6)


def test_two_equal_subsystems(jcf):
    A = np.kron(np.eye(2), [[-6, -9], [1, 0]])
    assert_structure(certified(jcf, A), [(-3, (2, 2))], 1e-14)


@pytest.mark.parametrize("segre", [(30, 29, 8), (25, 25), (60,), (150,)], ids=str)
@pytest.mark.parametrize("seed", range(2))
def test_long_chains_have_a_basis_that_reproduces_the_matrix(segre, seed):
    A = gallery.with_structure([(1, segre)], condition=3, rng=seed)
    X, J = form = certified(jcf_fast, A)
    assert_structure(form, [(1, segre)])
    assert norm(np.linalg.solve(X.T, (X @ J).T).T - A) <= 1e-11 * norm(A)


def test_a_renumbered_block_is_exact(jcf):
    A = renumbered(0.3 * np.eye(120) + nilpotent([120]), np.random.default_rng(0))
    form = jcf.jordan_form(A)
    assert (form.segre, form.eigenvalues[0], form.backward_error) == (((120,),), 0.3, 0)


@pytest.mark.parametrize("seed", range(3))
def test_a_dense_acyclic_graph(jcf, seed):
    rng = np.random.default_rng(seed)
    A = renumbered(np.triu(rng.random((50, 50)) < 0.27, 1), rng)
    assert_structure(certified(jcf, A), exact_structure(A))


def test_many_double_eigenvalues():
    structure = [(z, (2,)) for z in np.linspace(-10, 10, 40)]
    assert_structure(certified(jcf_fast, gallery.with_structure(structure)), structure)


@pytest.mark.parametrize("seed", range(8))
def test_close_defective_eigenvalues_are_right_or_warned_of(seed):
    rng = np.random.default_rng(seed)
    sizes, gap = rng.integers(2, 5, 3).tolist(), 10 ** rng.uniform(-4, -3)
    blocks = ((1 + gap * i) * np.eye(k) + nilpotent([k]) for i, k in enumerate(sizes))
    A = rotated(scipy.linalg.block_diag(*blocks), rng)
    result, said = told(lambda: jcf_fast.jordan_structure(A))
    assert result.segre == tuple((k,) for k in sizes) or kinds(said) & set(SEARCH_KINDS)


@pytest.mark.filterwarnings("ignore::jcf_reference.JordanWarning")
def test_a_triangular_matrix_keeps_its_diagonal_when_nothing_merges():
    A = np.triu(np.random.default_rng([11, 75]).standard_normal((30, 30)))
    assert np.array_equal(jcf_fast.jordan_structure(A).eigenvalues, np.sort(A.diagonal()))

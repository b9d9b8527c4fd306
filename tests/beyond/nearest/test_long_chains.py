"""Chains so long that errors grow along them: they are found, kept in part, or warned of."""

import numpy as np
import pytest
import scipy.linalg
from contract import assert_structure, certified
from warned import told, warns

import jcf_fast
from jcf_reference import gallery


def spin(n):
    """Jx + iJz, which is one block at 0."""
    j, m = (n - 1) / 2, (n - 1) / 2 - np.arange(n)
    raising = np.diag(np.sqrt(j * (j + 1) - m[1:] * (m[1:] + 1)), 1)
    return (raising + raising.T) / 2 + 1j * np.diag(m)


def one_way_dimers(m, hop):
    between = np.kron(np.eye(m, k=1), [[0, 0], [1, 0]])
    U = np.kron(np.eye(m), np.array([[1, 1j], [1j, 1]]) / np.sqrt(2))
    return U @ (np.kron(np.eye(m), [[0, hop], [0, 0]]) + between + between.T) @ U.conj().T


def test_a_large_spin():
    assert_structure(certified(jcf_fast, spin(150)), [(0, (150,))])


@pytest.mark.parametrize(("m", "hop"), [(43, 0.7), (50, 1.3), (55, 1.63), (57, 1.99), (60, 1.3)])
def test_a_one_way_chain_of_dimers(m, hop):
    expected = [(-1, (m - 1,)), (0, (2,)), (1, (m - 1,))]
    assert_structure(certified(jcf_fast, one_way_dimers(m, hop)), expected)


def test_the_exponential_of_a_spin(jcf):
    assert_structure(certified(jcf, scipy.linalg.expm(0.2 * spin(45))), [(1, (45,))])


def test_the_stairs_that_are_certified_are_kept():
    with warns("search_cut_short"):
        found = certified(jcf_fast, scipy.linalg.expm(0.1 * spin(100)))
    assert found.codimension >= 50


@pytest.mark.parametrize("n", [40, 60])
def test_a_named_long_block_is_found(jcf, n):
    assert jcf.jordan_form(spin(n), structure=[(0.1, (n,))]).backward_error < 1e-13


@pytest.mark.parametrize(
    "structure",
    [[(1, (25, 15)), (2, (3,))], [(1, (20, 20))], [(1 - 1j, (18,)), (1 + 1j, (18,)), (3, (1,))]],
)
def test_named_long_blocks_are_found_in_noise(jcf, structure):
    A = gallery.with_structure(structure, rng=0)
    noise = 1e-8 * np.random.default_rng(0).standard_normal(A.shape)
    form = jcf.jordan_form(A + noise, structure=[(z + 0.01, segre) for z, segre in structure])
    assert_structure(form, [(z, segre) for z, segre in structure if segre != (1,)], 1e-6)
    assert form.backward_error <= np.linalg.norm(noise) / np.linalg.norm(A)


def test_named_blocks_that_are_not_reached_draw_a_warning():
    A = scipy.linalg.expm(0.3 * spin(60))
    form, said = told(lambda: jcf_fast.staircase_form(A, structure=[(1, (60,))]))
    assert form.backward_error < 1e-13 or [d.kind for d in said] == ["refinement_cut_short"]

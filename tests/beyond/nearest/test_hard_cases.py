"""Matrices that take the search off its usual path."""

from dataclasses import replace

import numpy as np
import pytest
from contract import assert_structure, certified
from numpy.linalg import norm
from samples import draw
from scipy.linalg import block_diag
from theory import rotated

import jcf_fast
from jcf_reference import ConvergenceError, gallery
from jcf_reference.api.backend import Backend

quiet = pytest.mark.filterwarnings("ignore::jcf_reference.JordanWarning")


@pytest.mark.parametrize("seed", range(3))
def test_a_real_eigenvalue_inside_the_group_of_a_more_degenerate_pair(seed):
    structure = [(2 + 0.5j, (3, 3, 1)), (2, (4, 1, 1)), (2 - 0.5j, (3, 3, 1))]
    A = gallery.with_structure(structure, condition=100, rng=seed)
    E = draw(np.random.default_rng(seed), "r", *A.shape)
    result = jcf_fast.jordan_structure(A + 1e-5 * norm(A) / norm(E) * E, 3.5e-5)
    assert result.codimension >= 43, result


@quiet
def test_a_graded_matrix_whose_polishing_step_vanishes(jcf):
    rng = np.random.default_rng(2175)
    n = rng.integers(2, 13)
    d = 10 ** rng.uniform(-6, 6, n)
    assert certified(jcf, rng.integers(-1, 2, (n, n)) * d / d[:, None]).codimension > 0


@quiet
@pytest.mark.parametrize("seed", range(4))
def test_entries_of_every_magnitude(jcf, seed):
    rng = np.random.default_rng(seed)
    exponents = rng.choice([0, -8, -16, -30, -150, -300], (7, 7))
    assert certified(jcf, rng.integers(-1, 2, (7, 7)) * 10.0**exponents).backward_error < 2e-13


def test_a_long_chain_whose_computed_eigenvalues_fill_a_wide_ring():
    Q = np.linalg.qr(draw(np.random.default_rng(0), "r", 100, 100)).Q
    A = Q @ np.eye(100, k=1) @ Q.T
    assert abs(np.linalg.eigvals(A)).max() > 0.5
    assert_structure(certified(jcf_fast, A), [(0, (100,))])


@pytest.mark.parametrize("seed", range(3))
def test_a_simple_eigenvalue_beside_a_derogatory_one(seed):
    A = gallery.with_structure([(-2, (6, 5, 5)), (-1.9997, (1,))], rng=seed)
    assert_structure(certified(jcf_fast, A), [(-2, (6, 5, 5))])


def test_groups_that_cannot_be_swapped_are_searched_together(kernels):
    def reorder(Z, T, selected):
        if len(T) == 9:  # the window onto both groups
            raise ConvergenceError("two eigenvalues are too close to be swapped")
        return kernels.reorder(Z, T, selected)

    result = Backend(replace(kernels, reorder=reorder)).jordan_structure(gallery.example5())
    assert result.segre == ((1,), (3, 2), (2, 2))


@pytest.mark.parametrize("segre", [(2, 2), (4, 4), (3, 3, 3), (2, 2, 1)], ids=str)
def test_noise_does_not_split_equal_blocks(segre):
    """Noise scatters them into rings that coincide, which look like semisimple eigenvalues."""
    for seed in range(25):
        A = gallery.with_structure([(1, segre)], condition=10, rng=seed)
        E = draw(np.random.default_rng(seed), "r", *A.shape)
        result = jcf_fast.jordan_structure(A + 1e-10 * norm(A) / norm(E) * E, 1e-10)
        assert result.segre == (segre,), seed


@pytest.mark.parametrize("simple", [0, 30], ids=["small", "one group of many"])
@pytest.mark.parametrize("segre", [(3, 3), (5, 5), (4, 4, 2)], ids=str)
def test_a_weak_link_does_not_lengthen_a_chain(jcf, segre, simple):
    """It magnifies rounding errors, which then look like links in the later stairs."""
    J = block_diag(*(np.eye(m) + np.eye(m, k=1) for m in segre), *np.linspace(-1, 0, simple))
    J[1, 2] = 1e-7
    for seed in range(3):
        Q = np.linalg.qr(draw(np.random.default_rng(seed), "r", *J.shape)).Q
        assert_structure(jcf.jordan_structure(Q @ J @ Q.T), [(1, segre)])


@pytest.mark.parametrize("link", [1e-6, 1e-7])
@pytest.mark.parametrize("z", [0, 1])
def test_two_blocks_of_size_two_are_found_though_one_link_is_weak(jcf, z, link):
    for seed in range(10):
        A = rotated(z * np.eye(4) + np.diag([1, 0, link], 1), np.random.default_rng(seed))
        assert_structure(certified(jcf, A), [(z, (2, 2))])

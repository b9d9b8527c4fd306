"""The short cut for one cluster at a time: against planted blocks, and held to the search."""

import numpy as np
import pytest
from contract import assert_structure, check_jordan, check_staircase
from numpy.linalg import norm

from jcf_fast.kernels import KERNELS
from jcf_fast.kernels.plain_cluster import solve_plain_cluster
from jcf_fast.short_cuts.clusters import cluster_by_cluster
from jcf_reference import gallery
from jcf_reference.beyond.default import nearest_form
from jcf_reference.beyond.nearest.limits import Tolerance
from jcf_reference.core.arrays import DOUBLE_TOL, ROUNDING
from jcf_reference.core.characteristics import conjugate_partition
from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.forms.solution import Solution

PLAIN = {
    "one chain, and nothing else": ([(2, (5,))], 0),
    "three clusters": ([(2, (4, 2, 1)), (4, (3, 3)), (7, (2,))], 30),
    "semisimple": ([(3, (1, 1, 1))], 40),
    "complex": ([(2j, (3, 1)), (3, (4,))], 35),
}


def unscaled(A):
    return Problem(KERNELS, A, 0, np.zeros(len(A), np.intp))


def short_cut(A, tol=DOUBLE_TOL):
    """The decomposition of A in its own units, or None."""
    return cluster_by_cluster(unscaled(A), Tolerance.of(A, tol))


def in_a_unitary_basis(T):
    Q = np.linalg.qr(np.random.default_rng(0).standard_normal(T.shape)).Q
    return Q @ T @ Q.T


@pytest.mark.parametrize("name", PLAIN)
def test_plain_clusters_need_no_search(name):
    blocks, simple = PLAIN[name]
    for seed in range(3):
        A = gallery.with_structure(blocks, simple=simple, rng=seed)
        found = short_cut(A)
        structure = sorted(found.structure, key=lambda eigenvalue: eigenvalue.value.real)
        assert [conjugate_partition(weyr) for _, weyr in structure] == [s for _, s in blocks]
        np.testing.assert_allclose([z for z, _ in structure], [z for z, _ in blocks], atol=1e-11)
        assert norm(A @ found.U - found.U @ found.T) <= ROUNDING * norm(A)


@pytest.mark.parametrize("name", PLAIN)
def test_its_forms_keep_the_contract(jcf, name):
    blocks, simple = PLAIN[name]
    A = gallery.with_structure(blocks, simple=simple, rng=3)
    check_jordan(A, form := jcf.jordan_form(A))
    check_staircase(A, jcf.staircase_form(A))
    assert_structure(form, blocks, 1e-10)


@pytest.mark.parametrize("build", [gallery.example2, gallery.example7])
def test_it_gives_the_answer_of_the_search(build):
    for A in (build(rng=seed) for seed in range(3)):
        ours = Solution.dense(unscaled(A), short_cut(A))
        theirs = nearest_form(unscaled(A), DOUBLE_TOL)
        assert (ours.segre, theirs.diagnostics) == (theirs.segre, ())
        assert abs(ours.eigenvalues - theirs.eigenvalues).max() < 1e-10


DECLINED = {
    "a weak link": in_a_unitary_basis(np.eye(3) + np.diag([1, 1e-11], 1)),
    "two eigenvalues in one cluster": gallery.with_structure([(1, (5,)), (1.001, (4,))], rng=0),
    "a pair in a real matrix": gallery.with_structure([(1j, (2,)), (-1j, (2,))], rng=0),
    "exact repetitions": np.eye(3, k=1),
    "a fit that is not within rounding": in_a_unitary_basis(
        np.eye(3, k=1) + 5e-14 * np.eye(3, k=-2)
    ),
}


@pytest.mark.parametrize("name", DECLINED)
def test_anything_else_is_left_to_the_search(name):
    assert short_cut(DECLINED[name]) is None


def test_noise_is_left_to_the_search():
    assert short_cut(gallery.with_structure([(2, (3,))], rng=0), 1e-8) is None


@pytest.mark.parametrize(("n", "g", "rest"), [(5, 2, 2), (5, 0, 5), (40, 33, 7)])
def test_the_kernel_refuses_other_shapes(n, g, rest):
    with pytest.raises(ValueError, match="window"):
        solve_plain_cluster(*[np.eye(n)] * 3, np.ones((g, rest)), np.eye(g), 0, 1, 0)

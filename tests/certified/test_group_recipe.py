"""The recipe for one group at a time: against planted blocks, and its kernel against its twin."""

import numpy as np
import pytest
from contract import assert_structure, check_jordan, check_staircase
from numpy.linalg import norm

from jcf_fast.kernels import KERNELS
from jcf_fast.kernels.group_recipe import run_group_recipe
from jcf_fast.recipe import group_recipe as compiled
from jcf_reference import gallery
from jcf_reference.arrays import DOUBLE_TOL, ROUNDING
from jcf_reference.certified.budget import Budget
from jcf_reference.certified.group_recipe import group_by_group
from jcf_reference.certified.group_recipe import group_recipe as twin
from jcf_reference.decomposition.groups import link_eigenvalues
from jcf_reference.decomposition.problem import Problem
from jcf_reference.decomposition.schur import schur_form
from jcf_reference.structure.characteristics import conjugate_partition

PLAIN = {
    "one chain, and nothing else": ([(2, (5,))], 0),
    "three groups": ([(2, (4, 2, 1)), (4, (3, 3)), (7, (2,))], 30),
    "semisimple": ([(3, (1, 1, 1))], 40),
    "complex": ([(2j, (3, 1)), (3, (4,))], 35),
}
RECIPES = pytest.mark.parametrize("recipe", [twin, compiled], ids=["twin", "compiled"])


def by_groups(recipe, A, tol=DOUBLE_TOL):
    """The decomposition of A in its own units, or None."""
    schur, size = schur_form(KERNELS, A), norm(A)
    spectrum = link_eigenvalues(KERNELS, schur, tol * size)
    problem = Problem(KERNELS, A, 0, np.zeros(len(A), np.intp))
    budget = Budget(tol * size, 0, size, 0)
    return group_by_group(problem, schur, spectrum, spectrum.groups(), budget, recipe)


def in_a_unitary_basis(T):
    Q = np.linalg.qr(np.random.default_rng(0).standard_normal(T.shape)).Q
    return Q @ T @ Q.T


@RECIPES
@pytest.mark.parametrize("name", PLAIN)
def test_plain_groups_need_no_search(recipe, name):
    blocks, simple = PLAIN[name]
    for seed in range(3):
        A = gallery.with_structure(blocks, simple=simple, rng=seed)
        found = by_groups(recipe, A)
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
def test_the_kernel_agrees_with_its_twin(build):
    for A in (build(rng=seed) for seed in range(3)):
        ours, theirs = by_groups(compiled, A), by_groups(twin, A)
        assert [weyr for _, weyr in ours.structure] == [weyr for _, weyr in theirs.structure]
        assert norm(ours.T.diagonal() - theirs.T.diagonal()) < 1e-12
        assert norm(ours.U - theirs.U @ (theirs.U.conj().T @ ours.U)) < 1e-8


DOUBTFUL = {
    "a weak link": in_a_unitary_basis(np.eye(3) + np.diag([1, 1e-11], 1)),
    "two eigenvalues in one group": gallery.with_structure([(1, (5,)), (1.001, (4,))], rng=0),
    "a pair in a real matrix": gallery.with_structure([(1j, (2,)), (-1j, (2,))], rng=0),
    "exact repetitions": np.eye(3, k=1),
    "a fit that is not within rounding": in_a_unitary_basis(
        np.eye(3, k=1) + 5e-14 * np.eye(3, k=-2)
    ),
}


@RECIPES
@pytest.mark.parametrize("name", DOUBTFUL)
def test_anything_else_is_left_to_the_search(recipe, name):
    assert by_groups(recipe, DOUBTFUL[name]) is None


@RECIPES
def test_noise_is_left_to_the_search(recipe):
    assert by_groups(recipe, gallery.with_structure([(2, (3,))], rng=0), 1e-8) is None


@pytest.mark.parametrize(("n", "g", "rest"), [(5, 2, 2), (5, 0, 5), (40, 33, 7)])
def test_the_kernel_refuses_other_shapes(n, g, rest):
    with pytest.raises(ValueError, match="window"):
        run_group_recipe(*[np.eye(n)] * 3, np.ones((g, rest)), np.eye(g), 0, 1, 0)

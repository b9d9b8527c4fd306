"""The recipe against planted blocks, its kernel against its twin, and its verdict of no doubt."""

import numpy as np
import pytest
from contract import assert_structure, check_jordan, check_staircase

import jcf_fast
from jcf_fast.kernels import KERNELS as FAST
from jcf_fast.kernels.recipe import run_recipe
from jcf_fast.recipe import recipe as compiled
from jcf_reference import gallery
from jcf_reference.arrays import DOUBLE_TOL
from jcf_reference.certified.recipe import recipe as twin
from jcf_reference.entry.solve import judged, searched
from jcf_reference.kernels import KERNELS as REFERENCE

PLAIN = {
    "simple": [(k, (1,)) for k in range(5)],
    "one chain": [(2, (4,))],
    "two eigenvalues": [(2, (3, 2)), (3, (2, 2))],
    "with simple ones": [(-1, (1,)), (0, (2, 1)), (4, (1,)), (7, (3,))],
    "semisimple": [(1, (1, 1, 1)), (5, (1,))],
    "complex": [(1j, (2, 1)), (3, (2,))],
}
RECIPES = pytest.mark.parametrize(("recipe", "own"), [(twin, REFERENCE), (compiled, FAST)])


def small_integers(rng):
    """Sparse or triangular, so often defective, and sometimes with rates far apart."""
    n = rng.integers(2, 7)
    A = rng.integers(-2, 3, (n, n)) * (rng.random((n, n)) < rng.uniform(0.3, 1))
    A = np.triu(A) if rng.random() < 0.5 else A
    A = A * 10.0 ** rng.choice([0, 0, 0, 7, -9], (n, 1) if rng.random() < 0.3 else 1)
    L = np.eye(n) + np.tril(rng.integers(-1, 2, (n, n)), -1) * (rng.random() < 0.7)
    return L @ A @ np.linalg.inv(L).round()


@RECIPES
@pytest.mark.parametrize("name", PLAIN)
def test_a_plain_structure_needs_no_search(recipe, own, name):
    for seed in range(3):
        solution = recipe(own, gallery.with_structure(PLAIN[name], rng=seed), DOUBLE_TOL).solution
        assert sorted(solution.segre) == sorted(segre for _, segre in PLAIN[name])
        assert solution.decomposition.backward_error() <= DOUBLE_TOL / 8


@pytest.mark.parametrize("scale", [1, 1e-200, 1e200])
@pytest.mark.parametrize("name", PLAIN)
def test_its_forms_keep_the_contract(jcf, name, scale):
    blocks = [(z, tuple(min(size, 2) for size in segre)) for z, segre in PLAIN[name]]
    A = scale * gallery.with_structure(blocks, rng=1)
    check_jordan(A, form := jcf.jordan_form(A))
    check_staircase(A, jcf.staircase_form(A))
    assert_structure(form, [(scale * z, segre) for z, segre in blocks], 1e-8 * scale)


@RECIPES
@pytest.mark.parametrize(("link", "tol"), [(1e-9, DOUBLE_TOL), (1, 1e-8)])
def test_a_weak_link_and_noise_are_left_to_the_search(recipe, own, link, tol):
    Q = np.linalg.qr(np.random.default_rng(0).standard_normal((3, 3))).Q
    assert recipe(own, Q @ (np.eye(3) + np.diag([1, link], 1)) @ Q.T, tol) is None


def test_the_kernel_agrees_with_its_twin_and_with_the_search():
    rng, multiple = np.random.default_rng(0), 0
    for A in (small_integers(rng) for _ in range(200)):
        if not (report := compiled(FAST, A, DOUBLE_TOL)):
            continue
        multiple += len(report.solution.segre) < len(A)
        for other in filter(None, [twin(REFERENCE, A, DOUBLE_TOL), searched(FAST, A, DOUBLE_TOL)]):
            assert sorted(report.solution.segre) == sorted(other.solution.segre), A
    assert multiple >= 30


def test_what_the_kernel_settles_would_draw_no_warning():
    rng, verdicts = np.random.default_rng(1), []
    for A in (small_integers(rng) for _ in range(1000)):
        if report := compiled(FAST, A, DOUBLE_TOL):
            doubts = judged(report._replace(settled=False), A, A, DOUBLE_TOL, DOUBLE_TOL).doubts
            verdicts.append((report.settled, bool(doubts)))
    assert set(verdicts) == {(True, False), (False, False), (False, True)}


@pytest.mark.parametrize("shape", [(1, 2, 3), (1, 0, 0), (1, 33, 33)])
def test_the_kernel_refuses_other_shapes(shape):
    with pytest.raises(ValueError, match="square"):
        run_recipe(np.ones(shape), DOUBLE_TOL)


def test_one_result_does_not_share_memory_with_the_next():
    first = jcf_fast.jordan_form([[3.0, 1], [-1, 1]])
    jcf_fast.jordan_form([[0.0, 1], [5, 1]])
    check_jordan([[3.0, 1], [-1, 1]], first)

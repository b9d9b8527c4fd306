"""With no options, the answer is never less than what the zeros and equal entries of A give."""

from collections import Counter

import numpy as np
import pytest
import scipy.linalg
import scipy.signal
from contract import assert_structure, certified, multiple
from numpy.testing import assert_allclose, assert_array_equal
from theory import renumbered
from warned import kinds, told, tolerating, warns

import jcf_fast
from jcf_fast.kernels import KERNELS
from jcf_reference import gallery
from jcf_reference.beyond.default import nearest_form
from jcf_reference.core.characteristics import jordan_matrix
from jcf_reference.core.forms.problem import Problem

SEEDS = pytest.mark.parametrize("seed", range(3))
ADVICE = "balance_changes_blocks", "balance_changes_eigenvalues", "merged_slow_rates"


def size(jcf, small, large):
    return large if jcf is jcf_fast else small


def in_series(blocks, link=1.0):
    A, ends = scipy.linalg.block_diag(*blocks), np.cumsum([len(block) for block in blocks])
    A[ends[:-1], ends[:-1] - 1] = link
    return A


def filter_with(poles):
    return scipy.linalg.companion(np.poly(poles).real)


def ladder(N):
    m = np.arange(1.0, N + 1)
    return np.diag((m * (N + 1 - m))[1:], 1) - np.diag(m * (N + 1 - m))


def gauss_seidel(A):
    return scipy.linalg.solve_triangular(np.tril(A), -np.triu(A, 1), lower=True)


def line(n):
    return 2 * np.eye(n) - np.eye(n, k=1) - np.eye(n, k=-1)


def grid(side):
    return np.kron(line(side), np.eye(side)) + np.kron(np.eye(side), line(side))


def digraph(rng, n, arcs):
    A = np.zeros((n, n), dtype=int)
    A[tuple(rng.integers(n, size=(2, arcs)))] = 1
    return A - np.diag(A.diagonal())


def blocks_at_zero(found):
    return found.segre[abs(np.asarray(found.eigenvalues, complex)).argmin()]


@pytest.mark.parametrize("N", [49, 50])
def test_a_ladder_gives_its_diagonal_to_the_last_digit(jcf, N):
    A = renumbered(ladder(N), np.random.default_rng(N))
    values, counts = np.unique(A.diagonal(), return_counts=True)
    for found in certified(jcf, A), jcf.staircase_form(A), jcf.jordan_form(A, real=True):
        assert_array_equal(found.eigenvalues, values)
        assert found.segre == tuple((count,) for count in counts)


@pytest.mark.parametrize("balance", [False, True])
@pytest.mark.parametrize("pole", [-0.5 + 1.3j, -1.9 + 0.25j])
def test_equal_oscillators_in_series_have_one_chain_at_each_pole(jcf, pole, balance):
    count, poles = size(jcf, 35, 59), [pole.conjugate(), pole]
    A = renumbered(in_series([filter_with(poles)] * count, 3), np.random.default_rng(0))
    form = jcf.jordan_form(A, balance=True) if balance else certified(jcf, A)
    assert_structure(form, [(z, (count,)) for z in poles], 1e-13)
    assert form.residual < 1e-14


@SEEDS
def test_filters_with_real_and_complex_poles_in_parallel_lines(jcf, seed):
    rng, lengths = np.random.default_rng(seed), (6, 4, 1)
    poles = scipy.signal.butter(3, rng.uniform(0.5, 2), analog=True, output="zpk")[1]
    A = scipy.linalg.block_diag(*(in_series([filter_with(poles)] * k) for k in lengths))
    assert_structure(certified(jcf, renumbered(A, rng)), [(z, lengths) for z in poles], 1e-13)


def test_repeated_poles_of_several_blocks_join(jcf):
    A = in_series([filter_with([-0.7] * 3), [[-0.7]]] * 9)
    assert_structure(certified(jcf, A), [(-0.7, (36,))], 0)


@pytest.mark.parametrize("transposed", [False, True])
def test_delay_lines_keep_their_lengths_through_a_plant(jcf, transposed):
    rng, lengths = np.random.default_rng(0), (30, 30, 11)
    A = scipy.linalg.block_diag(rng.normal(0, 0.4, (5, 5)), *(np.eye(d, k=1) for d in lengths))
    A[:5, [5, 35, 65]] = rng.standard_normal((5, 3))
    assert_structure(certified(jcf, A.T if transposed else A), [(0, lengths)], 0)


def test_oscillators_in_the_middle_of_a_long_delay_line():
    poles, delay = [-0.4 - 0.8j, -0.4 + 0.8j], [np.zeros((1, 1))] * 25
    A = in_series([*delay, *[filter_with(poles)] * 20, *delay])
    assert_structure(certified(jcf_fast, A), [(0, (50,)), *((z, (20,)) for z in poles)], 1e-13)


@tolerating(*ADVICE)
def test_gauss_seidel_on_a_line(jcf):
    n = size(jcf, 40, 59)
    assert_structure(certified(jcf, gauss_seidel(line(n))), [(0, ((n + 1) // 2,))], 0)


def test_gauss_seidel_on_a_grid(jcf):
    side = size(jcf, 8, 10)
    form = certified(jcf, gauss_seidel(grid(side)))
    cosines = np.cos(np.arange(1, side + 1) * np.pi / (side + 1))
    jacobi = np.add.outer(cosines, cosines).ravel() / 2  # its squares are the others, by Young
    counts = Counter((jacobi[jacobi > 1e-9] ** 2).round(9).tolist())
    expected = [(z, (1,) * count) for z, count in counts.items() if count > 1]
    assert_structure(form, [(0, tuple(range(side, 0, -1))), *expected])


@SEEDS
@pytest.mark.parametrize("kind", ["arcs", "weights", "laplacian", "acyclic laplacian"])
def test_sparse_graphs_get_their_exact_blocks(jcf, kind, seed):
    rng, n = np.random.default_rng(seed), size(jcf, 50, 150)
    A = digraph(rng, n, 3 * n // 2)
    A = np.triu(A + A.T) if "acyclic" in kind else A
    A = A * rng.integers(1, 17, A.shape) if kind == "weights" else A
    A = np.diag(A.sum(axis=1)) - A if "laplacian" in kind else A
    form, said = told(lambda: certified(jcf, renumbered(A, rng)))
    if form.codimension > jcf_fast.exact_jordan_form(A).codimension:
        assert "balance_changes_blocks" in kinds(said)
    else:
        assert_structure(form, multiple(jcf_fast.exact_jordan_form(A)))
        assert not said


@pytest.mark.parametrize("balance", [False, True])
def test_a_large_digraph(balance):
    A = digraph(np.random.default_rng(0), 500, 750)
    form = jcf_fast.jordan_form(A, balance=balance)
    assert blocks_at_zero(form) == blocks_at_zero(jcf_fast.exact_jordan_form(A))
    assert form.residual < 1e-14


def test_the_last_stairs_of_widely_weighted_graphs_are_refined():
    right = 0
    for seed in range(20):  # without the refinement, one in six has a chain cut short
        rng = np.random.default_rng(seed)
        A = digraph(rng, 150, 240) * rng.integers(1, 64, (150, 150))
        found, said = told(lambda A=A: jcf_fast.jordan_structure(A))
        is_right = blocks_at_zero(found) == blocks_at_zero(jcf_fast.exact_jordan_form(A))
        assert is_right or "exact_blocks_differ" in kinds(said)
        right += is_right
    assert right >= 19


@pytest.mark.parametrize("copies", [1, 4])
def test_a_schur_form_still_gives_the_blocks_of_its_matrix(jcf, copies):
    T = np.kron(np.eye(copies), scipy.linalg.schur(gallery.example5(), "complex")[0])
    with warns("balance_changes_blocks"):
        found = certified(jcf, T)
    blocks = {1: (1,), 2: (3, 2), 3: (2, 2)}
    expected = [(z, tuple(sorted(s * copies)[::-1])) for z, s in blocks.items()]
    assert_structure(found, [(z, s) for z, s in expected if sum(s) > 1])


def test_errors_that_a_skewed_block_magnifies_are_not_taken_for_links():
    J, reducible = jordan_matrix([2, 3], [(3, 1), (4, 2)]), 0
    for rng in map(np.random.default_rng, range(150)):
        A = J.copy()
        for _ in range(22):  # integer similarities, too few to fill every zero
            (i, j), factor = rng.choice(10, 2, replace=False), rng.integers(1, 6)
            A[i] += factor * A[j]
            A[:, j] -= factor * A[:, i]
        if abs(A).max() < 1e4 and KERNELS.strong_components(A).any():
            reducible += 1
            assert nearest_form(Problem.scaled(KERNELS, A), 1e-13).segre == ((3, 1), (4, 2))
    assert reducible > 20


@pytest.mark.parametrize("n", [4, 40])
def test_a_link_within_tol_is_still_broken(jcf, n):
    A = np.eye(n, k=1) * 0.7
    A[n // 2 - 1, n // 2] = 1e-15 * np.pi
    with warns("balance_changes_blocks"):
        assert jcf.jordan_structure(A).segre == ((n // 2, n // 2),)


def test_named_blocks_that_A_has_keep_its_zeros(jcf):
    A = ladder(30)
    values = np.unique(A.diagonal())
    form = jcf.jordan_form(A, structure=[(z + 0.1, (2,)) for z in values])
    assert_array_equal(form.eigenvalues, values)
    assert form.backward_error < 1e-14


@pytest.mark.parametrize(("n", "below"), [(104, 0.1), (70, 0.45), (30, 0.1), (20, 0.02)])
def test_uneven_hopping_is_right_or_names_balance(jcf, n, below):
    A = np.eye(n, k=1) + below * np.eye(n, k=-1)
    true = 2 * below**0.5 * np.cos(np.arange(n, 0, -1) * np.pi / (n + 1))
    found, said = told(lambda: jcf.jordan_structure(A))
    if said:
        found = jcf.jordan_structure(A, **said[0].remedy)
    assert_allclose(found.eigenvalues, true, 0, 1e-6)

"""The eigenvalues, blocks and basis of ``balance=True``, against exact arithmetic."""

import pickle

import numpy as np
import pytest
import scipy.linalg
from contract import assert_structure, chain_residuals
from exact import exact_structure
from numpy.testing import assert_allclose
from structured import (
    DECAY,
    INTEGER_KINDS,
    birth_death,
    cascade,
    coupled,
    decay_chain,
    disguised,
    generator,
    hopping,
    precise_expm,
    precise_real_eigenvalues,
)
from warned import kinds, told, warns

import jcf_fast

SLOW_PAIR = np.array([[-1e-10, 0, 0], [1e-10, -1e-10, 0], [0, 1e-10, -1e4]])


@pytest.mark.parametrize("seed", range(5))
def test_a_triangular_matrix_gives_its_diagonal_to_the_last_digit(jcf, seed):
    rng = np.random.default_rng(seed)
    wide = np.triu(rng.standard_normal((6, 6)), 1) + np.diag(10 ** rng.uniform(-200, 200, 6))
    for A in DECAY, decay_chain(rng), np.triu(rng.standard_normal((30, 30))), wide:
        order = rng.permutation(len(A))
        found = jcf.jordan_structure(A[np.ix_(order, order)], balance=True)
        assert np.array_equal(found.eigenvalues, np.sort(A.diagonal()))
        assert found.backward_error == 0


@pytest.mark.parametrize("scale", [1e-30, 1, 1e30])
def test_entries_merge_within_tol_of_themselves_and_not_transitively(jcf, scale):
    A = np.diag([*(scale * (1 + 0.7e-8 * np.arange(4))), -1e6]) + np.eye(5, k=1)
    found = jcf.jordan_structure(A, 1e-8, balance=True)
    assert found.segre == ((1,), (2,), (2,))
    assert found.backward_error == pytest.approx(0.7e-8, rel=1e-6)
    assert jcf.jordan_structure(A, 0.5e-8, balance=True).codimension == 0


@pytest.mark.parametrize("seed", range(3))
def test_each_block_is_solved_at_its_own_scale(jcf, seed):
    rng, scales = np.random.default_rng(seed), [1e-20, 1e9, 1e-5]
    B = scipy.linalg.companion(np.poly([1, 1, 3]))
    A = disguised(coupled([s * B for s in scales], rng.standard_normal), rng)
    found = jcf.jordan_structure(A, balance=True)
    assert found.segre == ((2,), (1,)) * 3
    assert_allclose(found.eigenvalues, np.sort(np.outer(scales, [1, 3]), None), rtol=1e-13)


@pytest.mark.parametrize("seed", range(3))
def test_the_nearest_matrix_keeps_the_scale_and_place_of_each_block(jcf, seed):
    rng, B = np.random.default_rng(seed), scipy.linalg.companion(np.poly([1, 1, 3]))
    blocks = [1e-6 * B, 1e5 * rng.standard_normal((2, 2)), [[7]], 1e2 * B]
    noisy = [block * (1 + 1e-10 * rng.standard_normal(np.shape(block))) for block in blocks]
    A = disguised(coupled(noisy, rng.standard_normal), rng, 3)
    form = jcf.jordan_form(A, 1e-8, balance=True)
    assert form.codimension == 2
    assert not np.array_equal(form.nearest, A)
    assert_allclose(form.nearest[A != 0], A[A != 0], rtol=1e-7)
    assert abs(form.nearest - A).max() <= 1e-8 * abs(A).max()


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("kind", INTEGER_KINDS)
def test_blocks_are_exact_in_any_units_and_numbering(jcf, kind, seed):
    rng = np.random.default_rng(seed)
    exact, factor = kind(rng), 0.7 * (1j if seed % 3 == 2 else 1)
    truth = [(factor * z, segre) for z, segre in exact_structure(exact)]
    for A in factor * exact, disguised(factor * exact, rng):
        X, J = form = jcf.jordan_form(A, balance=True)
        assert_structure(form, truth)
        assert chain_residuals(A, X, J).max() < 1e-12
        assert np.linalg.slogdet(X).sign != 0


def test_dense_acyclic_graphs_are_right_or_warned_of():
    quiet = 0
    for seed in range(10):
        A = np.triu(np.random.default_rng([5, seed]).random((60, 60)) < 0.27, 1)
        found, said = told(lambda A=A: jcf_fast.jordan_structure(A, balance=True))
        assert found.segre == (exact_structure(A)[0][1],) or "uncertain_chains" in kinds(said), seed
        quiet += not said
    assert quiet >= 8


def test_couplings_that_cancel_to_about_tol_are_reported(jcf):
    def diamond(gap):
        return [[0, 1, 1, 0], [0, 0, 0, 1], [0, 0, 0, gap - 1], [0, 0, 0, 0]]

    assert jcf.jordan_structure(diamond(1e-11), 1e-8, balance=True).segre == ((2, 2),)
    assert jcf.jordan_structure(diamond(1e-5), 1e-8, balance=True).segre == ((3, 1),)
    with warns("uncertain_chains"):
        jcf.jordan_structure(diamond(1.5e-8), 1e-8, balance=True)


@pytest.mark.parametrize("n", [30, 40])
def test_one_sided_hopping_has_the_spectrum_of_a_symmetric_matrix(jcf, n):
    true = np.sort(1.2 * np.cos(np.arange(1, n + 1) * np.pi / (n + 1)))
    for A in hopping(n), disguised(hopping(n), np.random.default_rng(n)):
        assert_allclose(jcf.jordan_structure(A, balance=True).eigenvalues, true, 0, 1e-13)


@pytest.mark.parametrize("seed", range(3))
def test_each_entry_of_a_decay_mode_has_its_digits(jcf, seed):
    A = decay_chain(np.random.default_rng(seed))
    X, J = jcf.jordan_form(A, balance=True)
    for x, z in zip(X.T, J.diagonal(), strict=True):
        k = np.flatnonzero(A.diagonal() == z)[0]
        bateman = np.cumprod([1, *(A.diagonal(-1)[k:] / (z - A.diagonal()[k + 1 :]))])
        assert not x[:k].any()
        assert_allclose(x[k:] / x[k], bateman, rtol=1e-14)


@pytest.mark.parametrize("load", [0.5, 0.01])
def test_the_stationary_vectors_of_a_queue_are_accurate_in_the_tail(jcf, load):
    Q = birth_death([load] * 29, [1] * 29)
    for A, true in (Q, np.ones(30)), (Q.T, load ** np.arange(30)):
        x = jcf.jordan_form(A, balance=True).X[:, -1]
        assert_allclose(x / x[0], true, rtol=1e-11)
        assert np.array_equal(jcf.jordan_structure(A, balance=True).nearest, A)


@pytest.mark.parametrize("seed", range(5))
def test_the_slowest_rate_of_a_stiff_block_is_recovered(jcf, seed):
    """A rare intermediate decays slowly. The rate is far below the rounding of the block."""
    rng = np.random.default_rng(seed)
    rare, slow, fast = rng.uniform(1, 2, 3) * [1e-12, 1e-8, 1]
    Q = birth_death([rare, slow, slow], [fast, 0, 0])[:3, :3]
    Q[2, 2] = 0
    order = rng.permutation(3)
    found = jcf.jordan_structure(Q[np.ix_(order, order)], balance=True)
    assert_allclose(found.eigenvalues[:2], precise_real_eigenvalues(Q[:2, :2]), rtol=1e-6)
    assert found.eigenvalues[2] == 0
    assert f"{found.eigenvalues[1]:.6g}" in str(found)


def test_a_leak_below_rounding_is_reported(jcf):
    Q = generator(np.array([[0, 0.3, 1e-18], [0.7, 0, 0], [0, 0, 0]]))
    for A in Q, Q.T:
        with warns("merged_slow_rates", remedy={}):
            jcf.jordan_structure(A, balance=True)


def test_a_double_well_is_reported_though_no_rate_is_small(jcf):
    rates = [1e-4] * 5 + [1] * 5
    with warns("merged_slow_rates", "exact_blocks_differ"):
        jcf.jordan_structure(birth_death(rates, rates[::-1]), balance=True)


def test_a_smaller_tol_is_advised_where_it_helps(jcf):
    Q = birth_death([1, 5e-14, 1], [1, 5e-14, 1])
    with warns("merged_slow_rates", remedy={"balance": True, "tol": 1e-15}):
        jcf.jordan_structure(Q, balance=True)
    assert jcf.jordan_structure(Q, 1e-15, balance=True).codimension == 0


@pytest.mark.parametrize("balance", [False, True])
def test_slow_rates_that_stay_apart_are_not_reported(jcf, balance):
    A = np.array([[1, 0, 1e-13], [0, 1e-6, 3e-13], [1e-14, 0, 3e-13]])
    form, said = told(lambda: jcf.jordan_form(A, balance=balance))
    assert "merged_slow_rates" not in kinds(said)
    assert_allclose(form.eigenvalues, precise_real_eigenvalues(A), rtol=1e-3)


@pytest.mark.parametrize(
    "Q",
    [
        birth_death([1, 5e-14, 1], [1, 5e-14, 1]),
        generator(np.array([[0, 0.3, 1e-18], [0.7, 0, 0], [0, 0, 0]])),
    ],
    ids=["two wells", "a leak"],
)
def test_the_sweep_keeps_the_record_of_merged_rates(jcf, Q):
    with warns("merged_slow_rates"):
        (record,) = jcf.jordan_form(Q, balance=True).diagnostics
    (structure,) = jcf.tolerance_sweep(Q, balance=True)
    assert [(d.kind, d.remedy) for d in structure.diagnostics] == [(record.kind, record.remedy)]


@pytest.mark.parametrize("options", [{"method": "paper"}, {"real": True}])
@pytest.mark.parametrize("seed", range(3))
def test_other_options_combine_with_it(jcf, options, seed):
    rng = np.random.default_rng(seed)
    exact = cascade(rng)
    A = disguised(exact, rng, 3)
    X, J = form = jcf.jordan_form(A, balance=True, **options)
    assert_structure(form, exact_structure(exact))
    assert abs(A @ X - X @ J).max() < 1e-12 * abs(A).max() * abs(X).max()
    assert "real" not in options or X.dtype == J.dtype == float


@pytest.mark.parametrize("method", ["auto", "paper"])
def test_prescribed_blocks_keep_the_zeros_if_they_can(jcf, method):
    form = jcf.jordan_form(SLOW_PAIR, balance=True, structure=[(0, (2,))], method=method)
    assert list(form.eigenvalues) == [-1e4, -1e-10]
    assert_allclose(form.expm(1e10), precise_expm(SLOW_PAIR, 1e10), rtol=1e-13)
    form = jcf.jordan_form([[1, 1], [0, 1.002]], balance=True, structure=[(1, (2,))], method=method)
    assert form.segre == ((2,),)
    assert form.backward_error == pytest.approx(1e-6 / 3**0.5, rel=1e-2)


def test_the_sweep_measures_each_entry_against_itself(jcf):
    A = SLOW_PAIR + np.diag([1e-16, 0, 0])
    sweep = jcf.tolerance_sweep(A, balance=True)
    assert sweep.codimensions == (0, 1)
    assert sweep.distances[1] == pytest.approx(1e-6, rel=1e-3)


def test_results_survive_pickling_and_batches():
    forms = jcf_fast.jordan_forms([DECAY, SLOW_PAIR], balance=True, workers=2)
    for A, form in zip([DECAY, SLOW_PAIR], pickle.loads(pickle.dumps(forms)), strict=True):
        assert_allclose(form.expm(1e10), precise_expm(A, 1e10), rtol=1e-13)
        assert list(form.conditions) == list(form.cluster_conditions) == [1] * len(form.segre)


@pytest.mark.parametrize("n", [0, 1, 3])
@pytest.mark.parametrize("value", [0, 2j])
def test_trivial_matrices(jcf, n, value):
    A = value * np.eye(n)
    X, J = form = jcf.jordan_form(A, balance=True)
    assert np.array_equal(J, A)
    assert np.linalg.matrix_rank(X) == n if n else X.shape == (0, 0)
    assert_allclose(form.expm(), np.exp(value) * np.eye(n))
    assert np.array_equal(form.nearest, A)
    assert f"order {n}" in str(form)


def test_a_link_to_a_block_with_huge_projectors(jcf):
    """The rings of Example 1 overlap. One more state, fed to it, lengthens a chain at 3."""
    A = np.block([[jcf.gallery.example1(), np.ones((20, 1))], [np.zeros((1, 20)), 3]])
    assert_structure(jcf.jordan_structure(A, balance=True), exact_structure(A), 1e-6)

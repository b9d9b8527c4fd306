import itertools
from collections import Counter
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import scipy.linalg
from precise import by_eigenvalues, decay_chain, hidden, log
from warned import tolerating, warns

from jcf_reference import gallery
from jcf_reference.core.characteristics import conjugate_partition, jordan_matrix

PAIR = np.kron(np.eye(2), [[-1, 2], [-2, -1]]) + np.eye(4, k=2)
MATRICES = {
    "defective": hidden(jordan_matrix(np.array([2.0, 5]), [(3, 1), (2,)])),
    "pair": hidden(scipy.linalg.block_diag(PAIR, 3)),
    "negative": hidden(jordan_matrix(np.array([-4.0, 1]), [(3,), (2,)])),
    "complex": hidden(jordan_matrix(np.array([-4, -1 - 1j, 2j]), [(2,), (2,), (1,)])),
    "close": hidden(np.diag([1, 1 + 2.0**-17, 3]) + np.eye(3, k=1)),
    "frank": gallery.frank(8),
}
REAL = {"defective", "pair", "close", "frank"}


def principal_power(p):
    return lambda z: mpmath.exp(p * log(z))


@pytest.mark.parametrize("name", MATRICES)
@tolerating("taken_as_negative")
def test_principal_values(jcf, name, assert_close):
    A = MATRICES[name]
    exponents = [0.5, 1 / 3, -0.75, 4.5]
    truths = [by_eigenvalues(f, A) for f in (log, *map(principal_power, exponents))]
    for options in {}, {"balance": True, "real": name != "complex"}:
        form = jcf.jordan_form(A, **options)
        np.testing.assert_array_equal(form.sqrtm(), form.power(0.5))
        for F, truth in zip([form.logm(), *map(form.power, exponents)], truths, strict=True):
            assert_close(F, truth, 1e-10)
            assert np.isrealobj(F) == (name in REAL)


@pytest.mark.parametrize("rates", [[1e-10, 1e4, 1e-10, 3.0], [1e-30, 1e8, 3e-30, 2.0]])
def test_stiff_chain_is_right_in_every_entry(jcf, rates):
    A = -decay_chain(rates)
    form = jcf.jordan_form(A, balance=True)
    for F, f in [
        (form.logm(), log),
        (form.sqrtm(), mpmath.sqrt),
        (form.power(-0.3), principal_power(-0.3)),
    ]:
        np.testing.assert_allclose(F, np.tril(by_eigenvalues(f, A)), rtol=1e-9)


def test_merged_rates_warn(jcf):
    with warns("balance_changes_blocks"):
        form = jcf.jordan_form(np.diag([1e4, 0.005, 0.006]), 1e-7)
    with warns("sensitive_to_distance") as caught:
        form.logm()
    assert caught[0].filename == __file__


@pytest.mark.parametrize("seed", range(6))
def test_branch_ignores_the_sign_of_a_rounding_error(jcf, seed, assert_close):
    rng = np.random.default_rng(seed)
    Q = np.linalg.qr(rng.standard_normal((4, 4)) + 1j * rng.standard_normal((4, 4))).Q
    T = np.diag([-4.0, -4, -1, 9]) + np.diag([1, 0, 0], 1)
    root = np.diag([2j, 2j, 1j, 3]) + np.diag([-0.25j, 0, 0], 1)
    with warns("taken_as_negative", remedy={}):
        assert_close(jcf.jordan_form(Q @ T @ Q.conj().T).sqrtm(), Q @ root @ Q.conj().T)


def test_eigenvalues_beside_the_cut_keep_their_side(jcf, assert_close):
    assert_close(jcf.jordan_form([[-1 - 1e-9j]]).sqrtm(), [[5e-10 - 1j]])
    angle = np.pi - 1e-6
    G = np.array([[0, angle], [-angle, 0]])
    assert_close(jcf.jordan_form(scipy.linalg.expm(G)).logm(), G, 1e-9)


def test_semisimple_zero(jcf, assert_close):
    L = 4 * np.eye(4) - np.ones((4, 4))  # the Laplacian of a complete graph
    for balance in False, True:
        form = jcf.jordan_form(L, balance=balance)
        assert_close(form.sqrtm(), L / 2, 1e-14)
        assert_close(form.power(0.01), L * 4**-0.99, 1e-14)


def test_a_power_above_the_index_clears_the_blocks_at_zero(jcf, assert_close):
    form = jcf.jordan_form(hidden(jordan_matrix(np.array([0.0, 4]), [(3,), (1,)])))
    assert_close(form.power(2.5), hidden(np.diag([0, 0, 0, 32])))
    with pytest.raises(np.linalg.LinAlgError, match=r"power 1\.5, .* a block of size 3"):
        form.power(1.5)


def test_a_small_eigenvalue_that_counts_as_zero_warns(jcf):
    with warns("taken_as_zero"):
        jcf.jordan_form(np.diag([1, 1e-6]), 2e-6).power(1.5)
    Q = np.linalg.qr(np.random.default_rng(0).standard_normal((3, 3))).Q
    with warns("sensitive_to_distance"):
        jcf.jordan_form(Q * [1, 2, 1e-13] @ Q.T).power(0.1)


SEGRES = [s for k in (1, 2, 3) for s in itertools.combinations_with_replacement([4, 3, 2, 1], k)]


@pytest.mark.parametrize("segre", [*SEGRES, (3, 3, 2, 1), (3, 2, 2, 2), (2, 1, 1, 1)], ids=str)
def test_square_roots_follow_the_ascent_sequence(jcf, segre, assert_close):
    A = hidden(jordan_matrix(np.array([0.0, 4]), [segre, (2,)]))
    form = jcf.jordan_form(A, balance=len(segre) == 3)
    if any(d % 2 and count > 1 for d, count in Counter(conjugate_partition(segre)).items()):
        with pytest.raises(np.linalg.LinAlgError, match=r"no square root.*that of size \d"):
            form.sqrtm()
    else:
        root = form.sqrtm()
        assert root.dtype == float
        assert_close(root @ root, A, 1e-11)


@pytest.mark.parametrize("scale", [1e-200, 1e-9, 1j, 1e200])
def test_scales(jcf, scale, assert_close):
    N = hidden(jordan_matrix(np.array([0.0, 1]), [(2, 2), (1,)]))
    root = jcf.jordan_form(scale * N).sqrtm()
    assert_close(root @ root / scale, N)
    A = MATRICES["defective"]
    form = jcf.jordan_form(scale * A)
    assert_close(form.logm(), scipy.linalg.logm(A) + np.log(scale) * np.eye(6))
    assert_close(form.power(1.25), scipy.linalg.fractional_matrix_power(A, 1.25) * scale**1.25)


def test_errors_name_the_eigenvalue_and_its_blocks(jcf):
    form = jcf.jordan_form(np.eye(3, k=2))
    with pytest.raises(np.linalg.LinAlgError, match=r"logarithm.* eigenvalue 0 .* blocks \(2, 1\)"):
        form.logm()
    with pytest.raises(np.linalg.LinAlgError, match="use sqrtm"):
        form.power(0.5)


def test_whole_exponents_of_any_type(jcf):
    form = jcf.jordan_form([[0, 1], [0, -2]])
    for k in 2.0, Fraction(2), np.float32(2):
        np.testing.assert_array_equal(form.power(k=k), form.power(2), strict=True)


@pytest.mark.parametrize("n", [0, 1, 3])
def test_trivial_matrices(jcf, n):
    identity, zero = np.eye(n), np.zeros((n, n))
    np.testing.assert_array_equal(jcf.jordan_form(identity).logm(), zero, strict=True)
    np.testing.assert_array_equal(jcf.jordan_form(9 * identity).sqrtm(), 3 * identity, strict=True)
    np.testing.assert_array_equal(jcf.jordan_form(zero).power(0.3), zero, strict=True)


def test_an_order_that_is_solved_by_halves(jcf, assert_close):
    A = np.triu(np.random.default_rng(0).standard_normal((140, 140)), 1) + np.diag(range(9, 149))
    assert_close(jcf.jordan_form(A).sqrtm(), scipy.linalg.sqrtm(A), 1e-13)


@pytest.mark.parametrize("scale", [2.0**-26, 2.0**-300])
def test_a_non_primary_root_of_a_small_matrix(jcf, scale, assert_close):
    A = scale * hidden(np.diag([1.0, 0, 1, 0, 0], 1))  # blocks (2, 2, 1, 1)
    R = jcf.jordan_form(A).sqrtm()
    assert_close(R @ R, A, 1e-13)

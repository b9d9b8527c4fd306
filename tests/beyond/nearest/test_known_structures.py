"""Matrices whose Jordan structure is given by theory or by exact arithmetic."""

from collections import Counter

import numpy as np
import pytest
import scipy.linalg
import sympy
from contract import assert_structure, certified
from exact import exact_structure
from samples import rotated

import jcf_fast
from jcf_reference import gallery


def block(value, n):
    return value * np.eye(n) + np.eye(n, k=1)


def clebsch_gordan(m, n):
    return tuple(range(m + n - 1, abs(m - n), -2))


@pytest.mark.parametrize(("m", "n"), [(2, 2), (4, 3), (5, 2), (5, 5)])
def test_kronecker_products_and_sums_of_blocks(jcf, m, n):
    product = np.kron(block(2, m), block(-1, n))
    assert_structure(certified(jcf, rotated(product)), [(-2, clebsch_gordan(m, n))])
    total = np.kron(block(2, m), np.eye(n)) + np.kron(np.eye(m), block(1j, n))
    assert_structure(certified(jcf, rotated(total)), [(2 + 1j, clebsch_gordan(m, n))])


@pytest.mark.parametrize("power", [1, 2, 3, 5])
def test_powers_of_a_nilpotent_block(jcf, power):
    segre = [len(range(start, 13, power)) for start in range(power)]
    assert_structure(certified(jcf, rotated(np.eye(13, k=power))), [(0, segre)])


@pytest.mark.parametrize(
    "roots",
    [{1: 10}, {1: 5, 2: 4, -1: 3}, {1: 6, 2: 6, 3: 4}, {1j: 4, -1j: 4, 0: 2}, {1j: 3, 2: 2}],
)
def test_a_companion_matrix_has_one_block_for_each_root(jcf, roots):
    A = scipy.linalg.companion(np.poly(list(Counter(roots).elements())))
    assert_structure(certified(jcf, A), [(root, (k,)) for root, k in roots.items()])


@pytest.mark.parametrize("n", [2, 7, 12])
def test_the_triangular_pascal_matrix_is_one_block(jcf, n):
    assert_structure(certified(jcf, scipy.linalg.pascal(n, "lower").astype(float)), [(1, (n,))])


@pytest.mark.parametrize("n", [5, 8, 15, 22])
def test_the_fourier_matrix(jcf, n):
    counts = {1: n // 4 + 1, -1: (n + 2) // 4, -1j: (n + 1) // 4, 1j: (n - 1) // 4}
    result = certified(jcf, scipy.linalg.dft(n, "sqrtn"))
    assert_structure(result, [(z, (1,) * k) for z, k in counts.items()], 1e-14)


def test_a_hadamard_matrix(jcf):
    assert_structure(certified(jcf, scipy.linalg.hadamard(16)), [(-4, (1,) * 8), (4, (1,) * 8)])


def de_bruijn(k):
    """Each power halves the rank, so 0 has one block of size k and 2^(k−1−j) of each size j < k."""
    A = np.tile(np.kron(np.eye(2 ** (k - 1)), [1, 1]), (2, 1))
    return A, (k, *(j for j in range(k - 1, 0, -1) for _ in range(2 ** (k - 1 - j))))


@pytest.mark.parametrize("k", [2, 3, 5])
def test_de_bruijn_graphs(jcf, k):
    A, segre = de_bruijn(k)
    assert_structure(certified(jcf, A), [(0, segre)])


def test_a_de_bruijn_graph_with_a_multiplicity_of_255():
    A, segre = de_bruijn(8)
    assert_structure(certified(jcf_fast, A), [(0, segre)])


@pytest.mark.parametrize("n", [2, 3, 8, 20])
def test_the_exceptional_point_of_a_spin(jcf, n):
    """J_x + iγ J_z is nilpotent at γ = 1, and has the eigenvalues m √(1 − γ²) elsewhere."""
    raising = np.diag(np.sqrt(np.arange(1, n) * np.arange(n - 1, 0, -1)), 1)
    m = np.arange(n) - (n - 1) / 2
    Jx, Jz = (raising + raising.T) / 2, np.diag(m)
    assert_structure(certified(jcf, Jx + 1j * Jz), [(0, (n,))])
    assert certified(jcf, Jx + 0.6j * Jz).eigenvalues == pytest.approx(0.8 * m, abs=1e-8)


def test_the_laplacian_of_a_grid_has_the_sums_of_those_of_a_path(jcf):
    path = 2 * np.eye(5) - np.eye(5, k=1) - np.eye(5, k=-1)
    z = 2 - 2 * np.cos(np.arange(1, 6) * np.pi / 6)
    sums = Counter((z[:, None] + z).round(10).ravel().tolist())
    result = certified(jcf, np.kron(path, np.eye(5)) + np.kron(np.eye(5), path))
    assert_structure(result, [(value, (1,) * k) for value, k in sums.items()])


@pytest.mark.parametrize("seed", range(4))
def test_acyclic_graphs(jcf, seed):
    rng = np.random.default_rng(seed)
    A = np.triu(rng.random((20, 20)) < 0.2, 1).astype(float)
    order, structure = rng.permutation(20), exact_structure(A)
    assert_structure(certified(jcf, A[order][:, order]), structure)
    assert_structure(jcf.jordan_structure(rotated(A)), structure)


@pytest.mark.parametrize("seed", range(4))
def test_random_maps_of_a_set_into_itself(jcf, seed):
    A = np.eye(24)[np.random.default_rng(seed).integers(0, 24, 24)]
    assert_structure(certified(jcf, A), exact_structure(A))


@pytest.mark.parametrize("name", gallery.STRUCTURES)
def test_the_gallery(name):
    assert_structure(certified(jcf_fast, gallery.example(name)), gallery.STRUCTURES[name], 1e-7)


def rows(text):
    return np.array([row.split() for row in text.split(";")], int)


# Small matrices on which other programs have crashed, stalled or miscounted.
TROUBLESOME = {
    "defective imaginary pair": "1 1 1 0; -2 -1 0 -1; 0 0 -1 -1; 0 0 2 1",
    "defective complex pair": "6 6 -3 2; -4 -4 2 0; 8 7 -4 4; 1 0 -1 -2",
    "double imaginary pair": "0 0 0 1; 0 0 -1 0; 0 9 0 0; -9 0 0 0",
    "uneven chains": "1 0 0 1; 0 1 1 0; 0 0 1 1; 0 0 0 1",
    "triple": "2 0 0; -1 -1 9; 0 -1 5",
    "irreducible cubic": "-3 1 2; 1 -1 0; 1 0 -2",
    "semisimple": "204 98 -26 -10; -280 -134 36 14; 716 348 -90 -36; -472 -232 60 28",
    "graded block": "2 1 0 0 0; 0 -8 1 0 0; 0 0 2 1 0; 0 0 0 2 1; 0 -10000 1000 -100 12",
    "MATLAB's gallery(5)": """-9 11 -21 63 -252; 70 -69 141 -421 1684; -575 575 -1149 3451 -13801;
        3891 -3891 7782 -23345 93365; 1024 -1024 2048 -6144 24572""",
    "QR stalls, nilpotent": """1 0 -1 0 0 0; 0 1 1 1 -1 0; 1 0 -1 0 0 0; 1 -1 0 -1 1 1;
        0 0 1 0 0 0; -1 0 1 0 0 0""",
    "QR stalls, unipotent": """2 0 -1 0 0 1; 0 2 0 -1 -1 0; -1 0 1 0 0 -1; 0 -1 0 1 1 0;
        0 1 0 -1 0 0; -1 0 1 0 0 0""",
    "QR stalls, three blocks": """1 -2 1 -1 -1 0; 0 1 0 1 0 1; 1 -1 2 0 -1 0; 0 1 0 2 1 1;
        1 0 1 0 0 0; 0 -1 1 -1 -2 0""",
    "lower triangular": """2 0 0 0 0 0 0 0; 1 2 0 0 0 0 0 0; -4 1 2 0 0 0 0 0; 2 0 0 2 0 0 0 0;
        -7 2 0 0 2 0 0 0; 9 0 -2 0 1 2 0 0; -34 7 1 -2 -1 1 2 0; 145 -17 -16 3 9 -2 0 3""",
}


@pytest.mark.parametrize("name", TROUBLESOME)
def test_troublesome_integer_matrices(jcf, name):
    A = rows(TROUBLESOME[name])
    assert_structure(certified(jcf, A), exact_structure(A))


@pytest.mark.parametrize("name", ["uneven chains", "triple", "semisimple"])
def test_the_jordan_matrix_is_sympys(jcf, name):
    A = sympy.Matrix(rows(TROUBLESOME[name]))
    expected = np.array(A.jordan_form(calc_transform=False), float)
    np.testing.assert_allclose(jcf.jordan_form(A).J, expected, atol=1e-10)


def test_a_simple_eigenvalue_hidden_in_the_ring_of_a_multiple_one(jcf):
    """Example 4 of Zeng, Sensitivity and computation of a defective eigenvalue."""
    A = rows(
        """3006 2000 1005 -1001 -2 -1 -1 -1000; 5000 2000 5000 -1000 -2000 -1000 -1000 0;
        -5006 -3000 -3005 2001 3002 2001 1 2000; -6000 -1000 -6000 3000 5000 3000 0 1000;
        -5000 -1000 -5000 1000 6000 3000 0 1000; 1000 0 1000 0 -1000 1000 0 0;
        -4000 -2000 -4000 1000 3000 2000 2000 2000; 5000 0 5000 -1000 -2000 -1000 -1000 2000"""
    )
    assert_structure(certified(jcf, A / 1000), [(2, (5, 2))])
    assert_structure(certified(jcf, A / 1000, 1e-5), [(2.000125, (6, 2))], 1e-5)

"""What the solvers accept, and how they refuse the rest."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import scipy.linalg
import scipy.sparse
import sympy
from contract import assert_structure, certified, check_jordan, check_staircase
from structured import birth_death
from warned import warns

ROWS = [[3, 1, 0], [-1, 1, 0], [1, 1, 2]]
A = np.array(ROWS, float)
SOLVERS = pytest.mark.parametrize("solver", ["jordan_form", "staircase_form", "jordan_structure"])

SPELLINGS = {
    "lists": ROWS,
    "tuples": tuple(map(tuple, ROWS)),
    "list of arrays": list(A),
    **{np.dtype(t).name: A.astype(t) for t in (np.int8, int, complex, np.longdouble, object)},
    "big-endian": A.astype(">f8"),
    "Fortran order": np.asfortranarray(A),
    "strided": np.kron(A, np.ones((2, 2)))[::2, ::2],
    "read-only": np.broadcast_to(A, A.shape),
    "nothing masked": np.ma.array(A),
    "fractions": [[Fraction(x) for x in row] for row in ROWS],
    "decimals": [[Decimal(x) for x in row] for row in ROWS],
    "SymPy": sympy.Matrix(ROWS),
    "SymPy sparse": sympy.SparseMatrix(ROWS),
    "pandas": pd.DataFrame(ROWS, columns=list("abc")),
    "pandas nullable": pd.DataFrame(ROWS, dtype="Int64"),
    "sparse array": scipy.sparse.csr_array(A),
    "sparse matrix": scipy.sparse.coo_matrix(A),
    "dictionary of keys": scipy.sparse.dok_array(A),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_every_spelling_gives_the_answer_of_the_double_array(jcf, name):
    result, expected = jcf.jordan_form(SPELLINGS[name]), jcf.jordan_form(A)
    assert (result.segre, result.tol) == (((2, 1),), 1e-13)
    assert result.X.dtype == result.J.dtype == float
    assert np.array_equal(result.X, expected.X)
    assert np.array_equal(result.J, expected.J)


@pytest.mark.parametrize("dtype", [bool, np.uint8])
def test_booleans_and_unsigned_integers_count_as_numbers(jcf, dtype):
    assert_structure(jcf.jordan_form(np.tri(3, dtype=dtype)), [(1, (3,))])


def test_exact_irrationals_and_integers_beyond_64_bits(jcf):
    root = sympy.sqrt(2) * sympy.I
    assert_structure(jcf.jordan_form(sympy.Matrix([[root, 1], [0, root]])), [(2**0.5 * 1j, (2,))])
    assert_structure(jcf.jordan_form([[2**70, 2**70], [0, 2**70]]), [(2.0**70, (2,))])


@pytest.mark.parametrize(("dtype", "factor"), [(np.float32, 0.1), (np.complex64, 0.1 + 0.3j)])
def test_single_precision_has_its_own_default_tol(jcf, dtype, factor):
    single = (jcf.gallery.example5() * factor).astype(dtype)
    result = jcf.jordan_form(single)
    assert result.tol == 1e-6
    assert_structure(result, [(2 * factor, (3, 2)), (3 * factor, (2, 2))], atol=1e-4)
    assert np.array_equal(result.X, jcf.jordan_form(single.astype(complex), 1e-6).X)


@pytest.mark.parametrize("container", [np.array, pd.DataFrame, scipy.sparse.csr_array])
def test_single_precision_is_seen_through_containers(jcf, container):
    assert jcf.jordan_structure(container(A.astype(np.float32))).tol == 1e-6


@pytest.mark.parametrize("method", ["auto", "paper"])
@pytest.mark.parametrize(
    ("matrix", "value"),
    [
        (np.zeros((0, 0)), 0),
        ([], 0),
        ([[0]], 0),
        ([[-7]], -7),
        ([[2j]], 2j),
        (np.zeros((5, 5)), 0),
        (np.eye(5), 1),
        ((1 - 2j) * np.eye(3), 1 - 2j),
    ],
)
def test_trivial_matrices(jcf, matrix, value, method):
    n = len(matrix)
    expected = value * np.eye(n)
    result = jcf.jordan_form(matrix, method=method)
    check_jordan(expected, result)
    check_staircase(expected, jcf.staircase_form(matrix, method=method))
    assert result.segre == (((1,) * n,) if n else ())
    np.testing.assert_allclose(result.J, expected, rtol=1e-15)
    np.testing.assert_allclose(result.X.conj().T @ result.X, np.eye(n), atol=1e-15)


@SOLVERS
@pytest.mark.parametrize(
    ("matrix", "error", "message"),
    [
        (np.ones((2, 3)), ValueError, r"A must be a square matrix.*\(2, 3\)"),
        ([1, 2], ValueError, r"square.*\(2,\)"),
        ([[]], ValueError, r"square.*\(1, 0\)"),
        (np.ones((2, 2, 2)), ValueError, r"square.*\(2, 2, 2\)"),
        (3.0, ValueError, "A must be a square matrix"),
        (None, ValueError, "A must be a square matrix"),
        (scipy.sparse.eye_array(2, 3), ValueError, r"square.*\(2, 3\)"),
        ([[1, 2], [3]], ValueError, "A is ragged: row 1 has length 1"),
        ([[1, 2], 3], ValueError, "A is ragged: row 1"),
        ([[1, [2, 3]], [4, 5]], ValueError, "A is ragged"),
        ([[1, 2], [np.nan, 4]], ValueError, r"A\[1, 0\] is nan"),
        ([[1, -np.inf], [3, 4]], ValueError, r"A\[0, 1\] is -inf"),
        ([[1, 2], [3, complex(0, np.nan)]], ValueError, r"A\[1, 1\]"),
        ([[1, 10**400], [3, 4]], ValueError, r"A\[0, 1\] is too large"),
        (np.ma.masked_equal(ROWS, -1), ValueError, r"A\[1, 0\] is masked"),
        ("1 2; 3 4", TypeError, "A is text"),
        ([[1, 2], ["3", 4]], TypeError, r"A\[1, 0\] is '3'"),
        ([[1, None], [3, 4]], TypeError, r"A\[0, 1\] is None"),
        (sympy.Matrix([[1, 2], [3, sympy.Symbol("x")]]), TypeError, r"A\[1, 1\] is x"),
        (sympy.Matrix([[sympy.oo]]), ValueError, r"A\[0, 0\]"),
        (pd.DataFrame([[1, None], [3, 4]], dtype="Int64"), (TypeError, ValueError), r"A\[0, 1\]"),
        (np.zeros((2, 2), "datetime64[ns]"), TypeError, "A holds dates"),
    ],
)
def test_a_bad_matrix_is_named_with_the_place(jcf, solver, matrix, error, message):
    with pytest.raises(error, match=message):
        getattr(jcf, solver)(matrix)


@pytest.mark.skipif(np.finfo(np.longdouble).maxexp <= 1024, reason="long double is double here")
def test_a_long_double_beyond_the_range_of_doubles(jcf):
    with pytest.raises(ValueError, match=r"A\[0, 0\] is 1e\+400.*finite double"):
        jcf.jordan_form(np.array([[np.longdouble("1e400")]]))


@SOLVERS
@pytest.mark.parametrize("tol", [0, -1e-8, 9e-16, 1, 1.5, np.nan, np.inf, 1e-8j, "1e-8", [1e-8]])
def test_a_bad_tol(jcf, solver, tol):
    with pytest.raises((TypeError, ValueError), match=r"^tol "):
        getattr(jcf, solver)(A, tol)


@pytest.mark.parametrize("tol", [1e-15, np.float32(1e-8), Fraction(1, 1000), 0.999])
@pytest.mark.filterwarnings("ignore::jcf_reference.JordanWarning")
def test_tol_may_be_any_real_number_in_range(jcf, tol):
    assert certified(jcf, A, tol).tol == float(tol)


@pytest.mark.parametrize("segre", [(), (1, 2), (2, 0), (-1,), (4,), (2, 2), (1.5,), 2, "21"])
def test_a_bad_segre(jcf, segre):
    with pytest.raises((TypeError, ValueError), match="segre"):
        jcf.eigentriplet(A, 2, segre)
    with pytest.raises((TypeError, ValueError), match=r"structure\[0\] segre"):
        jcf.jordan_form(A, structure=[(2, segre)])


@pytest.mark.parametrize(
    ("structure", "message"),
    [
        (2, "structure must be a list"),
        ((2, (2, 1)), r"structure\[0\] must be a pair"),
        ([(np.nan, (2,))], r"estimate in structure\[0\]"),
        ([("2", (2,))], r"estimate in structure\[0\]"),
        ([(2, (2,)), (2, (1,))], r"structure\[1\] repeats"),
        ([(2, (2,)), (3, (2,))], "adds up to 4"),
    ],
)
def test_a_bad_structure(jcf, structure, message):
    with pytest.raises((TypeError, ValueError), match=message):
        jcf.staircase_form(A, structure=structure)


@pytest.mark.parametrize("method", ["Paper", None, 1])
def test_a_bad_method(jcf, method):
    with pytest.raises(ValueError, match="method must be"):
        jcf.jordan_form(A, method=method)


@pytest.mark.parametrize("n", [10_001, 10**9])
def test_a_huge_matrix_is_refused_before_it_is_made_dense(jcf, n):
    for matrix in (scipy.sparse.coo_array((n, n)), np.broadcast_to(0.0, (n, n))):
        with pytest.raises(ValueError, match=f"order {n}, and the limit is 10000"):
            jcf.jordan_form(matrix)


@pytest.mark.parametrize("scale", [1e-300, 1e300, 1e300j])
def test_extreme_scales_keep_the_structure(jcf, scale):
    matrix = jcf.gallery.example5() * scale
    staircase = jcf.staircase_form(matrix)
    check_staircase(matrix, staircase)
    for result in (staircase, jcf.jordan_structure(matrix)):
        assert_structure(result, [(2 * scale, (3, 2)), (3 * scale, (2, 2))], 1e-10 * abs(scale))
    assert certified(jcf, A * scale).segre == ((2, 1),)


@pytest.mark.parametrize("scale", [1e-300, 1e300])
def test_chains_that_cannot_be_represented(jcf, scale):
    with pytest.raises(OverflowError, match="staircase_form"):
        jcf.jordan_form(scale * np.eye(4, k=1))


def beside_a_graded_block(B):
    """A scaling that evened out the couplings would span 2^2300."""
    return scipy.linalg.block_diag(np.diag(np.arange(1.0, 9)) + 1e100 * np.eye(8, k=1), B)


def test_balancing_beyond_the_range_of_doubles_loses_no_chain(jcf):
    X, J = form = jcf.jordan_form(beside_a_graded_block(20), balance=True)
    assert J.diagonal() == pytest.approx([*range(1, 9), 20])
    assert abs(X[:, -1]) == pytest.approx(np.eye(9)[-1])
    assert form.residual < 1e-15


def test_balanced_chains_that_cannot_be_represented(jcf):
    with pytest.raises(OverflowError, match="range of doubles"):
        jcf.jordan_form(1e-300 * beside_a_graded_block(np.eye(4, k=1)), balance=True)


def test_eigenvalues_that_cannot_be_represented(jcf):
    with pytest.raises(OverflowError, match="scale A down"):
        jcf.jordan_structure(np.full((2, 2), 1.5e308))


def test_a_basis_that_balancing_spoils_gives_a_warning(jcf):
    """Two equal queues. Only the eigenvectors of simple eigenvalues regain their small entries."""
    Q = birth_death([1e-2] * 29, [1] * 29)
    with warns("inaccurate_basis"):
        form = jcf.jordan_form(scipy.linalg.block_diag(Q, Q), balance=True)
    assert form.residual > 1e-3

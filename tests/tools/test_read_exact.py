"""With exact=True, no number in a text passes through a float."""

import io
import zipfile
from fractions import Fraction

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from test_read_formats import MARKET, SQUARE, array, element, mat_file, octave, read, saved
from test_read_workbooks import as_ods, as_xls, with_openpyxl

from jcf_reference.beyond.exact.gaussian import Gaussian
from jcf_tools import MatrixFileError, MatrixFileWarning

BIG = 123456789012345678901234567891
ODD = 2**62 + 1  # fits int64, and no double
TENTH = Fraction(1, 10)


def assert_same(A, expected):
    assert A.dtype == object
    assert A.tolist() == expected
    assert [type(x) for x in A.flat] == [type(x) for row in expected for x in row]


@pytest.mark.parametrize(
    "text",
    [
        f"0.1,{BIG}\n1e400,0",
        f";a;b\na;0,1;{BIG}\nb;1e400;0,0",
        f"[1/10 {BIG}; 10^400 0i]",
        f"[sqrt(4)/20 {BIG}*exp(0); 1000^(400/3) 2^-3-1/8]",
        f"array([[0.1, {BIG}], [1e400, 0]], dtype=float32)",
        f"A =\n 1.0e-01 *\n Column 1\n 1\n 1e401\n Column 2\n {BIG}0\n 0",
        rf"\frac1{{10}}\begin{{pmatrix}} \sqrt[3]{{1}} & {BIG}0 \\ 10^{{401}} & 0 \end{{pmatrix}}",
        f'{{"A": [[0.1, {BIG}], [1e400, 0]]}}',
        MARKET + f"array real general\n2 2\n0.1\n1D400\n{BIG}\n0",
        MARKET + f"coordinate real general\n2 2 3\n1 1 0.1\n2 1 1e400\n1 2 {BIG}",
        octave("matrix", SQUARE + f" 0.1 {BIG}\n 1e400 0"),
        octave("sparse matrix", "# nnz: 3\n" + SQUARE + f"1 1 0.1\n2 1 1e400\n1 2 {BIG}"),
    ],
)
def test_text(text):
    assert_same(read(text, exact=True), [[TENTH, BIG], [10**400, 0]])


@pytest.mark.parametrize(
    "text",
    [
        "2,0.1-3i\n0.1+3i,0",
        MARKET + "coordinate complex hermitian\n2 2 2\n1 1 2 0\n2 1 0.1 3",
        octave("complex matrix", SQUARE + " (2,0) (0.1,-3)\n (0.1,3) (0,0)"),
    ],
)
def test_complex_text(text):
    assert_same(read(text, exact=True), [[2, Gaussian(TENTH, -3)], [Gaussian(TENTH, 3), 0]])


def test_totals_are_left_out():
    with pytest.warns(MatrixFileWarning, match="left out the last row and column"):
        A = read(",a,b,Summe\na,0.1,2,2.1\nb,3,4,7\nSumme,3.1,6,9.1", exact=True)
    assert_same(A, [[TENTH, 2], [3, 4]])


def test_binary_integers():
    M = np.array([[ODD, 1], [0, -ODD]])
    for content in [
        saved(np.save, M),
        saved(scipy.io.savemat, {"M": M, "b": M[0]}),
        saved(scipy.sparse.save_npz, scipy.sparse.csr_array(M)),
    ]:
        assert_same(read(content, exact=True), M.tolist())
    assert_same(read(saved(np.save, M > 0), exact=True), [[1, 1], [0, 0]])
    part = element(12, np.int64(ODD).tobytes())
    content = mat_file(array("Z", 0x80E, (1, 1), part, part))
    assert_same(read(content, exact=True), [[Gaussian(ODD, ODD)]])
    assert read(content) == complex(ODD, ODD)


@pytest.mark.parametrize("kind", [np.float32, np.float64, np.complex64])
def test_binary_floats_keep_their_precision(kind):
    assert_same(read(saved(np.save, [[kind(0.1)]]), exact=True), [[kind(0.1)]])


@pytest.mark.parametrize("write", [with_openpyxl, as_xls, as_ods])
def test_workbooks(write):
    A = read(write([[0.1, "1/3"], [2**50 + 1, -7]]), exact=True)
    assert_same(A, [[TENTH, Fraction(1, 3)], [2**50 + 1, -7]])


@pytest.mark.parametrize("write", [with_openpyxl, as_ods])
def test_a_long_integer_in_a_workbook(write):
    source = zipfile.ZipFile(io.BytesIO(write([[987654, 2], [3, 4]])))
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as copy:
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(b"987654", b"%d" % BIG))
    assert_same(read(stream.getvalue(), exact=True), [[BIG, 2], [3, 4]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[1 2; sqrt(2) 4]", r"row 2, column 1: 'sqrt\(2\)' is not rational"),
        ("[1 pi; 3 4]", "row 1, column 2: 'pi' is not rational"),
        ("[1 2^(1/3)*i; 3 4]", "is not rational"),
        ("1/sqrt(2) * [1 2; 3 4]", "has a factor that is not rational"),
        ("1 2\n3 1e999999999", "row 2, column 2: .* above the limit"),
        ("1 2\n3 1e-999999999", "above the limit"),
        ("[1 2; 3 10^999999999]", "above the limit"),
        ("[1 2; 3 1/0]", "not a finite number"),
        (saved(np.save, [[np.nan]]), "not a finite number"),
    ],
)
def test_refused(text, message):
    with pytest.raises(MatrixFileError, match=message):
        read(text, exact=True)

"""Saved files that are damaged, or past a limit."""

import contextlib
import gzip
import io
import lzma
import pickle
import tracemalloc

import h5py
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from numpy.testing import assert_array_equal
from test_read_formats import (
    MARKET,
    SQUARE,
    A,
    Z,
    array,
    compressed,
    doubles,
    element,
    mat_file,
    octave,
    read,
    save_version_73,
    saved,
    workbook,
)

from jcf_tools import MatrixFileError, MatrixFileWarning, read_matrix
from jcf_tools.files import containers, limits

REFUSED = {
    "2 x 3, not square": saved(np.save, A[:2]),
    r"shape \(3,\)": saved(np.save, A[0]),
    "row 2, column 1: nan is not a finite": saved(np.save, [[1, 2], [np.nan, 4]]),
    "pickled objects": saved(np.save, A.astype(object)),
    "a pickle": pickle.dumps(A),
    "no variable is a square matrix": saved(np.savez, a=A[0], b=A[:2]),
    "no numeric array": saved(scipy.io.savemat, {"s": "text"}),
    "saved without its result": workbook(M=[[1, 2], [3, "=A1+1"]]),
    "pointers decrease": saved(
        np.savez, format="csc", shape=[2, 2], data=[1.0], indices=[0], indptr=[0, 10**6, 0]
    ),
    "no MAT-file": saved(lambda stream: h5py.File(stream, "w").close()),
    "encrypted or other Office": b"\xd0\xcf\x11\xe0" + bytes(99),
    "no kind of Matrix Market": MARKET + "array quaternion general\n1 1\n1",
    "promises 4 entries, but 3 follow": MARKET + "array real general\n2 2\n1\n2\n3",
    "line 3: '1,5' is not a real": MARKET + "array real general\n1 1\n1,5",
    "line 3: '1 1 2 3' is not": MARKET + "coordinate real general\n1 1 1\n1 1 2 3",
    "row 0, column 1 is outside": MARKET + "coordinate real general\n2 2 1\n0 1 2",
    "twice in a symmetric": MARKET + "coordinate real symmetric\n2 2 2\n1 2 5\n2 1 5",
    "promises 2 lines, but 1 follow": octave("matrix", SQUARE + " 1 2"),
    "index 3 is not one of 1 to 2": octave("sparse matrix", "# nnz: 1\n" + SQUARE + "3 1 5"),
}


@pytest.mark.parametrize("message", REFUSED)
def test_refused(message):
    with pytest.raises(MatrixFileError, match=message):
        read(REFUSED[message])


def test_a_truncated_file_is_refused(tmp_path):
    for content in [
        saved(np.save, A),
        saved(np.savez, A=A),
        saved(scipy.io.savemat, {"A": A}),
        save_version_73(tmp_path / "A.mat", A=A).read_bytes(),
        gzip.compress(saved(np.savetxt, A)),
        workbook(A=A.tolist()),
        saved(scipy.io.savemat, {"s": {"A": A}}, do_compression=True),
    ]:
        for length in (len(content) // 2, len(content) - 9):
            with pytest.raises(MatrixFileError):
                read(content[:length])


@pytest.mark.parametrize("n", [10_001, 10**9])
def test_a_huge_order_is_refused_before_memory_is_taken(n):
    header = {"descr": "<f8", "fortran_order": False, "shape": (n, n)}
    contents = [
        saved(np.lib.format.write_array_header_1_0, header),
        saved(scipy.sparse.save_npz, scipy.sparse.coo_array((n, n))),
        np.array([0, n, n, 0, 2], "<i4").tobytes() + b"A\0",
        mat_file(compressed(array("C", 1, (1, 1), array("", 6, (n, n))))),
        MARKET + f"array real general\n{n} {n}\n1\n",
        MARKET + f"coordinate real general\n{n} {n} 1\n1 1 1\n",
        octave("sparse matrix", f"# nnz: 0\n# rows: {n}\n# columns: {n}"),
    ]
    tracemalloc.start()
    try:
        for content in contents:
            with pytest.raises(MatrixFileError, match=f"the order {n} is above the limit"):
                read(content)
        assert tracemalloc.get_traced_memory()[1] < 10**7
    finally:
        tracemalloc.stop()


def nested(depth):
    content = doubles("", A)
    for level in reversed(range(depth)):
        content = array("" if level else "C", 1, (1, 1), content)
    return content


def test_the_limit_of_nesting(tmp_path):
    assert_array_equal(read(mat_file(nested(100))), A)
    with h5py.File(path := save_version_73(tmp_path / "loop.mat", s={}), "a") as file:
        file["s/s"] = file["s"]
    cells = octave("cell", "# rows: 1\n# columns: 1") * 2000
    for content in mat_file(nested(101)), mat_file(nested(2000)), path.read_bytes(), cells:
        with pytest.raises(MatrixFileError, match="limit of 100 levels"):
            read(content)
    assert_array_equal(read(mat_file(nested(101), doubles("A", A)), var="A"), A)


def test_the_limit_of_parts(monkeypatch):
    monkeypatch.setattr(containers, "MAX_PARTS", 1000)
    with pytest.raises(MatrixFileError, match="limit of 1,000 parts"):
        read(mat_file(array("C", 1, (1, 1001), element(14, b"") * 1001)))


class Endless(io.RawIOBase):
    def read(self, size):
        return b"1" * size


def test_the_limit_of_bytes(monkeypatch):
    for name in "MAX_BYTES", "MAX_TEXT", "HEAD":
        monkeypatch.setattr(limits, name, 10**5)
    monkeypatch.setattr(limits, "ENTRY_BYTES", 1)
    text, M = b"0 0 0 0\n" * 10**5, np.ones((120, 120))
    sparse = saved(scipy.sparse.save_npz, scipy.sparse.csr_array(M))
    for content in text, gzip.compress(text), lzma.compress(text), workbook(M=M.tolist()), sparse:
        with pytest.raises(MatrixFileError, match=r"above the limit of \d+ MB"):
            read(content)
    with pytest.raises(MatrixFileError, match="the limit"):
        read_matrix(Endless())
    for content in saved(np.save, M), saved(np.savez, M), saved(scipy.io.savemat, {"M": M}):
        assert_array_equal(read(content), M)


def test_one_matrix_may_be_above_the_limit_of_bytes(monkeypatch):
    for name in "MAX_BYTES", "MAX_TEXT", "HEAD":
        monkeypatch.setattr(limits, name, 10**5)
    M = np.random.default_rng(0).normal(size=(150, 150))
    table = saved(np.savetxt, M)
    for content in [
        table,
        str(M.tolist()).encode(),
        saved(np.save, M),
        saved(scipy.io.mmwrite, M),
        octave("matrix", "# rows: 150\n# columns: 150\n" + table.decode()).encode(),
    ]:
        assert_array_equal(read(gzip.compress(content, 1)), M)
    assert_array_equal(read(saved(scipy.sparse.save_npz, scipy.sparse.csr_array(M))), M)
    with pytest.raises(MatrixFileError, match="above the limit"):
        read(table * 3)


@pytest.mark.parametrize(
    ("start", "row"),
    [("[", "{} 1;"), ("[", "[{} 1]\n"), ("A = {", "{{{} 1}}, "), (r"\begin{matrix}", r"{} 1\\")],
)
def test_long_rows_are_refused_from_the_start_of_the_text(start, row):
    stream = io.BytesIO((start + row.format("0 " * 10_000) * 1000).encode())
    with pytest.raises(MatrixFileError, match="limit of 10,000 entries"):
        read_matrix(stream)
    assert stream.tell() < 3 * 10**6


def test_a_changed_byte_in_a_numpy_header_gives_no_other_warning():
    content = saved(np.save, A)
    for place in range(80):
        for byte in b"\\a0 ('L\0":
            with contextlib.suppress(MatrixFileError, MatrixFileWarning):
                assert read(content[:place] + bytes([byte]) + content[place + 1 :]).ndim == 2


@pytest.mark.parametrize("compress", [False, True])
def test_a_changed_byte_gives_a_matrix_or_a_message(compress):
    variables = {"s": {"A": Z, "S": scipy.sparse.csc_array(A), "t": "x"}}
    content, rng = (
        saved(scipy.io.savemat, variables, do_compression=compress),
        np.random.default_rng(0),
    )
    for place in range(128, len(content)):
        changed = content[:place] + rng.bytes(1) + content[place + 1 :]
        for name in "AS":
            with contextlib.suppress(MatrixFileError):
                assert read(changed, var=name).shape == (3, 3)

"""The formats that programs save: NumPy, MATLAB, Octave, Matrix Market and Excel."""

import bz2
import gzip
import io
import lzma
import struct
import warnings
import zlib
from concurrent.futures import ThreadPoolExecutor

import h5py
import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from numpy.testing import assert_array_equal

from jcf_tools import MatrixFileError, MatrixFileWarning, read_matrix

A = np.array([[1.5, -2, 0], [0, 3, 4], [5, 0, 0.25]])
Z = A + 1j * A.T
MARKET = "%%MatrixMarket matrix "


def saved(save, *arguments, **options):
    stream = io.BytesIO()
    save(stream, *arguments, **options)
    return stream.getvalue()


def read(content, **options):
    data = content.encode() if isinstance(content, str) else content
    return read_matrix(io.BytesIO(data), **options)


def save_version_73(path, **arrays):
    """Lay out a file as MATLAB's save -v7.3 does."""

    def store(group, name, value):
        if isinstance(value, dict):
            node, kind = group.create_group(name), "struct"
            for field, part in value.items():
                store(node, field, part)
        elif isinstance(value, str):
            node = group.create_dataset(name, data=np.array([[ord(c)] for c in value], "u2"))
            kind = "char"
        elif isinstance(value, list):
            hidden = group.file.require_group("#refs#")
            references = [[store(hidden, f"{name}{k}", v).ref] for k, v in enumerate(value)]
            node, kind = group.create_dataset(name, data=references, dtype=h5py.ref_dtype), "cell"
        elif scipy.sparse.issparse(value):
            node, kind = group.create_group(name), "double"
            node.update(
                data=value.data, ir=value.indices.astype("u8"), jc=value.indptr.astype("u8")
            )
            node.attrs["MATLAB_sparse"] = np.uint64(value.shape[0])
        else:
            data, part = np.ascontiguousarray(value.T), value.real.dtype
            data = data.view([("real", part), ("imag", part)]) if value.dtype != part else data
            node, kind = (
                group.create_dataset(name, data=data),
                "single" if part == "f" else "double",
            )
        node.attrs["MATLAB_class"] = np.bytes_(kind)
        return node

    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in arrays.items():
            store(file, name, value)
    with path.open("r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")
    return path


@pytest.mark.parametrize("M", [A, Z, A.astype("f"), Z.astype("F")], ids=lambda M: M.dtype.name)
def test_values_and_precision_survive(M, tmp_path):
    for content in [
        saved(np.save, M),
        saved(np.save, np.asfortranarray(M.astype(M.dtype.newbyteorder()))),
        saved(np.savez_compressed, M=M, b=M[0], name="text", rate=2.0),
        saved(scipy.sparse.save_npz, scipy.sparse.csr_array(M)),
        saved(scipy.io.savemat, {"M": M}, format="4"),
        saved(scipy.io.savemat, {"M": M, "b": M[:2], "n": 3, "s": "x"}, do_compression=True),
        saved(scipy.io.savemat, {"Problem": {"name": "x", "aux": {"M": M}}}),
        save_version_73(tmp_path / "full.mat", M=M, b=M[:2], s="x").read_bytes(),
        save_version_73(tmp_path / "cell.mat", C=["x", M]).read_bytes(),
    ]:
        assert_array_equal(read(content), M, strict=True)


def test_sparse_matrix_in_a_struct(tmp_path):
    variables = {"Problem": {"A": scipy.sparse.csc_array(A), "title": "x"}, "B": np.eye(2)}
    scipy.io.savemat(tmp_path / "old.mat", variables)
    for path in [tmp_path / "old.mat", save_version_73(tmp_path / "new.mat", **variables)]:
        assert_array_equal(read_matrix(path, var="Problem.A"), A)
        assert_array_equal(read_matrix(str(path), var="A"), A)
        with pytest.raises(MatrixFileError, match=r"choose with --var: .*Problem.A \(3 x 3\)"):
            read_matrix(path)
        with pytest.raises(
            MatrixFileError, match=r"no numeric variable is called C; .*B \(2 x 2\)"
        ):
            read_matrix(path, var="C")


@pytest.mark.parametrize("dtype", [bool, np.uint8, np.int64])
def test_whole_numbers_become_doubles(dtype):
    M = (A > 0).astype(dtype)
    for content in [saved(np.save, M), saved(scipy.io.savemat, {"M": M})]:
        assert_array_equal(read(content), M.astype(float), strict=True)


@pytest.mark.parametrize("storage", [np.array, scipy.sparse.coo_array])
@pytest.mark.parametrize(
    ("M", "symmetry"),
    [
        (A, "general"),
        (Z, "general"),
        (A.astype(int), "general"),
        (A + A.T, "symmetric"),
        (Z + Z.T, "symmetric"),
        (A - A.T, "skew-symmetric"),
        (Z + Z.conj().T, "hermitian"),
    ],
)
def test_matrix_market(storage, M, symmetry):
    assert_array_equal(read(saved(scipy.io.mmwrite, storage(M), symmetry=symmetry)), M)


def test_matrix_market_from_other_programs():
    assert read(MARKET + "coordinate pattern symmetric\n2 2 1\n2 1").tolist() == [[0, 1], [1, 0]]
    assert read(MARKET + "coordinate real general\n2 2 0\n").tolist() == [[0, 0], [0, 0]]
    assert read((MARKET + "Array Real General\r\n\r\n1 1\r\n+1.5D+02\r\n").encode("utf-16")) == 150
    with pytest.warns(MatrixFileWarning, match="line 4: row 1, column 1 is given twice"):
        assert read(MARKET + "coordinate real general\n1 1 2\n1 1 2\n1 1 3") == 5


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_compressed(compress):
    assert_array_equal(read(compress(saved(scipy.io.mmwrite, A))), A)


def element(code, data, order="<"):
    return struct.pack(order + "II", code, len(data)) + data + bytes(-len(data) % 8)


def array(name, kind, shape, *parts, order="<"):
    """An array of a MAT-file, laid out as the description of the format says."""
    header = element(6, struct.pack(order + "II", kind, 0), order)
    header += element(5, np.array(shape, order + "i4").tobytes(), order) if shape else b""
    return element(14, header + element(1, name.encode(), order) + b"".join(parts), order)


def doubles(name, M):
    return array(name, 6, M.shape, element(9, M.astype("<f8").tobytes("F")))


def an_object(name, kind):
    handle = array("", 13, (6, 1), element(6, bytes(24)))
    return array(name, 17, (), element(1, b"MCOS"), element(1, kind.encode()), handle)


def compressed(data):
    return struct.pack("<II", 15, len(packed := zlib.compress(data))) + packed


def mat_file(*arrays, order="<"):
    mark = struct.pack(order + "HH", 0x100, 0x4D49)
    return b"MATLAB 5.0 MAT-file".ljust(116) + bytes(8) + mark + b"".join(arrays)


@pytest.mark.parametrize("pack", [bytes, compressed])
@pytest.mark.parametrize("kind", ["string", "table", "ss"])
def test_objects_beside_the_matrix(kind, pack):
    workspace = array("", 9, (4, 4), element(2, bytes(16)))
    fields = element(5, struct.pack("<i", 4)), element(1, b"sys\0A\0\0\0")
    for parts in [
        [an_object("s", kind), an_object("t", kind), doubles("A", A)],
        [doubles("A", A), an_object("s", kind)],
        [array("model", 2, (1, 1), *fields, an_object("", kind), doubles("", A))],
        [array("C", 1, (1, 3), an_object("", kind), element(14, b""), doubles("", A))],
    ]:
        assert_array_equal(read(mat_file(*map(pack, [*parts, workspace]))), A)
    with pytest.raises(MatrixFileError, match="from an object"):
        read(mat_file(pack(an_object("s", kind)), pack(workspace)))


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(("code", "stored"), [(5, "i4"), (6, "u4"), (12, "i8")])
def test_a_complex_double_stored_as_integers(code, stored, order):
    real, imag = np.array([[2**24 + 1, 2], [3, 2**30 + 1]]), np.array([[0.1, 0], [0, 1 / 3]])
    parts = [
        element(code, real.astype(order + stored).tobytes("F"), order),
        element(9, imag.astype(order + "f8").tobytes("F"), order),
    ]
    top, inner = (array(name, 0x806, (2, 2), *parts, order=order) for name in ("Z", ""))
    for content in top, array("C", 1, (1, 1), inner, order=order):
        assert_array_equal(read(mat_file(content, order=order)), real + 1j * imag, strict=True)


@pytest.mark.parametrize("compress", [False, True])
def test_arrays_of_many_chunks(compress):
    M, N = np.random.default_rng(0).normal(size=(2, 200, 200))
    S = scipy.sparse.csc_array(np.triu(M + 1j * N))
    models = np.array([(M, "x"), (N, "y")], [("A", object), ("name", object)])
    content = saved(scipy.io.savemat, {"m": models, "S": S, "Z": 0 * M}, do_compression=compress)
    for name, expected in {"m(1).A": M, "m(2).A": N, "S": S.toarray(), "Z": 0 * M}.items():
        assert_array_equal(read(content, var=name), expected)


def test_a_wrong_checksum_is_damage():
    content = mat_file(compressed(doubles("A", np.random.default_rng(0).normal(size=(200, 200)))))
    with pytest.raises(MatrixFileError, match="damaged"):
        read(content[:-1] + bytes([content[-1] ^ 1]))


def test_an_early_hdf5_file(tmp_path):
    content = save_version_73(tmp_path / "A.mat", A=A).read_bytes()
    assert_array_equal(read(content.replace(b"MATLAB 7.3", b"MATLAB 7.0")), A)


def test_python_2_headers_give_no_warning():
    assert_array_equal(read(saved(np.save, A).replace(b"(3, 3), }  ", b"(3L, 3L), }")), A)


@pytest.mark.parametrize("name", ["nx", "n_states", "NumStates", "n"])
def test_a_packed_system_is_pointed_out(name, tmp_path):
    variables = {"ABCD": A, name: np.array([[2.0]])}
    rows = "# rows: 3\n# columns: 3\n" + saved(np.savetxt, A).decode()
    for content in [
        saved(np.savez, **{"ABCD": A, name: 2}),
        saved(scipy.io.savemat, variables),
        saved(scipy.io.savemat, {"plant": variables}),
        save_version_73(tmp_path / "A.mat", **variables).read_bytes(),
        octave("matrix", rows, "ABCD") + octave("scalar", "2", name),
    ]:
        with pytest.warns(MatrixFileWarning, match=rf"{name} is 2; .*\[A B; C D\]"):
            assert_array_equal(read(content), A)


@pytest.mark.parametrize("beside", [{"nx": 3}, {"nx": 1.5}, {"n": 2}, {"nx": 2, "B": np.eye(2)}])
def test_other_numbers_beside_the_matrix_are_no_warning(beside):
    assert_array_equal(read(saved(np.savez, A=A, **beside), var="A"), A)


def octave(kind, body, name="A"):
    return f"# name: {name}\n# type: {kind}\n{body}\n\n\n"


SQUARE = "# rows: 2\n# columns: 2\n"


@pytest.mark.parametrize(
    ("kind", "body", "expected"),
    [
        ("matrix", SQUARE + " 1 2\n 3 4", [[1.0, 2], [3, 4]]),
        ("complex matrix", SQUARE + " (1,2) (0,0)\n (3,0) (0,-1)", [[1 + 2j, 0], [3, -1j]]),
        ("float matrix", SQUARE + " 1 2\n 3 4", np.float32([[1, 2], [3, 4]])),
        ("int32 matrix", "# ndims: 2\n 2 2\n 1\n 3\n 2\n 4", [[1.0, 2], [3, 4]]),
        ("sparse matrix", "# nnz: 1\n" + SQUARE + "1 2 5", [[0.0, 5], [0, 0]]),
        ("diagonal matrix", SQUARE + "1\n2", [[1.0, 0], [0, 2]]),
        ("permutation matrix", "# size: 3\n# orient: c\n2\n3\n1", np.eye(3)[:, [1, 2, 0]]),
        ("scalar", "7", [[7.0]]),
    ],
)
def test_octave(kind, body, expected):
    assert_array_equal(read("# Created by Octave\n" + octave(kind, body)), expected, strict=True)


def test_octave_struct():
    text = octave("scalar struct", "# ndims: 2\n 1 1\n# length: 2", "model")
    text += octave("sq_string", "# elements: 1\n# length: 2\nhi", "title")
    text += octave("matrix", SQUARE + " 1 2\n 3 4") + octave("matrix", SQUARE + " 5 6\n 7 8", "B")
    with pytest.raises(MatrixFileError, match=r"model.A \(2 x 2\), B \(2 x 2\)"):
        read(text)
    assert read(text, var="A").tolist() == [[1, 2], [3, 4]]


def test_what_an_octave_function_captured_is_no_variable():
    captured = octave("matrix", SQUARE + " 5 6\n 7 8")
    inner = octave("function handle", "@<anonymous>\n@(x) A * x\n# length: 1", "g") + captured
    outer = octave("function handle", "@<anonymous>\n@(x) g (A)\n# length: 2", "f")
    plain = octave("function handle", "# subtype: simple\nsin", "h")
    matrix = octave("matrix", SQUARE + " 1 2\n 3 4")
    cell = octave("cell", "# rows: 1\n# columns: 2", "C")
    for start in "", cell:
        assert read(start + outer + inner + captured + matrix + plain).tolist() == [[1, 2], [3, 4]]
    assert read(plain + matrix).tolist() == [[1, 2], [3, 4]]


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def test_excel():
    frame = pd.DataFrame(A, list("abc"), list("abc"))
    assert_array_equal(read(saved(frame.to_excel, startrow=2, startcol=1)), A)
    assert_array_equal(read(saved(pd.DataFrame(A).to_excel)), A)
    assert_array_equal(read(workbook(notes=[["read me"]], b=[[1, 2]], M=A.tolist())), A)
    assert read(workbook(M=[["Title"], [], ["1+2i", "−1"], [True, "1/2"]])).tolist() == [
        [1 + 2j, -1],
        [1, 0.5],
    ]


def test_a_broken_sheet_is_not_passed_over():
    content = workbook(first=[[1, None], [3, 4]], second=A.tolist())
    with pytest.raises(MatrixFileError, match="choose with --var: first, second"):
        read(content)
    with pytest.raises(MatrixFileError, match="in first, row 1, column 2 is empty"):
        read(content, var="first")
    assert_array_equal(read(content, var="second"), A)


def test_a_scalar_is_not_taken_for_the_matrix():
    content = saved(np.savez, B=np.ones((3, 4)), dt=0.1)
    with pytest.raises(MatrixFileError, match="no variable is a square matrix"):
        read(content)


def test_a_stream_is_read_from_where_it_stands():
    stream = io.BytesIO(b"skip" + saved(np.save, A))
    stream.seek(4)
    assert_array_equal(read_matrix(stream), A)
    assert not stream.closed


def test_threads_leave_the_warning_filters_alone(monkeypatch, tmp_path):
    contents = [
        workbook(A=A.tolist()),
        saved(scipy.io.savemat, {"s": {"A": A}}),
        saved(scipy.io.savemat, {"A": A}, format="4"),
        saved(np.savez, A),
        saved(scipy.io.mmwrite, A),
        save_version_73(tmp_path / "A.mat", A=A).read_bytes(),
    ]
    before = list(warnings.filters)
    with monkeypatch.context() as patch, ThreadPoolExecutor(4) as pool:
        patch.delattr(warnings, "catch_warnings")  # no interleaving makes it safe
        assert all(np.array_equal(M, A) for M in pool.map(read, contents * 8))
    assert warnings.filters == before

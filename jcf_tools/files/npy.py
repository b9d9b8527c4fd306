"""NumPy's .npy and .npz, and SciPy's sparse .npz. Nothing is unpickled."""

import math
import re
import zipfile
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from typing import IO, Any, TypeAlias

import numpy as np
from numpy.lib import format as npy_format
from scipy.sparse import load_npz

from jcf_tools.files.containers import from_sparse
from jcf_tools.files.errors import CHUNK, MatrixFileError, reading_as
from jcf_tools.files.limits import check_size
from jcf_tools.files.variables import NUMERIC_KINDS, Reading, Variable

Opener: TypeAlias = Callable[[], AbstractContextManager[IO[bytes]]]

FIELD = re.compile(r"'(descr|fortran_order|shape)': ?('[^']*'|\[|True|False|\([\d, L]*\))")
SPARSE_MEMBERS = {"format.npy", "shape.npy", "data.npy"}  # from scipy.sparse.save_npz


def npy_variables(file: IO[bytes]) -> list[Variable]:
    """The one array of a .npy file."""
    if not (variable := _variable("", lambda: nullcontext(file))):
        raise MatrixFileError("the array holds text, records or pickled objects, not numbers")
    return [variable]


def npz_variables(archive: zipfile.ZipFile) -> list[Variable]:
    """The numeric arrays of a .npz file, or the sparse matrix that they make up."""
    members = archive.namelist()
    if SPARSE_MEMBERS.issubset(members):
        check_size(archive.getinfo("shape.npy").file_size, "the sparse matrix")
        shape = tuple(_load(partial(archive.open, "shape.npy")).matrix.ravel().tolist())
        return [Variable("", shape, partial(_load_sparse, archive, shape))]
    found = (_variable(m.removesuffix(".npy"), partial(archive.open, m)) for m in members)
    return [variable for variable in found if variable]


def _header(stream: IO[bytes]) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    """The shape, whether it goes by columns, and the type. NumPy's parser warns on damage."""
    stream.seek(0)
    size = int.from_bytes(stream.read(2 if npy_format.read_magic(stream)[0] == 1 else 4), "little")
    text = stream.read(min(size, CHUNK)).decode("latin1").replace('"', "'")
    fields = dict(FIELD.findall(text))
    if len(fields) < 3:
        raise ValueError("the header cannot be read")
    shape = tuple(map(int, re.findall(r"\d+", fields["shape"])))
    numeric = re.fullmatch(rf"'([<>|=]?[{NUMERIC_KINDS}]\d+)'", fields["descr"])
    return shape, fields["fortran_order"] == "True", np.dtype(numeric[1] if numeric else object)


def _variable(name: str, open_array: Opener) -> Variable | None:
    """An array as its header describes it, or None if it is not numeric."""
    with reading_as("NumPy file"), open_array() as stream:
        shape, _, dtype = _header(stream)
    return None if dtype.hasobject else Variable(name, shape, partial(_load, open_array))


def _load(open_array: Opener) -> Reading:
    with reading_as("NumPy file"), open_array() as stream:
        shape, by_columns, dtype = _header(stream)
        A = np.frombuffer(stream.read(math.prod(shape) * dtype.itemsize), dtype)
        notes = ("only the first array of the file was read",) if stream.read(1) else ()
        return Reading(A.reshape(shape, order="F" if by_columns else "C"), notes)


def _load_sparse(archive: zipfile.ZipFile, shape: tuple[int, ...]) -> Reading:
    check_size(sum(part.file_size for part in archive.infolist()), "the sparse matrix", shape[0])
    file: Any = archive.fp
    file.seek(0)
    with reading_as("sparse .npz file"):
        return from_sparse(load_npz(file))

"""NumPy's .npy and .npz, and SciPy's sparse .npz. Nothing is unpickled."""

import io
import zipfile
from collections.abc import Callable
from functools import partial
from typing import IO

from numpy.lib import format as npy_format

from jcf_tools.files.errors import MatrixFileError, reading_as
from jcf_tools.files.variables import NUMERIC_KINDS, Reading, Variable, dense

SPARSE_MEMBERS = {"format.npy", "shape.npy", "data.npy"}  # from scipy.sparse.save_npz


def npy_variables(data: bytes) -> list[Variable]:
    """The one array of a .npy file."""
    variable = _variable("", partial(io.BytesIO, data))
    if variable is None:
        raise MatrixFileError("the array holds text, records or pickled objects, not numbers")
    return [variable]


def npz_variables(archive: zipfile.ZipFile) -> list[Variable]:
    """The numeric arrays of a .npz file, or the sparse matrix that they make up."""
    members = archive.namelist()
    if SPARSE_MEMBERS.issubset(members):
        shape = _load(partial(archive.open, "shape.npy")).matrix
        return [Variable("", tuple(shape.ravel().tolist()), partial(_load_sparse, archive))]
    found = (_variable(m.removesuffix(".npy"), partial(archive.open, m)) for m in members)
    return [variable for variable in found if variable]


def _variable(name: str, open_array: Callable[[], IO[bytes]]) -> Variable | None:
    """An array as its header describes it, or None if it is not numeric."""
    with reading_as("NumPy file"), open_array() as stream:
        if npy_format.read_magic(stream) == (1, 0):
            shape, _, dtype = npy_format.read_array_header_1_0(stream)
        else:
            shape, _, dtype = npy_format.read_array_header_2_0(stream)
    if dtype.kind not in NUMERIC_KINDS:
        return None
    return Variable(name, shape, partial(_load, open_array))


def _load(open_array: Callable[[], IO[bytes]]) -> Reading:
    with reading_as("NumPy file"), open_array() as stream:
        A = npy_format.read_array(stream, allow_pickle=False)
        more = stream.read(1)
    return Reading(A, ("only the first array of the file was read",) if more else ())


def _load_sparse(archive: zipfile.ZipFile) -> Reading:
    from scipy.sparse import load_npz

    assert archive.fp is not None
    archive.fp.seek(0)
    with reading_as("sparse .npz file"):
        return dense(load_npz(io.BytesIO(archive.fp.read())))

"""MAT-files of version 7.3, which are HDF5 with every array transposed."""

import io
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from jcf_reference.arrays import Matrix
from jcf_tools.files.errors import reading_as
from jcf_tools.files.variables import Reading, Variable, dense

HDF5_MARK = slice(512, 516)  # HDF5 starts after MATLAB's own header
NUMERIC_CLASSES = ("double", "single", "logical", "int", "uint")


def recognizes(data: bytes) -> bool:
    """Whether the data starts as a MAT-file of version 7.3 does."""
    return data.startswith(b"MATLAB 7.3") and data[HDF5_MARK] in (b"\x89HDF", b"")


def variables(data: bytes) -> list[Variable]:
    """The numeric arrays of the file, also those inside structs and cells."""
    import h5py

    with reading_as("MAT-file"):
        file = h5py.File(io.BytesIO(data), "r")
        names = [name for name in file if not name.startswith("#")]  # "#refs#" holds the cells
        return [variable for name in names for variable in _nested(name, file[name])]


def _nested(name: str, node: Any) -> Iterator[Variable]:
    kind = node.attrs.get("MATLAB_class", "")
    kind = kind.decode() if isinstance(kind, bytes) else kind
    if "MATLAB_sparse" in node.attrs:
        shape = (int(node.attrs["MATLAB_sparse"]), node["jc"].size - 1)
        yield Variable(name, shape, partial(_load_sparse, node, shape))
    elif "MATLAB_empty" in node.attrs:
        return
    elif kind == "struct":
        for field in node:
            yield from _nested(f"{name}.{field}", node[field])
    elif kind.startswith(NUMERIC_CLASSES):
        yield Variable(name, node.shape[::-1], partial(_load_full, node))
    elif getattr(node, "dtype", None) == np.dtype(object):  # references to the elements
        owner, _, field = name.rpartition(".")
        for k, reference in enumerate(node[()].ravel(), 1):
            element = f"{name}{{{k}}}" if kind == "cell" else f"{owner}({k}).{field}"
            yield from _nested(element, node.file[reference])


def _values(dataset: Any) -> Matrix:
    values = dataset[()]
    return values["real"] + 1j * values["imag"] if values.dtype.names else values


def _load_full(dataset: Any) -> Reading:
    with reading_as("MAT-file"):
        return Reading(_values(dataset).T)


def _load_sparse(group: Any, shape: tuple[int, int]) -> Reading:
    from scipy.sparse import csc_array

    with reading_as("MAT-file"):
        if "data" not in group:
            return Reading(np.zeros(shape))
        rows, starts = (group[key][()].ravel().astype(np.int64) for key in ("ir", "jc"))
        return dense(csc_array((_values(group["data"]).ravel(), rows, starts), shape=shape))

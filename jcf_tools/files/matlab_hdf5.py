"""MAT-files of version 7.3, which are HDF5 with every array transposed."""

import re
from functools import partial
from typing import IO, Any

import numpy as np
from scipy.sparse import csc_array

from jcf_reference.core.arrays import Matrix
from jcf_tools.files.containers import Parts, flatten, from_sparse
from jcf_tools.files.errors import reading_as
from jcf_tools.files.limits import check_size
from jcf_tools.files.variables import NUMERIC_KINDS, Reading, Variable, from_parts

HDF5_MARK = slice(512, 516)  # HDF5 starts after MATLAB's own header
NUMERIC_CLASS = re.compile(r"double|single|logical|u?int\d+")


def recognizes(head: bytes) -> bool:
    """Whether the data starts as such a file does. The early ones call themselves 7.0."""
    return head.startswith(b"MATLAB 7.") and head[HDF5_MARK] in (b"\x89HDF", b"")


def variables(stream: IO[bytes]) -> list[Variable]:
    """The numeric arrays of the file, also those inside structs and cells."""
    import h5py

    with reading_as("MAT-file"):
        file = h5py.File(stream, "r")
        names = [name for name in file if not name.startswith("#")]  # "#refs#" holds the cells
        return [variable for name in names for variable in flatten(name, file[name], _parts)]


def _parts(name: str, node: Any) -> Parts:
    kind = node.attrs.get("MATLAB_class", "")
    kind = kind.decode() if isinstance(kind, bytes) else kind
    if "MATLAB_sparse" in node.attrs:
        shape = (int(node.attrs["MATLAB_sparse"]), node["jc"].size - 1)
        yield Variable(name, shape, partial(_load_sparse, node, shape))
    elif "MATLAB_empty" in node.attrs:
        return
    elif kind == "struct":
        yield from ((f"{name}.{field}", node[field]) for field in node)
    elif NUMERIC_CLASS.fullmatch(kind):
        yield Variable(name, node.shape[::-1], partial(_load_full, node))
    elif getattr(node, "dtype", None) == np.dtype(object):  # references to the elements
        owner, _, field = name.rpartition(".")
        check_size(node.size * 64, name)  # each reference becomes a Python object
        for k, reference in enumerate(node[()].ravel(), 1):
            element = f"{name}{{{k}}}" if kind == "cell" else f"{owner}({k}).{field}"
            yield element, node.file[reference]


def _values(dataset: Any) -> Matrix:
    if dataset.dtype.kind not in NUMERIC_KINDS and not dataset.dtype.names:
        raise ValueError("a numeric array holds no numbers")
    values = dataset[()]
    return from_parts(values["real"], values["imag"]) if values.dtype.names else values


def _load_full(dataset: Any) -> Reading:
    with reading_as("MAT-file"):
        return Reading(_values(dataset).T)


def _load_sparse(group: Any, shape: tuple[int, int]) -> Reading:
    with reading_as("MAT-file"):
        if "data" not in group:
            return Reading(np.zeros(shape))
        check_size(group["data"].nbytes + group["ir"].nbytes, "the sparse matrix", shape[0])
        rows, starts = (group[key][()].ravel().astype(np.int64) for key in ("ir", "jc"))
        return from_sparse(csc_array((_values(group["data"]).ravel(), rows, starts), shape=shape))

"""MAT-files of versions 4 to 7, through SciPy."""

import io
import struct
import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from jcf_tools.files.errors import MatrixFileError, reading_as
from jcf_tools.files.variables import NUMERIC_KINDS, Reading, Variable, dense, in_single_precision

VERSION_MARK = slice(124, 128)  # the version and the byte order end the header
VERSION_5 = (b"\x00\x01IM", b"\x01\x00MI")  # also what save -v6 and -v7 write
VERSION_4_HEADER = "5i"  # type, rows, columns, whether complex, length of the name
VERSION_4_TYPES = range(1053)  # four digits: byte order, 0, precision, full/text/sparse
NAME_LENGTHS = range(2, 256)  # with the closing zero
NOT_NUMERIC = {"char", "function", "object", "opaque", "unknown"}


def recognizes(data: bytes) -> bool:
    """Whether the data starts as a MAT-file does. Version 4 has no mark, only a likely header."""
    if data[VERSION_MARK] in VERSION_5:
        return True
    if len(data) < struct.calcsize(VERSION_4_HEADER):
        return False
    headers = (struct.unpack_from(order + VERSION_4_HEADER, data) for order in "<>")
    return any(
        kind in VERSION_4_TYPES and imaginary in (0, 1) and length in NAME_LENGTHS
        for kind, _, _, imaginary, length in headers
    )


def variables(data: bytes) -> list[Variable]:
    """The numeric arrays of a MAT-file, also those inside structs and cells."""
    from scipy.io import whosmat

    found: list[Variable] = []
    with reading_as("MAT-file"):
        for name, shape, kind in whosmat(_stream(data)):
            if kind in ("struct", "cell"):
                found += _nested(name, _value(data, name))
            elif kind not in NOT_NUMERIC and not name.startswith("__"):
                found.append(
                    Variable(name, tuple(map(int, shape)), partial(_load, data, name, kind))
                )
    return found


def _stream(data: bytes) -> Any:
    """SciPy takes an open file, though its type stubs say that it takes only a name."""
    return io.BytesIO(data)


def _value(data: bytes, name: str) -> Any:
    from scipy.io import loadmat

    with reading_as("MAT-file"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about other variables; a bad one comes back as text
        value = loadmat(_stream(data), variable_names=[name], spmatrix=False)[name]
    if isinstance(value, str):
        raise MatrixFileError(f"the MAT-file is damaged: {value}")
    return value


def _load(data: bytes, name: str, kind: str) -> Reading:
    A = dense(_value(data, name)).matrix
    # MATLAB stores whole numbers in the smallest type that holds them: the class is what counts.
    # Version 4 has no classes.
    if kind == "single":
        return Reading(in_single_precision(A))
    has_classes = data[VERSION_MARK] in VERSION_5
    return Reading(A.astype(np.result_type(A, float)) if has_classes else A)


def _nested(name: str, value: Any) -> Iterator[Variable]:
    """The numeric arrays in a value, under the names that MATLAB would give them."""
    if not hasattr(value, "dtype") or type(value).__name__ in ("MatlabOpaque", "MatlabFunction"):
        return
    if value.dtype.names:
        for k, element in enumerate(value.ravel("F"), 1):
            owner = name if value.size == 1 else f"{name}({k})"
            for field in value.dtype.names:
                yield from _nested(f"{owner}.{field}", element[field])
    elif value.dtype.kind == "O":
        for k, element in enumerate(value.ravel("F"), 1):
            yield from _nested(f"{name}{{{k}}}", element)
    elif value.dtype.kind in NUMERIC_KINDS:
        yield Variable(name, value.shape, partial(dense, value))

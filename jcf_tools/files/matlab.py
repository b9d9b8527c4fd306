"""MAT-files of versions 4 to 7.

SciPy reads version 4. In later ones it stops at objects, loads a struct whole, and rounds some
complex doubles to single precision. So their elements are walked here, and one array is loaded.
"""

import io
import math
import struct
import zlib
from collections.abc import Iterator
from functools import partial
from typing import IO, Any

import numpy as np
from scipy.sparse import csc_array

from jcf_reference.core.arrays import Matrix
from jcf_tools.files.containers import Parts, flatten, from_sparse
from jcf_tools.files.errors import CHUNK, reading_as
from jcf_tools.files.limits import MAX_BYTES
from jcf_tools.files.variables import Reading, Variable, from_parts, in_single_precision

HEADER_BYTES = 128
VERSION_MARK = slice(124, HEADER_BYTES)  # the version and the byte order end the header
BYTE_ORDERS = {b"\x00\x01IM": "<", b"\x01\x00MI": ">"}  # version 5, also from save -v6 and -v7
VERSION_4_HEADER = "5i"  # type, rows, columns, whether complex, length of the name
VERSION_4_TYPES = range(1053)  # four digits: byte order, 0, precision, full/text/sparse
NAME_LENGTHS = range(2, 256)  # with the closing zero

# The codes of the format: types of element, classes of array, and flags.
TYPES = dict(zip([1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16], "bBhHiIfdqQB", strict=True))
ARRAY, COMPRESSED = 14, 15
CELL, STRUCT, OLD_OBJECT, SPARSE, SINGLE, OBJECT, NUMERIC = 1, 2, 3, 5, 7, 17, range(5, 16)
COMPLEX, LOGICAL = 0x800, 0x200


class Cursor:
    """A place in the top-level element at `start`. It moves forward, and unpacks as it goes."""

    def __init__(self, file: IO[bytes], order: str, start: int) -> None:
        self.file, self.order, self.start, self.place = file, order, start, 0
        file.seek(start)
        code, size = struct.unpack(order + "II", file.read(8))
        self.end = start + 8 + size
        self.chunks = self._unpacked() if code == COMPRESSED else self._stored(start)
        self.chunk = io.BytesIO()

    def _stored(self, start: int) -> Iterator[bytes]:
        for place in range(start, self.end, CHUNK):
            self.file.seek(place)
            yield self.file.read(min(CHUNK, self.end - place))

    def _unpacked(self) -> Iterator[bytes]:
        unpacker = zlib.decompressobj()
        for chunk in self._stored(self.start + 8):
            while data := unpacker.decompress(chunk, CHUNK):
                yield data
                chunk = unpacker.unconsumed_tail

    def read(self, count: int, *, keep: bool = True) -> bytearray:
        """The next bytes, or nothing if they are only passed over."""
        data, goal = bytearray(), self.place + count
        while self.place < goal:
            if not (piece := self.chunk.read(goal - self.place)):
                self.chunk = io.BytesIO(next(self.chunks, b""))
                if not self.chunk.getvalue():
                    raise ValueError("a variable ends too early")
            self.place += len(piece)
            data += piece if keep else b""
        return data

    def numbers(self, most: int = CHUNK) -> Matrix:
        """The next element, which may hold at most so many numbers."""
        self.read(-self.place % 8)
        (code,) = struct.unpack(self.order + "I", self.read(4))
        size = code >> 16 or struct.unpack(self.order + "I", self.read(4))[0]  # a short tag or not
        dtype = np.dtype(self.order + TYPES[code & 0xFFFF])
        if size > most * dtype.itemsize:
            raise ValueError(f"an element of {size:,} bytes is too long for its array")
        return np.frombuffer(self.read(size - size % dtype.itemsize), dtype)

    def header(self) -> tuple[int, int, tuple[int, ...], str]:
        """Of the next array: where it ends, its flags and class, its shape, and its name."""
        code, size = struct.unpack(self.order + "II", self.read(8))
        if code != ARRAY:
            raise ValueError(f"an element has the type {code}, where an array should be")
        end = self.place + size
        if not size:
            return end, 0, (), ""
        flags = int(self.numbers()[0])
        shape = () if flags & 0xFF == OBJECT else tuple(self.numbers().tolist())
        return end, flags, shape, self.numbers().tobytes().decode("latin1")


def recognizes(head: bytes) -> bool:
    """Whether the data starts as a MAT-file does. Version 4 has no mark, only a likely header."""
    fits = len(head) >= struct.calcsize(VERSION_4_HEADER)
    headers = (struct.unpack_from(order + VERSION_4_HEADER, head) for order in "<>" if fits)
    return head[VERSION_MARK] in BYTE_ORDERS or any(
        kind in VERSION_4_TYPES and imaginary in (0, 1) and length in NAME_LENGTHS
        for kind, _, _, imaginary, length in headers
    )


def variables(file: IO[bytes]) -> list[Variable]:
    """The numeric arrays of a MAT-file, also those inside structs and cells."""
    with reading_as("MAT-file"):
        if order := BYTE_ORDERS.get(file.read(HEADER_BYTES)[VERSION_MARK]):
            named = (element for element in elements(file, order) if element[0])
            return [v for name, *node in named for v in flatten(name, node, _parts)]
        return _version_4_variables(file)


def elements(file: IO[bytes], order: str) -> Iterator[tuple[str, Cursor, int, tuple[int, ...]]]:
    """The top-level arrays, with flags and shapes. One without a name is the data of objects."""
    start, size = HEADER_BYTES, file.seek(0, io.SEEK_END)
    while start < size:
        cursor = Cursor(file, order, start)
        if (start := cursor.end) > size:
            raise ValueError("it ends within a variable")
        _, flags, shape, name = cursor.header()
        yield name, cursor, flags, shape


def _parts(name: str, node: tuple[Cursor, int, tuple[int, ...]]) -> Parts:
    cursor, flags, shape = node
    if flags & 0xFF in NUMERIC:
        origin = cursor.file, cursor.order, cursor.start
        yield Variable(name, shape, partial(_load, origin, cursor.place, flags, shape))
    for part in _part_names(name, cursor, flags & 0xFF, math.prod(shape)):
        cursor.read(-cursor.place % 8)
        end, *header, _ = cursor.header()
        yield part, (cursor, *header)
        cursor.read(end - cursor.place, keep=False)


def _part_names(name: str, cursor: Cursor, kind: int, count: int) -> Iterator[str]:
    if kind == OLD_OBJECT and not name.isidentifier():  # within a struct, it counts as one
        kind, _ = STRUCT, cursor.numbers()
    if kind == CELL:
        yield from (f"{name}{{{k + 1}}}" for k in range(count))
    elif kind == STRUCT:
        width, text = int(cursor.numbers()[0]), cursor.numbers(MAX_BYTES).tobytes().decode("latin1")
        fields = [text[k : k + width].split("\0")[0] for k in range(0, len(text), width or 1)]
        for k in range(count if fields else 0):
            yield from (f"{name}{f'({k + 1})' * (count > 1)}.{field}" for field in fields)


def _load(origin: tuple[Any, str, int], place: int, flags: int, shape: tuple[int, ...]) -> Reading:
    with reading_as("MAT-file"):
        cursor, sparse = Cursor(*origin), flags & 0xFF == SPARSE
        cursor.read(place, keep=False)
        most = max(math.prod(shape), CHUNK * sparse)  # a sparse matrix may have room to spare
        rows, starts = (cursor.numbers(most), cursor.numbers()) if sparse else (None, None)
        # Whole numbers are stored in the smallest type that holds them: the class is what counts.
        A = cursor.numbers(most)
        A = from_parts(A, cursor.numbers(most)) if flags & COMPLEX else A
        all(cursor.chunks)  # the checksum comes last
        if rows is not None and starts is not None:
            A = np.ones(starts[-1]) if flags & LOGICAL else A[: starts[-1]] + 0.0
            return from_sparse(csc_array((A, rows[: starts[-1]], starts), (shape[0], shape[1])))
        A = A.reshape(shape, order="F")
    return Reading(in_single_precision(A) if flags & 0xFF == SINGLE else A)


def _version_4_variables(file: Any) -> list[Variable]:
    from scipy.io import loadmat, whosmat

    def load(name: str) -> Reading:
        with reading_as("MAT-file"):
            A = loadmat(file, variable_names=[name], spmatrix=False)[name]
            return Reading(A) if isinstance(A, np.ndarray) else from_sparse(A)

    numeric = (entry for entry in whosmat(file) if entry[2] != "char")
    return [Variable(name, tuple(map(int, size)), partial(load, name)) for name, size, _ in numeric]

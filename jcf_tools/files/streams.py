"""From an open file, which may be a pipe or compressed, to bytes that allow seeking."""

import bz2
import gzip
import io
import lzma
from typing import IO, Any

from jcf_tools.files.errors import reading_as
from jcf_tools.files.limits import read_all

DECOMPRESSORS: dict[bytes, Any] = {b"\x1f\x8b": gzip, b"BZh": bz2, b"\xfd7zXZ": lzma}
HEAD_BYTES = 1024  # enough to tell every binary format


def unpacked(file: Any) -> IO[bytes]:
    """The content, in a form that allows seeking. A plain file stays on the disk."""
    if not (isinstance(file, io.BufferedReader | io.BytesIO) and file.seekable()) or file.tell():
        file = io.BytesIO(read_all(file))
    for mark, module in DECOMPRESSORS.items():
        if first_bytes(file).startswith(mark):
            with reading_as("compressed file"), module.open(file) as stream:
                return io.BytesIO(read_all(stream, "the unpacked content"))
    return file


def first_bytes(file: IO[bytes]) -> bytes:
    """The start of a file, which is left rewound."""
    head = file.read(HEAD_BYTES)
    file.seek(0)
    return head

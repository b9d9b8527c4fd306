"""What a reader raises, and the checks that all formats share."""

import contextlib
import io
from collections.abc import Iterator
from typing import IO

from jcf_reference.inputs import MAX_ORDER

MAX_BYTES = 250_000_000  # of what is held in memory whole: text, pipes, and all that is unpacked
MAX_CELLS = 10_000_000  # from A1 to the last value of a sheet; each takes 32 bytes, even if empty
MAX_DEPTH = 100  # of structs and cells within each other
MAX_PARTS = 100_000  # fields and cells in one variable, which take seconds to list
CHUNK = 2**16  # bytes read at a time
QUOTED_LENGTH = 40  # enough to recognize a value, and the message still fits a line or two


class MatrixFileError(ValueError):
    """A file is broken or ambiguous, or holds no square matrix. The message names the cause."""


class MatrixFileWarning(UserWarning):
    """A file was read, but in a way that its owner should check."""


class NoMatrixError(MatrixFileError):
    """Nothing is broken, but this is no square matrix. Another part of the file may be one."""


def check_shape(shape: tuple[int, ...], advice: str = "") -> None:
    """Refuse a shape that is not square or is too large, before any memory is taken."""
    if len(shape) != 2:
        raise NoMatrixError(f"the array has shape {shape}, and a matrix has two dimensions")
    if shape[0] != shape[1]:
        raise NoMatrixError(f"the matrix is {shape[0]} x {shape[1]}, not square{advice}")
    if shape[0] > MAX_ORDER:
        raise MatrixFileError(f"the order {shape[0]} is above the limit of {MAX_ORDER:,}")


def check_size(size: int, what: str) -> None:
    """Refuse content that is too large to hold in memory."""
    if size > MAX_BYTES:
        advice = f"a plain .npy or .mat file may be larger, up to order {MAX_ORDER:,}"
        raise MatrixFileError(f"{what} is above the limit of {MAX_BYTES // 10**6} MB; {advice}")


def read_all(stream: IO[bytes] | IO[str], what: str = "the content") -> bytes:
    """The rest of a stream, unless it goes on past the limit."""
    if isinstance(stream, io.BytesIO):  # without a copy
        check_size(len(data := stream.read()), what)
        return data
    content = io.BytesIO()
    while chunk := stream.read(CHUNK):
        content.write(chunk.encode(errors="replace") if isinstance(chunk, str) else chunk)
        check_size(content.tell(), what)
    return content.getvalue()


def quote(text: str) -> str:
    """Text from a file, made short and printable for a message."""
    return repr(text if len(text) <= QUOTED_LENGTH else text[:QUOTED_LENGTH] + "...")


@contextlib.contextmanager
def reading_as(kind: str) -> Iterator[None]:
    """Report a library's failure as a damaged file: each fails with many types of exception."""
    try:
        yield
    except (MatrixFileError, ImportError, MemoryError):
        raise
    except Exception as error:
        cause = " ".join(str(error).split()) or type(error).__name__
        raise MatrixFileError(f"the {kind} is damaged or incomplete: {cause}") from error

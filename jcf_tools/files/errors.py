"""What a reader raises."""

import contextlib
from collections.abc import Iterator

CHUNK = 2**16  # bytes read at a time
QUOTED_LENGTH = 40  # enough to recognize a value, and the message still fits a line or two


class MatrixFileError(ValueError):
    """A file is broken or ambiguous, or holds no square matrix. The message names the cause."""


class MatrixFileWarning(UserWarning):
    """A file was read, but in a way that its owner should check."""


class NoMatrixError(MatrixFileError):
    """Nothing is broken, but this is no square matrix. Another part of the file may be one."""


def quote(text: str) -> str:
    """Text from a file, made short and printable for a message."""
    return repr(text if len(text) <= QUOTED_LENGTH else text[:QUOTED_LENGTH] + "...")


@contextlib.contextmanager
def reading_as(kind: str) -> Iterator[None]:
    """Report a library's failure as a damaged file: each fails with many types of exception."""
    try:
        yield
    except BaseException as error:
        is_failure = isinstance(error, Exception) or type(error).__name__ == "PanicException"
        if not is_failure or isinstance(error, MatrixFileError | ImportError | MemoryError):
            raise
        cause = " ".join(str(error).split()) or type(error).__name__
        raise MatrixFileError(f"the {kind} is damaged or incomplete: {cause}") from error

"""Standard output and error, whatever their encoding, and whether or not anyone reads them."""

import codecs
import contextlib
import io
import os
import sys
from collections.abc import Iterator
from typing import Any, TextIO, cast


def accept_any_text() -> None:
    """Not every console has "×", and the name of a file need not be text in any encoding."""
    codecs.register_error("jcf", _as_given)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="jcf")


def _as_given(error: Any) -> tuple[str | bytes, int]:
    """The bytes that Python could not decode in a name, and a question mark for all else."""
    try:
        return codecs.lookup_error("surrogateescape")(error)
    except UnicodeError:
        return codecs.replace_errors(error)


def discard(stream: TextIO) -> None:
    """Send the rest of a stream nowhere."""
    with open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


class Unbreakable:
    """A stream that goes on once its reader has left."""

    def __init__(self, stream: TextIO) -> None:
        self.stream = stream

    def write(self, text: str) -> int:
        """Write at once, as only that shows a closed pipe."""
        try:
            self.stream.write(text)
            self.stream.flush()
        except BrokenPipeError:
            discard(self.stream)
        return len(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)


@contextlib.contextmanager
def closed_pipes_ignored(has_files_to_write: bool) -> Iterator[None]:
    """Finish the work even if its report is cut off, as by `| head`."""
    streams = sys.stdout, sys.stderr
    if has_files_to_write:
        sys.stdout, sys.stderr = (
            cast(TextIO, stream and Unbreakable(stream)) for stream in streams
        )
    try:
        yield
    finally:
        sys.stdout, sys.stderr = streams

"""How large a matrix and its file may be. What is larger is refused before memory is taken."""

import io
import re
from typing import IO

from jcf_reference.api.arguments.numbers import MAX_ORDER
from jcf_tools.files.errors import CHUNK, MatrixFileError, NoMatrixError
from jcf_tools.files.rows import Layout

SQUARE = Layout()
MAX_BYTES = 250_000_000  # of what is held in memory whole: pipes, and all that is unpacked
MAX_TEXT = 50_000_000  # bytes of a table or of code, whose parsing takes several copies
ENTRY_BYTES = 64  # past these limits, each entry of the matrix in sight may take so many
MAX_LINES = 500_000  # a console prints many for each row of the matrix
HEAD = 2**21  # bytes, which hold three rows of the largest order

# The order in the header of a .npy file, of Matrix Market, of Octave's text, or of a wide sheet.
CLAIM = re.compile(
    rb"\A\x93NUMPY.{4,99}'shape': \((\d{1,9})|\A\s*%+ ?MatrixMarket(?:.*\n)+? *(\d{1,9})"
    rb'|\n# (?:rows: |ndims: 2\s+)(\d{1,9})|<dimension ref="\w+:[A-Z]{3}(\d{1,9})'
)
# What ends a row, by how the matrix opens. In a table, the line does.
ROW_ENDS = {
    rb"\\begin": b"\\\\",
    rb"\[\s*+\[": b"]",
    rb"\{\s*+\{": b"}",
    rb"\[ *+[-+.\d][^][\n;]*+;": b";",
}


def check_shape(shape: tuple[int, ...], layout: Layout = SQUARE, advice: str = "") -> None:
    """Refuse a shape that is too large, or is not square and should be."""
    if len(shape) != 2:
        raise NoMatrixError(f"the array has shape {shape}, and a matrix has two dimensions")
    if layout.square and shape[0] != shape[1]:
        raise NoMatrixError(f"the matrix is {shape[0]} x {shape[1]}, not square{advice}")
    if max(shape) > layout.most:
        raise MatrixFileError(f"the order {max(shape)} is above the limit of {layout.most:,}")


def check_size(size: int, what: str, order: int = 0, limit: int = 0) -> None:
    """Refuse content that is above the limit, and more than a matrix of this order needs."""
    limit = limit or MAX_BYTES
    if size > max(limit, ENTRY_BYTES * order**2 * (order <= MAX_ORDER)):
        rule = f"only one matrix of order up to {MAX_ORDER:,} may take more"
        raise MatrixFileError(f"{what} is above the limit of {limit // 10**6} MB; {rule}")


def claimed_order(head: bytes) -> int:
    """The order that a header gives, or 0."""
    claim = CLAIM.search(head, 0, CHUNK)
    return int(claim[claim.lastindex or 0]) if claim else 0


def read_all(
    stream: IO[bytes] | IO[str], what: str = "the content", most: int = MAX_ORDER
) -> bytes:
    """The rest of a stream, unless its start or its length show that it is too large."""
    content = io.BytesIO()
    while content.tell() < HEAD and (chunk := _chunk(stream)):
        content.write(chunk)
    head = content.getvalue()
    order = claimed_order(head)
    if order or b"\0\0\0\0" in head or head.startswith(b"PK"):  # no table, and no code
        while chunk := _chunk(stream):
            content.write(chunk)
            check_size(content.tell(), what, order)
    else:
        _read_text(stream, content, what, most)
    return content.getvalue()


def _read_text(stream: IO[bytes] | IO[str], content: io.BytesIO, what: str, most: int) -> None:
    """Add the rest to the content. Past the limits, it must go on as the first rows began."""
    chunk, rows, lines = content.getvalue(), 0, 0
    width, end = _rows_in(chunk.replace(b"\0", b""))
    if width > min(MAX_ORDER, most + 2):  # with a label and a total
        raise MatrixFileError(f"the rows are longer than the limit of {most:,} entries")
    while chunk:
        rows, lines = rows + chunk.count(end), lines + chunk.count(b"\n")
        on_course = rows <= 2 * width + 100 and content.tell() <= ENTRY_BYTES * width * (rows + 1)
        check_size(content.tell(), what, width * on_course, MAX_TEXT)
        if max(rows, lines) > max(MAX_LINES, width**2):
            raise MatrixFileError(f"the text has more lines than the limit of {MAX_LINES:,}")
        if content.tell() > 2 * HEAD * (rows + lines + 1):
            raise MatrixFileError(f"a row is longer than the limit of {2 * HEAD // 10**6} MB")
        content.write(chunk := _chunk(stream))


def _chunk(stream: IO[bytes] | IO[str]) -> bytes:
    chunk = stream.read(CHUNK)
    return chunk.encode(errors="replace") if isinstance(chunk, str) else chunk


def _rows_in(head: bytes) -> tuple[int, bytes]:
    """How many entries the first rows of a text have, and what ends a row."""
    end = next((end for start, end in ROW_ENDS.items() if re.search(start, head)), b"\n")
    # A list in a call or an assignment may hold all entries, not one row.
    rows = [row for row in head.split(end, 20)[:20] if not re.search(rb"[=:]|c\(", row)]
    return sorted([0, 0, *map(_width, rows)])[-2], end


def _width(row: bytes) -> int:
    row = row.strip(b", \n")
    delimiter = next((d for d in (b"&", b";", b"\t", b"|", b", ", b" ") if d in row), b",")
    return sum(
        cell.strip(b' ."()')[-1:].isdigit() or cell.endswith(b"j)")
        for cell in row.split(delimiter.strip() or None)
    )

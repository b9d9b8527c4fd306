"""Matrix Market. SciPy would round its numbers, and pass over what it does not understand."""

import re
import sys
from collections.abc import Iterator
from functools import partial
from itertools import islice

import numpy as np

from jcf_reference.core.arrays import Matrix
from jcf_tools.files.errors import MatrixFileError, quote
from jcf_tools.files.numbers import DECIMAL, plain_values, read_cells
from jcf_tools.files.rows import Layout, Row
from jcf_tools.files.variables import Reading, Variable, from_parts

BANNER = re.compile(r"\s*%+ ?MatrixMarket\b(.*)", re.IGNORECASE)
DATA_LINE = re.compile(r"^[^\S\n]*+[^\s#%].*", re.MULTILINE)
COMMENT = re.compile(r"[%#](?<![^\s%#].).*")
INDEX = r"\d{1,18}"
REAL = rf"[-+]?{DECIMAL}"
FIELDS = {
    "real": [REAL],
    "double": [REAL],
    "integer": [r"[-+]?\d+"],
    "unsigned-integer": [r"\+?\d+"],
    "complex": [REAL, REAL],
    "pattern": [],
}
# For each symmetry, the signs of the real and the imaginary part in the mirror image of an entry.
MIRRORS = {"symmetric": (1, 1), "hermitian": (1, -1), "skew-symmetric": (-1, -1)}


def data_lines(text: str, start: int = 0, end: int = sys.maxsize) -> Iterator[tuple[int, str]]:
    """The lines that are neither blank nor comments, with their numbers and with single spaces."""
    number, counted = 1, 0
    for line in DATA_LINE.finditer(text, start, end):
        number, counted = number + text.count("\n", counted, line.start()), line.start()
        yield number, " ".join(line[0].split())


def recognizes(text: str) -> bool:
    """Whether the text starts with the Matrix Market banner."""
    return BANNER.match(text) is not None


def variables(text: str, layout: Layout) -> list[Variable]:
    """The one matrix of the file, with the shape that its header claims."""
    banner = BANNER.match(text)
    words = banner[1].lower().split() if banner else []
    if (
        len(words) != 4
        or words[0] != "matrix"
        or words[1] not in ("coordinate", "array")
        or words[2] not in FIELDS
        or words[1:3] == ["array", "pattern"]
        or words[3] not in ("general", *MIRRORS)
    ):
        raise MatrixFileError(f"{quote(' '.join(words))} is no kind of Matrix Market matrix")
    lines = list(islice(data_lines(text), 1))
    if not lines:
        raise MatrixFileError("the Matrix Market file ends before the line that gives its size")
    if not re.fullmatch(" ".join([INDEX] * (3 if words[1] == "coordinate" else 2)), lines[0][1]):
        raise MatrixFileError(f"line {lines[0][0]}: {quote(lines[0][1])} is not a size")
    shape = tuple(map(int, lines[0][1].split()[:2]))
    return [Variable("", shape, partial(_load, text, layout, *words[1:]))]


def _load(text: str, layout: Layout, storage: str, field: str, symmetry: str) -> Reading:
    _, size = next(data_lines(text))
    m, n = shape = int(size.split()[0]), int(size.split()[1])
    if m != n and symmetry != "general":
        raise MatrixFileError(f"a {symmetry} matrix cannot be {m} x {n}")
    sparse, skew = storage == "coordinate", symmetry == "skew-symmetric"
    stored = m * n if symmetry == "general" else n * (n + 1) // 2 - n * skew
    first = 2 * sparse  # the column of the first value
    columns, count = [INDEX] * first + FIELDS[field], int(size.split()[2]) if sparse else stored
    words = _words(text, columns, count, f"a {field} {storage} entry")
    cells = words[:, first:] if FIELDS[field] else np.full((count, 1), "1")
    if (values := plain_values(cells.ravel().tolist(), ".", layout)) is None:
        lines = zip(islice(data_lines(text), 1, None), cells.tolist(), strict=False)
        values = read_cells((Row(k, row, first + 1) for (k, _), row in lines), ".", layout)
    if sparse:
        i, j = words[:, :2].astype(int).T - 1
    else:  # column by column, each from the diagonal down if there is a symmetry
        j, i = np.triu_indices(n, -n if symmetry == "general" else skew, m)
    notes = _check_places(text, i, j, shape, f"{symmetry} {field}") if sparse else ()
    signs = zip(values.reshape(cells.shape).T, MIRRORS.get(symmetry, (0, 0)), strict=False)
    parts = [_placed(part, i, j, shape, sign) for part, sign in signs]
    return Reading(from_parts(*parts) if field == "complex" else parts[0], notes)


def _words(text: str, columns: list[str], count: int, what: str) -> Matrix:
    """The text of each number after the size, with a row for each entry."""
    body = COMMENT.sub("", text)
    start = next(DATA_LINE.finditer(body)).end()
    entry = r"[^\S\n]++".join(columns)
    if wrong := re.compile(rf"\n[^\S\n]*+(?!{entry}[^\S\n]*$)(\S.*)", re.M).search(body, start):
        number = body.count("\n", 0, wrong.end()) + 1
        raise MatrixFileError(f"line {number}: {quote(wrong[1].strip())} is not {what}")
    words = body[start:].split(None, min(count * len(columns), len(body)))
    if len(words) != count * len(columns):
        found = len(words) // len(columns) if len(words) < count * len(columns) else "more"
        raise MatrixFileError(f"the header promises {count} entries, but {found} follow")
    return np.array(words, object).reshape(count, len(columns))


def _placed(values: Matrix, i: Matrix, j: Matrix, shape: tuple[int, int], sign: int) -> Matrix:
    """The matrix with these entries, and with their mirror images times a sign."""
    A, mirrored = np.zeros(shape, values.dtype), (i != j) & bool(sign)
    np.add.at(A, (i, j), values)
    A[j[mirrored], i[mirrored]] = sign * values[mirrored]
    return A


def _check_places(
    text: str, i: Matrix, j: Matrix, shape: tuple[int, int], kind: str
) -> tuple[str, ...]:
    """Refuse entries outside the matrix. Repeats add up, which only a general matrix can mean."""

    def where(k: int) -> str:
        number, _ = next(islice(data_lines(text), k + 1, None))
        return f"line {number}: row {i[k] + 1}, column {j[k] + 1}"

    (m, n), low, high = shape, np.minimum(i, j), np.maximum(i, j)
    for k in np.flatnonzero((low < 0) | (i >= m) | (j >= n))[:1]:
        ends = n if m == n else f"{m} and to {n}"
        raise MatrixFileError(
            f"{where(k)} is outside the matrix, whose indices go from 1 to {ends}"
        )
    _, firsts = np.unique(i * n + j if "general" in kind else low * n + high, return_index=True)
    for k in np.delete(np.arange(len(i)), firsts)[:1]:
        if "general" not in kind or "pattern" in kind:
            raise MatrixFileError(f"{where(k)} is given twice in a {kind} matrix")
        return (f"{where(k)} is given twice; repeated entries were added",)
    return ()

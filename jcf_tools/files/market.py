"""Matrix Market. SciPy would round its numbers, and pass over what it does not understand."""

import re
import sys
from collections.abc import Iterator
from functools import partial
from itertools import islice

import numpy as np

from jcf_reference.arrays import Matrix
from jcf_tools.files.errors import MatrixFileError, quote
from jcf_tools.files.numbers import DECIMAL, read_cells
from jcf_tools.files.rows import Layout, Lines, Row
from jcf_tools.files.variables import Reading, Variable, from_parts

BANNER = re.compile(r"\s*%+ ?MatrixMarket\b(.*)", re.IGNORECASE)
DATA_LINE = re.compile(r"^[^\S\n]*+[^\s#%].*", re.MULTILINE)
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


def promised(lines: Iterator[tuple[int, str]], count: int, what: str) -> Lines:
    """The lines, if there are as many as a header says."""
    found = list(islice(lines, count + 1))
    if len(found) != count:
        actual = len(found) if len(found) < count else "more"
        raise MatrixFileError(f"the header promises {count} {what}, but {actual} follow")
    return found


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
        or words[3] not in ("general", *MIRRORS)
    ):
        raise MatrixFileError(f"{quote(' '.join(words))} is no kind of Matrix Market matrix")
    lines = list(islice(data_lines(text), 1))
    if not lines:
        raise MatrixFileError("the Matrix Market file ends before the line that gives its size")
    _check_lines(lines, [r"\d{1,18}"] * (3 if words[1] == "coordinate" else 2), "a size")
    shape = tuple(map(int, lines[0][1].split()[:2]))
    return [Variable("", shape, partial(_load, text, layout, *words[1:]))]


def _load(text: str, layout: Layout, storage: str, field: str, symmetry: str) -> Reading:
    _, size = next(lines := data_lines(text))
    n, sparse, skew = int(size.split()[0]), storage == "coordinate", symmetry == "skew-symmetric"
    stored = n * n if symmetry == "general" else n * (n + 1) // 2 - n * skew
    entries = promised(lines, int(size.split()[2]) if sparse else stored, "entries")
    first, width = 2 * sparse, len(FIELDS[field]) or 1
    _check_lines(entries, [r"\d{1,18}"] * first + FIELDS[field], f"a {field} {storage} entry")
    notes = _check_places(entries, n, symmetry, field) if sparse else ()
    rows = (Row(number, line.split()[first:] or ["1"], first + 1) for number, line in entries)
    values = read_cells(rows, ".", layout).reshape(-1, width)
    if sparse:
        i, j = np.array([line.split()[:2] for _, line in entries], int).reshape(-1, 2).T - 1
    else:  # column by column, each from the diagonal down if there is a symmetry
        j, i = np.triu_indices(n, -n if symmetry == "general" else skew)
    signs = MIRRORS.get(symmetry, (0, 0))
    parts = [_placed(part, i, j, n, sign) for part, sign in zip(values.T, signs, strict=False)]
    return Reading(from_parts(*parts) if field == "complex" else parts[0], notes)


def _placed(values: Matrix, i: Matrix, j: Matrix, n: int, sign: int) -> Matrix:
    """The matrix with these entries, and with their mirror images times a sign."""
    A, mirrored = np.zeros((n, n), values.dtype), (i != j) & bool(sign)
    np.add.at(A, (i, j), values)
    A[j[mirrored], i[mirrored]] = sign * values[mirrored]
    return A


def _check_lines(lines: Lines, columns: list[str], what: str) -> None:
    pattern = re.compile(" ".join(columns))
    for number, line in lines:
        if not pattern.fullmatch(line):
            raise MatrixFileError(f"line {number}: {quote(line)} is not {what}")


def _check_places(entries: Lines, n: int, symmetry: str, field: str) -> tuple[str, ...]:
    """Refuse entries outside the matrix. Repeats add up, which only a general matrix can mean."""
    seen: set[tuple[int, int]] = set()
    notes: tuple[str, ...] = ()
    for number, line in entries:
        i, j = map(int, line.split()[:2])
        place = (i, j) if symmetry == "general" else (max(i, j), min(i, j))
        where = f"line {number}: row {i}, column {j}"
        if not (1 <= i <= n and 1 <= j <= n):
            raise MatrixFileError(f"{where} is outside the matrix, whose indices go from 1 to {n}")
        if place in seen and (symmetry != "general" or field == "pattern"):
            raise MatrixFileError(f"{where} is given twice in a {symmetry} {field} matrix")
        if place in seen and not notes:
            notes = (f"{where} is given twice; repeated entries were added",)
        seen.add(place)
    return notes

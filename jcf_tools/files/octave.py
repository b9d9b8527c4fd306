"""Octave's text format, which `save` writes by default, whatever the file is called."""

import math
import re
from collections.abc import Iterator
from functools import partial
from itertools import chain, islice, pairwise

import numpy as np

from jcf_reference.core.arrays import Matrix
from jcf_tools.files.containers import Parts, flatten
from jcf_tools.files.errors import CHUNK, MatrixFileError, reading_as
from jcf_tools.files.market import data_lines
from jcf_tools.files.numbers import read_cells
from jcf_tools.files.rows import Layout, Row
from jcf_tools.files.variables import Reading, Variable, in_single_precision

START = re.compile(r"^[#%] name: .+\n[#%] type: ", re.MULTILINE)
MARK = r"[#%](?<![^\n].) "  # at the start of a line; faster to find than with ^
NAME, KEYWORD = re.compile(MARK + "name: "), re.compile(MARK + r"(\w+): (.*\S)")
DIMENSIONS = re.compile(r"ndims: .*\n(.*)")


class Record:
    """One "# name:" section. Its numbers are left alone until they are wanted."""

    def __init__(self, text: str, start: int, end: int) -> None:
        self.keys = dict(KEYWORD.findall(text, start, min(end, start + CHUNK)))
        self.lines = partial(data_lines, text, start, end)
        self.dimensions = DIMENSIONS.search(text, start, end) if "ndims" in self.keys else None

    @property
    def kind(self) -> str:
        """The type, such as "float complex matrix"."""
        return self.keys.get("type", "").removeprefix("global ")

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape, which Octave gives in one of several ways."""
        if self.dimensions:
            return tuple(map(int, self.dimensions[1].split()))
        rows = self.keys.get("rows", self.keys.get("size", "1"))
        return int(rows), int(self.keys.get("columns", rows))


def recognizes(text: str) -> bool:
    """Whether the text has Octave's section headings."""
    return " type: " in text and START.search(text) is not None


def variables(text: str, layout: Layout) -> list[Variable]:
    """The numeric arrays of the file, also those inside structs and cells."""
    starts = chain((name.start() for name in NAME.finditer(text)), [len(text)])
    records = (Record(text, *span) for span in pairwise(starts))
    with reading_as("Octave file"):
        parts = partial(_parts, records, layout)
        found: list[Variable] = []
        for record in records:
            found += flatten(record.keys["name"], record, parts)
            if found and found[-1].shape is None:  # past a limit, the rest cannot be placed
                found[-1].load()
    return found


def _parts(rest: Iterator[Record], layout: Layout, name: str, record: Record) -> Parts:
    """The parts of a struct or cell are the records after it. Those of a function have no name."""
    if record.kind == "cell":
        for k, part in enumerate(islice(rest, math.prod(record.shape)), 1):
            yield name and f"{name}{{{k}}}", part
    elif record.kind.endswith(("struct", "class", "function handle")):
        owner = name if record.kind.endswith("struct") else ""
        for part in islice(rest, int(record.keys.get("length", 0))):
            yield owner and f"{owner}.{part.keys['name']}", part
    elif name and record.kind.endswith(("matrix", "scalar", "bool")):
        yield Variable(name, record.shape, partial(_load, record, layout))


def _load(record: Record, layout: Layout) -> Reading:
    m, n = record.shape
    lines = islice(record.lines(), "ndims" in record.keys, None)
    numbers = partial(_numbers, lines, layout)
    with reading_as("Octave file"):
        if "sparse" in record.kind:
            A = _sparse(numbers(int(record.keys["nnz"]), 3), m, n)
        elif "diagonal" in record.kind:
            A = np.diag(numbers(k := min(m, n), 1).ravel())
            A = A if m == n else np.block([[A, np.zeros((k, n - k))], [np.zeros((m - k, n))]])
        elif "permutation" in record.kind:
            A = np.eye(n, dtype=bool)[_indices(numbers(n, 1).ravel(), n)]
            A = A.T if record.keys["orient"] == "c" else A
        elif "ndims" in record.keys:
            A = numbers(m * n, 1).reshape((m, n), order="F")
        else:
            A = numbers(m, n)
    return Reading(in_single_precision(A) if "float" in record.kind else A)


def _numbers(lines: Iterator[tuple[int, str]], layout: Layout, height: int, width: int) -> Matrix:
    rows = [Row(number, line.split()) for number, line in islice(lines, height + 1)]
    if len(rows) != height:
        found = len(rows) if len(rows) < height else "more"
        raise MatrixFileError(f"the header promises {height} lines, but {found} follow")
    for row in rows:
        if len(row.cells) != width:
            raise MatrixFileError(f"line {row.number} has {len(row.cells)} entries, not {width}")
    return read_cells(rows, ".", layout).reshape(height, width)


def _sparse(triplets: Matrix, m: int, n: int) -> Matrix:
    A = np.zeros((m, n), triplets.dtype)
    A[_indices(triplets[:, 0], m), _indices(triplets[:, 1], n)] = triplets[:, 2]
    return A


def _indices(values: Matrix, n: int) -> Matrix:
    values = values.astype(complex)
    outside = ~np.isin(values, np.arange(1, n + 1))
    if outside.any():
        raise MatrixFileError(f"the index {values[outside][0].real:g} is not one of 1 to {n}")
    return values.real.astype(int) - 1

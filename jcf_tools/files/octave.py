"""Octave's text format, which `save` writes by default, whatever the file is called."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from jcf_reference.arrays import Matrix
from jcf_tools.files.errors import MatrixFileError, reading_as
from jcf_tools.files.numbers import entry
from jcf_tools.files.rows import Lines
from jcf_tools.files.variables import Reading, Variable, in_single_precision

START = re.compile(r"^[#%] name: .+\n[#%] type: ", re.MULTILINE)
KEYWORD = re.compile(r"[#%] (\w+): (.*)")


@dataclass
class Record:
    """One "# name:" section: its keywords, and its other lines with their numbers."""

    keys: dict[str, str] = field(default_factory=dict)
    lines: Lines = field(default_factory=list)

    @property
    def kind(self) -> str:
        """The type, such as "float complex matrix"."""
        return self.keys.get("type", "").removeprefix("global ")

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape, which Octave gives in one of several ways."""
        if "ndims" in self.keys:
            return tuple(map(int, self.lines[0][1].split()))
        rows = self.keys.get("rows", self.keys.get("size", "1"))
        return int(rows), int(self.keys.get("columns", rows))


def recognizes(text: str) -> bool:
    """Whether the text has Octave's section headings."""
    return " type: " in text and START.search(text) is not None


def variables(text: str) -> list[Variable]:
    """The numeric arrays of the file, also those inside structs and cells."""
    records = iter(_records(text))
    with reading_as("Octave file"):
        return [v for record in records for v in _nested(record.keys["name"], record, records)]


def _records(text: str) -> list[Record]:
    records: list[Record] = []
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        keyword = KEYWORD.fullmatch(line)
        if keyword and keyword[1] == "name":
            records.append(Record())
        if records and keyword:
            records[-1].keys[keyword[1]] = keyword[2]
        elif records and line and line[0] not in "#%":
            records[-1].lines.append((number, line))
    return records


def _nested(name: str, record: Record, rest: Iterator[Record]) -> Iterator[Variable]:
    """The numeric arrays in a record. The parts of a struct or cell are the records after it."""
    if record.kind.endswith("struct"):
        for _, part in zip(range(int(record.keys["length"])), rest, strict=False):
            yield from _nested(f"{name}.{part.keys['name']}", part, rest)
    elif record.kind == "cell":
        for k, part in zip(range(math.prod(record.shape)), rest, strict=False):
            yield from _nested(f"{name}{{{k + 1}}}", part, rest)
    elif record.kind.endswith(("matrix", "scalar", "bool")):
        yield Variable(name, record.shape, partial(_load, record))


def _load(record: Record) -> Reading:
    n = record.shape[0]
    lines = record.lines[1:] if "ndims" in record.keys else record.lines
    with reading_as("Octave file"):
        if "sparse" in record.kind:
            A = _sparse(_numbers(lines, int(record.keys["nnz"]), 3), n)
        elif "diagonal" in record.kind:
            A = np.diag(_numbers(lines, n, 1).ravel())
        elif "permutation" in record.kind:
            A = np.eye(n)[_indices(_numbers(lines, n, 1).ravel(), n)]
            A = A.T if record.keys["orient"] == "c" else A
        elif "ndims" in record.keys:
            A = _numbers(lines, n * n, 1).reshape((n, n), order="F")
        else:
            A = _numbers(lines, n, n)
    return Reading(in_single_precision(A) if "float" in record.kind else A)


def _numbers(lines: Lines, height: int, width: int) -> Matrix:
    if len(lines) != height:
        raise MatrixFileError(f"the header promises {height} lines, but {len(lines)} follow")
    rows = []
    for number, line in lines:
        cells = line.split()
        if len(cells) != width:
            raise MatrixFileError(f"line {number} has {len(cells)} entries, not {width}")
        rows.append([entry(cell, number, column) for column, cell in enumerate(cells, 1)])
    return np.array(rows).reshape(height, width)


def _sparse(triplets: Matrix, n: int) -> Matrix:
    A = np.zeros((n, n), triplets.dtype)
    A[_indices(triplets[:, 0], n), _indices(triplets[:, 1], n)] = triplets[:, 2]
    return A


def _indices(values: Matrix, n: int) -> Matrix:
    outside = ~np.isin(values, np.arange(1, n + 1))
    if outside.any():
        raise MatrixFileError(f"the index {values[outside][0].real:g} is not one of 1 to {n}")
    return values.real.astype(int) - 1

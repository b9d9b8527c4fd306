"""A list of edges or transitions, read as the matrix of its graph."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from typing import IO, Any, NamedTuple

from jcf_reference.api.arguments.foreign import Edge, adjacency
from jcf_reference.api.arguments.numbers import as_matrix, check_order
from jcf_tools.files.decoding import decode
from jcf_tools.files.errors import MatrixFileError, quote
from jcf_tools.files.exact import simplest
from jcf_tools.files.limits import read_all
from jcf_tools.files.numbers import is_number, parse
from jcf_tools.files.rows import Layout
from jcf_tools.files.streams import unpacked
from jcf_tools.files.variables import Reading

COMMENT = re.compile(r"^\s*%.*|(?:^|\s)#.*")
ARROW = re.compile(r"(.+?)\s*(<->|-->|->|→|--)\s*(.+?)(?:\s*[:,;\t]\s*(.+)|\s+([-+.\d]\S*))?")
ATTRIBUTES = re.compile(r"\{(?:.*['\"]weight['\"]: *([^,}]+))?.*\}$")  # as NetworkX writes them
HEADINGS = re.compile(r"(from|source|src)([ _].*)?,(to|target|dst)([ _].*)?|node_?1,node_?2", re.I)
DECIMAL_COMMA = re.compile(r"[^ ,]+ +[^ ,]+ +[-+]?\d+,\d\S*")
WHOLE = re.compile(r"-?\d{1,18}(\.0*)?|-?\d\.\d{1,30}[eE]\+\d\d")  # also as floats are written
NO_NAME = re.compile(
    r".*(->|→|<-|←|=>|⇒|↔|--|\[(weight|label) *=).*|[{}]|.*graph\b.*\{|\d+:"
)  # other notations
BOTH_WAYS = ("--", "<->")


class Line(NamedTuple):
    """A node alone, or two nodes and perhaps a weight."""

    number: int
    cells: list[str]
    both_ways: bool


def read_edges(
    file: str | IO[bytes], layout: Layout, *, undirected: bool, exact: bool
) -> tuple[Reading, list[str]]:
    """The matrix whose entry (i, j) is the weight from node i to node j, and the nodes."""
    if isinstance(file, str):
        with open(file, "rb") as stream:
            return read_edges(stream, layout, undirected=undirected, exact=exact)
    lines = list(_lines(decode(read_all(unpacked(file), "the text"))))
    notes = []
    if lines and (_is_header(lines) if layout.header is None else layout.header):
        header = lines.pop(0)
        if layout.header is None and not _names_columns(header):
            what = "weight is no number" if len(header.cells) == 3 else "nodes alone are no numbers"
            notes.append(f"took line {header.number} for a header, as its {what}")
    _check_notation(lines)
    if numbered := _are_numbered(lines):
        lines = list(map(_with_plain_numbers, lines))
    nodes = _nodes(lines, numbered)
    edges = [edge for line in lines for edge in _edges(line, layout, undirected, exact)]
    if not edges:
        raise MatrixFileError("the file has no edges: a line must be `from to` or `from to weight`")
    A = adjacency(nodes, edges)
    return Reading(A if exact else as_matrix(A)[0], (*notes, *_repeats(edges))), nodes


def _repeats(edges: list[Edge]) -> tuple[str, ...]:
    ((source, target), most), *_ = Counter(edge[:2] for edge in edges).most_common(1)
    example = f"from {quote(str(source))} to {quote(str(target))}"
    return (f"added up the repeated edges, such as that {example}",) if most > 1 else ()


def _lines(text: str) -> Iterator[Line]:
    if text.startswith("%%MatrixMarket"):
        raise MatrixFileError("the file is in Matrix Market format: leave out --edges")
    for number, full in enumerate(text.split("\n"), 1):
        line = COMMENT.sub("", full).strip().rstrip(";,\t ")
        line = ATTRIBUTES.sub(lambda found: found[1] or "", line).strip()
        if arrow := ARROW.fullmatch(line):
            source, kind, target, *weights = arrow.groups()
            yield Line(number, [source, target, *filter(None, weights)], kind in BOTH_WAYS)
        elif line:
            yield Line(number, _cells(line, number), False)


def _cells(line: str, number: int) -> list[str]:
    """Split at tabs, semicolons, commas or spaces: the first of these that the line has."""
    marks = "\t;" if DECIMAL_COMMA.fullmatch(line) else "\t;,"
    separator = next((mark for mark in marks if mark in line), " ")
    try:
        row = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error as error:
        raise MatrixFileError(f"line {number}: {error}") from None
    cells = [cell.strip() for cell in row]
    if len(cells) > 3 or not all(cells):
        raise MatrixFileError(f"line {number}: {quote(line)} is not `from to` or `from to weight`")
    return cells


def _check_notation(lines: list[Line]) -> None:
    """Refuse the notations whose marks would pass for names of nodes."""
    dashes = all(line.cells[1:2] == ["-"] and len(line.cells) == 3 for line in lines)
    for line in lines:
        for name in line.cells[:2]:
            if NO_NAME.fullmatch(name) or (dashes and name == "-"):
                raise MatrixFileError(
                    f"line {line.number}: {quote(name)} is no name of a node. A line must be one"
                    " edge: `from to weight`, or `from -> to : weight`"
                )


def _is_header(lines: list[Line]) -> bool:
    first, *rest = lines
    if len(first.cells) == 3:
        return not is_number(first.cells[2])
    words = len(first.cells) == 2 and not any(map(is_number, first.cells))
    return _names_columns(first) or (words and _are_numbered(rest))


def _are_numbered(lines: list[Line]) -> bool:
    """Whether there are nodes, and all are integers."""
    names = {name for line in lines for name in line.cells[:2]}
    return bool(names) and all(
        WHOLE.fullmatch(name) and Decimal(name) == int(Decimal(name)) for name in names
    )


def _with_plain_numbers(line: Line) -> Line:
    """Numbered nodes without a decimal point, so that 2.0 is node 2."""
    names = [str(int(Decimal(name))) if "." in name else name for name in line.cells[:2]]
    return line._replace(cells=names + line.cells[2:])


def _names_columns(line: Line) -> bool:
    return HEADINGS.fullmatch(",".join(line.cells[:2])) is not None


def _nodes(lines: list[Line], numbered: bool) -> list[str]:
    """In ascending order if all are integers, and otherwise as they first appear."""
    nodes = list(dict.fromkeys(name for line in lines for name in line.cells[:2]))
    check_order(len(nodes))
    return sorted(nodes, key=int) if numbered else nodes


def _edges(line: Line, layout: Layout, undirected: bool, exact: bool) -> Iterator[Edge]:
    if len(line.cells) > 1:
        source, target, *rest = line.cells
        place, mark = f"line {line.number}", layout.decimal or "."
        weight = read_number(rest[0], place, mark, exact) if rest else 1
        yield source, target, weight
        if (undirected or line.both_ways) and source != target:
            yield target, source, weight


def read_number(text: str, place: str, mark: str, exact: bool) -> Any:
    """A number as a table may hold it, exact or rounded."""
    try:
        value = parse(text, mark)
        if not exact:
            return value.rounded()
    except (ValueError, ArithmeticError):
        advice = "; for a decimal comma, give --decimal ," if "," in text else ""
        raise MatrixFileError(f"{place}: {quote(text)} is no finite number{advice}") from None
    if not value.is_exact:
        raise MatrixFileError(f"{place}: {quote(text)} is not rational, as --exact needs")
    return simplest(value.real, value.imag)

"""From the text of a list of edges to rows of cells, with one separator for the whole file."""

import re
import unicodedata
from typing import NamedTuple

from jcf_tools.files.delimited import SPACES, split_rows
from jcf_tools.files.errors import MatrixFileError, quote
from jcf_tools.files.rows import Lines, Row

SEPARATORS = "\t;,|"  # of two that do equally well, the earlier
COMMENT = re.compile(r"\s*+(?:[#%](?!\w)|```|sep=.$)")
MARKED = re.compile(r"\s*+[#%]\w")  # a comment, or a name such as #1
REMARK = re.compile(r"(?<=\s)#(?!\S).*")
ARROW = re.compile(r"(<->|-->|->|→|--)")
WEIGHT = re.compile(r"[:,;\t]|(?<=\s)(?=[-+.\d]\S*+$)")  # where it starts, after an arrow's target
ATTRIBUTES = re.compile(r"\{(?:['\"][^{}]*+)?\}$")  # as NetworkX writes them
ATTRIBUTE = re.compile(r"['\"]weight['\"]: *+([^,}]++)")
DECIMAL_COMMA = re.compile(r"\s*+[^\s,]++\s++[^\s,]++\s++[-+]?\d++,\d\S*+\s*+")


class Table(NamedTuple):
    """The rows that are not blank, and what their notation says."""

    rows: list[Row]
    separator: str
    both_ways: set[int]
    """The numbers of the rows such as a -- b."""
    marked: list[Row]
    """The comments that have no space after their mark, and may be edges or a header."""


def read_lines(text: str, notes: list[str]) -> Table:
    """The table in a text. Names with two spellings in Unicode get one."""
    if text.startswith("%%MatrixMarket"):
        raise MatrixFileError("the file is in Matrix Market format: leave out --edges")
    numbered = enumerate(unicodedata.normalize("NFC", text).split("\n"), 1)
    lines = [(k, REMARK.sub("", line)) for k, line in numbered if not COMMENT.match(line)]
    lines = [(k, line) for k, line in lines if line.strip(SEPARATORS + " ")]
    marked = {k for k, line in lines if MARKED.match(line)}
    plain = [line for k, line in lines if not (k in marked or ARROW.search(line))]
    separator = _separator([ATTRIBUTES.sub("", line.rstrip()) for line in plain])
    arrows = {k: line for k, line in lines if separator == SPACES and ARROW.search(line)}
    rest = _with_weights([line for line in lines if line[0] not in arrows], separator, notes)
    rows = [*split_rows(rest, separator), *(_arrow_row(*line) for line in arrows.items())]
    rows = sorted(_checked(row, separator) for row in rows if any(row.cells))
    both_ways = {k for k, line in arrows.items() if ARROW.split(line, 1)[1] in ("--", "<->")}
    edges = [row for row in rows if row.number not in marked]
    return Table(edges, separator, both_ways, [row for row in rows if row.number in marked])


def _separator(lines: list[str]) -> str:
    """The one that most lines have. Spaces count only on the lines that have no other."""
    lines = [line.strip(SEPARATORS + " ") for line in lines]
    lines = [x.replace(",", ".") if DECIMAL_COMMA.fullmatch(x) else x for x in lines]
    counts = {mark: sum(mark in line for line in lines) for mark in SEPARATORS}
    counts[SPACES] = sum(len(x.split()) > 1 and not {*x} & {*SEPARATORS} for x in lines)
    return max(counts, key=counts.__getitem__) if any(counts.values()) else SPACES


def _with_weights(lines: Lines, separator: str, notes: list[str]) -> Lines:
    """The lines with a weight in the place of NetworkX's attributes, which default to 1."""
    found, others = [], list[int]()
    for k, line in lines:
        line = line.rstrip(" ").removesuffix(";" * (separator != ";"))
        if attributes := ATTRIBUTES.search(line):
            weight = ATTRIBUTE.search(attributes[0])
            line = line[: attributes.start()] + (weight[1] if weight else "1")
            others += [k] * (attributes[0].count(":") > bool(weight))
        found.append((k, line.rstrip(",") if separator == SPACES else line))
    notes += [f"left out the attributes other than 'weight', as in line {k}" for k in others[:1]]
    return found


def _arrow_row(number: int, line: str) -> Row:
    """An edge such as a -> b : 2, whose weight is 1 unless it is given."""
    source, _, rest = ARROW.split(line.rstrip(";,\t "), 1)
    target, *weight = WEIGHT.split(rest.strip(), 1)
    cells = source, target, *(weight or ["1"])
    return Row(number, [cell.strip().strip('"') for cell in cells])


def _checked(row: Row, separator: str) -> Row:
    """The row without the blank cells and the comment at its end."""
    if broken := next((cell for cell in row.cells if "\n" in cell), None):
        raise MatrixFileError(f"a quote before {quote(broken)} is not closed in its line")
    cells = row.cells
    if separator == SPACES:
        cells = cells[: next((k for k, x in enumerate(cells) if k > 1 and x[:1] == "#"), None)]
    return Row(row.number, cells[: max(k for k, cell in enumerate(cells, 1) if cell)])

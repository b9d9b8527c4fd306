"""Split lines into cells, at whichever delimiter makes numbers of them."""

import csv
import re
from typing import Any

from jcf_tools.files.displays import join_wrapped
from jcf_tools.files.errors import MatrixFileError, reading_as
from jcf_tools.files.numbers import UNIT, UNSIGNED, is_number
from jcf_tools.files.rows import Layout, Lines, Row
from jcf_tools.files.table import read_table
from jcf_tools.files.variables import Reading

SPACES = " "
DELIMITERS = ("\t", ";", ",", "|", "&", SPACES)  # of two that do equally well, the earlier
SAMPLED_LINES = 30  # these, spread over the table, show its delimiter
SAMPLED_CHARACTERS = 400

# Between spaces, 1 + 2i is one entry and 1 +2i is two, as in MATLAB.
WORD = re.compile(
    rf'"[^"]*"(?!\S)|\([^()]*\)(?!\S)|\S*[\d.]\s*[-+]\s+(?:{UNSIGNED}\s*\*?\s*)?{UNIT}(?!\S)|\S+'
)
SPACED_LABEL = re.compile(r"[^\W\d]\S*(?: [^\s-]\S*)+(?=  | -)")
NEEDS_CARE = '"(ijIJ'  # a line without these is split at every space, which is far quicker


def read_delimited(lines: Lines, layout: Layout) -> Reading:
    """The matrix in numbered lines of text."""
    lines = [(number, line.rstrip(" ").removesuffix(";")) for number, line in lines]
    delimiter = _delimiter([line for _, line in lines])
    try:
        return _read(lines, delimiter, layout)
    except MatrixFileError as error:
        if delimiter not in ("\t", SPACES) or not any("\t" in line for _, line in lines):
            raise
        try:  # tabs may only align the columns, or spaces be part of the labels
            return _read(lines, SPACES if delimiter == "\t" else "\t", layout)
        except MatrixFileError:
            raise error from None


def split_at_spaces(line: str) -> list[str]:
    """The cells of a line, where quotes, parentheses and complex numbers may hold spaces."""
    if not any(character in line for character in NEEDS_CARE):
        return line.split()
    return [word.strip('"').strip() for word in WORD.findall(line)]


def _read(lines: Lines, delimiter: str, layout: Layout) -> Reading:
    if delimiter == SPACES:
        lines = _with_labels_quoted(lines)
        rows = join_wrapped([Row(number, split_at_spaces(line)) for number, line in lines])
    else:
        reader = csv.reader((line + "\n" for _, line in lines), **_dialect(delimiter))
        with reading_as("table"):
            rows = [Row(lines[reader.line_num - 1][0], _cleaned(cells)) for cells in reader]
    # Spreadsheets turn to semicolons where the comma is the decimal mark.
    return read_table(rows, layout, comma_is_likely=delimiter == ";")


def _with_labels_quoted(lines: Lines) -> Lines:
    """The lines with quotes around labels such as `state 1`, which the header repeats."""
    labels = {match[0] for _, line in lines if (match := SPACED_LABEL.match(line))}
    if not labels:
        return lines
    pattern = re.compile(rf"(?<!\S)(?:{'|'.join(map(re.escape, sorted(labels)))})(?!\S)")
    if not any(len(pattern.findall(line)) > 1 for _, line in lines):
        return lines
    return [(number, pattern.sub(r'"\g<0>"', line)) for number, line in lines]


def _dialect(delimiter: str) -> dict[str, Any]:
    return {"delimiter": delimiter, "skipinitialspace": True}


def _cleaned(cells: list[str]) -> list[str]:
    return [cell.strip().strip("'") for cell in cells]


def _delimiter(lines: list[str]) -> str:
    step = len(lines) // SAMPLED_LINES + 1
    sample = [line[-SAMPLED_CHARACTERS:] for line in lines[::step]]

    def merit(delimiter: str) -> tuple[int, int]:
        """Many numbers, and then few digits left over in words."""
        if delimiter == SPACES:
            cells = [cell for line in sample for cell in split_at_spaces(line)]
        else:
            split = (next(csv.reader([line], **_dialect(delimiter))) for line in sample)
            cells = [cell for row in split for cell in _cleaned(row) if cell]
        words = [cell for cell in cells if not is_number(cell)]
        return len(cells) - len(words), -sum(map(str.isdigit, "".join(words)))

    present = [d for d in DELIMITERS if d == SPACES or any(d in line for line in sample)]
    return max(present, key=merit)

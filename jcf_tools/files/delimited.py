"""Split lines into cells, at whichever delimiter makes numbers of them."""

import contextlib
import csv
import re
from collections import Counter

from jcf_tools.files.errors import MatrixFileError, reading_as
from jcf_tools.files.labels import is_word
from jcf_tools.files.numbers import is_number
from jcf_tools.files.rows import Layout, Lines, Row, side_by_side
from jcf_tools.files.table import read_table
from jcf_tools.files.variables import Reading

SPACES, GAPS = " ", "  "  # cells between wider gaps may hold single spaces: state 1, or 1 + √2
DELIMITERS = ("\t", ";", ",", "|", "&", SPACES)  # of two that do equally well, the earlier
LONGEST_LINE = 10**6  # characters, a hundred for each entry at the largest order
SAMPLED_LINES = 30  # these, spread over the table, show its delimiter
SAMPLED_CHARACTERS = 400

# Between spaces, 1 + 2i is one entry and 1 +2i is two, as in MATLAB.
WORD = re.compile(
    r'"[^"]*+"(?!\S)|\([^()]*+\)(?!\S)'
    r"|\S*[\d.]\s*+[-+]\s++(?:[\d.][-+\d.eEdD/]*+\s*+[*⋅]?\s*+)?(?:im|[ijIJⅈ])(?!\S)|\S+"
)
NEEDS_CARE = '"(ijIJⅈ'  # a line without these is split at every space, which is far quicker
GAP = re.compile(r"\s{2,}| (?=-\S)|(?<=\d) (?=\d)")
NAME = re.compile(r"\w+ ?=(?= *[|(]? *\S+ +[-+.\d])")
DRAWN = re.compile(r" *+[|(]([^|()]*+)[|)] *")  # a row between drawn brackets


def read_delimited(lines: Lines, layout: Layout) -> Reading:
    """The matrix in numbered lines of text."""
    if max(len(line) for _, line in lines) > LONGEST_LINE:
        raise MatrixFileError(f"a line is longer than the limit of {LONGEST_LINE:,} characters")
    if len(lines) == 1 and re.match(r"(?=.*;)[^;]*?\d[ ,]++[-+.\d]", lines[0][1]):
        lines = list(enumerate(lines[0][1].split(";"), 1))  # 1 2; 3 4
    lines = _unnamed(lines)
    if "&" in lines[0][1] and "(" not in lines[0][1]:  # the rows of LaTeX, without the environment
        lines = [(k, row) for k, line in lines for row in line.split("\\\\") if row.strip()]
    lines = [(k, drawn[1] if (drawn := DRAWN.fullmatch(line)) else line) for k, line in lines]
    lines = [(number, line.rstrip(" ").removesuffix(";")) for number, line in lines]
    delimiter = _delimiter([line for _, line in lines])
    try:
        return read_table(_unwrapped(split_rows(lines, delimiter)), layout, delimiter)
    except MatrixFileError:
        # Tabs may only align the columns, or spaces be part of the cells.
        for other in {"\t": [SPACES], SPACES: ["\t", GAPS]}.get(delimiter, []):
            if other == SPACES or any(other in line.strip() for _, line in lines):
                with contextlib.suppress(MatrixFileError):
                    return read_table(_unwrapped(split_rows(lines, other)), layout, other)
        raise


def _unnamed(lines: Lines) -> Lines:
    """The lines without an "A =" that stands in the margin of the others."""
    margins = [(k, line) for k, line in lines if line[:2].strip()]
    if len(lines) > len(margins) == 1 and (name := NAME.match(margins[0][1])):
        width = name.end()
        if all(line[:width].strip() in ("", name[0]) for _, line in lines):
            return [(k, line[width:]) for k, line in lines]
    return lines


def split_at_spaces(line: str) -> list[str]:
    """The cells of a line, where quotes, parentheses and complex numbers may hold spaces."""
    if not any(map(line.__contains__, NEEDS_CARE)):
        return line.split()
    return [word.strip('"').strip() for word in WORD.findall(line)]


def split_rows(lines: Lines, delimiter: str) -> list[Row]:
    """The cells of each line."""
    if delimiter == SPACES:
        return [Row(number, split_at_spaces(line)) for number, line in lines]
    if delimiter == GAPS:
        return [Row(k, GAP.split(line.strip())) for k, line in lines]
    texts = (line + "\n" for _, line in lines)
    reader = csv.reader(texts, delimiter=delimiter, skipinitialspace=True)
    with reading_as("table"):
        return [Row(lines[reader.line_num - 1][0], [*map(_unquoted, cells)]) for cells in reader]


def _unquoted(cell: str) -> str:
    return cell[1:].removesuffix("'") if (cell := cell.strip()).startswith("'") else cell


def _delimiter(lines: list[str]) -> str:
    sample = [line[-SAMPLED_CHARACTERS:] for line in lines[:: len(lines) // SAMPLED_LINES + 1]]

    def merit(delimiter: str) -> tuple[int, int]:
        """Many numbers, and then few digits left over in words."""
        cells = [
            c for x in sample for row in split_rows([(0, x)], delimiter) for c in row.cells if c
        ]
        words = [cell for cell in cells if not is_number(cell)]
        return len(cells) - len(words), -sum(map(str.isdigit, "".join(words)))

    present = [d for d in DELIMITERS if d == SPACES or any(d in line for line in sample)]
    return max(present, key=merit)


def _unwrapped(rows: list[Row]) -> list[Row]:
    """The rows of a table that R or pandas wrapped, with a header and the labels in each block."""
    # The name of the rows or of the columns stands alone on a line, in every block.
    alone = Counter(row.cells[0] for row in rows if len(row.cells) == 1)
    kept = [row for row in rows if row.cells and (len(row.cells) > 1 or alone[row.cells[0]] == 1)]
    labels = [row.cells[0] if len(row.cells) > 1 else "" for row in kept]
    if not labels or labels.count(labels[-1]) < 2:
        return rows
    height = labels[-2::-1].index(labels[-1]) + 1
    start, names = len(kept) % height, labels[len(kept) - height + 1 :]
    blocks = [kept[k : k + height] for k in range(start, len(kept), height)]
    if len(set(names)) < 2 or len(blocks) < 2 or not all(_is_block(b, names) for b in blocks):
        return rows
    joined = blocks[0]
    for block in blocks[1:]:
        width = len(block[-1].cells) - 1
        joined = side_by_side(joined, [row.after(len(row.cells) - width) for row in block])
    return kept[:start] + joined


def _is_block(block: list[Row], names: list[str]) -> bool:
    header, *body = block
    width = len(body[-1].cells)
    fits = len(header.cells) in (width - 1, width - 1 + is_word(header.cells[0]))
    return fits and [row.cells[0] for row in body if len(row.cells) == width] == names

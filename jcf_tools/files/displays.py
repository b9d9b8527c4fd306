"""What a console prints above a matrix, and the blocks of columns that it cuts a wide one into."""

import re
from dataclasses import replace

from jcf_tools.files.delimited import read_delimited, split_at_spaces
from jcf_tools.files.errors import MatrixFileError, NoMatrixError
from jcf_tools.files.rows import Layout, Lines, Row, side_by_side
from jcf_tools.files.table import ends_in_numbers, read_table
from jcf_tools.files.titles import factor_in
from jcf_tools.files.variables import Reading, in_single_precision

COLUMNS = re.compile(r"\s*+Columns? (\d{1,9})(?: (?:through|and|to) (\d{1,9}))?:?\s*")
SIZE = re.compile(r"\s*+(?:\w+ = )?(\d{1,9}) ?[×x] ?(\d{1,9})(?: .*(?:[mM]atrix|[aA]rray)|\s*$)")
SINGLE = re.compile(r"\s*+\d+[×x]\d+ .*\b(?:single|Float32|ComplexF32)\b")
SPARSE_ENTRY = re.compile(r"\s*+\(\d+, ?\d+\)\s+(?:->\s+)?[-\d][^(]*")
TRIPLETS = re.compile(
    r"(?i)\W*+(?:i|row|from|source)\W+(?:j|col|column|to|target)\W+(?:v|val|value|weight)\W*"
)
TITLE_LINES = 20  # a size or a factor is looked for in these


def read_display(lines: Lines, layout: Layout) -> Reading:
    """The matrix in numbered lines, with the size and the factor that stand above it."""
    if lines and (SPARSE_ENTRY.fullmatch(lines[-1][1]) or TRIPLETS.fullmatch(lines[0][1])):
        raise MatrixFileError("a list of nonzeros does not give the order; print the full matrix")
    title, kept = "", []
    for k, (number, line) in enumerate(lines):
        is_row = not line.lstrip()[0].isalpha() and ends_in_numbers(line)
        if k == TITLE_LINES or is_row or COLUMNS.fullmatch(line):
            kept += lines[k:]
            break
        if factor := factor_in(line):
            layout = replace(layout, factor=layout.factor * factor)
        elif not title and SIZE.match(line):
            title = line
        else:
            kept.append((number, line))
    if not kept:
        raise NoMatrixError("found no rows of numbers")
    if "sparse Matrix" in title:  # R prints a dot for each zero
        kept = [(k, " ".join("0" if x == "." else x for x in line.split())) for k, line in kept]
    reading = _read_blocks(kept, layout) or read_delimited(kept, layout)
    A, size = reading.matrix, SIZE.match(title)
    if size and A.shape != (int(size[1]), int(size[2])):
        raise MatrixFileError(f"the title says {size[1]} x {size[2]}, but the order is {len(A)}")
    return reading._replace(matrix=in_single_precision(A)) if SINGLE.match(title) else reading


def _read_blocks(lines: Lines, layout: Layout) -> Reading | None:
    """The matrix under MATLAB's "Columns 1 through 8" headings, or None if there are none."""
    headings = [(k, m) for k, (_, line) in enumerate(lines) if (m := COLUMNS.fullmatch(line))]
    if not headings:
        return None
    titles = [Row(number, [line.strip()]) for number, line in lines[: headings[0][0]]]
    rows: list[Row] = []
    width = 0
    ends = [k for k, _ in headings[1:]] + [len(lines)]
    for (start, heading), end in zip(headings, ends, strict=True):
        first, last = int(heading[1]), int(heading[2] or heading[1])
        place = f"row {lines[start][0]}"
        if first != width + 1:
            raise MatrixFileError(f"{place}: column {width + 1} should come next, not {first}")
        block = [Row(number, split_at_spaces(line)) for number, line in lines[start + 1 : end]]
        for row in block:
            if len(row.cells) != last - width:
                found = f"row {row.number} has {len(row.cells)} entries"
                raise MatrixFileError(f"{found}, but its heading promises {last - width}")
        if width and len(block) != len(rows):
            raise MatrixFileError(f"{place}: {len(block)} rows follow, not {len(rows)} as before")
        rows = side_by_side(rows, block) if width else block
        width = last
    return read_table(titles + rows, replace(layout, header=False, index=False))

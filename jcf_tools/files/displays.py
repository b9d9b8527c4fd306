"""Matrices that a console printed in several blocks of columns."""

import re
from collections import Counter
from collections.abc import Callable

from jcf_tools.files.errors import MatrixFileError
from jcf_tools.files.labels import is_word
from jcf_tools.files.rows import Lines, Row

COLUMNS = re.compile(r"\s*Columns? (\d+)(?: (?:through|and|to) (\d+))?:?\s*")


def join_column_blocks(lines: Lines, split: Callable[[str], list[str]]) -> list[Row] | None:
    """The rows under MATLAB's "Columns 1 through 8" headings, or None if there are none."""
    headings = [(k, m) for k, (_, line) in enumerate(lines) if (m := COLUMNS.fullmatch(line))]
    if not headings:
        return None
    rows: list[Row] = []
    width = 0
    ends = [k for k, _ in headings[1:]] + [len(lines)]
    for (start, heading), end in zip(headings, ends, strict=True):
        first, last = int(heading[1]), int(heading[2] or heading[1])
        place = f"row {lines[start][0]}"
        if first != width + 1:
            raise MatrixFileError(f"{place}: column {width + 1} should come next, not {first}")
        block = [Row(number, split(line)) for number, line in lines[start + 1 : end]]
        for row in block:
            if len(row.cells) != last - width:
                found = f"row {row.number} has {len(row.cells)} entries"
                raise MatrixFileError(f"{found}, but its heading promises {last - width}")
        if width and len(block) != len(rows):
            raise MatrixFileError(f"{place}: {len(block)} rows follow, not {len(rows)} as before")
        rows = _side_by_side(rows, block) if width else block
        width = last
    return rows


def join_wrapped(rows: list[Row]) -> list[Row]:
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
        joined = _side_by_side(joined, [row.after(len(row.cells) - width) for row in block])
    return kept[:start] + joined


def _is_block(block: list[Row], names: list[str]) -> bool:
    header, *body = block
    width = len(body[-1].cells)
    fits = len(header.cells) == width - 1 or (
        len(header.cells) == width and is_word(header.cells[0])
    )
    return fits and [row.cells[0] for row in body if len(row.cells) == width] == names


def _side_by_side(left: list[Row], right: list[Row]) -> list[Row]:
    return [Row(a.number, a.cells + b.cells) for a, b in zip(left, right, strict=True)]

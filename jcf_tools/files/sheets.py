"""From the cells of a sheet to a matrix: leave out what stands beside it, and read the table."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from typing import TypeAlias

from jcf_tools.files.decoding import normalize
from jcf_tools.files.errors import quote
from jcf_tools.files.labels import is_word
from jcf_tools.files.rows import Layout, Row
from jcf_tools.files.table import read_table
from jcf_tools.files.titles import is_title
from jcf_tools.files.variables import Reading

Place: TypeAlias = tuple[int, int]

MOST_NOTES = 3  # a sheet of formulas would give one for each cell
DOUBTFUL_ZERO = "=(stored as 0)"
BROKEN = re.compile(r"=.+|#[A-Z/0]{3,}[!?]?")  # a formula, or an error such as #DIV/0!


def read_sheet(values: dict[Place, object], layout: Layout) -> Reading:
    """The matrix in a sheet, whose values are given by row and column."""
    cells = {place: text for place, value in values.items() if (text := _text(value, layout))}
    words = {place for place in cells if type(values[place]) is not float and is_word(cells[place])}
    entries = {place for place in cells if place not in words or BROKEN.fullmatch(cells[place])}
    columns = _table_columns(cells, entries)
    notes = sorted(_notes(cells, entries, columns), key=lambda note: "formula" not in note)
    cells |= {place: "0" for place in cells if cells[place] == DOUBTFUL_ZERO}
    numbers = sorted({i for i, j in cells if j in columns})
    rows = [Row(i, [cells.get((i, j), "") for j in columns], columns.start) for i in numbers]
    reading = read_table(rows, layout)
    return reading._replace(notes=(*reading.notes, *notes[:MOST_NOTES]))


def _notes(cells: dict[Place, str], entries: set[Place], columns: range) -> Iterator[str]:
    """What to say if the table can be read, which it cannot with a broken entry inside it."""
    for (i, j), text in cells.items():
        if j not in columns:
            if (i, j) in entries or not is_title(text):
                yield f"left out {quote(text)} in row {i}, column {j}, beside the matrix"
        elif text == DOUBTFUL_ZERO:
            advice = "if that is wrong, recalculate the workbook and save it"
            yield f"row {i}, column {j}: a formula that was never computed counts as 0; {advice}"


def _text(value: object, layout: Layout) -> str:
    if isinstance(value, float):  # labels count 0, 1, 2, …, and a number has any decimal mark
        return str(value).removesuffix(".0").replace(".", layout.decimal or ".")
    return normalize(str(value)).strip()


def _table_columns(cells: dict[Place, str], entries: set[Place]) -> range:
    """The columns of the numbers and their labels. Names and notes fill at most half the rows."""
    used, counts = sorted({j for _, j in cells}) or [1], Counter(j for _, j in entries)
    runs = [[j for _, j in run] for _, run in groupby(enumerate(used), lambda p: p[1] - p[0])]
    main = set(max(runs, key=lambda run: sum(counts[j] for j in run)))
    rows = {i for i, j in entries if j in main}
    filled = Counter(j for i, j in cells if i in rows and j in main)
    kept = [
        j for j in used if 2 * max(filled[j], counts[j]) > len(rows) or (counts[j] and j in main)
    ]
    kept = kept if entries else used
    return range(kept[0], kept[-1] + 1)

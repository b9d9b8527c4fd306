"""From rows of text to a matrix: leave out titles, labels and notes, and read the rest."""

import re
from collections.abc import Sequence

from jcf_tools.files.errors import MatrixFileError, NoMatrixError, quote
from jcf_tools.files.labels import is_word, remove_labels
from jcf_tools.files.limits import check_shape
from jcf_tools.files.numbers import decimal_mark, is_number, read_cells
from jcf_tools.files.rows import Layout, Row, check_widths
from jcf_tools.files.titles import OPERATION, check_title, is_title, remarks
from jcf_tools.files.totals import without_open_totals, without_sums
from jcf_tools.files.variables import Reading

SAMPLED_CELLS = 20  # the end of a row shows whether it is words or numbers


def read_table(rows: Sequence[Row], layout: Layout, delimiter: str = "") -> Reading:
    """The matrix in a table."""
    if len(rows) > 2 * layout.most:  # leaves room for titles and notes
        raise MatrixFileError(f"the table has more rows than the limit of {layout.most:,}")
    rows = _trimmed(rows)
    above, body, below = _find_body(rows, layout)
    if len(body) > 2 and is_word(body[-1].cells[0]):  # totals may leave their corner out
        body[-1].cells.extend([""] * (len(body[-1].cells) == len(body[-2].cells) - 1))
    body, notes, advice, labelled, header = remove_labels(above, body, layout)
    check_widths(body)
    mark = layout.decimal or decimal_mark(body, delimiter, notes)
    A = without_open_totals(body, mark, layout, notes)
    A = without_sums(A, labelled and layout.index is None, notes)
    check_shape(A.shape, layout, advice)
    if len(body) == 1 and rows[0].cells[0] and not (layout.header or layout.index):
        notes += _check_single_entry(rows, body[0])
    texts = {" ".join(filter(None, r.cells)): r.number for r in above + below}
    titles = (x for x, k in texts.items() if OPERATION.search(x) or k != (header and header.number))
    notes += remarks(x for x in titles if not is_title(x))
    return Reading(A, tuple(notes))


def ends_in_numbers(line: str) -> bool:
    """Whether a line of text looks like a row of a table."""
    cells = re.findall(r'[^\s,;|"]+', line[-200:])[-2:]
    return len(cells) == 2 and all(map(is_number, cells))


def _check_single_entry(rows: list[Row], found: Row) -> tuple[str, ...]:
    """Being square shows that the right cells were taken, but one cell is square by accident."""
    others = [row for row in rows if row.number != found.number]
    if any(is_number(cell) for row in others for cell in row.cells):
        for row in rows:
            read_cells([row], ".", Layout())  # names a cell that is no number
    if sum(bool(re.search(r"\d", cell)) for row in rows for cell in row.cells) > 1:
        return (f"only one entry was found, in row {found.number}; the rest was left out",)
    return ()


def _trimmed(rows: Sequence[Row]) -> list[Row]:
    """The rows without blank ones, and without the blank columns at either side."""
    rows = [row for row in rows if any(row.cells)]
    starts = [next(k for k, cell in enumerate(row.cells) if cell) for row in rows]
    ends = [_filled_width(row) for row in rows]
    wide = [k for k, row in enumerate(rows) if not _is_prose(row)]
    if not wide:
        if rows and any(map(is_number, rows[-1].cells)):
            read_cells(rows[-1:], ".", Layout())  # names a cell that is no number
        first = f"; it starts with {quote(' '.join(rows[0].cells).strip())}" if rows else ""
        raise NoMatrixError(f"found no rows of numbers{first}")
    start, end = min(starts[k] for k in wide), max(ends[k] for k in wide)
    # Words to the left of the numbers are titles, and stay whole.
    return [
        Row(row.number, row.cells[: max(end, last)]).after(min(start, first))
        for row, first, last in zip(rows, starts, ends, strict=True)
    ]


def _filled_width(row: Row) -> int:
    return len(row.cells) - next(k for k, cell in enumerate(reversed(row.cells)) if cell)


def _is_prose(row: Row) -> bool:
    """Whether a row is mostly words, apart from its first cell, which may be a label."""
    cells = [cell for cell in row.cells if cell]
    cells = cells[1:][-SAMPLED_CELLS:] or cells
    if is_number(cells[-1]) and is_number(cells[-2:][0]):
        return False
    return 2 * sum(map(is_word, cells)) > len(cells)


def _find_body(rows: list[Row], layout: Layout) -> tuple[list[Row], list[Row], list[Row]]:
    """The rows above the numbers, the rows of numbers, and the rows below them."""
    counts = [_count_numbers(row) for row in rows]
    usual = sorted(count for row, count in zip(rows, counts, strict=True) if not _is_prose(row))
    width = usual[len(usual) // 2]
    worded = [is_word(row.cells[0]) for row in rows]

    def is_data(k: int) -> bool:
        cells = [cell for cell in rows[k].cells if cell]
        if is_word(cells[0]):  # a label, or a title such as "Table 1"
            labelled = sum(worded[k:]) > (len(rows) - k) / 2
            completes = len(cells) == width == len(rows) - k  # so the word is a broken entry
            fits = counts[k] >= width or completes or (labelled and counts[k] > 1)
            return fits and not _is_prose(rows[k])
        return not _is_prose(rows[k]) or len(rows[k].cells) == width == len(cells)

    first = next((k for k in range(len(rows)) if is_data(k)), None)
    if first is None:
        raise NoMatrixError("found no rows of numbers")
    last = next(k for k in reversed(range(len(rows))) if is_data(k))
    for row in rows[: first + 1]:
        check_title(row.number, " ".join(row.cells).strip())
    while last + 1 < len(rows) and _is_broken_row(rows[last + 1], rows[last]):
        last += 1
    is_size = layout.header is not True and _gives_size(rows[first], rows[first + 1 : last + 1])
    return rows[:first], rows[first + is_size : last + 1], rows[last + 1 :]


def _count_numbers(row: Row) -> int:
    """The number of cells after the words that a row starts with."""
    cells = row.cells[: _filled_width(row)]
    start = next((k for k, cell in enumerate(cells) if cell and not is_word(cell)), len(cells))
    return len(cells) - start


def _is_broken_row(row: Row, previous: Row) -> bool:
    """Whether a row below the numbers is one of them gone wrong, and not a note."""
    alike = is_word(row.cells[0]) == is_word(previous.cells[0])
    return alike and len(row.cells) == len(previous.cells) and any(map(is_number, row.cells))


def _gives_size(row: Row, rest: list[Row]) -> bool:
    """Whether a first row is "n" or "n n" above n rows of n entries."""
    n = len(rest)
    cells = [cell for cell in row.cells if cell]
    return len(cells) < n and cells in ([str(n)], [str(n)] * 2) and len(rest[0].cells) == n

"""Tell the header row and the index column of a table from its entries.

Words are labels. Numbers are labels only if the table shows it: by a blank corner, by a header
that is one cell short, or by counting 0, 1, 2, … where the rest is square. Whatever rests on a
guess gets a note.
"""

import re
from typing import NamedTuple

from jcf_tools.files.errors import MatrixFileError, NoMatrixError, quote
from jcf_tools.files.numbers import is_number
from jcf_tools.files.rows import Layout, Row

TOTAL = re.compile(
    r"(?:grand |row |column )?(?:totals?|sums?|means?|averages?|avg)|all", re.IGNORECASE
)
STATISTIC = re.compile(r"max|min|median|std|count", re.IGNORECASE)  # these may name a state too
SUSPICIOUS_COUNT = 4  # shorter runs 1, 2, 3 along both edges are common in real matrices


class Unlabelled(NamedTuple):
    """The entries of a table, notes on guesses, and advice in case they are not square."""

    body: list[Row]
    notes: list[str]
    advice: str
    labelled: bool
    header: Row | None


def is_word(cell: str) -> bool:
    """Whether a cell is neither blank nor a number."""
    return bool(cell) and not is_number(cell)


def remove_labels(above: list[Row], body: list[Row], layout: Layout) -> Unlabelled:
    """The rows of numbers without their labels. `above` has the rows of words before them."""
    notes: list[str] = []
    right = [row.cells[-1] for row in body]
    worded = _mostly_words(right) and all(is_word(cell) or cell.isalpha() for cell in right[1:])
    if on_right := worded and layout.index is not False and len(body[-1].cells) >= len(body) > 1:
        width = len(body[-1].cells)
        above, body = ([r._replace(cells=r.cells[: width - 1]) for r in x] for x in (above, body))
    header = _worded_header(above, body)
    numeric_header = header is None and _has_numeric_header(body, layout, notes)
    if numeric_header:
        header, body = body[0], body[1:]
    if not body:
        raise NoMatrixError("there are no rows below the header")
    names = []
    if _has_index(header, body, layout, notes):
        names = [row.cells[0] for row in body]
        body = [row.after(_label_width(row, body)) for row in body]
    names = names or (right[-len(body) :] if on_right else [])
    if header and names:
        body = _without_totals(header.cells[-len(body[0].cells) :], names, body, notes)
    elif layout.header is None and layout.index is None and not header and not names:
        _note_counting_edges(body, notes)
    return Unlabelled(body, notes, _advice(above, body), bool(header or names), header)


def _worded_header(above: list[Row], body: list[Row]) -> Row | None:
    """The last row of words that fits the columns. Others are titles."""
    width = len(body[-1].cells)
    if not body[0].cells[0] and len(body) > 1 and all(row.cells[0] for row in body[1:]):
        return None  # the header is still to come, after a blank corner
    if len(body) == width and len(body[0].cells) < width:
        return None
    if above and not above[-1].cells[0] and len(above[-1].cells) > width:
        found = f"row {above[-1].number} has {len(above[-1].cells) - 1} labels"
        raise MatrixFileError(f"{found}, but row {body[-1].number} has {width - 1} entries")
    return next((row for row in reversed(above) if width - 1 <= len(row.cells) <= width), None)


def _has_numeric_header(body: list[Row], layout: Layout, notes: list[str]) -> bool:
    if layout.header is not None or len(body) < 2:
        return bool(layout.header)
    top, rest = body[0].cells, body[1:]
    left = [row.cells[0] for row in rest]
    width = len(rest[-1].cells)
    # The corner is blank, missing, or a word such as "from\to".
    if len(top) == width - 1 or (len(top) == width and (not top[0] or is_word(top[0]))):
        labels = top[len(top) - width + 1 :]
        if len(labels) == len(left) and (layout.index or _mostly_words(left)):
            if is_word(top[0]) and labels != left and not any(map(is_word, top[1:])):
                if not _counts(labels):
                    return False
                notes.append(_guess("row", top, "--no-header"))
            return True
        if labels and _counts(labels) and _counts(left) and (labels[0] == "0" or len(top) == width):
            return True
        if labels == left and len(set(left)) == len(left) > 1:
            if all(is_number(label) and not label.isalpha() for label in left):
                notes.append(_guess("row and column", labels, "--no-header --no-index"))
            return True
    right = [row.cells[-1] for row in rest]
    if len(top) == width == len(rest) and (any(map(is_word, top)) or _stands_out(top, right)):
        notes.append(_guess("row", top, "--no-header"))
        return True
    return False


def _has_index(header: Row | None, body: list[Row], layout: Layout, notes: list[str]) -> bool:
    if layout.index is not None:
        return layout.index
    left = [row.cells[0] for row in body]
    if _mostly_words(left):
        return True
    if len(body[-1].cells) != len(body) + 1:
        return bool(header and not header.cells[0])
    if header and (not header.cells[0] or header.cells[-len(left) :] == left):
        return True
    if header and _counts(left) and len(header.cells) == len(left):
        return True
    if (header and _counts(left)) or _stands_out(left, [row.cells[-1] for row in body]):
        notes.append(_guess("column", left, "--no-index"))
        return True
    return False


def _label_width(row: Row, body: list[Row]) -> int:
    """The cells that a label takes: several, if it has spaces or levels and the row is too long."""
    extra = len(row.cells) - len(body)
    return extra if extra > 1 and all(map(is_word, row.cells[:extra])) else 1


def _mostly_words(cells: list[str]) -> bool:
    """Most, as labels such as "i" and "3" may stand among them."""
    return 2 * sum(map(is_word, cells)) > len(cells)


def _counts(cells: list[str]) -> bool:
    """Whether the cells are 0, 1, 2, … or 1, 2, 3, …."""
    return any(cells == [str(start + k) for k in range(len(cells))] for start in (0, 1))


def _stands_out(cells: list[str], entries: list[str]) -> bool:
    """Whether the cells count as pandas does, or from 1 beside entries that are not whole."""
    whole = all(cell.lstrip("-").isdigit() for cell in entries)
    return len(cells) > 1 and _counts(cells) and (cells[0] == "0" or not whole)


def _guess(what: str, labels: list[str], option: str) -> str:
    return f"took the first {what}, {quote(' '.join(labels))}, for labels; if not, give {option}"


def _without_totals(
    top: list[str], left: list[str], body: list[Row], notes: list[str]
) -> list[Row]:
    """The body without a last row or column of totals. Also compares the two lists of labels."""
    while len(left) > 1 and TOTAL.fullmatch(left[-1]):
        notes.append(f"left out the last row, {quote(left[-1])}")
        left, body = left[:-1], body[:-1]
    while len(top) > 1 and TOTAL.fullmatch(top[-1]):
        notes.append(f"left out the last column, {quote(top[-1])}")
        top, body = top[:-1], [row._replace(cells=row.cells[:-1]) for row in body]
    if STATISTIC.fullmatch(left[-1]) and not STATISTIC.fullmatch(left[0]):
        notes.append(f"the last row, {quote(left[-1])}, was taken for entries")
    # Eigenvalues mean little unless row k and column k stand for the same thing.
    if len(top) == len(left) and top != left and any(is_word(label) for label in {*top} & {*left}):
        k = next(k for k in range(len(top)) if top[k] != left[k])
        notes.append(
            f"row {k + 1} of the matrix is labelled {quote(left[k])}, but column {k + 1} is "
            f"{quote(top[k])}; the entries were taken in the order of the file"
        )
    return body


def _note_counting_edges(body: list[Row], notes: list[str]) -> None:
    top, left = body[0].cells[1:], [row.cells[0] for row in body[1:]]
    if top != left or len(top) < 2 or not all(cell.isdecimal() for cell in top):
        return
    symmetric = [*zip(*(row.cells for row in body), strict=False)] == [(*r.cells,) for r in body]
    whole = all(cell.lstrip("-").isdigit() for cell in body[-1].cells)
    rising = top == sorted({*top}, key=lambda cell: (len(cell), cell))
    blank = body[0].cells[0] == "0"  # a corner that must be a number
    if (_counts(top) and len(top) >= SUSPICIOUS_COUNT) or (
        rising and (blank or _counts(top)) and not (symmetric and (whole or not blank))
    ):
        notes.append(
            "the first row and column count up, and were taken for entries; "
            "if they are labels, give --header --index"
        )


def _advice(above: list[Row], body: list[Row]) -> str:
    excess = len(body) - len(body[0].cells)
    if excess == -1 and above and any(map(is_number, above[-1].cells)):
        skipped = above[-1]
        return f"; row {skipped.number}, {quote(' '.join(skipped.cells))}, was taken for a title"
    if excess == 1:
        return "; if the first row is labels, give --header"
    return "; if the first column is labels, give --index" if excess == -1 else ""

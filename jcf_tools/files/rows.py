"""A table as rows of text, each of which remembers its place in the file."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from jcf_reference.api.arguments.numbers import MAX_ORDER
from jcf_tools.files.errors import MatrixFileError
from jcf_tools.files.exact import ONE, Number

Lines: TypeAlias = list[tuple[int, str]]
"""Lines of text, each with its number in the file."""


@dataclass(frozen=True)
class Layout:
    """What the user or a title says about a table. None leaves it to the content."""

    header: bool | None = None
    index: bool | None = None
    decimal: str | None = None
    factor: Number = ONE
    exact: bool = False
    most: int = MAX_ORDER  # the limit of the order
    square: bool = True  # or any shape will do, as for a pencil


class Row(NamedTuple):
    """The cells of one row, and the row and column of the file at which they start."""

    number: int
    cells: list[str]
    first_column: int = 1

    @property
    def columns(self) -> range:
        """The column of each cell in the file."""
        return range(self.first_column, self.first_column + len(self.cells))

    def after(self, count: int) -> "Row":
        """The row without its first cells."""
        return Row(self.number, self.cells[count:], self.first_column + count)


def side_by_side(left: list[Row], right: list[Row]) -> list[Row]:
    """The rows on the left, each extended in place by its partner."""
    for row, rest in zip(left, right, strict=True):
        row.cells.extend(rest.cells)
    return left


def check_widths(rows: Sequence[Row]) -> None:
    """Refuse a ragged table, and name the first row that differs from most."""
    widths = [len(row.cells) for row in rows]
    # Of two equally common widths, the larger: entries are lost more often than added.
    usual = max(set(widths), key=lambda width: (widths.count(width), width), default=0)
    for row, width in zip(rows, widths, strict=True):
        if width != usual:
            model = rows[widths.index(usual)].number
            entries = "1 entry" if width == 1 else f"{width} entries"
            raise MatrixFileError(f"row {row.number} has {entries}, but row {model} has {usual}")

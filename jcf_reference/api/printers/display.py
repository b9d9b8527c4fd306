"""Numbers, block lists and tables, as text and as HTML."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from html import escape
from itertools import groupby

from jcf_reference.core.errstate import own_errstates

DIGITS = 6  # enough to recognize a number; the attributes hold the rest
ALL_DIGITS = 17  # tell any two doubles apart
LEAST_ERROR = 1e-16  # the rounding of a double: the digits of a smaller error mean nothing
LONGEST_RUN = 3  # "1, 1, 1" is still easier to read than "1×3"

Rows = Sequence[Sequence[str]]
Table = tuple[Sequence[str], Rows]  # the headers, and the rows


def format_number(z: complex, digits: int = DIGITS) -> str:
    """A number as Python reads it, without a part too small to show beside the other.

    >>> format_number(2.0), format_number(1 / 3 - 2j), format_number(1e-17 + 1j)
    ('2', '0.333333-2j', '1j')
    """
    real, imag = float(z.real) + 0.0, float(z.imag)  # adding zero turns −0 into 0
    negligible = max(abs(real), abs(imag)) * 10.0**-digits if digits < ALL_DIGITS else 0
    if abs(imag) <= negligible:
        return f"{real:.{digits}g}"
    if abs(real) <= negligible:
        return f"{imag:.{digits}g}j"
    return f"{real:.{digits}g}{imag:+.{digits}g}j"


def format_distinct(values: Iterable[complex], digits: int = DIGITS) -> list[str]:
    """The numbers, with more digits for those that would otherwise look the same.

    >>> format_distinct([1 / 3, 1.0, 1.00000002])
    ['0.333333', '1', '1.00000002']
    """
    numbers = [complex(z) for z in values]
    return list(map(format_number, numbers, distinct_digits(numbers, digits)))


def distinct_digits(numbers: Sequence[complex], digits: int) -> list[int]:
    """For each number, these digits, or as many more as tell it from the others."""
    needed, texts = [digits] * len(numbers), [format_number(z, digits) for z in numbers]
    for more in range(digits + 1, ALL_DIGITS + 1):
        owner = dict(zip(texts, numbers, strict=True))
        clashes = {text for text, z in zip(texts, numbers, strict=True) if z != owner[text]}
        if not clashes:
            break
        for i, z in enumerate(numbers):
            if texts[i] in clashes:
                needed[i], texts[i] = more, format_number(z, more)
    return needed


def format_error(error: float, digits: int = 2) -> str:
    """A backward error, or a bound on it if it is below the rounding of the data.

    >>> format_error(3.47e-8), format_error(4e-25)
    ('3.5e-08', '< 1e-16')
    """
    return f"< {LEAST_ERROR}" if error < LEAST_ERROR else f"{error:.{digits - 1}e}"


def format_blocks(sizes: Iterable[int]) -> str:
    """A list of block sizes, with a long run of equal ones written as size×count.

    >>> format_blocks([4] + [1] * 17), format_blocks([3, 2, 2])
    ('4, 1×17', '3, 2, 2')
    """
    return ", ".join(with_counts(map(str, sizes)))


def with_counts(texts: Iterable[str]) -> list[str]:
    """The texts, with a long run of equal ones written as text×count."""
    parts: list[str] = []
    for text, run in groupby(texts):
        count = len(list(run))
        parts += [f"{text}×{count}"] if count > LONGEST_RUN else [text] * count
    return parts


def table_text(headers: Sequence[str], rows: Rows) -> str:
    """A table in columns that are aligned on the left.

    >>> print(table_text(["eigenvalue", "blocks"], [["2", "3, 1"]]))
    eigenvalue  blocks
    2           3, 1
    """
    lines = [headers, *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


@own_errstates
class Tabular(ABC):
    """A result that prints as a table, in a terminal and in a notebook."""

    @abstractmethod
    def _table(self) -> Table: ...

    def _captions(self) -> tuple[str, str]:
        """The lines above and below it, if any."""
        return "", ""

    def __str__(self) -> str:
        above, below = self._captions()
        return f"{above}\n{table_text(*self._table())}\n{below}".strip()

    def _repr_html_(self) -> str:
        headers, rows = self._table()
        above, below = (text and f"<p>{escape(text)}</p>" for text in self._captions())
        head, body = _row_html("th", headers), "".join(_row_html("td", row) for row in rows)
        return f"{above}<table><thead>{head}</thead><tbody>{body}</tbody></table>{below}"


def _row_html(tag: str, cells: Sequence[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

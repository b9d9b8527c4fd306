"""From cells of text to numbers, with either decimal mark."""

import cmath
import contextlib
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache, partial
from itertools import islice

import numpy as np

from jcf_reference.core.arrays import Matrix
from jcf_tools.files.arithmetic import MAX_EXPONENT, EntryError, evaluate
from jcf_tools.files.errors import MatrixFileError, quote
from jcf_tools.files.exact import MAX_BITS, ONE, ZERO, Number, simplest
from jcf_tools.files.rows import Layout, Row
from jcf_tools.files.tokens import FRACTION, RUN_OF

BATCH = 10_000  # cells that are converted at a time
DECIMAL = r"(?:\d++(?:\.\d*+)?|\.\d++)(?:[eEdD][-+]?\d++)?"
HUGE = re.compile(r"[eEdD^*][-+({]*+\d{4}")  # an exponent
NOT_RATIONAL = ["has a factor that is not rational", "is not rational, as exact reading needs"]
PAIR = re.compile(rf"\(\s*([-+]?{DECIMAL})\s*,\s*([-+]?{DECIMAL})\s*\)")  # Fortran, C++, Octave
NOT_FINITE = re.compile(r"[-+]?(?:nan?|inf(?:inity)?|∞)|#?n/a|<na>|null|#\w+(?:/0)?[!?]", re.I)
# Arithmetic would give these a value: a date, a debit or a footnote, a run of signs, a label.
NOT_A_CELL = re.compile(
    r"\d+/\d+/\d+|\([-\d.,% ]*\)|\{.*|[-+]{2}.*|[\d.]+ ?\(.*|[ijIJsS] ?[ijIJ(].*"
)
MIXED = re.compile(r"(-?)(\d++) ?([1-9]\d?/\d\d?|[¼-¾⅐-⅞])")  # as spreadsheets show 1 1/2
OF_COMPLEX = r"\((?=[^()]*j\))|\)| [-+] (?=[^\n ]*[ij])|(?<=i)m"  # as in (1+2j) and 1 + 2im
PLAIN = {mark: re.compile(RUN_OF % rf"[-+\deEij{mark}\n]++|{OF_COMPLEX}") for mark in ".,"}
RATIONAL = re.compile(r"[-+]?\d{1,99}(?:/\d{1,99}|(?:\.\d{1,99})?(?:[eE][-+]?\d{1,3})?)")
LATEX_FRACTION = re.compile(rf"(-?) ?{FRACTION}")
COMPLEX = re.compile(r"(-?\d{1,99}\.\d{1,99}) ?([-+]) ?(\d{1,99}\.\d{1,99})[ij]")
SIMPLE = re.compile(r"[-+]?\d++(?:[.,]\d++)?(?:[eE][-+]?\d++)?")
# For each decimal mark, a whole part in groups of three digits.
GROUPED = {
    mark: re.compile(rf"(?<![\d.,])[1-9]\d{{0,2}}(?:[{other}'’\xa0\u202f]\d{{3}})+(?![\d{other}])")
    for mark, other in (".,", ",.")
}


def parse(text: str, mark: str = ".") -> Number:
    """The value of a cell of a table with this decimal mark, or of code if there is no mark."""
    if mark != "," and RATIONAL.fullmatch(text):  # spares the commonest cells the grammar
        return Number(Fraction(text))
    if mark != "," and (z := COMPLEX.fullmatch(text)):
        return Number(Fraction(z[1]), Fraction(z[2] + z[3]))
    if fraction := LATEX_FRACTION.fullmatch(text):
        return Number(Fraction(int(fraction[2]) * (-1 if fraction[1] else 1), int(fraction[3])))
    if pair := PAIR.fullmatch(text):
        return evaluate(f"complex({pair[1]}, {pair[2]})", code=True)
    if text == "⋅":  # Julia's structural zero
        return ZERO
    if mark and "(" not in text[1:]:
        text = GROUPED[mark].sub(lambda whole: re.sub(r"\D", "", whole[0]), text)
    if mark and (mixed := MIXED.fullmatch(text)):
        return evaluate("{}({} + {})".format(*mixed.groups()), code=True)
    if mark and NOT_A_CELL.fullmatch(text):
        raise ValueError(text)
    if mark == "," and ("." in text or text != text.strip(",")):
        raise ValueError(text)
    return evaluate(re.sub(r"(?<=\d),", ".", text) if mark == "," else text, code=not mark)


def _value(text: str, mark: str, layout: Layout) -> object:
    """A cell times the factor: exact if that is wanted, and otherwise rounded once."""
    value = parse(text, mark) if layout.factor is ONE else parse(text, mark) * layout.factor
    if not layout.exact:
        if not cmath.isfinite(rounded := value.rounded()):
            raise OverflowError
        return rounded
    if not value.is_exact:
        cause = NOT_RATIONAL[layout.factor.is_exact]
        raise OverflowError if HUGE.search(text) else EntryError(cause)
    return simplest(value.real, value.imag)


def _refusal(text: str, place: str, error: Exception, exact: bool) -> MatrixFileError:
    """The message for a cell that has no value."""
    finite = isinstance(error, ArithmeticError) or NOT_FINITE.fullmatch(text)
    cause = "is not a finite number" if finite else "is not a number"
    if isinstance(error, EntryError):
        cause = str(error)
    elif isinstance(error, OverflowError) and exact:
        cause = f"is above the limit of {MAX_BITS:,} bits, or of {MAX_EXPONENT:,} in an exponent"
    if not text:
        return MatrixFileError(f"{place} is empty; write 0 if that is meant")
    if text.startswith("="):
        return MatrixFileError(f"{place}: the formula {quote(text)} was saved without its result")
    return MatrixFileError(f"{place}: {quote(text)} {cause}")


def is_number(text: str) -> bool:
    """Whether a cell is meant as a number, with either decimal mark, even if it is missing."""
    if SIMPLE.fullmatch(text) or NOT_FINITE.fullmatch(text):
        return True
    return text.lower() not in ("pi", "π") and any(_fits(text, mark) for mark in ".,")


def read_cells(rows: Iterable[Row], mark: str, layout: Layout) -> Matrix:
    """The numbers in rows of equal length, as doubles or as exact objects."""
    value = lru_cache(BATCH)(partial(_value, mark=mark, layout=layout))

    def entry(row: Row, k: int) -> object:
        try:
            return value(row.cells[k])
        except (ValueError, ArithmeticError) as error:
            place = f"row {row.number}, column {row.columns[k]}"
            raise _refusal(row.cells[k], place, error, layout.exact) from None

    blocks, rest = [], iter(rows)
    for first in rest:
        batch = [first, *islice(rest, BATCH // (len(first.cells) + 1))]
        block = plain_values([cell for row in batch for cell in row.cells], mark, layout)
        if block is None:
            entries = [entry(row, k) for row in batch for k in range(len(row.cells))]
            block = np.array(entries, object if layout.exact else None)
        blocks.append(block.reshape(len(batch), -1))
    return np.concatenate(blocks) if blocks else np.zeros((0, 0), object if layout.exact else float)


def plain_values(cells: list[str], mark: str, layout: Layout) -> Matrix | None:
    """The doubles of cells that need no grammar: the common case, fifty times as fast."""
    text, factor = "\n".join(cells), layout.factor
    if layout.exact or not factor.is_rational or not PLAIN[mark or "."].fullmatch(text):
        return None
    text = text.replace(",", ".").replace(" ", "").replace("m", "").replace("i", "j")
    with contextlib.suppress(ValueError, ArithmeticError):
        values = np.array(text.split("\n"), complex if "j" in text else float)
        if factor != ONE:
            if "j" in text or HUGE.search(text):
                return None
            a, b = factor.real.as_integer_ratio()
            ratios = (Decimal(cell).as_integer_ratio() for cell in text.split("\n"))
            values = np.array([a * p / (b * q) for p, q in ratios])  # rounded once
        if len(values) == len(cells) and np.isfinite(values).all():
            return values
    return None


def decimal_mark(rows: Sequence[Row], delimiter: str, notes: list[str]) -> str:
    """The decimal mark of a table, from the cells that make sense with only one of the two."""
    used = [mark for mark in ".," if any(mark in "".join(row.cells) for row in rows)]
    shows: dict[str, str] = {}  # the first cell that shows each mark, or that leaves one in doubt
    for row in rows if used else []:
        for column, cell in zip(row.columns, row.cells, strict=False):
            marks = "".join(mark for mark in used if mark in cell)
            if marks and not PAIR.fullmatch(cell):
                fits = "".join(mark for mark in ".," if _fits(cell, mark))
                place = f"{quote(cell)} in row {row.number}, column {column}"
                shows.setdefault(f"{marks}?" if len(fits) == 2 else fits, place)
                shows |= {"grouped": place} if len(marks) == 2 else {}
                if used == [fits]:
                    return fits
    if "." in shows and "," in shows:
        raise MatrixFileError(f"the decimal marks differ: {shows['.']}, {shows[',']}")
    # Spreadsheets turn to semicolons where the comma is the decimal mark.
    likely = "." if "," not in used else "," if delimiter == ";" else ""
    mark = next((mark for mark in ".," if mark in shows), likely)
    # Beside 0,5 the cell 1.234 may be a slip. Only one like 1.234,5 shows that digits are grouped.
    for other in [] if "grouped" in shows else [m for m in used if f"{m}?" in shows]:
        doubt = f"{shows[other + '?']} may have a decimal mark or a thousands mark"
        if other != mark:
            raise MatrixFileError(f"{doubt}; give the decimal mark with --decimal")
        counts = (c.lstrip("-").isdigit() and len(c) > 1 for row in rows for c in row.cells)
        if mark not in shows and (delimiter == ";" or (delimiter.isspace() and any(counts))):
            notes.append(f"{doubt}; took it for a decimal mark, which --decimal can change")
    return mark or "."


def _fits(text: str, mark: str) -> bool:
    try:
        parse(text, mark)
    except (ValueError, ArithmeticError) as error:
        return isinstance(error, ArithmeticError)
    return True

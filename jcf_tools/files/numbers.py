"""From cells of text to numbers, with either decimal mark."""

import cmath
import contextlib
import re
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from jcf_reference.arrays import Matrix
from jcf_tools.files.arithmetic import AmbiguousError, evaluate
from jcf_tools.files.errors import MatrixFileError, quote
from jcf_tools.files.exact import ONE, ZERO, Number
from jcf_tools.files.rows import Row
from jcf_tools.files.variables import Reading

DECIMAL = r"(?:\d++(?:\.\d*+)?|\.\d++)(?:[eEdD][-+]?\d++)?"
FORTRAN_EXPONENT = str.maketrans("dD", "ee")
PAIR = re.compile(rf"\(\s*([-+]?{DECIMAL})\s*,\s*([-+]?{DECIMAL})\s*\)")  # Fortran, C++, Octave
NOT_FINITE = re.compile(r"[-+]?(?:nan?|inf(?:inity)?|∞)|#?n/a|<na>|null|#\w+(?:/0)?[!?]", re.I)
# Arithmetic would give these a value: a debit or a footnote, a run of signs, a label.
NOT_A_CELL = re.compile(r"\([-\d.,% ]*\)|\{.*|[-+]{2}.*|[\d.]+ ?\(.*|[ijIJsS] ?[ijIJ(].*")
MIXED = re.compile(r"(-?)(\d++) ?([1-9]\d?/\d\d?|[¼-¾⅐-⅞])")  # as spreadsheets show 1 1/2
PLAIN = {
    mark: re.compile(
        rf"(?:[-+\deEij{mark}\n]++|\((?=[^()]*j\))|\)| [-+] (?=[^\n ]*[ij])|(?<=i)m)*+"
    )
    for mark in ".,"
}
RATIONAL = re.compile(r"[-+]?\d{1,99}(?:/\d{1,99}|(?:\.\d{1,99})?(?:[eE][-+]?\d{1,3})?)")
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


def exact_entry(text: str, row: int, column: int, mark: str = ".", factor: Number = ONE) -> Number:
    """The value of a cell that must be a finite number."""
    cause = "is not a finite number"
    try:
        value = parse(text, mark) if factor is ONE else parse(text, mark) * factor
        if cmath.isfinite(value.rounded()):
            return value
    except AmbiguousError as error:
        cause = str(error)
    except ValueError:
        cause = cause if NOT_FINITE.fullmatch(text) else "is not a number"
    except ArithmeticError:
        pass
    place = f"row {row}, column {column}"
    if not text:
        raise MatrixFileError(f"{place} is empty; write 0 if that is meant")
    if text.startswith("="):
        raise MatrixFileError(f"{place}: the formula {quote(text)} was saved without its result")
    raise MatrixFileError(f"{place}: {quote(text)} {cause}")


def entry(text: str, row: int, column: int) -> complex:
    """The nearest double to a cell that must be a finite number."""
    return exact_entry(text, row, column).rounded()


def is_number(text: str) -> bool:
    """Whether a cell is meant as a number, with either decimal mark, even if it is missing."""
    if SIMPLE.fullmatch(text) or NOT_FINITE.fullmatch(text):
        return True
    return text.lower() not in ("pi", "π") and any(_fits(text, mark) for mark in ".,")


def read_cells(rows: Sequence[Row], mark: str, factor: Number = ONE) -> Reading:
    """The matrix in rows of equal length. Each entry is rounded once, after the factor."""

    def exact(row: Row) -> list[Number]:
        places = zip(row.cells, row.columns, strict=True)
        return [exact_entry(cell, row.number, column, mark, factor) for cell, column in places]

    def rounded(row: Row) -> Matrix:
        text = "\n".join(row.cells)
        if factor is ONE and PLAIN[mark or "."].fullmatch(text):
            with contextlib.suppress(ValueError):  # the common case, fifty times as fast
                text = text.replace(",", ".").replace(" ", "").replace("m", "").replace("i", "j")
                values = np.array(text.split("\n"), complex if "j" in text else float)
                if len(values) == len(row.cells) and np.isfinite(values).all():
                    return values
        return np.array([value.rounded() for value in exact(row)])

    return Reading(np.array([*map(rounded, rows)]), entries=lambda: [*map(exact, rows)])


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

"""One entry of a table: decimal, fraction, percentage or complex, with either decimal mark."""

import cmath
import re
from collections.abc import Sequence
from decimal import Decimal

from jcf_tools.files.errors import MatrixFileError, quote
from jcf_tools.files.rows import Row

DECIMAL = r"(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][-+]?\d+)?"
UNSIGNED = rf"{DECIMAL}(?: ?//? ?{DECIMAL})?"  # Julia writes a fraction as 1//2
UNIT = r"(?:im|[ijIJ])"
REAL = re.compile(rf"[-+]?{UNSIGNED}")
COMPLEX = re.compile(
    rf"(?:(?P<real>[-+]?{UNSIGNED})\s*(?=[-+]))?"
    rf"(?P<sign>\+?-?)\s*(?:(?P<imag>{UNSIGNED})\s*\*?\s*)?{UNIT}"  # old NumPy writes 1+-2j
)
OVER_IMAGINARY = re.compile(rf"/ ?{DECIMAL}{UNIT}")  # 1/2i is i/2 to some, and −i/2 to MATLAB
PAIR = re.compile(rf"\(\s*([-+]?{DECIMAL})\s*,\s*([-+]?{DECIMAL})\s*\)")  # Fortran, C++, Octave
PERCENT = re.compile(rf"([-+]?{DECIMAL})\s?%")
WOLFRAM_PRECISION = re.compile(r"(?<=[\d.])`+[\d.]*")
OTHER_EXPONENT = re.compile(r"\*\^|(?<=[\d.])f(?=-?\d)")
FORTRAN_EXPONENT = str.maketrans("dD", "ee")
TRUTH = {"true": 1.0, "false": 0.0}
NOT_FINITE = re.compile(r"[-+]?(?:nan?|inf(?:inity)?|∞)|#?n/a|<na>|null|#\w+(?:/0)?[!?]", re.I)

# For each decimal mark, a whole part in groups of three digits.
GROUPED = {
    mark: re.compile(rf"(?<![\d.,])[1-9]\d{{0,2}}(?:[{other}'’\xa0\u202f]\d{{3}})+(?![\d{other}])")
    for mark, other in (".,", ",.")
}


def parse(text: str, mark: str = ".") -> complex | None:
    """The value of a cell, as a float unless it is written as complex, or None if it has none."""
    if pair := PAIR.fullmatch(text):
        return complex(_real(pair[1]), _real(pair[2]))
    text = GROUPED[mark].sub(lambda whole: re.sub(r"\D", "", whole[0]), text)
    if mark == ",":
        if "." in text or text.endswith(",") or text.startswith(","):
            return None
        text = text.replace(",", ".")
    text = plain_exponents(text)
    if REAL.fullmatch(text):
        return _real(text)
    if percent := PERCENT.fullmatch(text):
        return scaled(_real(percent[1]), -2)
    inner = text[1:-1].strip() if text.startswith("(") and text.endswith(")") else text
    if (parts := COMPLEX.fullmatch(inner)) and not OVER_IMAGINARY.search(inner):
        sign = -1 if "-" in parts["sign"] else 1
        return complex(_real(parts["real"] or "0"), sign * _real(parts["imag"] or "1"))
    return TRUTH.get(text.lower())


def entry(text: str, row: int, column: int, mark: str = ".") -> complex:
    """The value of a cell that must be a finite number."""
    value = parse(text, mark)
    if value is not None and cmath.isfinite(value):
        return value
    place = f"row {row}, column {column}"
    if not text:
        raise MatrixFileError(f"{place} is empty; write 0 if that is meant")
    if text.startswith("="):
        raise MatrixFileError(f"{place}: the formula {quote(text)} was saved without its result")
    finite = "finite " if value is not None or NOT_FINITE.fullmatch(text) else ""
    raise MatrixFileError(f"{place}: {quote(text)} is not a {finite}number")


def is_number(text: str) -> bool:
    """Whether a cell is meant as a number, with either decimal mark, even if it is missing."""
    return any(parse(text, mark) is not None for mark in ".,") or bool(NOT_FINITE.fullmatch(text))


def plain_exponents(text: str) -> str:
    """Text with Wolfram's 1.5`20*^-3 and Julia's 1.5f-3 written as 1.5e-3."""
    return OTHER_EXPONENT.sub("e", WOLFRAM_PRECISION.sub("", text))


def scaled(value: float, exponent: int) -> float:
    """A value times a power of ten, as if its digits had been written with that exponent."""
    return float(Decimal(repr(float(value))).scaleb(exponent))


def decimal_mark(rows: Sequence[Row], *, comma_is_likely: bool) -> str:
    """The decimal mark of a table, from the cells that make sense with only one of the two."""
    if not any("," in "".join(row.cells) for row in rows):
        return "."
    places: dict[str, str] = {}
    for row in rows:
        for column, cell in zip(row.columns, row.cells, strict=False):
            if cell not in places:
                places[cell] = f"{quote(cell)} in row {row.number}, column {column}"
    only: dict[str, str] = {}
    doubtful = []
    for cell in places:
        point, comma = parse(cell, "."), parse(cell, ",")
        if (point is None) != (comma is None):
            only.setdefault("." if comma is None else ",", cell)
        elif point != comma:
            doubtful.append(cell)
    if len(only) == 2:
        raise MatrixFileError(f"the decimal marks differ: {places[only['.']]}, {places[only[',']]}")
    mark = next(iter(only), "," if comma_is_likely else "")
    # Beside 0,5 the cell 1.234 may be a slip. Only one like 1.234,5 shows that digits are grouped.
    if not any("." in cell and "," in cell and not PAIR.fullmatch(cell) for cell in places):
        for cell in doubtful:
            if not mark or mark not in cell:
                raise MatrixFileError(
                    f"{places[cell]} may have a decimal mark or a thousands mark; "
                    "give the decimal mark with --decimal"
                )
    return mark or "."


def _real(text: str) -> float:
    numerator, *rest = re.split("/+", text.translate(FORTRAN_EXPONENT))
    denominator = float(rest[0]) if rest else 1.0
    return float(numerator) / denominator if denominator else float("nan")

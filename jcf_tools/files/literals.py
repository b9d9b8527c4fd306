"""Matrices in brackets: MATLAB's [1 2; 3 4], nested lists, NumPy, SymPy, Julia and Wolfram."""

import json
import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from jcf_tools.files.arithmetic import evaluate
from jcf_tools.files.errors import MatrixFileError, check_shape, quote, reading_as
from jcf_tools.files.rows import Row, check_widths
from jcf_tools.files.variables import Reading, Variable, in_single_precision

BRACKET = re.compile(r"[\[\]{}]")
OPENS_MATRIX = re.compile(
    r"[\[{](?![^\[\]{}()]*\))"  # not an interval, such as the label [0, 1)
    r"\s*(?:[-+.(\[{\d]|(?i:sqrt|exp|pi|im?|j|true|false|nan|inf)\b)"
)
COMMENT = re.compile(r"(?:#|(?<![\d.])%).*")
# The only code that may surround the brackets: none of it changes the matrix.
WRAPPER = r"(?:\w+\.)*(?:(?:as)?array|Array|mat|\w*[mM]atrix|tensor|single|double|sym)"
BEFORE = re.compile(
    r"\s*(?:(?P<name>[A-Za-z_][\w.]*)\s*(?::?=|:|<-)\s*)?"
    rf"(?:(?:{WRAPPER})?\(\s*)*(?:Float\d+|Int\d+|ComplexF\d+|Bool|Rational|Any)?"
)
AFTER = re.compile(
    r"""(?:\s*,?\s*(?:dtype\s*=\s*)?["']?(?:\w+\.)?(?:float|complex|u?int|double|bool|object)\d*"""
    r"""["']?)?(?:\s*,?\s*\))*(?:\s*//\s*MatrixForm)?[ \t]*(?:[;,]|$)""",
    re.MULTILINE,
)
CONTINUED = re.compile(r"\s*[*/^.'].*")
TUPLES = re.compile(r"(?:\([^(),]*,[^()]*\)[,\s]*)+")
SINGLE = re.compile(r"float32|complex64|Float32|ComplexF32|single\(")
SPACED_OPERATOR = re.compile(r"\s*([*/^])\s*|\s*([-+])\s+")
PADDED_COMPLEX = re.compile(r"(?<=[\d.])\s+(?=[-+][\d.]+(?:e[-+]\d+)?j)")  # NumPy's 1. +2.j


def recognizes(text: str) -> bool:
    """Whether the numbers of a text stand in brackets, and not just a label or a title."""
    if not OPENS_MATRIX.search(text):
        return False
    spans = list(_groups(text))
    starts, ends = [0] + [end for _, end in spans], [start for start, _ in spans] + [len(text)]
    outside = "\n".join(text[start:end] for start, end in zip(starts, ends, strict=True))
    return not re.search(r"\d[ \t,;]+[-+]?\.?\d+(?:\.\d*)?(?:e[-+]\d+)?[ \t]*$", outside, re.M)


def is_balanced(text: str) -> bool:
    """Whether as many brackets close as open."""
    return text.count("[") + text.count("{") == text.count("]") + text.count("}")


def without_continuations(text: str) -> str:
    """The text without comments, and with the lines joined that MATLAB or Wolfram continue."""
    text = COMMENT.sub("", text).replace("\\\n", "")
    if re.search(r"\[\s*\[", text):
        return text  # there, three dots are NumPy's
    return re.sub(r"(?<=[^\s.])[ \t]*\.\.\.[ \t]*\n", " ", text)


def variables(text: str) -> list[Variable]:
    """Each bracketed matrix of the text, under the name that it is assigned to."""
    if not is_balanced(text):
        raise MatrixFileError("the brackets do not match; the matrix may be incomplete")
    if re.match(r'\s*\{\s*"', text):
        with reading_as("JSON object"):
            lists = {key: value for key, value in json.loads(text).items() if type(value) is list}
        return [
            Variable(key, None, partial(_load, str(rows), False)) for key, rows in lists.items()
        ]
    spans = [span for span in _groups(text) if OPENS_MATRIX.match(text, span[0])]
    groups = [text[start:end] for start, end in spans]
    if _are_rows(groups, text):
        return [Variable("", None, partial(_load, f"[{','.join(groups)}]", False))]
    found, previous = [], 0
    for start, end in spans:
        name, single, previous = _surroundings(text, previous, start, end)
        found.append(Variable(name, None, partial(_load, text[start:end], single)))
    return found


def _are_rows(groups: list[str], text: str) -> bool:
    """Whether each line is one row in its own brackets, as MATLAB prints a symbolic matrix."""
    lines = {line.strip().rstrip(",") for line in text.split("\n")}
    flat = not any(BRACKET.match(group, 1) or ";" in group for group in groups)
    alone = lines.issuperset(groups) or not re.sub(r"\[[^\]]*\]|[,\s]", "", text)
    return len(groups) > 1 and flat and alone


def _groups(text: str) -> Iterator[tuple[int, int]]:
    """Where each outermost pair of brackets starts and ends."""
    depth = start = 0
    for bracket in BRACKET.finditer(text):
        if bracket[0] in "[{":
            start = start if depth else bracket.start()
            depth += 1
        elif depth:
            depth -= 1
            if not depth:
                yield start, bracket.end()
    if depth:
        yield start, len(text)


def _surroundings(text: str, previous: int, start: int, end: int) -> tuple[str, bool, int]:
    """The name of a matrix, whether it is in single precision, and where its statement ends."""
    lines = text[previous:start].split("\n")
    before = lines.pop()
    while lines and (not lines[-1].strip() or lines[-1].rstrip().endswith(tuple("(=*/+-"))):
        before = lines.pop() + before
    opening, closing = BEFORE.fullmatch(before), AFTER.match(text, end)
    if not opening or not closing or (closing[0].endswith(",") and "(" in before):
        code = (text[end:].strip().split("\n")[0] if opening else before).strip()
        raise MatrixFileError(f"{quote(code)} beside the brackets is code, which is not run")
    name = opening["name"] or ""
    _check_unchanged(name, text[closing.end() :])
    return name, bool(SINGLE.search(before + closing[0])), closing.end()


def _check_unchanged(name: str, rest: str) -> None:
    """Refuse a script that goes on to compute with the brackets, or to assign to their name."""
    change = CONTINUED.match(rest)
    if name and not change:
        assignment = rf"(?:^|;)[ \t]*{re.escape(name)} *(?:[(\[].*[)\]] *|[-+*/@])?=(?!=) *\S.*"
        change = re.search(assignment, rest, re.MULTILINE)
    if change:
        raise MatrixFileError(f"{quote(change[0].strip())} is code, which is not run")


def _load(group: str, single: bool) -> Reading:
    rows = [Row(number, cells) for number, cells in enumerate(_cells(group[1:-1].strip()), 1)]
    check_widths(rows)
    A = np.array(
        [
            [evaluate(cell, row.number, column) for column, cell in enumerate(row.cells, 1)]
            for row in rows
        ]
    )
    check_shape(A.shape)
    return Reading(in_single_precision(A) if single else A)


def _cells(inside: str) -> list[list[str]]:
    """The entries of each row, from what stands inside the outer brackets."""
    if TUPLES.fullmatch(inside):
        inside = inside.replace("(", "[").replace(")", "]")
    if not BRACKET.match(inside):
        rows = [row for row in re.split(r"[;\n]", inside) if row.strip()]
        return [_split(SPACED_OPERATOR.sub(r"\1\2", row), r"\s*,\s*|\s+") for row in rows]
    spans = list(_groups(inside))
    for (_, end), (start, _) in zip(spans, [*spans[1:], (len(inside), 0)], strict=True):
        if stray := inside[end:start].strip(",; \t\n"):
            raise MatrixFileError(f"{quote(stray)} stands between the rows")
    rows = [inside[start + 1 : end - 1].strip() for start, end in spans]
    if any(BRACKET.match(row) for row in rows):
        raise MatrixFileError("the brackets are nested three deep, and a matrix has two dimensions")
    if any("," in row for row in rows):
        return [_split(row, r"\s*,\s*") for row in rows]
    if len(rows) == 1 and re.search(r"\s[-+*/I]", rows[0]):
        return [rows]  # one entry, such as 1 + 2 I
    return [SPACED_OPERATOR.sub(r"\1\2", PADDED_COMPLEX.sub("", row)).split() for row in rows]


def _split(row: str, separator: str) -> list[str]:
    """The entries of a row. Separators inside parentheses belong to an entry."""
    cells: list[str] = []
    for part in re.split(separator, row.strip().removesuffix(",").strip()):
        if cells and cells[-1].count("(") > cells[-1].count(")"):
            cells[-1] += "," + part
        else:
            cells.append(part)
    return cells

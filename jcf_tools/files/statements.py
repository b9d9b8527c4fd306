"""Code and documents: find the statements that hold a matrix, and account for the others."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import Any, NamedTuple

from jcf_tools.files import literals
from jcf_tools.files.arithmetic import CONSTANTS
from jcf_tools.files.errors import NoMatrixError, quote, reading_as
from jcf_tools.files.limits import check_shape
from jcf_tools.files.numbers import decimal_mark, is_number, read_cells
from jcf_tools.files.rows import Layout, Row, check_widths
from jcf_tools.files.table import read_table
from jcf_tools.files.titles import is_title, remarks
from jcf_tools.files.tokens import ENVIRONMENT, RUN_OF, Token, tokens
from jcf_tools.files.variables import Reading, Variable, in_single_precision

NUMERIC = (
    r"\s*+(?=[\"']?[-+.(\[{<\d√π]|(?i:sqrt|exp|sin|cos|pi|im?|j|true|false|nan|inf|rational|sym)\b)"
)
FIRST_ROW = RUN_OF % r"[^()\n;]++|\([^()]*+\)"
OPENS_MATRIX = re.compile(
    rf"\\begin{ENVIRONMENT}|(?:[mM]atrix|array|bind|\.frame|diag(?=\([\[c])|structure|reshape|mat)\("
    r"|matrix \(c|matrix\{"
    rf"|(?:\[|(?<![\w}}^])\{{)(?![^][{{}}()]*+\))(?:{NUMERIC}|\s*+\w+\.\w+\()"  # not [0, 1)
    rf"|<{NUMERIC}[^<>]*+[<>]|\({NUMERIC}{FIRST_ROW}[\n;]|\(\s*+\([^()]*,"
)
CITATION = re.compile(r"[^][=]*[^\W\d]\.? \[[\w./-]*\][^][]*")  # or a unit: Rates [1/s]
ENDING = re.compile(r"(?:// ?(?:\w+Form|N)|[.:])\Z")
SINGLE = re.compile(r"float32|complex64|Float32|ComplexF32|single\(")
LEAD = re.compile(  # words that may lead up to a matrix
    r"(?i)(?:(?:find|the|jordan|normal|canonical|form|of|matrix(?! +\()|let|is|be|return"
    r"|\w(?= is| be)|\(?[a-z]\)|\d+\)) +)+"
)
RIGHT_TARGET = re.compile(r"\) *-> *([\w.]+)\Z")  # R assigns in either direction
# Statements that are known to leave each matrix as it is.
HARMLESS = re.compile(
    r"(?:row|col|dim)names\(.*|(\w+) = (?:\w+\.)?(?:array|Matrix|sym)\(\1\)"
    r"| = (?:from [\w.]+ )?(?:import|using|library\(|with\()[\w .,*)]*"
    r"|[^=]* = (?:(?:[\w.]+\.)?(?i:print|disp|display|pprint|eig\w*|jordan\w*)[(\[][\w, ]*[])]"
    r"|\w+\.(?:jordan_form|eigen\w+)\(\))"
)
FLAT_ROW = re.compile(r"\[" + RUN_OF % r"[^][;\n]++|(?<=,)\n" + r"\]|\{[^{};&\n]*+\}")


class Statement(NamedTuple):
    """What is assigned to, what is assigned, and whether that holds a matrix."""

    target: str
    value: str
    is_matrix: bool


def variables(text: str, layout: Layout) -> list[Variable]:
    """Each bracketed matrix of the text, under the name that it is assigned to."""
    if re.match(r'\s*\{\s*"', text):
        with reading_as("JSON object"):
            fields = json.loads(text, parse_float=str, parse_int=str).items()
        return [
            Variable(k, None, partial(_load_json, v, layout)) for k, v in fields if type(v) is list
        ]
    found = _with_rows_joined([_statement(text, part) for part in _parts(text)])
    found = [s for s in found if not HARMLESS.fullmatch(f"{s.target} = {s.value[:99]}")]
    notes = remarks(_left_out(found))
    changes = {name: k for k, s in enumerate(found) for name in re.findall(r"[\w.]+", s.target)}
    matrices = []
    for k, statement in enumerate(found):
        if statement.is_matrix:
            name = re.split(r"[\s{}]+", statement.target.rstrip("}"))[-1]
            later = found[changes[name]] if changes.get(name, k) > k else None
            name = name if re.fullmatch(r"[^\W\d][\w.]*", name) else ""
            matrices.append(Variable(name, None, partial(_load, statement, later, notes, layout)))
    return matrices


def _left_out(found: list[Statement]) -> Iterator[str]:
    """The other statements, but for titles, and for the parameters beside named matrices."""
    names = {s.target for s in found if s.is_matrix}
    for target, value, _ in (s for s in found if not s.is_matrix):
        is_parameter = is_number(value) and target.isidentifier() and target not in CONSTANTS
        is_code = target or ((name := re.match(r"(\w+) ?[^\w\s:]", value)) and name[1] in names)
        if not (is_parameter and all(names)) and (is_code or not is_title(value.lstrip(".,:"))):
            yield f"{target} = {value}" if target else value


def _parts(text: str) -> Iterator[list[Token]]:
    """The tokens of each statement. A line goes on where the next one cannot stand alone."""
    part: list[Token] = []
    line: list[Token] = []
    for token in [*tokens(text), Token(";", "", 0, 0)]:
        comma = token.kind == "," and line and line[-1].kind == "group"
        if not comma and token.kind not in ("\n", ";", "$", "\\\\"):
            line.append(token)
            continue
        if part and line and not _continues(part, line):
            yield part
            part = []
        part += line
        line = []
        if part and token.kind != "\n":
            yield part
            part = []


def _continues(part: list[Token], line: list[Token]) -> bool:
    if any(token.kind == "=" for token in line[1:]) or part[0].text in ("*", "**", "-" * 3):
        return False
    if line[0].kind in ("*", "/", "^", "'", ".", "="):
        return part[-1].kind == "group" or line[0].kind == "="
    if part[-1].kind in ("=", "*", "/", "+", "-"):
        return True
    # In LaTeX a line end is a space, so a formula on the line above is a factor. Not so n = 3.
    formula = part[_after_last(part, "=") :]
    prose = any(t.kind == ":" or (t.kind == "name" and len(t.text) > 2) for t in formula)
    latex = any("\\begin" in t.text for t in line) and not any("\\begin" in t.text for t in part)
    parameter = part[0].text.islower() and len(formula) < len(part) == 3
    has_number = any(re.search(r"[\d\\]|^i$", t.text) for t in formula)
    return latex and has_number and not (prose or parameter)


def _after_last(part: list[Token], *kinds: str) -> int:
    return max((k for k, token in enumerate(part, 1) if token.kind in kinds), default=0)


def _statement(text: str, part: list[Token]) -> Statement:
    group = literals.core(part)
    k = part.index(group) if group else 0
    is_matrix = bool(group and OPENS_MATRIX.search(text, part[max(k - 1, 0)].start, group.end))
    is_matrix &= not CITATION.fullmatch(text, part[0].start, part[-1].end)
    sign = (_after_last(part[:k], "=", ":") if is_matrix else _after_last(part, "=")) - 1
    target = text[part[0].start : part[sign].start].strip() if sign > 0 else ""
    value = text[part[sign].end if sign >= 0 else part[0].start : part[-1].end].strip()
    if is_matrix and (right := RIGHT_TARGET.search(value)):
        target, value = right[1], value[: right.start() + 1]
    if is_matrix and (lead := LEAD.match(value)):
        value = value[lead.end() :]
    return Statement(target, ENDING.sub("", value) if is_matrix else value, is_matrix)


def _with_rows_joined(statements: list[Statement]) -> list[Statement]:
    """Rows in brackets of their own are one matrix. Maple writes its name beside the middle."""
    joined = []
    for are_rows, group in groupby(statements, lambda s: bool(FLAT_ROW.fullmatch(s.value))):
        run = list(group)
        targets, rows = [s.target for s in run if s.target], [s.value for s in run if s.is_matrix]
        if are_rows and len(targets) < 2 and len(rows) > 1:
            rows = [s.value for s in run if s.value[1:-1].strip()]
            run = [Statement("".join(targets), f"[{','.join(rows)}]", True)]
        joined += run
    return joined


def _load(
    statement: Statement, later: Statement | None, notes: tuple[str, ...], layout: Layout
) -> Reading:
    target, value, _ = statement
    latex = "\\begin" in value or "matrix{" in value
    grid = literals.scaled(value.replace("\n", " ").replace("{,}", ",") if latex else value)
    layout = replace(layout, factor=grid.factor)
    if latex and grid.rows and (not grid.rows[0][0] or "{tabular}" in value):  # has labels
        table = [Row(number, row) for number, row in enumerate(grid.rows, 1)]
        reading = read_table(table, layout)
    else:
        rows = _rows(grid.rows, layout)
        commas = latex and bool(re.search(r"\d\{?,\}?\d", value))
        commas = commas and (layout.decimal or decimal_mark(rows, "", [])) == ","
        reading = Reading(read_cells(rows, "," if commas else "", layout))
    if later or not (latex or re.search(r"(?:^|\w|\w \w+(?:\[\d*\]){2})\Z", target[-99:])):
        raise literals.not_run(" = ".join((later or statement)[:2]))
    if re.match(r"[\d.]+ *\n|\d+\. +[^*]", value):  # or the number of an exercise
        notes += (f"took {quote(value.split()[0])}, before the matrix, for a factor",)
    if not latex and re.search(r"(?m)^[^%\n]*\d% *$", value):
        notes += ("took the % at the end of a line for per cent, and not for a comment",)
    if not is_title(re.sub(r"\\math\w+|[{}\\]|\[\d*\]", "", target)):
        notes += (f"the matrix was read as it stands, but the text calls it {quote(target)}",)
    A = in_single_precision(reading.matrix) if SINGLE.search(value) else reading.matrix
    return reading._replace(matrix=A, notes=reading.notes + grid.notes + notes)


def _load_json(rows: list[Any], layout: Layout) -> Reading:
    if not all(type(row) is list for row in rows):
        raise NoMatrixError("the list holds no rows")
    return Reading(read_cells(_rows([[*map(str, row)] for row in rows], layout), "", layout))


def _rows(cells: list[list[str]], layout: Layout) -> list[Row]:
    rows = [Row(number, row) for number, row in enumerate(cells, 1)]
    check_widths(rows)
    check_shape((len(rows), len(rows[0].cells)) if rows else (0,), layout)
    return rows

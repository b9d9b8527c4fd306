"""The grammar of a matrix in brackets, as MATLAB, Python, Julia, R, Maple, Wolfram or LaTeX has it.

scaled = [factor ["*"]] [function] group [("*" | "/") factor]
group  = rows | lists | "(" scaled ")" | "(" arguments ")"
"""

import math
import re
from typing import NamedTuple

from jcf_tools.files.arithmetic import evaluate
from jcf_tools.files.errors import MatrixFileError, check_shape, quote
from jcf_tools.files.exact import ONE, Number
from jcf_tools.files.tokens import MAX_TOKENS, Token, inside, split, tokens

# Functions and types that leave the entries as they are.
WRAPPER = re.compile(
    r"[@\\]?(?:\w+\.)*(?:(?:as)?array|Array|mat|\w*[mM]atrix|MatrixForm|tensor|DataFrame|single|double"
    r"|sym|sparse|N|structure|reshape|[rc]bind|(?:Float|U?Int|ComplexF)\d*|Complex|Bool|Rational"
    r"|Real|Any|Big\w+)(?:\{.*\})?"
)
# Arguments that do not change the entries either.
OPTION = re.compile(
    r"(?:dtype|datatype|storage|order|dimnames|\.Dimnames|index|columns|copy|device)\s*=.*"
    r"|shape\s*=\s*(?:\[\]|\([\d, ]*\))|[QZRC]{2}"
    r"""|["']?(?:\w+\.)?(?:float|complex|u?int|double|bool|object)\d*["']?""",
    re.DOTALL,
)
SIZE = re.compile(
    r"(?:(?:nr(?:ow)?|nc(?:ol)?|dim|\.Dim)\s*=\s*)?c?[(\[]?(\d{1,9}L?(?:, *\d{1,9}L?)?)[)\]]?"
)
RESHAPED = re.compile(r"(?s)(?:\w+\.)?array\((\[[^][]*\])\)\.reshape\(+(\d{1,9}), ?\2\)+")
BY_ROW = re.compile(r"(?:byrow\s*=\s*)?(T|TRUE|F|FALSE)")
LIST = re.compile(r"[\[{<]|c?\((?=[^()]*,)")
COLUMN_FORMAT = re.compile(r"\A\s*(?:\[[lcr]\]|\{(?:[lcr| ]|@\{\})*\}|\{\*\{\d+\}\{?[lcr]\}?\})")
LOOSE = re.compile(r"[-+*/^]\s|\s[*/^(]|[(\[{]")  # a row without these splits at every space


class Grid(NamedTuple):
    """The entries of a matrix as text, row by row, and the factor that they share."""

    rows: list[list[str]]
    factor: Number = ONE
    notes: tuple[str, ...] = ()


def core(found: list[Token]) -> Token | None:
    """The pair of brackets that is most like a matrix."""
    groups = [token for token in found if token.kind == "group"]
    return max(groups, key=_likeness, default=None)


def scaled(text: str) -> Grid:
    """A matrix with its factors. Any other code around it is refused."""
    found = [token for token in tokens(text) if token.kind != "\n"]
    if len(found) == 5 and (shape := RESHAPED.fullmatch(text)):
        return _shaped(shape[1], int(shape[2]), by_row=True)
    if (group := core(found)) is None:
        raise not_run(text)
    k = found.index(group)
    call = found[k - 1].text if k and WRAPPER.fullmatch(found[k - 1].text) else ""
    before, after = found[: k - bool(call)], found[k + 1 :]
    is_call = call and (group.text[0] == "(" or call in ("N", "MatrixForm"))
    grid = _called(call, inside(group.text)) if is_call else _bracketed(group.text)
    if not before and not after:
        return grid
    left = text[: before[-1].end] if before else ""
    left += "1" if not before or before[-1].kind in ("*", "+", "-") else " *1"
    right = text[group.end :] if after else ""
    try:
        if not after or after[0].kind in ("*", "/"):
            factor = evaluate(left + right, code=True, factor=True)
            return grid._replace(factor=grid.factor * factor)
    except (ValueError, ArithmeticError):
        pass
    raise not_run(f"{text[: group.start]}[...]{right}")


def not_run(code: str) -> MatrixFileError:
    """The error for code that would change the matrix."""
    return MatrixFileError(f"{quote(' '.join(code.split()))} is code, which is not run")


def _likeness(group: Token) -> tuple[bool, bool, int]:
    text = group.text
    return "\\begin" in text, "[" in text or text[0] in "{<", sum(map(text.count, ",;&| \n"))


def _bracketed(group: str) -> Grid:
    body = inside(group).strip()
    if group[0] == "\\" or (group[0] == "{" and "&" in body and "\\begin" not in body):
        lines = [line for line in _parts(COLUMN_FORMAT.sub("", body), "\\\\") if _bare(line)]
        rows = [_within_limit([*split(line, "&")]) for line in lines]
        return Grid([[*map(_bare, row)] for row in rows])
    if group[0] == "<" and ";" not in body:  # Maple: bars between columns, commas between rows
        if len(columns := _parts(body, "|")) > 1:
            return Grid(_transposed([_list(part) for part in columns]))
        return Grid([_list(part) for part in _parts(body, ",")])
    holds_matrix = group[0] == "(" and re.search(r"\[|\{\s*+\{", body)
    if "\\begin" in body or (holds_matrix and len(_parts(body, ",")) == 1):
        return scaled(body)
    if LIST.match(body):
        return _nested(body)
    if ";;" in body and "," not in body and "\n" not in body:  # Julia's [1; 3;; 2; 4]
        columns = [part for part in body.split(";;") if part.strip()]
        if all(";" in part for part in columns):
            return Grid(_transposed([_parts(part, ";") for part in columns]))
    lines = [line for part in _parts(body, ";") for line in _parts(part, "\n")]
    return Grid([_parts(line, "|") if "|" in line else _spaced(line) for line in lines])


def _nested(body: str) -> Grid:
    """Lists in a list. They are rows, unless they stand side by side as columns do in Julia."""
    found = [token for token in tokens(body) if token.text != "c"]
    for token in found:
        if token.kind not in ("group", ",", ";", "\n"):
            raise MatrixFileError(f"{quote(token.text)} stands between the rows")
    groups = _within_limit([token.text for token in found if token.kind == "group"])
    if len(found) == 1 and ";" in groups[0]:
        return _bracketed(groups[0])
    rows = [_list(group) for group in groups]
    if all(";" in group for group in groups) and all(token.kind != ";" for token in found):
        return Grid(_transposed(rows))
    if len(groups) == len(found) > 1 and "," in body:
        return Grid(_transposed(rows), notes=("took lists side by side for columns, as in Julia",))
    return Grid(rows)


def _list(text: str) -> list[str]:
    """The entries of one row or column."""
    body = inside(text.removeprefix("c")).strip() if LIST.match(text) else text
    if body.startswith(("[", "{")):
        raise MatrixFileError("the brackets are nested three deep, and a matrix has two dimensions")
    for separator in ",;|":
        if separator in body and len(cells := [*split(body, separator)]) > 1:
            cells = cells if cells[-1] else cells[:-1]
            return _within_limit(cells)
    if text.startswith("{"):
        return [body]
    cells = []
    for word in _spaced(body.replace("\n", " ")):  # NumPy pads a complex entry: 1. +2.j
        padded = cells and word[:1] in "+-" and word[-1:] == "j" and cells[-1][-1:] != "j"
        cells.append(cells.pop() + word if padded else word)
    return cells


def _spaced(row: str) -> list[str]:
    """The entries of a row by MATLAB's rule: 1 - 2 is one entry, and 1 -2 is two."""
    if "," in row and len(parts := _within_limit([*split(row, ",")])) > 1:
        parts = parts if parts[-1] else parts[:-1]
        return [cell for part in parts for cell in _spaced(part) or [""]]
    if not LOOSE.search(row):
        return _within_limit(row.split(None, MAX_TOKENS))
    starts: list[int] = []
    joined = False
    for kind, _, start, end in tokens(row):
        binary = kind in ("*", "/", "^") or (kind in ("+", "-") and row[end : end + 1].isspace())
        if not starts or (row[start - 1].isspace() and not (joined or binary)):
            starts.append(start if starts else 0)
            check_shape((len(starts),) * 2)
        joined = kind in ("*", "/", "^", "+", "-")
    return [row[a:b].strip() for a, b in zip(starts, [*starts[1:], None], strict=False)]


def _called(name: str, body: str) -> Grid:
    """The matrix that a constructor makes of its data, sizes and options."""
    data: list[str] = []
    sizes, by_row = [], False
    for argument in _parts(body, ","):
        size = SIZE.fullmatch(argument)
        if size and (argument[0] not in "c([" or (data and name in ("array", "reshape"))):
            sizes += [int(n.rstrip("L")) for n in size[1].split(",")]
            by_row |= not data and "=" not in argument  # SymPy and Maple put the sizes first
        elif order := BY_ROW.fullmatch(argument):
            by_row = order[1][0] == "T"
        elif not OPTION.fullmatch(argument):
            data.append(re.sub(r"\A\w+\s*=\s*", "", argument))
    if name.endswith("bind") or (name == "matrix" and len(data) > 1 and not sizes):
        rows = [_list(part) for part in data]
        return Grid(_transposed(rows) if name == "cbind" else rows)
    if len(data) != 1 or (sizes and name.endswith((".reshape", "sparse", "N", "sym"))):
        raise not_run(f"{name}({body})")
    if data[0][:1] in ("'", '"') and data[0][-1] == data[0][0]:
        return _bracketed(f"[{data[0][1:-1]}]")
    if not sizes:
        return scaled(data[0])
    check_shape((sizes[0], sizes[-1]))
    return _shaped(data[0], sizes[0], by_row)


def _shaped(data: str, n: int, by_row: bool) -> Grid:
    """A matrix of order n, from its rows, from all its entries in one list, or from places."""
    if not LIST.match(data):
        raise not_run(data)
    body = inside(data.removeprefix("c")).strip()
    cells = [cell for cell in split(body, ",") if cell]
    if data[0] == "{" and "=" in body:  # Maple's {(1, 2) = 5}
        given = dict("".join(cell.split()).partition("=")[::2] for cell in cells)
        check_shape((n, n) if n * n <= 100 * len(data) + 10**6 else (n * n, n * n))
        cells = [given.pop(f"({k // n + 1},{k % n + 1})", "0") for k in range(n * n)] + [*given]
    elif body.startswith("["):
        grid = _nested(body)
        if len(grid.rows) == n:
            return grid
    elif len(cells) == 1:
        cells = _spaced(cells[0])
    if len(cells) != n * n or not n:
        order = math.isqrt(len(cells))
        raise MatrixFileError(f"the size is {n} x {n}, but the entries fill {order} x {order}")
    return Grid([cells[k * n : (k + 1) * n] if by_row else cells[k::n] for k in range(n)])


def _parts(text: str, separator: str) -> list[str]:
    return _within_limit([part for part in split(text, separator) if part])


def _within_limit(cells: list[str]) -> list[str]:
    check_shape((len(cells) - (cells[-1:] == [""]),) * 2)
    return cells


def _bare(cell: str) -> str:
    """A cell of LaTeX without the spacing and the dollar signs at its ends."""
    found = [token for token in tokens(cell) if token.text != "$"]
    return cell[found[0].start : found[-1].end] if found else ""


def _transposed(columns: list[list[str]]) -> list[list[str]]:
    if len({*map(len, columns)}) > 1:
        raise MatrixFileError("the columns differ in length")
    return [list(row) for row in zip(*columns, strict=True)]

"""The entries within one pair of brackets, as each language separates them."""

import re
from typing import NamedTuple

from jcf_tools.files.errors import MatrixFileError, quote
from jcf_tools.files.exact import ONE, Number
from jcf_tools.files.limits import check_shape
from jcf_tools.files.tokens import FLAT, MAX_TOKENS, inside, split, tokens

LIST = re.compile(r"[\[{<]|c?\((?=[^()]*[,:])")
ROW_CALL = re.compile(r"c|(?:\w+\.)?array")  # may stand before a row
COLUMN_FORMAT = re.compile(r"\A\s*(?:\[[lcr]\]|\{(?:[lcr| ]|@\{\})*\}|\{\*\{\d+\}\{?[lcr]\}?\})")
LOOSE = re.compile(r"[-+*/^]\s|\s[*/^(:]|[(\[{]")  # a row without these splits at every space
RANGE = re.compile(r"(-?\d{1,4}):(\d{1,4})")


class Grid(NamedTuple):
    """The entries of a matrix as text, row by row, and the factor that they share."""

    rows: list[list[str]]
    factor: Number = ONE
    notes: tuple[str, ...] = ()

    def transposed(self) -> "Grid":
        """The grid with its rows as columns."""
        if len({*map(len, self.rows)}) > 1:
            raise MatrixFileError("the columns differ in length")
        return self._replace(rows=[list(row) for row in zip(*self.rows, strict=True)])

    def conjugated(self) -> "Grid":
        """The complex conjugate."""
        rows = [[f"conj({x})" if x.strip("-+.0123456789e") else x for x in r] for r in self.rows]
        return self._replace(rows=rows, factor=self.factor.conjugate())


def bracketed(group: str) -> Grid:
    """The rows in a pair of brackets, or in a LaTeX environment."""
    body = inside(group).strip()
    if group[0] == "\\" or "&" in body:
        lines = [line for line in parts(COLUMN_FORMAT.sub("", body), "\\\\") if _bare(line)]
        return Grid([[*map(_bare, _within_limit([*split(line, "&")]))] for line in lines])
    if group[0] == "<" and ";" not in body:  # Maple: bars between columns, commas between rows
        if len(columns := parts(body, "|")) > 1:
            return Grid([*map(entries, columns)]).transposed()
        return Grid([*map(entries, parts(body, ","))])
    if LIST.match(body) or re.match(r"(?:\w+\.)?array\(", body):
        return _nested(body)
    if ";;" in body and "," not in body and "\n" not in body:  # Julia's [1; 3;; 2; 4]
        columns = [part for part in body.split(";;") if part.strip()]
        if all(";" in part for part in columns):
            return Grid([parts(part, ";") for part in columns]).transposed()
    lines = [line for part in parts(body, ";") for line in parts(part, "\n")]
    return Grid([parts(x, "|") if "|" in x else _counted_out(_spaced(x)) for x in lines])


def _nested(body: str) -> Grid:
    """Lists in a list. They are rows, unless they stand side by side as columns do in Julia."""
    found = [token for token in tokens(body) if not ROW_CALL.fullmatch(token.text)]
    for token in found:
        if token.kind not in ("group", ",", ";", "\n"):
            raise MatrixFileError(f"{quote(token.text)} stands between the rows")
    groups = _within_limit([token.text for token in found if token.kind == "group"])
    if len(found) == 1 and ";" in groups[0]:
        return bracketed(groups[0])
    grid = Grid([entries(group[1:-1] if group[:2] == "([" else group) for group in groups])
    columns = all(";" in group or (group[0] == "<" and "," in group) for group in groups)
    if columns and all(token.kind != ";" for token in found):
        return grid.transposed()
    if len(groups) == len(found) > 1 and "," in body and found[0].end < found[1].start:
        note = "took lists side by side for columns, as in Julia"
        return grid.transposed()._replace(notes=(note,))
    return grid


def entries(text: str, limited: bool = True) -> list[str]:
    """The entries of one row or column. A list of all entries is not limited to the order."""
    body = inside(text.removeprefix("c")).strip() if LIST.match(text) else text
    if body.startswith(("[", "{")):
        raise MatrixFileError("the brackets are nested three deep, and a matrix has two dimensions")
    for separator in ",;|":
        if separator in body and len(cells := [*split(body, separator)]) > 1:
            cells = _counted_out(cells if cells[-1] else cells[:-1])
            return _within_limit(cells) if limited else cells
    if text.startswith("{"):
        return [body]
    cells = []
    for word in _spaced(body.replace("\n", " ")):  # NumPy pads a complex entry: 1. +2.j
        padded = cells and word[:1] in "+-" and word[-1:] == "j" and cells[-1][-1:] != "j"
        cells.append(cells.pop() + word if padded else word)
    return _counted_out(cells)


def _counted_out(cells: list[str]) -> list[str]:
    """The cells, with each rising range such as 1:4 written out."""
    if ":" not in "".join(cells):
        return cells
    found: list[str] = []
    for cell in cells:
        ends = RANGE.fullmatch(cell)
        numbers = range(int(ends[1]), int(ends[2]) + 1) if ends else ()
        _within_limit(found := [*found, *map(str, numbers or [cell])])
    return found


def _spaced(row: str) -> list[str]:
    """The entries of a row by MATLAB's rule: 1 - 2 is one entry, and 1 -2 is two."""
    if "," in row and len(pieces := _within_limit([*split(row, ",")])) > 1:
        pieces = pieces if pieces[-1] else pieces[:-1]
        return [cell for piece in pieces for cell in _spaced(piece) or [""]]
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


def parts(text: str, separator: str) -> list[str]:
    """The parts between separators that are not empty."""
    return _within_limit([part for part in split(text, separator) if part])


def _within_limit(cells: list[str]) -> list[str]:
    check_shape((len(cells) - (cells[-1:] == [""]),) * 2)
    return cells


def _bare(cell: str) -> str:
    """A cell of LaTeX without the spacing and the dollar signs at its ends."""
    if FLAT.fullmatch(cell):
        return cell
    found = [token for token in tokens(cell) if token.text != "$"]
    return cell[found[0].start : found[-1].end] if found else ""

"""Find the header of a list of edges, and the columns of its nodes and weights."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from jcf_tools.edges.lines import Table
from jcf_tools.files.errors import MatrixFileError, quote
from jcf_tools.files.numbers import is_number
from jcf_tools.files.rows import Row
from jcf_tools.files.titles import is_title, remarks

SUFFIX = r"(?:[ _.-].*|node.*|id|state|name)?"
ROLES = {
    "source": rf"(?:from|source|src|parent|origin|start|sender){SUFFIX}|node[ _]?1",
    "target": rf"(?:to|target|dst|child|dest|destination|end|receiver){SUFFIX}|node[ _]?2",
    "weight": r"(?:edge[ _])?(?:weights?|value|prob(?:ability)?|rate|count)(?:[ _(].*)?|[pw]",
}
DIRECTIONS = {"directed": False, "undirected": True, "mutual": True}  # in Gephi's column Type
TITLE_ROWS = 20  # a header is looked for in these


class Columns(NamedTuple):
    """The place of each column that is read. Without a header, they are the first three."""

    source: int = 0
    target: int = 1
    weight: int | None = 2
    direction: int | None = None
    width: int = 3
    has_header: bool = False


def find_columns(
    table: Table, wanted: Sequence[str], header: bool | None, notes: list[str]
) -> tuple[Columns, list[Row]]:
    """The columns, and the rows below the header. `wanted` are the names that the user gave."""
    rows, found = table.rows, None
    if header is not False:
        candidates = sorted([*rows[:TITLE_ROWS], *map(_unmarked, table.marked[:TITLE_ROWS])])
        found = next((row for row in candidates if _is_header(row, rows, wanted)), None)
    found = found or (_other_header(rows, header, wanted, notes) if rows else None)
    if not found:
        if not all(map(str.isdecimal, wanted)):
            raise MatrixFileError(f"no line has the columns {_listed(wanted)} that --columns names")
        width = max((len(row.cells) for row in rows), default=0)
        return _chosen([""] * width, wanted) if wanted else Columns(), rows
    body = [row for row in rows if row.number > found.number]
    titles = [row for row in rows if row.number < found.number]
    if edges := [row for row in titles if len(row.cells) == len(found.cells)]:
        notes.append(f"left out line {edges[0].number}, as it stands above the header")
    notes += remarks(x for row in titles if not is_title(x := " ".join(row.cells)))
    names = found.cells
    columns = _chosen(names, wanted) if wanted else _named(names, body, notes)
    return _with_direction(columns, names, body)._replace(has_header=True), body


def _unmarked(row: Row) -> Row:
    return Row(row.number, [row.cells[0][1:], *row.cells[1:]])


def _places(role: str, names: list[str]) -> list[int]:
    return [k for k, name in enumerate(names) if re.fullmatch(ROLES[role], name, re.IGNORECASE)]


def _is_header(row: Row, rows: list[Row], wanted: Sequence[str]) -> bool:
    """Whether a row names the columns. States may be called start and end, but then they recur."""
    if names := {name.casefold() for name in wanted if not name.isdecimal()}:
        return names <= {cell.casefold() for cell in row.cells}
    sources, targets = (_places(role, row.cells) for role in ("source", "target"))
    if not (sources and targets) or any(map(is_number, filter(lambda x: len(x) > 1, row.cells))):
        return False
    others = [other.cells for other in rows if other.number != row.number and len(other.cells) > 1]
    names = {row.cells[sources[0]], row.cells[targets[0]]}
    is_too_wide = others and len(row.cells) > max(len(cells) for cells in others) + 1  # a title
    recurs = any(names & {*cells} for cells in others if cells != row.cells)
    return not (is_too_wide or recurs or any(map(str.isdecimal, row.cells)))


def _other_header(
    rows: list[Row], header: bool | None, wanted: Sequence[str], notes: list[str]
) -> Row | None:
    """The first row of several cells, if the user or the numbers below it show it to be one."""
    first, *rest = [row for row in rows if len(row.cells) > 1] or rows
    if header is not None or wanted:
        return first if header else None
    below = [cell for row in rest for cell in row.cells[:2]]
    if len(first.cells) == 3 and not is_number(first.cells[2]):
        notes.append(f"took line {first.number} for a header, as its weight is no number")
    elif below and all(map(is_number, {*below})) and not any(map(is_number, first.cells[:2])):
        notes.append(f"took line {first.number} for a header, as its nodes alone are no numbers")
    else:
        return None
    return first


def _chosen(names: list[str], wanted: Sequence[str]) -> Columns:
    """Those of --columns, each by its name or else by its number."""
    known = [name.casefold() for name in names]
    numbers = {str(k + 1): k for k in range(len(names))}
    places = numbers | {name: k for k, name in enumerate(known) if known.count(name) == 1}
    for name in wanted:
        if name.casefold() not in places:
            raise MatrixFileError(f"--columns names {quote(name)}, which is not one column here")
    source, target, *weight = (places[name.casefold()] for name in wanted)
    return Columns(source, target, weight[0] if weight else None, width=len(names))


def _named(names: list[str], body: list[Row], notes: list[str]) -> Columns:
    """Those with the usual names. If the names say nothing, the columns go by their order."""
    found = {role: _places(role, names) for role in ROLES}
    is_named = found["source"] and found["target"]
    width = max([len(names), *(len(row.cells) for row in body if not is_named)])
    if any(len(places) > 1 for places in found.values()) or (not is_named and width > 3):
        raise MatrixFileError(f"of the columns {_listed(names)}, name the edges' with --columns")
    if not is_named:
        weight = (found["weight"] or [2])[0]
        source, target = (k for k in range(3) if k != weight)
        return Columns(source, target, weight if width == 3 else None, width=width)
    columns = Columns(found["source"][0], found["target"][0], None, width=width)
    taken = (*columns[:2], *found["weight"], _with_direction(columns, names, body).direction)
    rest = [k for k in range(width) if k not in taken]
    if not found["weight"] and rest == [2] and any(map(is_number, _column(body, 2))):
        notes.append(f"took the column {quote(names[2])} for weights; if not, give --columns")
        return columns._replace(weight=2)
    if unused := [names[k] for k in rest if names[k]]:
        notes.append(f"left out the columns {_listed(unused)}; --columns can name the weights")
    return columns._replace(weight=next(iter(found["weight"]), None))


def _with_direction(columns: Columns, names: list[str], body: list[Row]) -> Columns:
    """The columns with the one that says of each edge whether it is directed, if any does."""
    for k in (k for k in range(len(names)) if k not in columns[:3]):
        if (kinds := {cell.casefold() for cell in _column(body, k)}) and kinds <= {*DIRECTIONS}:
            return columns._replace(direction=k)
    return columns


def _column(body: list[Row], k: int) -> list[str]:
    return [row.cells[k] for row in body if len(row.cells) > k]


def _listed(names: Sequence[str]) -> str:
    return ", ".join(map(quote, names[:TITLE_ROWS]))

"""From the rows of a list of edges to its matrix."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import IO, NamedTuple

import numpy as np

from jcf_reference.core.arrays import Matrix
from jcf_tools.edges.columns import DIRECTIONS, Columns, find_columns
from jcf_tools.edges.lines import SEPARATORS, Table, read_lines
from jcf_tools.files.decoding import decode
from jcf_tools.files.errors import MatrixFileError, quote
from jcf_tools.files.limits import check_shape, read_all
from jcf_tools.files.numbers import decimal_mark, read_cells
from jcf_tools.files.rows import Layout, Row
from jcf_tools.files.streams import unpacked

WHOLE = re.compile(r"-?\d{1,18}(\.0*)?|-?\d\.\d{1,30}[eE]\+\d\d")  # also as floats are written
OTHER_NOTATION = re.compile(r"->|→|<-|←|=>|⇒|↔|\[(weight|label) *=|^\}$|\{$|^\d+:$|^--$")
FORM = "A line must be one edge: `from to`, `from to weight`, or `from -> to : weight`"


class Graph(NamedTuple):
    """The matrix whose entry (i, j) is the weight from node i to node j, and what was read."""

    matrix: Matrix
    nodes: list[str]
    edges: int
    notes: tuple[str, ...]


class Edge(NamedTuple):
    """One row. A node alone has no target, and a weight that is not given is empty."""

    number: int
    source: str
    target: str
    weight: str
    both_ways: bool


def read_edges(
    file: str | IO[bytes], layout: Layout, wanted: Sequence[str] = (), *, undirected: bool = False
) -> Graph:
    """The graph in a file. `wanted` are the columns that the user named."""
    if isinstance(file, str):
        with open(file, "rb") as stream:
            return read_edges(stream, layout, wanted, undirected=undirected)
    notes: list[str] = []
    table = read_lines(decode(read_all(unpacked(file), "the text")), notes)
    columns, rows = find_columns(table, wanted, layout.header, notes)
    listed = _numbered([_edge(row, columns, table, undirected) for row in rows], notes)
    nodes = list(dict.fromkeys(name for edge in listed for name in edge[1:3] if name))
    nodes = sorted(nodes, key=int) if all(map(_is_whole, nodes)) else nodes
    check_shape((len(nodes),) * 2, layout)
    if not (edges := [edge for edge in listed if edge.target]):
        raise MatrixFileError(f"the file has no edges. {FORM}")
    _check_notation(edges)
    A = _matrix(nodes, edges, _weights(edges, columns, table, layout, notes), notes)
    notes += _doubtful_nodes(listed, nodes)
    if not columns.has_header:
        notes += _doubtful_rows(edges, table, may_be_header=layout.header is None)
    notes += _doubtful_comments(table, edges, nodes)
    return Graph(A, nodes, len(edges), tuple(notes))


def _edge(row: Row, columns: Columns, table: Table, undirected: bool) -> Edge:
    if len(row.cells) == 1:
        return Edge(row.number, row.cells[0], "", "", False)
    cells = dict(enumerate(row.cells))
    source, target, weight, kind = (cells.get(-1 if k is None else k, "") for k in columns[:4])
    if len(cells) > columns.width or not (source and target):
        advice = "" if columns.has_header else "; for a table with other columns, give --columns"
        raise MatrixFileError(f"line {row.number} is {quote(' '.join(row.cells))}. {FORM}{advice}")
    both_ways = undirected or row.number in table.both_ways or DIRECTIONS.get(kind.casefold())
    return Edge(row.number, source, target, weight, bool(both_ways))


def _is_whole(name: str) -> bool:
    return bool(WHOLE.fullmatch(name)) and Fraction(name).denominator == 1


def _numbered(listed: list[Edge], notes: list[str]) -> list[Edge]:
    """If the edges join numbered nodes, 2.0 is node 2, and words that stand alone are no nodes."""
    names = {name for edge in listed if edge.target for name in edge[1:3]}
    if not (names and all(map(_is_whole, names))):
        return listed
    words = [edge for edge in listed if not _is_whole(edge.source)]
    notes += [f"left out {quote(edge.source)} in line {edge.number}" for edge in words[:3]]

    def plain(name: str) -> str:
        return str(Fraction(name)) if "." in name else name

    kept = (edge for edge in listed if _is_whole(edge.source))
    return [edge._replace(source=plain(edge.source), target=plain(edge.target)) for edge in kept]


def _check_notation(edges: list[Edge]) -> None:
    """Refuse the notations whose marks would pass for names of nodes."""
    dashes = all(edge.target == "-" and edge.weight for edge in edges)
    for edge in edges:
        for name in edge.source, edge.target:
            if OTHER_NOTATION.search(name) or (dashes and name == "-"):
                raise MatrixFileError(
                    f"line {edge.number}: {quote(name)} is no name of a node. {FORM}"
                )


def _weights(
    edges: list[Edge], columns: Columns, table: Table, layout: Layout, notes: list[str]
) -> Matrix:
    """Those of the edges, as the entries of any table are read."""
    missing = [edge.number for edge in edges if not edge.weight]
    if 0 < len(missing) < len(edges):
        if columns.has_header:
            raise MatrixFileError(f"line {missing[0]} has no weight; write 1 if that is meant")
        notes.append(
            f"line {missing[0]} has no weight, though others do, and counts as 1. {FORM},"
            " and not a list of neighbours"
        )
    rows = [Row(edge.number, [edge.weight or "1"], (columns.weight or 0) + 1) for edge in edges]
    mark = layout.decimal or decimal_mark(rows, table.separator, notes)
    return read_cells(rows, mark, layout).ravel()


def _matrix(nodes: list[str], edges: list[Edge], weights: Matrix, notes: list[str]) -> Matrix:
    """Repeated edges add up. One that goes both ways counts twice, unless it is a loop."""
    position = {node: i for i, node in enumerate(nodes)}
    arcs = [(position[edge.source], position[edge.target], k) for k, edge in enumerate(edges)]
    arcs += [(j, i, k) for i, j, k in arcs if edges[k].both_ways and i != j]
    ((i, j), most), *_ = Counter(arc[:2] for arc in arcs).most_common(1)
    if most > 1:
        example = f"from {quote(nodes[i])} to {quote(nodes[j])}"
        notes.append(f"added up the repeated edges, such as that {example}")
    A, (rows, columns, ks) = np.zeros((len(nodes),) * 2, weights.dtype), np.transpose(arcs)
    with np.errstate(over="ignore"):  # which the solver reports
        np.add.at(A, (rows, columns), weights[ks])
    return A


def _doubtful_nodes(listed: list[Edge], nodes: list[str]) -> Iterator[str]:
    """Words that stand alone may be a title, or have another separator. Two names may be one."""
    joined = {name for edge in listed if edge.target for name in edge[1:3]}
    alone = [edge for edge in listed if edge.source not in joined and not _is_whole(edge.source)]
    for edge in alone:
        if re.search(rf"\S[{SEPARATORS}]\S", edge.source) or OTHER_NOTATION.search(edge.source):
            cause = "has another separator or notation than the other lines"
            raise MatrixFileError(f"line {edge.number}: {quote(edge.source)} {cause}. {FORM}")
    for edge in alone[:1]:
        yield f"took {quote(edge.source)} in line {edge.number} for a node without edges"
    spellings: dict[str, str] = {}
    for name in nodes:
        key = (
            "".join(unicodedata.normalize("NFKC", name).casefold().split()).lstrip("0").rstrip(".")
        )
        if spellings.setdefault(key, name) != name:
            yield f"took {quote(spellings[key])} and {quote(name)} for two nodes"
            return


def _doubtful_rows(edges: list[Edge], table: Table, *, may_be_header: bool) -> Iterator[str]:
    """What a list without a header may be in truth."""
    first, *rest = edges
    others = {name for edge in rest for name in edge[1:3]}
    is_apart = rest and not others & {first.source, first.target}
    if may_be_header and is_apart and not (first.weight or _is_whole(first.source)):
        yield f"took line {first.number} for an edge; if it is a header or a title, give --header"
    sources = {edge.source for edge in edges}
    if len(sources) == len(edges) > 2 and all(e.target != e.weight in sources for e in edges):
        yield "took the third column for weights, though it could list a second neighbour"
    mixed = (edge for edge in edges if re.search(r"[\t;,]", edge.source + edge.target))
    for edge in [*mixed][: table.separator == " "]:
        yield f"split line {edge.number} at its spaces like the others, and not at its other marks"


def _doubtful_comments(table: Table, edges: list[Edge], nodes: list[str]) -> Iterator[str]:
    """A comment such as #1,#2 that has the form of an edge."""
    known = {*nodes}
    for row in table.marked:
        is_alike = len(row.cells) == len(table.rows[-1].cells) and row.number > edges[0].number
        if len(row.cells) > 1 and (is_alike or known & {*row.cells[:2]}):
            yield f"took line {row.number} for a comment; if it is an edge, put its names in quotes"
            return

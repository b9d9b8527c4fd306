"""The graph of the bundles, as in Figure 1 of the paper."""

from itertools import groupby, product
from typing import TYPE_CHECKING

import numpy as np

from jcf_reference.api.arguments.numbers import as_integer
from jcf_reference.api.results.bundle import Bundle, stratification
from jcf_reference.core.arrays import Indices
from jcf_tools.plots.canvas import COLOURS, INK, get_axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

LARGEST_ORDER = 7  # its 111 bundles and their edges are as many as the eye can follow
SPARE = 1  # room for this many more names than the fullest row has, to let long edges pass
SLOTS = 3  # places across the width of one name
HIDDEN = 150  # an edge that runs behind a name is as bad as one that leans by four names
HALF_HEIGHT = 0.2  # of a name, in rows

Graph = dict[Bundle, tuple[Bundle, ...]]


def plot_stratification(n: int, ax: "Axes | None" = None) -> "Axes":
    """Draw the bundles of n×n matrices, each above the more degenerate ones that it covers.

    A bundle is named by the blocks of each of its eigenvalues.

    Parameters
    ----------
    n : int
        The order, from 1 to 7.
    ax : matplotlib.axes.Axes, optional
        Where to draw.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> len(plot_stratification(4, Figure().subplots()).texts)
    14
    """
    if not 1 <= as_integer(n, "n") <= LARGEST_ORDER:
        raise ValueError(f"n must lie between 1 and {LARGEST_ORDER} to be drawn, but is {n}")
    graph = stratification(n)
    rows = [list(row) for _, row in groupby(graph, lambda bundle: bundle.codimension)]
    width = max(map(len, rows)) + SPARE
    ax = get_axes(ax, (max(4.8, 1 + 0.25 * n * width), 1.4 + 0.54 * len(rows)))
    places = layout(graph, rows, width)
    draw_edges(ax, graph, places)
    box = {"boxstyle": "round,pad=0.3", "fc": "white", "ec": INK, "lw": 0.6}
    for bundle, place in places.items():
        name = " ".join(f"({','.join(map(str, sizes))})" for sizes in bundle.segre)
        ax.text(*place, name, ha="center", va="center", fontsize="small", bbox=box, zorder=3)
    across = [x for x, _ in places.values()]
    ax.set(xlim=(min(across) - 0.6 * SLOTS, max(across) + 0.6 * SLOTS), xticks=[])
    ax.set_ylim(len(rows) - 0.4, -0.6)
    ax.set_yticks(range(len(rows)), [str(row[0].codimension) for row in rows])
    ax.set(ylabel="codimension", title=f"Bundles of {n}×{n} matrices")
    ax.spines[["top", "right", "bottom"]].set_visible(False)
    return ax


def draw_edges(ax: "Axes", graph: Graph, places: dict[Bundle, tuple[int, int]]) -> None:
    """A line for each covering, in one of two styles."""
    styles = {True: (COLOURS[1], "eigenvalues merge"), False: (COLOURS[0], "blocks even out")}
    inset = np.array([0, HALF_HEIGHT])
    for merging, (colour, label) in styles.items():
        ends = [
            point
            for bundle, covered in graph.items()
            for other in covered
            if (len(other.segre) < len(bundle.segre)) == merging
            for point in (places[bundle] + inset, places[other] - inset, (np.nan, np.nan))
        ]
        if ends:
            ax.plot(*np.transpose(ends), "-" if merging else "--", color=colour, lw=1, label=label)
    if len(graph) > 1:
        ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2, frameon=False)


def layout(graph: Graph, rows: list[list[Bundle]], width: int) -> dict[Bundle, tuple[int, int]]:
    """The column and row of each bundle: move one at a time while that tidies the edges."""
    number = {bundle: i for i, bundle in enumerate(graph)}
    edges = np.array([(number[a], number[b]) for a in graph for b in graph[a]], dtype=np.intp)
    x = SLOTS * np.array([(width - len(row)) // 2 + j for row in rows for j in range(len(row))])
    y = np.repeat(range(len(rows)), [len(row) for row in rows])
    cost, before = untidiness(x, y, edges), np.inf
    while cost < before:
        before = cost
        for i, column in product(range(len(x)), range(SLOTS * (width - 1) + 1)):
            trial = np.where((y == y[i]) & (x == column), x[i], x)  # swap if it is taken
            trial[i] = column
            apart = (np.diff(np.sort(trial[y == y[i]])) >= SLOTS).all()
            if apart and (new := untidiness(trial, y, edges)) < cost:
                x, cost = trial, new
    return {bundle: (int(x[i]), int(y[i])) for bundle, i in number.items()}


def untidiness(x: Indices, y: Indices, edges: Indices) -> int:
    """How far the edges lean, and how many names they run behind."""
    top, bottom = edges.reshape(-1, 2).T[:, :, None]
    slope = (x[bottom] - x[top]) / (y[bottom] - y[top] - 2 * HALF_HEIGHT)
    across = x[top] + slope * (y - y[top] - HALF_HEIGHT)
    near = abs(across - x) < 0.45 * SLOTS + HALF_HEIGHT * abs(slope)
    hidden = near & (y[top] < y) & (y < y[bottom])
    return int(((x[bottom] - x[top]) ** 2).sum() + HIDDEN * hidden.sum())

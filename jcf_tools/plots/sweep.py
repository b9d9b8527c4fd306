"""The codimension as a function of the tolerance."""

import textwrap
from typing import TYPE_CHECKING

import numpy as np

from jcf_reference.api.results.bundle import Bundle
from jcf_reference.api.results.sweep import ToleranceSweep
from jcf_reference.core.errstate import own_errstate
from jcf_tools.plots.canvas import COLOURS, check_type, get_axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

OVERHANG = 2  # the axis runs on by this factor, so that the outermost steps have a length
LINE_OF_TEXT = 62  # characters that fit across the picture
LINEAR_RANGE = 20  # the widest ratio of codimensions that a linear axis shows well
MOST_LINES = 2  # of a name; more would run into the next step


@own_errstate
def plot_sweep(sweep: ToleranceSweep, ax: "Axes | None" = None) -> "Axes":
    """Draw the codimension against tol. A long level step marks a structure to trust.

    Each step that is long enough is named by the blocks of its multiple eigenvalues.

    Parameters
    ----------
    sweep : ToleranceSweep
        The result of `tolerance_sweep`.
    ax : matplotlib.axes.Axes, optional
        Where to draw.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import jcf_fast as jcf
    >>> from matplotlib.figure import Figure
    >>> ax = plot_sweep(jcf.tolerance_sweep([[1, 1], [1e-8, 1]]), Figure().subplots())
    >>> [text.get_text() for text in ax.texts]
    ['all simple', '(2)']
    """
    check_type(sweep, "sweep", ToleranceSweep, "tolerance_sweep")
    ax, heights = get_axes(ax, (6.4, 4.2)), sweep.codimensions
    left, right = sweep.tols[0] / OVERHANG, sweep.tols[-1] * OVERHANG
    edges = np.clip([left, *sweep.distances[1:], right], left, right)
    ax.stairs(heights, edges, baseline=None, color=COLOURS[1], linewidth=1.6)
    ax.plot(edges[1:-1], heights[1:], "o", color=COLOURS[1], markersize=4)
    for s, start, end in zip(sweep, edges, edges[1:], strict=False):
        room = int(LINE_OF_TEXT * np.log(end / start) / np.log(right / left))
        if name := fitted_name(s.bundle, room):
            place = np.sqrt(start * end), s.codimension
            ax.annotate(name, place, (0, 6), textcoords="offset points", ha="center", size="small")
    if sweep.doubtful:
        steps = np.take(heights, edges[1:-1].searchsorted(sweep.doubtful, side="right"))
        ax.plot(sweep.doubtful, steps, "x", color=COLOURS[0], label="search fell short")
        ax.legend(loc="upper left", fontsize="small", frameon=False)
    ax.set(xscale="log", xlim=(left, right), xlabel="tol", title="Structure within tol")
    codimension_axis(ax, heights[0], heights[-1])
    ax.grid(color="0.92")
    ax.set_axisbelow(True)
    return ax


def codimension_axis(ax: "Axes", low: int, high: int) -> None:
    """A linear axis, or a logarithmic one where that would flatten all steps but the last."""
    ax.set_ylabel("codimension")
    if high > LINEAR_RANGE * max(low, 10):
        ax.set_yscale("symlog", linthresh=10)
        ax.set_ylim(0.8 * low - 1, 2 * high)
    else:
        margin = 0.08 * max(high - low, 4)
        ax.set_ylim(low - margin, high + 1.5 * margin)
        ax.locator_params(axis="y", integer=True, min_n_ticks=1)


def fitted_name(bundle: Bundle, room: int) -> str:
    """The blocks of the multiple eigenvalues in lines of this length, if they fit."""
    multiple = [sizes for sizes in bundle.segre if sizes != (1,)]
    words = str(Bundle(multiple)).replace(", ", ",") if multiple else "all simple"
    lines = textwrap.wrap(words, max(room, 1), break_long_words=False)
    fits = len(lines) <= MOST_LINES and max(map(len, lines)) <= room
    return "\n".join(lines).replace(",", ", ") if fits else ""

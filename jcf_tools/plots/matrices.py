"""The patterns of J and T."""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from jcf_reference import JordanForm, JordanStructure, StaircaseForm
from jcf_reference.core.arrays import Matrix, stairs
from jcf_reference.core.characteristics import jordan_matrix
from jcf_reference.core.errstate import own_errstate
from jcf_reference.core.forms.real import real_jordan_matrix
from jcf_tools.plots.canvas import Style, check_type, eigenvalue_styles, get_axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.patches import PathPatch

MOST_DOTTED = 60  # beyond this order, a dot for each entry would fill the blocks
DECADES = 6  # of magnitude that the shades of T tell apart


@own_errstate
def plot_blocks(result: JordanStructure, ax: "Axes | None" = None) -> "Axes":
    """Draw the Jordan blocks along the diagonal of J, and in a small J its entries.

    Parameters
    ----------
    result : JordanStructure
        A structure, a Jordan form, real or complex, or a staircase form.
    ax : matplotlib.axes.Axes, optional
        Where to draw.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import jcf_fast as jcf
    >>> from matplotlib.figure import Figure
    >>> ax = plot_blocks(jcf.jordan_form([[3, 1], [-1, 1]]), Figure().subplots())
    >>> ax.get_legend_handles_labels()[1]
    ['λ = 2: (2)']
    """
    check_type(result, "result", JordanStructure, "jordan_structure or jordan_form")
    ax, n = get_axes(ax, (5, 5)), result.bundle.order
    real = isinstance(result, JordanForm) and result._real
    start = 0
    for z, segre, style in zip(
        result.eigenvalues, result.segre, eigenvalue_styles(result), strict=True
    ):
        if real and z.imag < 0:
            continue
        width = 2 if real and z.imag else 1
        if width == 2:
            style = Style(style.colour, style.label.replace(": (", " and conjugate: ("))
        if len(segre) > 1:  # small blocks of a large matrix are too thin to show their colour
            ax.add_artist(squares(start, [width * sum(segre)], fc=(style.colour, 0.08), lw=0))
        look = {"fc": (style.colour, 0.3), "ec": style.colour, "lw": 1, "label": style.label}
        ax.add_artist(squares(start, [width * size for size in segre], **look))
        start += width * sum(segre)
    if 0 < n <= MOST_DOTTED:
        J = (real_jordan_matrix if real else jordan_matrix)(result.eigenvalues, result.segre)
        rows, columns = np.nonzero((J != 0) | np.eye(n, dtype=bool))
        ax.scatter(columns, rows, min(25, (110 / n) ** 2), "0.15", linewidths=0, zorder=3)
    return frame(ax, n, "Blocks of J")


@own_errstate
def plot_staircase(result: StaircaseForm, ax: "Axes | None" = None) -> "Axes":
    """Draw the magnitudes of T, with exact zeros white and the stairs λI outlined.

    Parameters
    ----------
    result : StaircaseForm
        The result of `staircase_form`.
    ax : matplotlib.axes.Axes, optional
        Where to draw.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import jcf_fast as jcf
    >>> from matplotlib.figure import Figure
    >>> plot_staircase(jcf.staircase_form([[3, 1], [-1, 1]]), Figure().subplots()).get_title()
    'Staircase form T'
    """
    check_type(result, "result", StaircaseForm, "staircase_form")
    ax, T = get_axes(ax, (5.9, 5)), result.T
    if T.any():
        draw_magnitudes(ax, abs(T))
    for z, weyr, style in zip(
        result.eigenvalues, result.weyr, eigenvalue_styles(result), strict=True
    ):
        if weyr != (1,):
            start = int(abs(T.diagonal() - z).argmin())
            look = {"fc": "none", "ec": style.colour, "lw": 1.6, "label": style.label}
            ax.add_artist(squares(start, weyr, **look))
    return frame(ax, len(T), "Staircase form T")


def draw_magnitudes(ax: "Axes", magnitudes: Matrix) -> None:
    """Shade the nonzero entries, on a logarithmic scale."""
    from matplotlib.colors import LinearSegmentedColormap

    heights = np.ma.log10(magnitudes)
    top = math.ceil(heights.max())
    levels = range(top - DECADES, top + 1)
    shades = LinearSegmentedColormap.from_list("magnitudes", ["0.93", "0.72", "0.2"])
    image = ax.imshow(heights, cmap=shades, vmin=levels[0], vmax=top, interpolation="nearest")
    bar = ax.figure.colorbar(image, cax=ax.inset_axes((1.03, 0, 0.04, 1)), extend="min")
    bar.set_ticks(levels, labels=[f"$10^{{{level}}}$" for level in levels])
    bar.set_label("$|t_{ij}|$")


def squares(start: int, sizes: Iterable[int], **look: Any) -> "PathPatch":
    """Squares down the diagonal from `start`, as one patch."""
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    corners = [[(p, p), (p, q), (q, q), (q, p)] for p, q in stairs(sizes)]
    return PathPatch(Path.make_compound_path_from_polys(np.array(corners) + start - 0.5), **look)


def frame(ax: "Axes", n: int, title: str) -> "Axes":
    """Axes that count rows downwards from 0."""
    ends = -0.5, max(n, 1) - 0.5
    ax.set(xlim=ends, ylim=ends[::-1], aspect="equal", xlabel="column", ylabel="row", title=title)
    ax.locator_params(integer=True, min_n_ticks=1, steps=[1, 2, 5, 10])
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="lower left", fontsize="small", frameon=False)
    return ax

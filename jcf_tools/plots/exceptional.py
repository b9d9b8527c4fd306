"""The eigenvalues of a family through an exceptional point, and a curve of such points."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from jcf_reference.api.arguments.families import Caller, FamilyLike, Parameters
from jcf_reference.api.arguments.numbers import as_number
from jcf_reference.api.exceptional import as_direction
from jcf_reference.api.printers.display import format_blocks
from jcf_reference.api.results.exceptional import ExceptionalCurve, ExceptionalPoint, Splitting
from jcf_reference.core.arrays import Matrix
from jcf_reference.core.errstate import own_errstate
from jcf_tools.internals import backend_of
from jcf_tools.plots.canvas import COLOURS, GREY, check_type, get_axes, get_panels

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SAMPLES = 101


@own_errstate
def plot_exceptional_point(
    family: FamilyLike,
    point: ExceptionalPoint,
    direction: ArrayLike | None = None,
    span: float | None = None,
    axes: Any = None,
) -> "tuple[Axes, ...]":
    """Draw the real and imaginary parts of the eigenvalues that meet, with their leading terms.

    Parameters
    ----------
    family, point, direction
        As for `splitting`. The parameters are p + t · direction.
    span : float, optional
        The largest t. By default, p changes by at most a quarter, and the eigenvalues stay clear
        of the others.
    axes : two matplotlib.axes.Axes, optional
        Where to draw.

    Returns
    -------
    tuple of matplotlib.axes.Axes

    Examples
    --------
    >>> import jcf_fast as jcf
    >>> from matplotlib.figure import Figure
    >>> dimer = lambda g: [[1j * g, 1], [1, -1j * g]]
    >>> point = jcf.exceptional_point(dimer, 0.7)
    >>> left, right = plot_exceptional_point(dimer, point, axes=Figure().subplots(2))
    >>> left.get_ylabel(), len(left.lines)
    ('Re λ', 5)
    """
    check_type(point, "point", ExceptionalPoint, "exceptional_point")
    terms = backend_of(point.form).splitting(family, point, direction)
    way = as_direction(point, direction)
    width = default_span(point, way, terms) if span is None else as_number(span, "span")
    if not (isinstance(width, float) and width > 0):
        raise ValueError(f"span must be positive, but is {span}")
    ts = width * np.linspace(-1, 1, SAMPLES) ** 3  # dense where the roots are steep
    z, panels = copies(family, point, way, ts), get_panels(axes, 2, (7.2, 3))
    for ax, part, name in zip(panels, (np.real, np.imag), ("Re λ", "Im λ"), strict=True):
        ax.plot(ts, np.sort(part(z)), color=COLOURS[1])[0].set_label("eigenvalues")
        ax.plot(ts, np.sort(part(terms(ts))), "--", color=GREY)[0].set_label("leading terms")
        ax.plot(0, part(point.eigenvalue), "o", color=COLOURS[0])
        ax.set(xlabel="t, in p + t · direction", ylabel=name)
    panels[0].legend(fontsize="small", frameon=False)
    return panels


def default_span(point: ExceptionalPoint, way: Matrix, terms: Splitting) -> float:
    """The least t at which a parameter changes by a quarter, or a copy goes half way to another."""
    gap = np.sort(np.append(abs(point.form.eigenvalues - point.eigenvalue), np.inf))[1]
    sizes = np.where(abs(point.p) > 1e3 * point.error, abs(point.p), np.inf)  # and not about 0
    with np.errstate(all="ignore"):
        meetings = (gap / 2 / abs(terms.coefficients)) ** (1 / np.array(terms.exponents, float))
        least = min(meetings.min(), np.min(sizes / abs(way)) / 4)
    return float(least) if least < np.inf else 1.0


def copies(family: FamilyLike, point: ExceptionalPoint, way: Matrix, ts: Matrix) -> Matrix:
    """For each t, the eigenvalues nearest to that of the point."""
    kind, _ = Parameters.of(point.p + 0 * way, "p")
    caller = Caller(family, None, kind)
    z = np.array([np.linalg.eigvals(caller.matrix(kind.x(point.p + t * way))) for t in ts])
    return np.take_along_axis(z, abs(z - point.eigenvalue).argsort()[:, : sum(point.segre)], 1)


@own_errstate
def plot_exceptional_curve(curve: ExceptionalCurve, ax: "Axes | None" = None) -> "Axes":
    """Draw a curve in its plane of parameters. An end with other blocks gets a dot and their sizes.

    Parameters
    ----------
    curve : ExceptionalCurve
        The result of `exceptional_curve`.
    ax : matplotlib.axes.Axes, optional
        Where to draw.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import jcf_fast as jcf
    >>> from matplotlib.figure import Figure
    >>> cusp = lambda p: [[0, 1, 0], [0, 0, 1], [p[1], p[0], 0]]
    >>> curve = jcf.exceptional_curve(cusp, [0.7, 0.3], ([-1, -1], [1, 1]))
    >>> [text.get_text() for text in plot_exceptional_curve(curve, Figure().subplots()).texts]
    ['(3)']
    """
    check_type(curve, "curve", ExceptionalCurve, "exceptional_curve")
    ax = get_axes(ax, (5, 4))
    ax.plot(*curve.p.T, color=COLOURS[1])
    for end, stop in zip(curve.ends, curve.stops, strict=True):
        if stop in ("degenerate", "lost"):
            label = "lost" if stop == "lost" else f"({format_blocks(end.segre)})"
            ax.plot(*end.p, "x" if stop == "lost" else "o", color=COLOURS[0])
            ax.annotate(label, end.p, (0, 7), textcoords="offset points", ha="center", size="small")
    ax.set(xlabel="p[0]", ylabel="p[1]", title=f"Points with blocks ({format_blocks(curve.segre)})")
    ax.margins(0.1)
    return ax

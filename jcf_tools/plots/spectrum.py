"""The scattered eigenvalues that `eig` computes, and the ones that were recovered."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from jcf_reference.api.arguments.numbers import MatrixLike, as_matrix
from jcf_reference.api.results.structure import JordanStructure
from jcf_reference.core.arrays import Matrix, Vector, is_real, norm
from jcf_reference.core.errstate import own_errstate
from jcf_tools.plots.canvas import INK, check_type, eigenvalue_styles, get_axes
from jcf_tools.plots.pseudospectra import smallest_singular_values

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FINEST_GRID, COARSEST_GRID = 240, 40  # points a side
WORK = 6e9  # points times n²: a few seconds
MOST_LEVELS = 8  # shades that the eye tells apart
LOWEST_LEVEL = -16  # the power of ten at which rounding scatters the eigenvalues
SPECK = 1e-3  # a contour around a smaller share of the window hides under the markers
NARROWEST = 1e-10  # of ‖A‖; a narrower window shows only the rounding of its own grid
MOST_WIDENINGS = 6  # so that the eigenvalues keep a quarter of the window
MARGIN = 1.25  # the window over the extent of the eigenvalues
FLATTEST = 0.7  # the least ratio of the window's sides
PLAIN_SCALE = 1e8  # outside 1e±8, draw in other units: Matplotlib fails on a tiny window

RING: dict[str, Any] = {"marker": "o", "mfc": "none", "mew": 1.8, "ms": 9, "ls": "", "zorder": 4}
BELOW: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 4.5}

Window = tuple[float, float, float, float]


@own_errstate
def plot_spectrum(A: MatrixLike, result: JordanStructure, ax: "Axes | None" = None) -> "Axes":
    """Draw the output of `eig`, the multiple eigenvalues of `result`, and the pseudospectra.

    Inside the contour of level ε lie the eigenvalues of all the matrices within ε‖A‖_F of A.
    Only eigenvalues inside one contour can merge at tol = ε.

    Parameters
    ----------
    A : array_like
        The matrix.
    result : JordanStructure
        Its structure, Jordan form or staircase form.
    ax : matplotlib.axes.Axes, optional
        Where to draw. To zoom in, set both its limits first.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import jcf_fast as jcf
    >>> from matplotlib.figure import Figure
    >>> A = [[3, 1], [-1, 1]]
    >>> plot_spectrum(A, jcf.jordan_structure(A), Figure().subplots()).get_xlabel()
    'Re z'
    """
    check_type(result, "result", JordanStructure, "jordan_structure or jordan_form")
    A = as_matrix(A)[0]
    if len(A) != result.bundle.order:
        raise ValueError(f"A has order {len(A)}, but result has order {result.bundle.order}")
    ax = get_axes(ax, (6.8, 5.4))
    largest = abs(A).max(initial=0.0) or 1
    unit = 1 if 1 / PLAIN_SCALE < largest < PLAIN_SCALE else 10.0 ** math.floor(math.log10(largest))
    A = A / unit
    scattered, T = np.linalg.eigvals(A), triangular_form(A)
    if ax.get_autoscalex_on() or ax.get_autoscaley_on():
        ax.axis(window_around(scattered, T, result.tol))
    if A.any():
        draw_contours(ax, T, result.tol)
    size = 14 if len(A) < 200 else 4
    ax.scatter(scattered.real, scattered.imag, size, INK, linewidths=0, zorder=3, label="eig")
    draw_multiple(ax, result, unit)
    units = "" if unit == 1 else f" / {unit:.0e}"
    ax.set(xlabel=f"Re z{units}", ylabel=f"Im z{units}", aspect="equal")
    ax.legend(ncols=3, fontsize="small", frameon=False, columnspacing=1, handletextpad=0.4, **BELOW)
    return ax


def triangular_form(A: Matrix) -> Matrix:
    """A triangular matrix with the same pseudospectra."""
    if not A.any():
        return A
    import scipy.linalg  # which no other picture needs

    T, Z = scipy.linalg.schur(A)
    return scipy.linalg.rsf2csf(T, Z)[0] if is_real(A) else T


def window_around(z: Vector, T: Matrix, tol: float) -> Window:
    """A window that holds the eigenvalues z, and most of the contour at tol."""
    if not T.any():
        return -1, 1, -1, 1
    spans = np.array([np.ptp(z.real), np.ptp(z.imag)])
    centre = complex(z.real.min(), z.imag.min()) + complex(*spans) / 2
    longest = spans.max() if spans.max() > NARROWEST * norm(T) else norm(T)
    width, height = MARGIN * np.maximum(spans, [longest, FLATTEST * longest]) / 2
    for _ in range(MOST_WIDENINGS):
        sides = centre + np.array([width, -width, 1j * height, -1j * height])
        if smallest_singular_values(T, sides).min() > tol:
            break
        width, height = MARGIN * width, MARGIN * height
    return centre.real - width, centre.real + width, centre.imag - height, centre.imag + height


def draw_multiple(ax: "Axes", result: JordanStructure, unit: float) -> None:
    """Ring each multiple eigenvalue."""
    styles = eigenvalue_styles(result)
    for z, segre, style in zip(result.eigenvalues / unit, result.segre, styles, strict=True):
        if segre != (1,):
            ax.plot(z.real, z.imag, color=style.colour, label=style.label, **RING)


def draw_contours(ax: "Axes", T: Matrix, tol: float) -> None:
    """Shade the pseudospectra in the window of the Axes, and dash the one at tol."""
    from matplotlib import colormaps

    # An even grid avoids the real axis, where a point on an eigenvalue would darken its cell.
    side = 2 * int(np.clip(math.sqrt(WORK) / len(T), COARSEST_GRID, FINEST_GRID) / 2)
    x, y = np.linspace(*ax.get_xlim(), side), np.linspace(*ax.get_ylim(), side)
    points = (x + 1j * y[:, None]).ravel()
    heights = np.log10(smallest_singular_values(T, points)).reshape(side, side)
    levels = contour_levels(heights)
    shades = colormaps["bone"](np.linspace(0.6, 0.95, len(levels)))
    filled = ax.contourf(x, y, heights, levels, colors=shades, extend="min")
    ax.contour(x, y, heights, levels, colors="0.5", linewidths=0.4, linestyles="solid")
    if np.quantile(heights, SPECK) < math.log10(tol) < heights.max():
        ax.contour(x, y, heights, [math.log10(tol)], colors=INK, linewidths=0.9, linestyles="--")
        ax.plot([], [], "--", color=INK, linewidth=0.9, label=f"tol = {tol:.3g}")
    bar = ax.figure.colorbar(filled, cax=ax.inset_axes((1.03, 0, 0.035, 1)))
    bar.set_ticks(levels, labels=[f"$10^{{{level}}}$" for level in levels])
    bar.set_label(r"$\sigma_{\min}(A - zI)\,/\,\|A\|_F$")


def contour_levels(heights: Matrix) -> list[int]:
    """Evenly spaced powers of ten, from the lowest that is more than a speck."""
    lowest, highest = np.quantile(heights, [SPECK, 0.9])
    top = max(math.floor(highest), LOWEST_LEVEL + 2)
    bottom = min(top - 2, max(math.floor(lowest), LOWEST_LEVEL))
    step = math.ceil((top - bottom + 1) / MOST_LEVELS)
    return list(range(top, bottom - 1, -step))[::-1]

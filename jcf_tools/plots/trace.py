"""One run of NumJCF: the gaps that decided the ranks, and the convergence of Gauss–Newton."""

from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from jcf_reference.api.printers.display import format_blocks
from jcf_reference.api.results.eigentriplet import Eigentriplet
from jcf_reference.api.results.trace import PolynomialTrace, Trace
from jcf_reference.core.arrays import EPS
from jcf_reference.core.errstate import own_errstate
from jcf_tools.plots.canvas import COLOURS, GREY, check_type, get_panels, number_label, shorten

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FLOOR = EPS / 100  # where a smaller value is drawn, as a logarithmic axis has no 0
MARKERS = "osD^v"
MOST_NAMED = 8  # curves in a legend


@own_errstate
def plot_trace(
    trace: Trace | Eigentriplet, axes: "Sequence[Axes] | None" = None
) -> "tuple[Axes, ...]":
    """Draw the rank tests of Stage I and the residuals of Gauss–Newton, side by side.

    On the left, σ_min falls at the degree of each minimal polynomial, which has a ring. On the
    right, a grey line shows what squaring the last large residual would give. Values below
    2e-18 are drawn there.

    Parameters
    ----------
    trace : Trace or Eigentriplet
        The result of `trace`. That of `eigentriplet` gives the residuals alone.
    axes : sequence of matplotlib.axes.Axes, optional
        Where to draw: two for a trace, and one for an eigentriplet.

    Returns
    -------
    tuple of matplotlib.axes.Axes

    Examples
    --------
    >>> import jcf_fast as jcf
    >>> from matplotlib.figure import Figure
    >>> axes = plot_trace(jcf.trace(jcf.gallery.example5()), Figure().subplots(1, 2))
    >>> [ax.get_title() for ax in axes]
    ['Stage I: the gap gives the degree', 'Gauss–Newton']
    """
    if isinstance(trace, Eigentriplet):
        axes = get_panels(axes, 1, (5.2, 4.2))
        draw_residuals(axes[0], [(triplet_name(trace), trace.residuals, "-")])
        return axes
    check_type(trace, "trace", Trace, "trace or eigentriplet")
    left, right = axes = get_panels(axes, 2, (10.4, 4.2))
    tests = [
        (f"p{i} near {number_label(cluster.centre)}", p)
        for cluster in trace.clusters
        for i, p in enumerate(cluster.polynomials, 1)
        if len(p.singular_values)
    ]
    draw_rank_tests(left, tests)
    histories = [
        (f"Stage I, {n}", p.tried[-1].residuals if p.tried else (), "--") for n, p in tests
    ]
    histories += [(f"Stage II, {triplet_name(t)}", t.residuals, "-") for t in trace.triplets]
    draw_residuals(right, histories)
    return axes


def triplet_name(triplet: Any) -> str:
    """An eigenvalue with its blocks."""
    return f"λ = {number_label(triplet.eigenvalue)}: ({shorten(format_blocks(triplet.segre))})"


def draw_rank_tests(ax: "Axes", tests: list[tuple[str, PolynomialTrace]]) -> None:
    """σ_min against j for each minimal polynomial, and the subdiagonal for comparison."""
    for (name, p), colour, marker in zip(tests, cycle(COLOURS), cycle(MARKERS)):
        sigmas, degree = np.maximum(p.singular_values, FLOOR), len(p.coefficients) - 1
        j, label = np.arange(1, len(sigmas) + 1), f"{name}: degree {degree}"
        label += ", no gap" * (degree > len(sigmas))
        ax.plot(j, sigmas, marker=marker, color=colour, fillstyle="left", label=label)
        links = np.maximum(p.subdiagonal[: min(degree, len(j))], FLOOR)
        ax.plot(j[: len(links)], links, ":", color=colour, linewidth=1)
        if degree <= len(sigmas):
            ax.plot(degree, sigmas[degree - 1], "o", color=colour, fillstyle="none", markersize=12)
    ax.set(title="Stage I: the gap gives the degree", xlabel="j")
    ax.set_ylabel(r"$\sigma_{\min}\,[e_1, h_1, \ldots, h_j]$;  dotted: $|h_{j+1,j}|$")
    finish(ax, "No rank had to be decided.")


def draw_residuals(ax: "Axes", histories: Sequence[tuple[str, Sequence[float], str]]) -> None:
    """Each history of residuals, and quadratic convergence beside the highest."""
    for (name, residuals, line), colour, marker in zip(histories, cycle(COLOURS), cycle(MARKERS)):
        if residuals:  # an empty one still takes its colour, which it has on the left
            heights = np.maximum(residuals, FLOOR)
            ax.plot(heights, line, marker=marker, color=colour, markersize=4, label=name)
    if ax.lines:
        draw_squares(ax, max((residuals for _, residuals, _ in histories if residuals), key=max))
    ax.set(title="Gauss–Newton", xlabel="step", ylabel="relative residual")
    finish(ax, "Nothing had to be refined.")


def draw_squares(ax: "Axes", residuals: Sequence[float]) -> None:
    """The step from r to r², at the last residual that is well above rounding."""
    ax.set_ylim(FLOOR, max(1e-8, 30 * max(residuals)))
    if above := [k for k, r in enumerate(residuals) if EPS ** (3 / 4) < r < 1]:
        k, r = above[-1], residuals[above[-1]]
        ax.plot([k, k + 1], [r, r * r], color=GREY, linewidth=1, zorder=1, label="if squared")


def finish(ax: "Axes", if_empty: str) -> None:
    """The scales, the level of rounding, and a legend."""
    if not ax.lines:
        ax.text(0.5, 0.5, if_empty, ha="center", transform=ax.transAxes)
        ax.set(xticks=[], yticks=[])
        return
    ax.set_yscale("log")
    ax.locator_params(axis="x", integer=True, min_n_ticks=1)
    ax.axhspan(FLOOR / 1e3, EPS, color="0.94", zorder=0, label="rounding")
    ax.set_ylim(bottom=FLOOR / 3)
    handles = ax.get_legend_handles_labels()[0]
    ax.legend(handles=handles[:-1][:MOST_NAMED] + handles[-1:], fontsize="small")

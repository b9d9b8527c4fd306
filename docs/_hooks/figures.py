"""Figures for the pages. Run this file to remake the picture of the README."""

import base64
import html
import io
from typing import Any

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
from codebase import ROOT
from cycler import cycler

STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=["#0072B2", "#D55E00", "#009E73"]),
    "figure.constrained_layout.use": True,
    "figure.figsize": (6.4, 3.4),
    "legend.frameon": False,
    "svg.hashsalt": "jcf",  # the same figure gives the same file
}


def use_style() -> None:
    """Draw without a display, in the colours of `jcf_tools`."""
    matplotlib.use("agg")
    matplotlib.rcParams.update(STYLE)


def take_svg(*, transparent: bool) -> bytes:
    """The current figure, which is then closed."""
    buffer = io.BytesIO()
    options = {"metadata": {"Date": None, "Creator": None}, "bbox_inches": "tight"}
    plt.savefig(buffer, format="svg", transparent=transparent, **options)
    plt.close("all")
    return buffer.getvalue()


def figure_html(caption: str) -> str:
    """The current figure with its caption. The style sheet inverts it in dark mode."""
    data, text = base64.b64encode(take_svg(transparent=True)).decode(), html.escape(caption)
    image = f'<img class="plot" alt="{text}" src="data:image/svg+xml;base64,{data}">'
    return f"<figure>{image}<figcaption>{text}</figcaption></figure>"


def draw_eig_against_jcf() -> None:
    """The eigenvalues of one integer matrix, from `eig` and from `jordan_structure`."""
    import jcf_fast as jcf

    A = jcf.gallery.example1()
    z, found = np.linalg.eigvals(A), jcf.jordan_structure(A)
    _, (left, right) = plt.subplots(1, 2, figsize=(7.6, 2.5), sharex=True, sharey=True)
    left.plot(z.real, z.imag, ".", color="0.15")
    left.set(title=f"numpy.linalg.eig: {len(set(z))} eigenvalues", ylabel="Im z")
    right.plot(z.real, z.imag, ".", color="0.8")
    right.set_title(f"jcf: {len(found.eigenvalues)} eigenvalues, and their blocks")
    for value, segre in zip(found.eigenvalues, found.segre, strict=True):
        (dot,) = right.plot(value.real, value.imag, "o")
        label = f"{value:.13f}\nblocks {segre}"
        right.annotate(label, (value.real, 0.36), ha="center", color=dot.get_color())
    for ax in left, right:
        ax.set(xlabel="Re z", xlim=(1.5, 3.5), ylim=(-0.35, 0.65), xticks=[2, 2.5, 3], aspect=1)


if __name__ == "__main__":
    use_style()
    draw_eig_against_jcf()
    (ROOT / "docs/assets/eig.svg").write_bytes(take_svg(transparent=False))

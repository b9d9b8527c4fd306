"""What the pictures share: the Axes, the colours, and the names of the eigenvalues."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from jcf_reference.api.printers.display import format_blocks, format_number
from jcf_reference.api.results.structure import JordanStructure
from jcf_tools.internals import eigenvalue_texts

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# From the palette of Okabe and Ito, which colour-blind readers can tell apart.
COLOURS = ("#D55E00", "#0072B2", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
GREY = "#8C8C8C"
INK = "#222222"
LABEL_DIGITS = 4
LONGEST_BLOCKS = 28  # characters; a longer list of blocks would make the legend cover the picture


class Style(NamedTuple):
    """How to draw one eigenvalue. A legend leaves out an empty label."""

    colour: str
    label: str


def get_axes(ax: "Axes | None", size: tuple[float, float]) -> "Axes":
    """The given Axes, or those of a new figure of this size in inches."""
    return get_panels(None if ax is None else [ax], 1, size)[0]


def get_panels(axes: Any, count: int, size: tuple[float, float]) -> "tuple[Axes, ...]":
    """The given Axes, or as many side by side in a new figure."""
    if axes is None:
        try:
            import matplotlib.pyplot as plt
        except ImportError as error:
            raise ImportError(
                "the plots need Matplotlib: install jcf with its extra 'plot', as jcf[plot]"
            ) from error
        axes = plt.subplots(1, count, figsize=size, layout="constrained")[1]
    if np.size(axes) != count:
        raise ValueError(f"axes must hold {count} Axes, but holds {np.size(axes)}")
    return tuple(np.ravel(axes))


def check_type(value: Any, name: str, kind: type, source: str) -> None:
    """Refuse an argument that is not the result of the function `source`."""
    if not isinstance(value, kind):
        raise TypeError(f"{name} must come from {source}, but is a {type(value).__name__}")


def eigenvalue_styles(result: JordanStructure) -> list[Style]:
    """Grey for the simple eigenvalues, and a colour for the others, the largest named."""
    texts = eigenvalue_texts(result, LABEL_DIGITS)
    sizes = result.algebraic_multiplicities
    multiple = [i for i, size in enumerate(sizes) if size > 1]
    named = sorted(sorted(multiple, key=lambda i: -sizes[i])[: len(COLOURS)])
    styles = [Style(GREY if size == 1 else INK, "") for size in sizes]
    for i, colour in zip(named, COLOURS, strict=False):
        blocks = shorten(format_blocks(result.segre[i]))
        styles[i] = Style(colour, f"λ = {typeset(texts[i])}: ({blocks})")
    if others := sorted(set(multiple) - set(named)):
        styles[others[-1]] = Style(INK, f"{len(others)} more multiple")
    return styles


def number_label(z: complex) -> str:
    """A number in a legend."""
    return typeset(format_number(z, LABEL_DIGITS))


def typeset(number: str) -> str:
    """A number as in print."""
    return number.replace("-", "−").replace("j", "i")


def shorten(blocks: str) -> str:
    """A list of blocks, without its middle if it is long."""
    if len(blocks) <= LONGEST_BLOCKS:
        return blocks
    first, second, *_, last = blocks.split(", ")
    return f"{first}, {second}, …, {last}"

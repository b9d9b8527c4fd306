"""The `jcf` command, matrix files and plots. Matplotlib is imported only when a plot is drawn."""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from jcf_tools.files import MatrixFileError, MatrixFileWarning, read_matrix
    from jcf_tools.plots import (
        plot_blocks,
        plot_exceptional_curve,
        plot_exceptional_point,
        plot_spectrum,
        plot_staircase,
        plot_stratification,
        plot_sweep,
        plot_trace,
    )

__all__ = [
    "MatrixFileError",
    "MatrixFileWarning",
    "plot_blocks",
    "plot_exceptional_curve",
    "plot_exceptional_point",
    "plot_spectrum",
    "plot_staircase",
    "plot_stratification",
    "plot_sweep",
    "plot_trace",
    "read_matrix",
]


def __getattr__(name: str) -> object:
    """Import a name on first use, so that the command can answer Ctrl-C before NumPy loads."""
    if name not in (*__all__, "files", "plots"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = importlib.import_module(".plots" if name.startswith("plot") else ".files", __name__)
    return getattr(module, name) if name in __all__ else module


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})

"""The `jcf` command, matrix files and plots. Matplotlib is imported only when a plot is drawn."""

from jcf_tools.files import MatrixFileError, MatrixFileWarning, read_matrix
from jcf_tools.plots import (
    plot_blocks,
    plot_spectrum,
    plot_staircase,
    plot_stratification,
    plot_sweep,
)

__all__ = [
    "MatrixFileError",
    "MatrixFileWarning",
    "plot_blocks",
    "plot_spectrum",
    "plot_staircase",
    "plot_stratification",
    "plot_sweep",
    "read_matrix",
]

"""Pictures of a Jordan structure. They need Matplotlib, which the extra ``plot`` installs.

Each function draws on the Axes ``ax``, or on a new figure, and returns the Axes; `plot_trace` and
`plot_exceptional_point` have two. A multiple eigenvalue has the same colour in every picture of
a result.
"""

from jcf_tools.plots.exceptional import plot_exceptional_curve, plot_exceptional_point
from jcf_tools.plots.matrices import plot_blocks, plot_staircase
from jcf_tools.plots.spectrum import plot_spectrum
from jcf_tools.plots.stratification import plot_stratification
from jcf_tools.plots.sweep import plot_sweep
from jcf_tools.plots.trace import plot_trace

__all__ = [
    "plot_blocks",
    "plot_exceptional_curve",
    "plot_exceptional_point",
    "plot_spectrum",
    "plot_staircase",
    "plot_stratification",
    "plot_sweep",
    "plot_trace",
]

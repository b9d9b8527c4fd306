"""§7.1: the control parameters. Their default values are ours."""

from dataclasses import dataclass

from jcf_reference.paper.minimal.polynomials import GAP
from jcf_reference.paper.roots.multroot import DEFAULT_TOL


@dataclass(frozen=True, kw_only=True)
class Controls:
    """The four controls, and the number of runs."""

    deflation: float = 1000.0
    """δ: a simple eigenvalue with a smaller condition number is deflated."""
    gap: float = GAP
    """γ: the fall of σ_min that the rank test looks for."""
    root_tol: float = DEFAULT_TOL
    """ϱ: the residual tolerance of MultRoot."""
    residual_tol: float = 1e-8
    """The largest backward error that a run may end with.

    Departure: the paper stops the refinement with it. We use it afterwards, in `attempts`, to
    reject a run.
    """
    attempts: int = 3
    """How often to run, with new random vectors, while a run fails or draws a diagnostic."""

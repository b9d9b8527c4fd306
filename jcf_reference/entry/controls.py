"""The controls of the paper's method, as the user gives them."""

from dataclasses import dataclass

from jcf_reference.inputs import as_integer, as_number, as_tolerance
from jcf_reference.numjcf.controls import Controls


@dataclass(frozen=True, kw_only=True)
class PaperControls(Controls):
    """The controls of the paper's method. ``method="paper"`` is short for the defaults.

    The paper names the first four. Our copy has lost its default values, so these are our own.

    Parameters
    ----------
    deflation : float, default 1000
        δ. An isolated eigenvalue with a smaller condition number is deflated. The ten worst
        of the others stay in the block, where Stage II can move them. Stage I never sees them.
    gap : float, default 1e-4
        γ. A degree is proposed when σ_min of the rank test falls by more than this factor.
    root_tol : float, default 1e-10
        ϱ, the relative residual that confirms a factor in MultRoot. It is raised to the error
        that `tol` implies for a minimal polynomial, if that is larger.
    residual_tol : float, default 1e-8
        The largest backward error that the result may have, or `tol` if that is larger. It
        judges the refinement, and does not stop it.
    attempts : int, default 3
        How often to run, with new random vectors, while a run fails or looks doubtful.

    Examples
    --------
    >>> PaperControls(attempts=1).gap
    0.0001
    """

    def __post_init__(self) -> None:
        for name in "deflation", "gap", "root_tol", "residual_tol":
            value = as_number(getattr(self, name), name)
            if name != "deflation":
                as_tolerance(value, 0, name)
            elif not isinstance(value, float) or value < 1:
                raise ValueError(f"deflation must be at least 1, but is {self.deflation}")
            object.__setattr__(self, name, value)
        if as_integer(self.attempts, "attempts") < 1:
            raise ValueError(f"attempts must be at least 1, but is {self.attempts}")

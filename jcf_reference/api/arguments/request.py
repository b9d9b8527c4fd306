"""The arguments of a call for a Jordan or staircase form, once they are checked."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias

from jcf_reference.api.arguments.numbers import (
    MatrixLike,
    Seed,
    as_integer,
    as_matrix,
    as_number,
    as_structure,
    as_tolerance,
)
from jcf_reference.core.arrays import Matrix, Partition
from jcf_reference.core.diagnostics.record import Diagnostic
from jcf_reference.paper.numjcf.controls import Controls

Blocks: TypeAlias = Iterable[tuple[complex, Sequence[int]]]
"""Estimates of multiple eigenvalues, with the sizes of their blocks."""


@dataclass(frozen=True, kw_only=True)
class PaperControls(Controls):
    """The controls of the paper's method. ``method="paper"`` is short for the defaults.

    The paper names the first four. Their default values are ours.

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
        How often to run, with new random vectors, while a run fails or draws a diagnostic.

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


Tol: TypeAlias = float | Literal["auto"] | None
Method: TypeAlias = Literal["auto", "paper"] | PaperControls


class Request(NamedTuple):
    """A matrix, and how it is to be solved."""

    given: MatrixLike
    """The matrix as the user passed it, which may hold more digits than A."""
    A: Matrix
    tol: float
    has_default_tol: bool
    balance: bool
    structure: list[tuple[complex, Partition]] | None
    controls: PaperControls | None
    rng: Seed
    fixed: bool = False
    """Whether the eigenvalues of `structure` stay as they are given."""
    notes: tuple[Diagnostic, ...] = ()
    """What was seen while tol was chosen."""


def as_request(
    given: Any,
    tol: Any,
    balance: bool,
    blocks: Blocks | None,
    method: Method,
    rng: Seed,
    fixed: bool = False,
    real: bool = False,
) -> Request:
    """Check each argument. ``tol="auto"`` is left at the default, from which its choice starts."""
    A, default = as_matrix(given)
    controls, structure = (
        as_controls(method),
        None if blocks is None else as_structure(blocks, len(A)),
    )
    if is_auto(tol) and (controls or structure is not None):
        raise ValueError("tol='auto' needs the default method, and no structure=")
    if fixed and (controls or structure is None):
        raise ValueError("fixed=True needs structure=, and the default method")
    if (
        structure is not None
        and getattr(getattr(given, "dtype", None), "kind", "") == "c"
        and not real
    ):
        A = A.astype(complex)  # its change may then be complex
    tol = as_tolerance(None if is_auto(tol) else tol, default)
    return Request(given, A, tol, tol == default, balance, structure, controls, rng, bool(fixed))


def is_auto(tol: Any) -> bool:
    """Whether the tolerance is to be chosen."""
    return isinstance(tol, str) and tol == "auto"


def as_controls(method: Method) -> PaperControls | None:
    """The controls of the paper's method, or None for the default method."""
    if isinstance(method, PaperControls):
        return method
    if not isinstance(method, str) or method not in ("auto", "paper"):
        raise ValueError(f"method must be 'auto', 'paper' or a PaperControls, not {method!r}")
    return PaperControls() if method == "paper" else None

"""A diagnostic, and the warning that carries it."""

import sys
import warnings
from dataclasses import dataclass, field
from typing import Any

from jcf_reference.core.diagnostics.wording import Spelling, in_python, sentence


@dataclass(frozen=True)
class Diagnostic:
    """Why an answer may not be the one that you are after. It prints as a sentence.

    Examples
    --------
    >>> import warnings, jcf_reference as jcf
    >>> with warnings.catch_warnings(action="ignore"):
    ...     (d,) = jcf.jordan_form([[1e-15, 0], [1, 0]]).diagnostics
    >>> d.kind, d.remedy
    ('balance_changes_blocks', {'balance': True})
    """

    kind: str
    """One of the names in the manual's table of diagnostics. Select by this, not by the text."""
    eigenvalue: complex | None = None
    """The eigenvalue or root that it concerns, or None if it concerns no single one."""
    remedy: dict[str, Any] = field(default_factory=dict, hash=False)
    """The arguments that help, and under "function" the one to call instead. It may be empty."""
    details: dict[str, Any] = field(default_factory=dict, hash=False)
    """The other names and figures that its sentence quotes."""

    def _worded(self, spell: Spelling) -> str:
        return sentence(self.kind, self.remedy, spell, {"z": self.eigenvalue, **self.details})

    def __str__(self) -> str:
        return self._worded(in_python)


class JordanWarning(UserWarning):
    """The answer keeps its contract, but may not be the one that you are after.

    Its attribute `diagnostic` is the `Diagnostic` that says why.
    """

    __module__ = "jcf_reference"  # the path that pickles and tracebacks show
    diagnostic: Diagnostic | None = None


def warn(diagnostic: Diagnostic, about: str = "") -> None:
    """Issue its warning at the line that called into jcf. `about` names one matrix of several."""
    warning = JordanWarning(f"{about}: {diagnostic}" if about else str(diagnostic))
    warning.diagnostic = diagnostic
    frame, level, ours = sys._getframe(), 1, ("jcf_reference.", "jcf_fast.")
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(ours):
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)

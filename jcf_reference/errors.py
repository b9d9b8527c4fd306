"""The error and the warning of this package."""

import sys
import warnings

import numpy as np


class ConvergenceError(np.linalg.LinAlgError):
    """An iteration failed. The message says what to change."""


class JordanWarning(UserWarning):
    """The answer keeps its contract, but may not be the one that you are after."""


def warn(message: str) -> None:
    """Issue a `JordanWarning` at the line that called into this package, however deep we are."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(f"{__package__}."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, JordanWarning, stacklevel=level)

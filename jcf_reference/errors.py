"""The error and the warning of this package."""

import numpy as np


class ConvergenceError(np.linalg.LinAlgError):
    """An iteration failed. The message says what to change."""


class JordanWarning(UserWarning):
    """The answer keeps its contract, but may not be the one that you are after."""

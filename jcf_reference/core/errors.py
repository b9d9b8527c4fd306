"""The error of this package."""

import numpy as np


class ConvergenceError(np.linalg.LinAlgError):
    """An iteration failed. The message gives the cause, and says what to change."""

    __module__ = "jcf_reference"  # the path that pickles and tracebacks show

    def __init__(self, cause: str = "", advice: str = "") -> None:
        super().__init__(f"{cause}: {advice}" if advice else cause)
        self.cause = cause

"""§7.1, step 1: the Schur form, in real arithmetic for a real matrix."""

from typing import NamedTuple

import numpy as np

from jcf_reference.arrays import Indices, Matrix


class Schur(NamedTuple):
    """A = Z T Zᴴ. A real T has a 2×2 block for each conjugate pair."""

    Z: Matrix
    T: Matrix

    def partners(self) -> Indices:
        """For each place on the diagonal, the other place of its 2×2 block, or itself."""
        partners = np.arange(len(self.T))
        first = self.T.diagonal(-1).nonzero()[0]
        partners[first], partners[first + 1] = first + 1, first
        return partners

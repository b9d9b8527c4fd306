"""Notice data that was rounded, so that a multiple eigenvalue may have split into simple ones."""

from decimal import Decimal
from fractions import Fraction

import numpy as np

from jcf_reference import JordanStructure
from jcf_reference.core.arrays import Matrix
from jcf_tools.internals import may_merge, relative_size

SAMPLE = 1000  # this many distinct entries show how many digits were kept
FEW_DIGITS = 12  # with more, rounding is at the level of the default tol
EXACT_STEPS = Fraction(1, 16), Fraction(1, 20)  # entries such as 0.125 and 0.35 are meant so


def rounding_hint(A: Matrix, result: JordanStructure) -> str | None:
    """Advice, if simple eigenvalues could merge within the apparent rounding of the entries."""
    E = rounding_errors(A)
    if not E.any():
        return None
    relative = relative_size(result, E)
    if relative <= result.tol or not may_merge(result, relative):
        return None
    return (
        f"the entries look rounded, to a relative error of about {relative:.0e}, "
        "and some simple eigenvalues may merge at that error; see --sweep"
    )


def rounding_errors(A: Matrix) -> Matrix:
    """Half a unit in the last digit of each entry, and 0 for those that look exact."""
    parts = np.abs([A.real, A.imag])
    inexact = parts % 1 > 0
    values = np.unique(parts[inexact])
    sample = [Decimal(str(value)) for value in values[:: len(values) // SAMPLE + 1]]
    digits = max((len(value.as_tuple().digits) for value in sample), default=0)
    if digits > FEW_DIGITS or all(
        any(Fraction(x) % step == 0 for step in EXACT_STEPS) for x in sample
    ):
        return np.zeros(A.shape)
    # Printing keeps so many decimals, or so many digits. The coarser unit is the true one.
    last_place = min(int(value.as_tuple().exponent) for value in sample)
    places = np.floor(np.log10(parts[inexact], dtype=float)) - digits + 1
    errors = np.zeros(parts.shape)
    errors[inexact] = 10.0 ** np.maximum(last_place, places) / 2
    return np.hypot(errors[0], errors[1])

"""Notice data that was rounded, so that a multiple eigenvalue may have split into simple ones."""

from decimal import Decimal

import numpy as np

from jcf_reference.results.forms import JordanStructure
from jcf_tools.files.variables import Matrix

SAMPLE = 1000  # this many distinct entries show how many digits were kept
FEW_DIGITS = 12  # with more, rounding is at the level of the default tol
EXACT_STEPS = (Decimal("0.0625"), Decimal("0.05"))  # entries such as 0.125 and 0.35 are meant so


def rounding_hint(A: Matrix, result: JordanStructure) -> str | None:
    """Advice, if simple eigenvalues could merge within the apparent rounding of the entries."""
    error, size = rounding_error(A), _norm(A)
    if error <= result.tol * size or not (count := _count_mergeable(result, error)):
        return None
    return (
        f"the entries look rounded, to a relative error of about {error / size:.0e}, and "
        f"{count} of the simple eigenvalues may merge with others at that error; see --sweep"
    )


def rounding_error(A: Matrix) -> float:
    """The norm of half a unit in the last digit of each entry that is not whole; 0 if exact."""
    sizes = np.abs([A.real, A.imag]).ravel()
    sizes = sizes[sizes % 1 > 0]
    values = np.unique(sizes)
    sample = [Decimal(str(value)) for value in values[:: len(values) // SAMPLE + 1]]
    if all(any(value % step == 0 for step in EXACT_STEPS) for value in sample):
        return 0.0
    digits = max(len(value.as_tuple().digits) for value in sample)
    if digits > FEW_DIGITS:
        return 0.0
    # Printing keeps so many decimals, or so many digits. The coarser unit is the true one.
    last_place = min(int(value.as_tuple().exponent) for value in sample)
    places = np.maximum(last_place, np.floor(np.log10(sizes, dtype=float)) - digits + 1)
    return _norm(10.0**places) / 2


def _norm(A: Matrix) -> float:
    """The Frobenius norm, at any scale."""
    return float(np.hypot.reduce(abs(A).ravel(), dtype=float, initial=0.0))


def _count_mergeable(result: JordanStructure, error: float) -> int:
    """The simple eigenvalues whose first-order disc, of radius error × condition, meets another."""
    eigenvalues = result.eigenvalues
    radii = error * result.cluster_conditions  # Eq. (44)
    simple = [i for i, segre in enumerate(result.segre) if segre == (1,)]
    return sum(np.sum(abs(eigenvalues - eigenvalues[i]) <= radii + radii[i]) > 1 for i in simple)

"""What a structure shows of itself when it is printed."""

from decimal import ROUND_DOWN, ROUND_UP, Context

import numpy as np

from jcf_reference.api.printers.display import DIGITS, Table, format_blocks, format_distinct
from jcf_reference.beyond.scaling.similarity import rounding_levels
from jcf_reference.core.arrays import ROUNDING, Partition, Vector
from jcf_reference.core.forms.solution import Solution

HEADERS = ("i", "eigenvalue", "multiplicity", "blocks")
MOST_SIMPLE = 12  # more simple eigenvalues than this would push the multiple ones off the screen
MOST_INLINE = 4  # multiple eigenvalues that fit in one line


def shown_eigenvalues(solution: Solution) -> Vector:
    """The eigenvalues, with 0 for a part that is only rounding, if they stay distinct."""
    z, noise = solution.eigenvalues, ROUNDING * solution.scales
    parts = abs(np.array([z.real, z.imag]))
    if not solution.exact_zeros and ((parts > 0) & (parts <= noise)).any():
        noise = np.minimum(noise, rounding_levels(solution))
    real, imag = (np.where(abs(part) > noise, part, 0) for part in (z.real, z.imag))
    clean = real + 1j * imag
    return solution.problem.unscale(clean if len(np.unique(clean)) == len(z) else z)


def eigenvalue_texts(solution: Solution, digits: int = DIGITS) -> list[str]:
    """The eigenvalues as they are shown, with more digits where two would look the same."""
    return format_distinct(shown_eigenvalues(solution), digits)


def eigenvalue_table(texts: list[str], segres: tuple[Partition, ...]) -> Table:
    """One row for each eigenvalue, or for each multiple one if the simple ones are many."""
    simple = segres.count((1,))
    rows = [
        [str(i), texts[i], str(sum(segre)), format_blocks(segre)]
        for i, segre in enumerate(segres)
        if segre != (1,) or simple <= MOST_SIMPLE
    ]
    return HEADERS, rows if simple <= MOST_SIMPLE else [*rows, ["", f"{simple} simple", "1", "1"]]


def one_line(texts: list[str], segres: tuple[Partition, ...]) -> str:
    """The multiple eigenvalues with their blocks, and the number of simple ones."""
    pairs = zip(texts, segres, strict=True)
    parts = [f"({format_blocks(segre)}) at {text}" for text, segre in pairs if segre != (1,)]
    if len(parts) > MOST_INLINE + 1:
        parts[MOST_INLINE:] = [f"{len(parts) - MOST_INLINE} more multiple"]
    if simple := segres.count((1,)):
        parts.append(f"{simple} simple")
    return ", ".join(parts) or "no eigenvalues"


def proof_text(low: float, high: float) -> str:
    """The range of a proof, rounded inwards.

    >>> proof_text(2.6e-16, 2.9e-7), proof_text(0, np.inf)
    ('proved for tol from 3e-16 to 2e-07', 'proved for every tol')
    """
    if high >= 1 and not low:
        return "proved for every tol"
    ends = (
        Context(1, rounding).create_decimal(x)
        for x, rounding in ((low, ROUND_UP), (min(high, 1), ROUND_DOWN))
    )
    first, last = (f"{float(end):.0e}" if end else "0" for end in ends)
    if low >= high or float(first) > float(last):
        return f"nothing more degenerate lies within {last}"
    return f"proved for tol from {first} to {last}"

"""Jordan matrices in LaTeX, for numerical and exact results."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from jcf_reference.api.printers.display import distinct_digits, format_number
from jcf_reference.core.arrays import Partition, Vector

POWER_OF_TEN = re.compile(r"e\+?(-?)0*(\d+)")


class Blocks(NamedTuple):
    """The Jordan blocks of one eigenvalue, whose numbers are already written."""

    eigenvalue: str
    cell: list[list[str]]  # what repeats along the diagonal: of order 2 for a pair in the real form
    segre: Partition


def latex_number(z: complex, digits: int) -> str:
    """A number in LaTeX."""
    return POWER_OF_TEN.sub(r" \\times 10^{\1\2}", format_number(z, digits).replace("j", "i"))


def rounded_blocks(
    eigenvalues: Vector, segres: Sequence[Partition], real: bool, digits: int
) -> Iterator[Blocks]:
    """Those of a numerical form. Different eigenvalues never look the same."""
    values = eigenvalues.tolist()
    for z, segre, needed in zip(values, segres, distinct_digits(values, digits), strict=True):
        if not (real and z.imag < 0):
            cell = [[z.real, z.imag], [-z.imag, z.real]] if real and z.imag else [[z]]
            texts = [[latex_number(x, needed) for x in row] for row in cell]
            yield Blocks(latex_number(z, needed), texts, segre)


def latex_matrix(blocks: Iterable[Blocks]) -> str:
    """The Jordan matrix, blank outside its blocks."""
    rows: list[list[str]] = []
    for cell, size in ((each.cell, size) for each in blocks for size in each.segre):
        start, width = len(rows), len(cell)
        for i in range(size * width):
            row = ["1" if j == i + width else "0" for j in range(size * width)]
            row[i - i % width : i - i % width + width] = cell[i % width]
            rows.append([""] * start + row)
    n = len(rows)
    return latex_array((" & ".join(row + [""] * (n - len(row))) for row in rows), n)


def latex_array(rows: Iterable[str], n: int) -> str:
    """A matrix of n columns in square brackets. bmatrix would stop at ten."""
    body = " \\\\\n".join(rows)
    return f"\\left[\\begin{{array}}{{{'c' * max(n, 1)}}}\n{body}\n\\end{{array}}\\right]"


def latex_sum(blocks: Iterable[Blocks]) -> str:
    """The direct sum of the J_k(λ) and the real C_k(λ), with a power for equal ones."""
    counts = Counter(
        f"{'J' if len(cell) == 1 else 'C'}_{{{k}}}({z})" for z, cell, segre in blocks for k in segre
    )
    terms = (b if count == 1 else f"{b}^{{\\oplus {count}}}" for b, count in counts.items())
    return " \\oplus ".join(terms) or "[\\,]"

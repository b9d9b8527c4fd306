"""Jordan matrices in LaTeX."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from jcf_reference.api.printers.display import distinct_digits, format_number
from jcf_reference.core.arrays import Partition, Vector, stairs
from jcf_reference.core.characteristics import jordan_matrix
from jcf_reference.core.forms.real import real_jordan_matrix

POWER_OF_TEN = re.compile(r"e\+?(-?)0*(\d+)")


def latex_number(z: complex, digits: int) -> str:
    """A number in LaTeX."""
    return POWER_OF_TEN.sub(r" \\times 10^{\1\2}", format_number(z, digits).replace("j", "i"))


def latex_matrix(eigenvalues: Vector, segres: Sequence[Partition], real: bool, digits: int) -> str:
    """The Jordan matrix, blank outside its blocks. Different eigenvalues never look the same."""
    J = (real_jordan_matrix if real else jordan_matrix)(eigenvalues, segres)
    blocks = list(shown_blocks(eigenvalues, segres, real, digits))
    orders = (size * (2 if real and z.imag else 1) for z, size, _ in blocks)
    return latex_blocks(
        [[latex_number(x, needed) for x in row] for row in J[p:q, p:q].tolist()]
        for (p, q), (*_, needed) in zip(stairs(orders), blocks, strict=True)
    )


def latex_blocks(blocks: Iterable[Sequence[Sequence[str]]]) -> str:
    """A block diagonal matrix, blank outside its blocks."""
    rows: list[list[str]] = []
    for block in blocks:
        rows += [[*[""] * len(rows), *row] for row in block]
    n = len(rows)
    return latex_array((" & ".join(row + [""] * (n - len(row))) for row in rows), n)


def latex_array(rows: Iterable[str], n: int) -> str:
    """A matrix of n columns in square brackets. bmatrix would stop at ten."""
    body = " \\\\\n".join(rows)
    return f"\\left[\\begin{{array}}{{{'c' * max(n, 1)}}}\n{body}\n\\end{{array}}\\right]"


def latex_sum(eigenvalues: Vector, segres: Sequence[Partition], real: bool, digits: int) -> str:
    """The direct sum of the blocks J_k(λ), and of the real blocks C_k(λ) of order 2k."""
    return latex_terms(
        f"{'C' if real and z.imag else 'J'}_{{{size}}}({latex_number(z, needed)})"
        for z, size, needed in shown_blocks(eigenvalues, segres, real, digits)
    )


def latex_terms(blocks: Iterable[str]) -> str:
    """A direct sum, with a power for equal blocks."""
    terms = (
        b if count == 1 else f"{b}^{{\\oplus {count}}}" for b, count in Counter(blocks).items()
    )
    return " \\oplus ".join(terms) or "[\\,]"


def shown_blocks(
    eigenvalues: Vector, segres: Sequence[Partition], real: bool, digits: int
) -> Iterator[tuple[complex, int, int]]:
    """For each block of J: its eigenvalue, its size, and the digits that the eigenvalue needs."""
    values = eigenvalues.tolist()
    for z, segre, needed in zip(values, segres, distinct_digits(values, digits), strict=True):
        if not (real and z.imag < 0):
            yield from ((z, size, needed) for size in segre)

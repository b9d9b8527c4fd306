"""Jordan matrices in LaTeX."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from jcf_reference.arrays import Matrix
from jcf_reference.results.display import format_distinct
from jcf_reference.structure.characteristics import Partition, stairs


def latex_numbers(values: Sequence[complex], digits: int) -> dict[complex, str]:
    """Each number in LaTeX. Different ones never look the same."""
    texts = (text.replace("j", "i") for text in format_distinct(values, digits))
    power = re.compile(r"e\+?(-?)0*(\d+)")
    return {
        z: power.sub(r" \\times 10^{\1\2}", text) for z, text in zip(values, texts, strict=True)
    }


def latex_matrix(J: Matrix, digits: int) -> str:
    """A block diagonal matrix, blank outside its blocks."""
    n = len(J)
    numbers = latex_numbers(np.unique(J).tolist(), digits)
    ends = [p for p in range(1, n + 1) if not J[max(p - 2, 0) : p, p : p + 2].any()]
    rows = [
        " & ".join([""] * p + [numbers[z] for z in row.tolist()] + [""] * (n - q))
        for p, q in stairs(np.diff([0, *ends]).tolist())
        for row in J[p:q, p:q]
    ]
    # bmatrix would stop at ten columns.
    body = " \\\\\n".join(rows)
    return f"\\left[\\begin{{array}}{{{'c' * max(n, 1)}}}\n{body}\n\\end{{array}}\\right]"


def latex_sum(
    eigenvalues: Sequence[complex], segres: Sequence[Partition], real: bool, digits: int
) -> str:
    """The direct sum of the blocks J_k(λ), and of the real blocks C_k(λ) of order 2k."""
    numbers, terms = latex_numbers(eigenvalues, digits), []
    for z, segre in zip(eigenvalues, segres, strict=True):
        if real and z.imag < 0:
            continue
        letter = "C" if real and z.imag else "J"
        for size, count in Counter(segre).items():
            block = f"{letter}_{{{size}}}({numbers[z]})"
            terms.append(block if count == 1 else f"{block}^{{\\oplus {count}}}")
    return " \\oplus ".join(terms) or "[\\,]"

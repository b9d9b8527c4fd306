"""Totals in any language: a row or column at an edge that is the sum or mean of the others."""

import numpy as np

from jcf_reference.core.arrays import Matrix
from jcf_tools.files.numbers import read_cells
from jcf_tools.files.rows import Layout, Row

ROUNDING = 2e-3  # of a printed sum that is not whole, relative to its terms


def without_open_totals(body: list[Row], mark: str, layout: Layout, notes: list[str]) -> Matrix:
    """The numbers of a table, without a last row and column of totals whose corner is empty."""
    *rows, last = body
    if rows and not last.cells[-1]:
        A = read_cells([*rows, last._replace(cells=[*last.cells[:-1], "0"])], mark, layout)
        if (kind := _summary(A[:-1, :-1], A[-1, :-1])) and _summary(A.T[:-1, :-1], A[:-1, -1]):
            notes.append(f"left out the last row and column, the {kind} of the others")
            return A[:-1, :-1]
    return read_cells(body, mark, layout)


def without_sums(A: Matrix, labelled: bool, notes: list[str]) -> Matrix:
    """A without its totals. Only a table with labels is taken to have any."""
    for edge, rest, place in ((-1, slice(-1), "last"), (0, slice(1, None), "first")):
        row = _summary(A[rest], A[edge]) if len(A) >= len(A.T) else ""
        column = _summary(A.T[rest], A.T[edge]) if len(A) <= len(A.T) else ""
        inner = A[rest if row else slice(None), rest if column else slice(None)]
        if (row or column) and len(inner) == len(inner.T):
            what = f"the {place} " + " and ".join(["row"] * bool(row) + ["column"] * bool(column))
            kind = f"the {row or column} of the others"
            # Sums of one term, and rounded means, are common by chance.
            telling = min(np.count_nonzero((inner != 0).any(axis=k)) for k in (0, 1)) > 1
            if labelled and telling and (len(A) != len(A.T) or row == column == "sums"):
                notes.append(f"left out {what}, {kind}; if entries, give --index")
                return inner
            if row and column and (labelled or telling):
                notes.append(f"{what} are {kind}, but were taken for entries")
    return A


def _summary(terms: Matrix, total: Matrix) -> str:
    """Whether a row holds the "sums" or the "means" of the terms, or neither."""
    try:
        terms, total = (x.astype(complex) if x.dtype == object else x for x in (terms, total))
    except OverflowError:  # no table with totals has entries beyond the doubles
        return ""
    if len(terms) < 2 or not total.any():
        return ""
    slack = ROUNDING * abs(terms).sum(axis=0) if (total.real % 1).any() else 1e-12 * abs(total)
    if (abs(terms.sum(axis=0) - total) <= slack).all():
        return "sums"
    # A mean is rounded at its last decimal. That shows nothing unless the terms differ by far more.
    decimals = next((d for d in range(1, 12) if (total.round(d) == total).all()), 12)
    slack = 1 / 10**decimals
    varied = abs(terms - total).max() > 5 * slack
    return "means" if varied and (abs(terms.mean(axis=0) - total) <= slack).all() else ""

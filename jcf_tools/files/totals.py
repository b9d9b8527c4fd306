"""Totals in any language: a row or column at an edge that is the sum of the others."""

import numpy as np

from jcf_reference.arrays import Matrix

ROUNDING = 2e-3  # of a printed total that is not whole, relative to its terms


def without_sums(A: Matrix, labelled: bool, notes: list[str]) -> Matrix:
    """A without its totals. Only a table with labels is taken to have any."""
    for edge, rest, place in ((-1, slice(-1), "last"), (0, slice(1, None), "first")):
        row, column = _adds_up(A[rest], A[edge]), _adds_up(A.T[rest], A.T[edge])
        row, column = row and len(A) >= len(A.T), column and len(A) <= len(A.T)
        if (row or column) and len(A) - row == len(A.T) - column:
            what = f"the {place} " + " and ".join(["row"] * row + ["column"] * column)
            # Sums of one term are common by chance.
            telling = min(np.count_nonzero((A[rest, rest] != 0).any(axis=k)) for k in (0, 1)) > 1
            if labelled and telling:
                notes.append(f"left out {what}, the sums of the others; if entries, give --index")
                return A[rest if row else slice(None), rest if column else slice(None)]
            if row and column and (labelled or telling):
                notes.append(f"{what} are the sums of the others, but were taken for entries")
    return A


def _adds_up(terms: Matrix, total: Matrix) -> bool:
    try:
        terms, total = (x.astype(complex) if x.dtype == object else x for x in (terms, total))
    except OverflowError:  # no table with totals has entries beyond the doubles
        return False
    slack = ROUNDING * abs(terms).sum(axis=0) if (total.real % 1).any() else 1e-12 * abs(total)
    return len(terms) > 1 and bool(total.any() and (abs(terms.sum(axis=0) - total) <= slack).all())

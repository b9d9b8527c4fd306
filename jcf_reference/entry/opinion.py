"""When the numerical functions ask exact arithmetic for a second opinion, and on what data."""

import numbers

import numpy as np

from jcf_reference.arrays import Matrix, Partition
from jcf_reference.entry.exact import MAX_ORDER, as_entries, as_rational_matrix
from jcf_reference.exact.matrices import Integers
from jcf_reference.exact.opinion import Opinion, as_integers, second_opinion
from jcf_reference.inputs import MatrixLike
from jcf_reference.kernels import Kernels

NOT_EXACT = (
    "the entries of A look exact, and if they are, A has other Jordan blocks than this nearby"
    " matrix: exact_jordan_form gives its own"
)
MAX_SPARSE_ORDER = 2000  # the opinion on a sparse matrix spares it a second, balanced solve
SPARSE = 0.1  # the share of nonzero entries


def opinion_on(
    kernels: Kernels, given: MatrixLike, A: Matrix, segre: tuple[Partition, ...]
) -> Opinion | None:
    """The opinion on the blocks found for A, if some are multiple and the data looks exact."""
    n = len(A)
    if len(segre) == n or n > MAX_SPARSE_ORDER:
        return None
    if n > MAX_ORDER and np.count_nonzero(A) > SPARSE * A.size:
        return None
    M = as_integers(A)
    if M is None and n <= MAX_ORDER and getattr(given, "dtype", None) not in (float, complex):
        M = unrounded_integers(given)
    return None if M is None else second_opinion(kernels, M, segre)


def with_opinion(doubts: tuple[str, ...], opinion: Opinion | None, n: int) -> tuple[str, ...]:
    """The doubts, where the last also tells of a disagreement."""
    if opinion is None or opinion.agrees:
        return doubts
    message = NOT_EXACT + f", up to order {MAX_ORDER}" * (n > MAX_ORDER)
    return (*doubts[:-1], ". Besides, ".join([*doubts[-1:], message]))


def unrounded_integers(A: MatrixLike) -> Integers | None:
    """A multiple of A, if it holds fractions or long integers, and no float."""
    entries = as_entries(A, lambda x, _: x)
    if any(isinstance(x, numbers.Complex) != isinstance(x, numbers.Rational) for x in entries.flat):
        return None
    try:
        (M, shift), n = as_rational_matrix(entries)[0], len(entries)
    except (TypeError, ValueError):
        return None
    return np.array([M[:n, :n], M[n:, :n]]) if shift else M

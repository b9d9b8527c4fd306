"""Square roots of a nilpotent matrix, none of which is a polynomial in it.

Squaring splits a chain into its odd and its even members. So a root exists just if the blocks
pair off, from the largest down, with sizes that differ by at most 1. That is the rule that the
ascent sequence (the Weyr characteristic) may hold no odd number twice.
"""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

import numpy as np

from jcf_reference.arrays import Matrix, Partition


def unpaired(segre: Partition) -> tuple[int, int] | None:
    """The first two block sizes that forbid a root, if any. A missing block has size 0."""
    pairs = zip_longest(segre[::2], segre[1::2], fillvalue=0)
    return next(((a, b) for a, b in pairs if a - b > 1), None)


def interleaved(chains: Sequence[Matrix]) -> Iterator[Matrix]:
    """The Jordan chains of a root, from those of its square, which come longest first."""
    for odd, even in zip_longest(chains[::2], chains[1::2], fillvalue=chains[0][:, :0]):
        if odd.shape[1] == 1:  # 0 is a root here, and any link would ignore the scale of A
            yield from (x for x in (odd, even) if x.size)
            continue
        X = np.empty((len(odd), odd.shape[1] + even.shape[1]), odd.dtype)
        X[:, ::2], X[:, 1::2] = odd, even
        # Any multiple of `even` will do, so make the largest link least.
        links = -np.diff(np.log(abs(X).max(axis=0)))
        X[:, 1::2] *= np.exp((links[::2].max() - links[1::2].max()) / 2)
        yield X


def nilpotent_root(chains: Sequence[Matrix], left: Matrix) -> Matrix:
    """The root on the span of these chains, and 0 on the null space of the rows `left`."""
    longer = list(interleaved(chains))
    X = np.hstack(longer)
    images = np.hstack([np.pad(x[:, :-1], [(0, 0), (1, 0)]) for x in longer])
    lengths = abs(X).max(axis=0)
    return images / lengths @ np.linalg.solve(left @ (X / lengths), left)

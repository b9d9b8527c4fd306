"""§2.4: bundles of matrices, and which of them lie in the closure of which.

A bundle lies in the closure of another if it is reached by two kinds of move (the proof of
Lemma 4, after Edelman, Elmroth and Kågström): two eigenvalues merge, and their Segre
characteristics add; or a unit moves from one block to a smaller one. A merge raises the
codimension by exactly 1, so no bundle lies between its ends.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import product, zip_longest

from jcf_reference.core.arrays import Partition
from jcf_reference.core.characteristics import conjugate_partition


def merge(a: Partition, b: Partition) -> Partition:
    """The blocks of two eigenvalues that have met."""
    return tuple(map(sum, zip_longest(a, b, fillvalue=0)))


def splits(segre: Partition) -> Iterator[list[Partition]]:
    """The ways to undo a merge. Each deals out the Weyr characteristic to two eigenvalues."""
    weyr = Counter(conjugate_partition(segre))
    for counts in product(*(range(count + 1) for count in weyr.values())):
        share = Counter(dict(zip(weyr, counts, strict=True)))
        if 0 < share.total() < weyr.total():
            yield [conjugate_partition(list(part.elements())) for part in (share, weyr - share)]


def least_moves(partition: Partition) -> Iterator[Partition]:
    """The moves of one unit to a smaller part that cannot be made in two steps."""
    parts = [*partition, 0]
    for i, part in enumerate(partition):
        if part < 2 or part == parts[i + 1]:
            continue
        j = next(j for j in range(i + 1, len(parts)) if parts[j] <= part - 2)
        if j == i + 1 or parts[j] == part - 2:
            moved = parts.copy()
            moved[i] -= 1
            moved[j] += 1
            yield tuple(size for size in moved if size)

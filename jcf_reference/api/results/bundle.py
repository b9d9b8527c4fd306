"""Bundles of matrices, and the graph of their closures, from the moves of §2.4."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations_with_replacement

from jcf_reference.api.arguments.numbers import as_integer, as_segre
from jcf_reference.api.printers.display import format_blocks, with_counts
from jcf_reference.core.arrays import Partition
from jcf_reference.core.characteristics import codimension, conjugate_partition
from jcf_reference.paper.stratification import least_moves, merge, splits

LARGEST_ORDER = 14  # has 9710 bundles, and each further order nearly doubles the number
ANY_ORDER = 2**63  # a bundle has no matrix whose order could limit its blocks


@dataclass(frozen=True, init=False)
class Bundle:
    """All the matrices that have the same Jordan blocks, whatever their eigenvalues.

    Parameters
    ----------
    segre : iterable of sequences of int
        The block sizes of each distinct eigenvalue, largest first. The order of the
        eigenvalues does not matter.

    Examples
    --------
    >>> bundle = Bundle([(1,), (2, 1)])
    >>> print(bundle, "has codimension", bundle.codimension)
    (2, 1) (1) has codimension 4
    >>> bundle.covers()
    (Bundle([(3, 1)]), Bundle([(1, 1, 1), (1,)]))
    """

    segre: tuple[Partition, ...]
    """The block sizes of each eigenvalue, the highest multiplicity first."""

    def __init__(self, segre: Iterable[Iterable[int]]) -> None:
        if isinstance(segre, str) or not isinstance(segre, Iterable):
            raise TypeError(f"segre must list the blocks of each eigenvalue, but is {segre!r}")
        checked = [as_segre(sizes, ANY_ORDER, f"segre[{i}]") for i, sizes in enumerate(segre)]
        checked.sort(key=lambda sizes: (sum(sizes), sizes), reverse=True)
        object.__setattr__(self, "segre", tuple(checked))

    @property
    def order(self) -> int:
        """The order of the matrices."""
        return sum(map(sum, self.segre))

    @property
    def codimension(self) -> int:
        """The number of conditions that a matrix must meet to lie in the bundle, Eq. (15)."""
        return codimension(map(conjugate_partition, self.segre))

    def covers(self) -> tuple["Bundle", ...]:
        """The next more degenerate bundles: in the closure of this one, with none between.

        Examples
        --------
        >>> Bundle([(2,)]).covers()
        (Bundle([(1, 1)]),)
        """
        kinds = Counter(self.segre)
        moved = [self._replace([old], [new]) for old in kinds for new in least_moves(old)]
        merged = [
            self._replace([a, b], [merge(a, b)])
            for a, b in combinations_with_replacement(kinds, 2)
            if a != b or kinds[a] > 1
        ]
        return by_codimension(moved + merged)

    def covered_by(self) -> tuple["Bundle", ...]:
        """The next less degenerate bundles: those that cover this one.

        Examples
        --------
        >>> Bundle([(2,)]).covered_by()
        (Bundle([(1,), (1,)]),)
        """
        kinds = set(self.segre)
        moved = [
            self._replace([old], [conjugate_partition(weyr)])
            for old in kinds
            for weyr in least_moves(conjugate_partition(old))  # conjugation reverses a move
        ]
        split = [self._replace([old], parts) for old in kinds for parts in splits(old)]
        return by_codimension(moved + split)

    def _replace(self, old: list[Partition], new: list[Partition]) -> "Bundle":
        return Bundle([*(Counter(self.segre) - Counter(old)).elements(), *new])

    def __repr__(self) -> str:
        return f"Bundle({list(self.segre)})"

    def __str__(self) -> str:
        return " ".join(with_counts(f"({format_blocks(sizes)})" for sizes in self.segre)) or "()"


def stratification(n: int) -> dict[Bundle, tuple[Bundle, ...]]:
    """The graph of all the bundles of n×n matrices. For n = 4 it is Figure 1 of the paper.

    Parameters
    ----------
    n : int
        The order, from 0 to 14. For a larger one, explore from a single `Bundle`.

    Returns
    -------
    dict
        Each bundle, by ascending codimension, with the bundles that it covers.

    Examples
    --------
    >>> for bundle, covered in stratification(2).items():
    ...     print(bundle.codimension, bundle, "covers", list(map(str, covered)))
    0 (1) (1) covers ['(2)']
    1 (2) covers ['(1, 1)']
    3 (1, 1) covers []
    """
    n = as_integer(n, "n")
    if not 0 <= n <= LARGEST_ORDER:
        raise ValueError(
            f"n must lie between 0 and {LARGEST_ORDER}, but is {n}:"
            " Bundle.covers and Bundle.covered_by work at any order"
        )
    graph: dict[Bundle, tuple[Bundle, ...]] = {}
    queue = [Bundle([(1,)] * n)]  # its closure holds every matrix
    for bundle in queue:  # the list grows as we go
        if bundle not in graph:
            graph[bundle] = bundle.covers()
            queue += graph[bundle]
    return {bundle: graph[bundle] for bundle in by_codimension(graph)}


def by_codimension(bundles: Iterable[Bundle]) -> tuple[Bundle, ...]:
    """The distinct bundles, the least degenerate first."""
    return tuple(sorted(set(bundles), key=lambda bundle: (bundle.codimension, bundle.segre)))

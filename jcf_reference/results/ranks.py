"""The table of ranks from which a textbook reads off the Jordan blocks."""

from dataclasses import dataclass
from itertools import pairwise

from jcf_reference.results.display import Rows, table_html, table_text

HEADERS = ("j", "rank of (A − λI)^j", "blocks of size ≥ j", "blocks of size j")


@dataclass(frozen=True)
class RankTable:
    """The ranks of the powers of A − λI, laid out as in Higham's note on the Jordan form.

    Examples
    --------
    >>> import jcf_reference as jcf
    >>> table = jcf.jordan_structure([[2, 1, 0], [0, 2, 0], [0, 0, 2]]).rank_table(0)
    >>> table.ranks, table.weyr, table.blocks
    ((3, 1, 0, 0), (2, 1, 0), (1, 1, 0))
    """

    ranks: tuple[int, ...]
    """d_j = rank (A − λI)^j, from j = 0 until it repeats."""

    @property
    def weyr(self) -> tuple[int, ...]:
        """ω_j = d_(j−1) − d_j, from j = 1: the number of blocks of size j or more."""
        return tuple(a - b for a, b in pairwise(self.ranks))

    @property
    def blocks(self) -> tuple[int, ...]:
        """ω_j − ω_(j+1), from j = 1: the number of blocks of size j."""
        return tuple(a - b for a, b in pairwise((*self.weyr, 0)))

    def _rows(self) -> Rows:
        lines = zip(self.ranks, ("", *self.weyr), ("", *self.blocks), strict=True)
        return [[str(cell) for cell in (j, *line)] for j, line in enumerate(lines)]

    def __str__(self) -> str:
        return table_text(HEADERS, self._rows())

    def _repr_html_(self) -> str:
        return table_html(HEADERS, self._rows())

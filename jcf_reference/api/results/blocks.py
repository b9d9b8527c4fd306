"""What follows from the sizes of the Jordan blocks alone, for numerical and exact results."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, pairwise
from operator import sub
from typing import Any

from jcf_reference.api.arguments.numbers import as_position
from jcf_reference.api.printers.display import Table, Tabular
from jcf_reference.api.results.bundle import Bundle
from jcf_reference.core.arrays import Partition
from jcf_reference.core.characteristics import codimension, conjugate_partition

NEAR = 5e-4  # the relative error of an eigenvalue that is typed to four digits


@dataclass(frozen=True)
class RankTable(Tabular):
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
    eigenvalue: str = field(default="", compare=False, repr=False)
    """λ, as it is printed."""

    @property
    def weyr(self) -> tuple[int, ...]:
        """ω_j = d_(j−1) − d_j, from j = 1: the number of blocks of size j or more."""
        return tuple(a - b for a, b in pairwise(self.ranks))

    @property
    def blocks(self) -> tuple[int, ...]:
        """ω_j − ω_(j+1), from j = 1: the number of blocks of size j."""
        return tuple(a - b for a, b in pairwise((*self.weyr, 0)))

    def _table(self) -> Table:
        lines = zip(self.ranks, ("", *self.weyr), ("", *self.blocks), strict=True)
        ranks = "rank of (A − λI)^j" + f" at λ = {self.eigenvalue}" * bool(self.eigenvalue)
        headers = "j", ranks, "blocks of size ≥ j", "blocks of size j"
        return headers, [[str(cell) for cell in (j, *line)] for j, line in enumerate(lines)]


class BlockSizes:
    """The attributes that a result derives from its `segre`."""

    segre: tuple[Partition, ...]

    def _eigenvalue_texts(self) -> list[str]:
        raise NotImplementedError

    def _candidates(self, value: Any) -> list[tuple[Any, bool]]:
        """For each eigenvalue, its distance from the value, and whether that counts as near."""
        raise NotImplementedError

    @cached_property
    def weyr(self) -> tuple[Partition, ...]:
        """For each eigenvalue, the number of its blocks of size at least 1, 2, and so on."""
        return tuple(map(conjugate_partition, self.segre))

    @property
    def codimension(self) -> int:
        """The codimension of the bundle, Eq. (15): the higher, the more degenerate."""
        return codimension(self.weyr)

    @cached_property
    def bundle(self) -> Bundle:
        """The blocks without the eigenvalues: a place in the stratification."""
        return Bundle(self.segre)

    @property
    def algebraic_multiplicities(self) -> tuple[int, ...]:
        """For each eigenvalue, the sum of its block sizes."""
        return tuple(map(sum, self.segre))

    @property
    def geometric_multiplicities(self) -> tuple[int, ...]:
        """For each eigenvalue, the number of its blocks, and of independent eigenvectors."""
        return tuple(map(len, self.segre))

    @property
    def indices(self) -> tuple[int, ...]:
        """For each eigenvalue, its index: the size of its largest block."""
        return tuple(sizes[0] for sizes in self.segre)

    @property
    def is_diagonalizable(self) -> bool:
        """Whether every block has size 1."""
        return all(index == 1 for index in self.indices)

    @property
    def is_derogatory(self) -> bool:
        """Whether some eigenvalue has more than one block."""
        return any(count > 1 for count in self.geometric_multiplicities)

    def index(self, value: complex) -> int:
        """The position of an eigenvalue in `eigenvalues`, as `chains` and `rank_table` take it.

        For the size of its largest block, see `indices`.

        Parameters
        ----------
        value : number
            The eigenvalue to four digits, or within its own error. An integer or a fraction must
            equal a rational eigenvalue of an exact form.

        Raises
        ------
        ValueError
            If no eigenvalue is that near, or two are about equally near.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> form = jcf.jordan_structure([[4, 1, 0], [0, 4, 0], [0, 0, 2**0.5]])
        >>> form.index(4), form.index(1.414)
        (1, 0)
        """
        found = sorted((*each, i) for i, each in enumerate(self._candidates(value)))
        (distance, is_near, i), second = [*found, (0, False, -1)][0], found[1:2]
        rivals = [j for other, _, j in second if other <= 2 * distance]
        if is_near and not rivals:
            return i
        texts = self._eigenvalue_texts()
        if is_near:
            raise ValueError(f"{value} is as near to {texts[i]} as to {texts[rivals[0]]}")
        nearest = f": the nearest is {texts[i]}" if found else ""
        raise ValueError(f"{value} is not an eigenvalue{nearest}")

    def rank_table(self, i: int) -> RankTable:
        """The ranks of the powers of A − λI, and the numbers of blocks that they imply.

        Parameters
        ----------
        i : int
            The position of λ in `eigenvalues`, from 0. `index` finds it from λ itself.

        Examples
        --------
        >>> import jcf_reference as jcf
        >>> print(jcf.jordan_structure([[2, 1, 0], [0, 2, 0], [0, 0, 2]]).rank_table(0))
        j  rank of (A − λI)^j at λ = 2  blocks of size ≥ j  blocks of size j
        0  3
        1  1                            2                   1
        2  0                            1                   1
        3  0                            0                   0
        """
        i, n = as_position(i, len(self.segre)), sum(self.algebraic_multiplicities)
        ranks = tuple(accumulate((*self.weyr[i], 0), sub, initial=n))
        return RankTable(ranks, self._eigenvalue_texts()[i])

"""The structures that a matrix takes as the tolerance grows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import overload

import numpy as np

from jcf_reference.api.printers.display import Table, Tabular, format_error
from jcf_reference.api.results.structure import JordanStructure
from jcf_reference.core.arrays import Vector
from jcf_reference.core.errstate import own_errstates

HEADERS = ("distance", "found at tol", "codimension", "structure")


@own_errstates
@dataclass(frozen=True, eq=False, repr=False)
class ToleranceSweep(Tabular, Sequence[JordanStructure]):
    """A sequence of `JordanStructure`, each farther from A and more degenerate than the last.

    The ``backward_error`` of each is its distance. A structure that is followed by a wide gap
    in distance is the likely truth, and any tol in that gap is a good one, unless the gap holds
    `doubtful` tolerances.

    Examples
    --------
    >>> import jcf_reference as jcf
    >>> sweep = jcf.tolerance_sweep([[1, 1], [1e-8, 1]])
    >>> [s.segre for s in sweep]
    [((1,), (1,)), ((2,),)]
    >>> f"{sweep.distances[1]:.1e}"
    '5.8e-09'
    """

    _structures: tuple[JordanStructure, ...]
    tols: tuple[float, ...]
    """Every tolerance that was given or tried, ascending."""
    doubtful: tuple[float, ...]
    """Those at which the search ran out of work, or missed a structure that is within reach."""

    @property
    def distances(self) -> Vector:
        """The relative distance from A to each structure."""
        return np.array([s.backward_error for s in self])

    @property
    def codimensions(self) -> tuple[int, ...]:
        """The codimension of each structure."""
        return tuple(s.codimension for s in self)

    @overload
    def __getitem__(self, i: int) -> JordanStructure: ...

    @overload
    def __getitem__(self, i: slice) -> Sequence[JordanStructure]: ...

    def __getitem__(self, i: int | slice) -> JordanStructure | Sequence[JordanStructure]:
        return self._structures[i]

    def __len__(self) -> int:
        return len(self._structures)

    def _table(self) -> Table:
        return HEADERS, [
            [format_error(s.backward_error, 3), f"{s.tol:.3g}", str(s.codimension), s._one_line()]
            for s in self
        ]

    def _captions(self) -> tuple[str, str]:
        tols = ", ".join(f"{tol:.3g}" for tol in self.doubtful)
        return "", tols and f"The search fell short at tol {tols}: structures may be missing."

    def __repr__(self) -> str:
        span = f"from tol {self.tols[0]:.3g} to {self.tols[-1]:.3g}"
        return f"<ToleranceSweep {span}: codimensions {list(self.codimensions)}>"

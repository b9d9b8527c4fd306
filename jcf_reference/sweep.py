"""Beyond the paper: each structure that a matrix takes as the tolerance grows.

By Definition 1, the structure within tol is that of the most degenerate bundle so near. So a
structure at distance d holds from tol = d until a more degenerate one comes within reach, and
the one before it is found at a tol just below d. We go from the largest tol down, so that one
clear finding answers every tolerance from its own down to d.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, overload

import numpy as np

from jcf_reference.arrays import DOUBLE_TOL, ROUNDING, Vector
from jcf_reference.inputs import as_tolerance
from jcf_reference.results.display import Rows, format_error, table_html, table_text
from jcf_reference.results.internals import structure_text
from jcf_reference.results.structure import JordanStructure

DECADES = tuple(float(f"1e-{k}") for k in range(13, 1, -1))  # from the default tol to two digits
JUST_BELOW = 0.98  # distances are minimized to about a percent
MOST_STEPS = 12  # solves between the given tolerances: at most the work of the decades again
HEADERS = ("distance", "found at tol", "codimension", "structure")


@dataclass(frozen=True, eq=False, repr=False)
class ToleranceSweep(Sequence[JordanStructure]):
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

    def _rows(self) -> Rows:
        return [
            [
                format_error(s.backward_error, 3),
                f"{s.tol:.3g}",
                str(s.codimension),
                structure_text(s),
            ]
            for s in self
        ]

    def _caveat(self) -> str:
        tols = ", ".join(f"{tol:.3g}" for tol in self.doubtful)
        return tols and f"The search fell short at tol {tols}: structures may be missing there."

    def __repr__(self) -> str:
        span = f"from tol {self.tols[0]:.3g} to {self.tols[-1]:.3g}"
        return f"<ToleranceSweep {span}: codimensions {list(self.codimensions)}>"

    def __str__(self) -> str:
        return f"{table_text(HEADERS, self._rows())}\n{self._caveat()}".rstrip()

    def _repr_html_(self) -> str:
        return table_html(HEADERS, self._rows()) + self._caveat()


class Finding(NamedTuple):
    """The outcome of the search at one tol."""

    structure: JordanStructure
    clear: bool
    exhausted: bool


def tolerance_sweep(
    solve: Callable[[float], Finding], tols: Iterable[float] | None = None
) -> ToleranceSweep:
    """Solve at each tolerance that is not yet answered, and then just below each distance found."""
    grid = as_tolerances(DECADES if tols is None else tols)
    tried: dict[float, Finding] = {}
    for tol, lower in reversed(list(zip(grid, [-1.0, *grid], strict=False))):
        # The least tolerance within reach of a structure is the one to report, so it is tried.
        if not any(f.clear and f.structure.backward_error <= lower for f in tried.values()):
            tried[tol] = solve(tol)
    for _ in range(MOST_STEPS):
        if not (queue := unexplored(tried, grid)):
            break
        tried[queue[0]] = solve(queue[0])
    found = frontier(tried, grid[0])
    doubtful = [tol for tol in sorted(tried) if fell_short(tried[tol], tol, found)]
    return ToleranceSweep(tuple(found), tuple(sorted({*grid, *tried})), tuple(doubtful))


def fell_short(finding: Finding, tol: float, found: list[JordanStructure]) -> bool:
    """Whether the search at tol may have missed a structure."""
    within = (s.codimension for s in found if s.backward_error <= tol)
    return finding.exhausted or max(within, default=0) > finding.structure.codimension


def frontier(tried: dict[float, Finding], least: float) -> list[JordanStructure]:
    """The structures that no other beats in both distance and codimension, nearest first.

    Distances below the least tolerance count as equal, and so do those that differ by less
    than they can be minimized.
    """
    kept: list[JordanStructure] = []
    found = (tried[tol].structure for tol in sorted(tried))
    for s in sorted(found, key=lambda s: -s.codimension):
        if kept and max(s.backward_error, least) >= JUST_BELOW * kept[-1].backward_error:
            continue
        if kept and s.codimension == kept[-1].codimension:
            kept.pop()
        kept.append(s)
    return kept[::-1]


def unexplored(tried: dict[float, Finding], grid: list[float]) -> list[float]:
    """The untried tolerances just below a distance, with the widest gap beneath them first.

    A search that ran out of work has met a crowd of chance structures, with more just below.
    """
    found = [s for s in frontier(tried, grid[0]) if not tried[s.tol].exhausted]
    # Three digits, so that the table shows exactly what was tried.
    below = (float(f"{JUST_BELOW * s.backward_error - ROUNDING:.3g}") for s in found)
    known = {*grid, *tried}
    fresh = [tol for tol in below if tol > grid[0] and tol not in known]
    return sorted(fresh, key=lambda tol: max(t for t in known if t < tol) / tol)


def as_tolerances(tols: Any) -> list[float]:
    """The distinct tolerances, ascending."""
    if isinstance(tols, str) or not isinstance(tols, Iterable):
        raise TypeError(f"tols must be a sequence of tolerances, not {tols!r}")
    grid = {as_tolerance(tol, DOUBLE_TOL, f"tols[{i}]") for i, tol in enumerate(tols)}
    if not grid:
        raise ValueError("tols is empty, but must hold a tolerance")
    return sorted(grid)

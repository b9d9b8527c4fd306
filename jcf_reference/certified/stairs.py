"""Step 5: propose the blocks of an eigenvalue, by a weighted SVD staircase."""

from typing import NamedTuple

from jcf_reference.arrays import norm
from jcf_reference.certified.budget import Budget
from jcf_reference.certified.fit import Fit, Frame
from jcf_reference.certified.window import Window
from jcf_reference.structure.characteristics import Eigenvalue, Partition, codimension

GROWTH = 1e3  # a stair may magnify the error of the one before by this much
PATHS = 3
SURE = 0.1


class Path(NamedTuple):
    """A staircase so far."""

    frame: Frame
    weyr: Partition
    cost: float
    """The root of the sum of squares of the singular values dropped."""
    kept: float
    """The least singular value kept where the stair could have been wider."""


def staircases(
    window: Window, start: Fit, value: complex, m: int, radius: float, budget: Budget
) -> list[Path]:
    """Staircases of m columns at this eigenvalue, after those of `start`, most degenerate first."""
    paths, finished = [Path(start.frame, (), 0.0, float("inf"))], []
    offset = start.columns
    while paths and budget.spend(len(window.W)):
        longer = [new for path in paths for new in extensions(window, path, offset, value, m, radius)]
        finished += [path for path in longer if sum(path.weyr) == m]
        paths = best_paths([path for path in longer if sum(path.weyr) < m])
    return sorted(finished, key=lambda path: (-codimension([path.weyr]), path.cost))


def extensions(window: Window, path: Path, offset: int, value: complex, m: int, radius: float) -> list[Path]:
    """The path with one more stair, of each width that the singular values leave in doubt."""
    taken = sum(path.weyr)
    Q, M, B, singular_values = window.kernels.next_stair(*path.frame, offset + taken, value)
    costs = singular_values.tolist()
    widest = min(path.weyr[-1] if path.weyr else m, m - taken)
    ceiling = GROWTH * max(radius, path.cost)
    longer, cost = [], path.cost
    for width in range(1, widest + 1):
        if costs[width - 1] > ceiling:
            break
        cost = (cost**2 + costs[width - 1] ** 2) ** 0.5
        kept = costs[width] if width < widest else float("inf")
        if kept > SURE * radius:
            longer.append(Path(Frame(Q, M, B), (*path.weyr, width), cost, min(kept, path.kept)))
    return longer


def best_paths(paths: list[Path]) -> list[Path]:
    """The few most degenerate paths, and the few cheapest."""
    if len(paths) <= PATHS:
        return paths
    degenerate = sorted(paths, key=lambda path: -codimension([path.weyr]))
    return degenerate[:PATHS] + sorted(degenerate[PATHS:], key=lambda path: path.cost)[:PATHS]

"""Step 5: propose the blocks of an eigenvalue, by a weighted SVD staircase."""

import math
from typing import NamedTuple

from jcf_reference.certified.budget import Budget
from jcf_reference.certified.fit import Frame
from jcf_reference.certified.window import LARGE, Window
from jcf_reference.structure.characteristics import Partition, codimension

GROWTH = 1e3  # errors often grow a hundredfold from stair to stair; a rank is in doubt up to this
CHEAP = 0.1  # a column that costs this share of the radius takes 1% of its square: always take it
PATHS = 2  # of each kind, followed side by side


class Path(NamedTuple):
    """A staircase so far."""

    frame: Frame
    weyr: Partition
    cost: float
    """The root of the sum of squares of the singular values dropped."""
    doubtful: bool
    """Whether some stair might have been wider."""


def next_stair(
    window: Window, frame: Frame, p: int, value: complex, budget: Budget
) -> tuple[Frame, list[float]]:
    """The frame with its cheapest columns from p on first, and what each costs."""
    budget.spend(4 * (len(frame.Q) - p) ** 3)
    Q, M, B, costs = window.kernels.next_stair(*frame, p, value)
    return Frame(Q, M, B), costs.tolist()


def staircases(window: Window, frame: Frame, value: complex, m: int, budget: Budget) -> list[Path]:
    """Staircases of m columns, or fewer where they end by themselves, most degenerate first."""
    paths, finished = [Path(frame, (), 0.0, False)], []
    while paths and not budget.exhausted:
        longer = []
        for path in paths:
            new = extensions(window, path, value, m, budget) if sum(path.weyr) < m else []
            longer += new
            if sum(path.weyr) > 1 and not new:
                finished.append(path)
            elif sum(path.weyr) > 1 and path.cost <= budget.radius < new[0].cost:
                finished.append(path._replace(doubtful=True))  # in case no longer one holds
        paths = best_paths(longer)
    return sorted(finished, key=lambda path: (-codimension([path.weyr]), path.cost))


def extensions(window: Window, path: Path, value: complex, m: int, budget: Budget) -> list[Path]:
    """The path with one more stair, of each width that the singular values allow."""
    p = sum(path.weyr)
    frame, costs = next_stair(window, path.frame, p, value, budget)
    reach = math.sqrt(budget.radius * budget.size)  # of a step that squares the error
    in_doubt = min(GROWTH * max(budget.radius, path.cost), reach)
    blur = min(budget.radius * window.magnification, reach)  # the error that λ may have
    widest = min((*path.weyr[-1:], m - p))
    ceiling = max(in_doubt, blur) if len(window.W) <= LARGE else in_doubt
    allowed = [cost for cost in costs[:widest] if cost <= ceiling]
    longer, cost = [], path.cost
    for width in range(1, len(allowed) + 1):
        cost = math.hypot(cost, allowed[width - 1])
        kept = allowed[width] if width < len(allowed) else math.inf
        if kept > CHEAP * budget.radius:
            longer.append(Path(frame, (*path.weyr, width), cost, path.doubtful or kept <= in_doubt))
    return longer


def best_paths(paths: list[Path]) -> list[Path]:
    """The few most degenerate paths, and the few cheapest of the others."""
    if len(paths) <= 2 * PATHS:
        return paths
    degenerate = sorted(paths, key=lambda path: -codimension([path.weyr]))
    return degenerate[:PATHS] + sorted(degenerate[PATHS:], key=lambda path: path.cost)[:PATHS]

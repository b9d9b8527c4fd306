"""Steps 4–6 on one window: follow each proposal, and keep those that can be certified."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from jcf_reference.arrays import is_real, plain
from jcf_reference.certified.budget import Budget
from jcf_reference.certified.certify import certify
from jcf_reference.certified.fit import Fit, joined, measured
from jcf_reference.certified.moments import HEAVY, gauss_nodes, may_be_one, multiplicities
from jcf_reference.certified.stairs import staircases
from jcf_reference.certified.window import LARGE, Window
from jcf_reference.structure.characteristics import Eigenvalue, codimension

NODES = 8  # rules with more nodes drown in rounding; larger mixtures are split instead
ROUGH = 3  # rules that give estimates even if their weights are not whole
TRIALS = 3  # staircases certified for one eigenvalue


class Proposals(NamedTuple):
    """What the quick route found."""

    fits: list[Fit]
    sure: bool
    """Whether no rank was in doubt, and the fit fills the window, or most of a large one."""
    estimates: list[list[complex]]
    """Sets of eigenvalues that are worth a closer look, the most promising first."""


def propose(window: Window, empty: Fit, budget: Budget) -> Proposals:
    """Follow the proposals of the Gauss rules, and of an exactly repeated eigenvalue."""
    g = len(window.W)
    best, sure, whole, heavy = empty, False, [], []
    for rule, proposal in rules(window, budget):
        heavy += [rule] if rule else []
        was_sure = sure
        if proposal:
            whole.append([value for value, _ in proposal])
            fit, doubtful = follow(window, empty, proposal, best.codimension, budget)
            if fit:
                best, sure = fit, not doubtful and (fit.columns == g or 2 * fit.columns > g > LARGE)
        # A long chain may have absorbed a simple eigenvalue, which one more rule would show.
        if was_sure or (sure and (g > LARGE or all(weyr[-1] > 1 for _, weyr in best.structure))):
            break
    return Proposals([best] if best.structure else [], sure, whole + heavy[:ROUGH][::-1])


def rules(
    window: Window, budget: Budget
) -> Iterator[tuple[list[complex], list[tuple[complex, int]]]]:
    """For k = 1, 2, …: the heavy nodes of the rule, and the multiplicities if it proposes any.

    An exact repetition goes first: a mean is spoilt by a single stranger in the group.
    """
    g = len(window.W)
    if exact := repeated(window):
        yield [], exact
    for k in range(1, min(g - 1, NODES) + 1):
        rule = gauss_nodes(window, k)
        heavy = [value for value, weight in rule if weight.real > HEAVY]
        possible = k > 1 or may_be_one(window, heavy[0], budget.radius)
        yield heavy, multiplicities(rule) if possible else []


def repeated(window: Window) -> list[tuple[complex, int]]:
    """An eigenvalue that the diagonal repeats exactly, as for sparse matrices, of any size."""
    z = window.eigenvalues.tolist()
    if len(set(z)) == len(z):
        return []
    return [(plain(Counter(z).most_common(1)[0][0]), len(z))]


def follow(
    window: Window, empty: Fit, proposal: list[tuple[complex, int]], least: int, budget: Budget
) -> tuple[Fit | None, bool]:
    """A certified fit of codimension above `least`, if any, and whether a rank was in doubt.

    Each eigenvalue is certified alone, and then all together.
    """
    alone = len(proposal) == 1 and not (is_real(window.W) and proposal[0][0].imag)
    fits, doubtful = [], False
    for value, m in proposal:
        paths = staircases(window, empty.frame, value, m, budget)
        paths = [path for path in paths if not alone or codimension([path.weyr]) > least]
        for path in paths[:TRIALS]:
            trial = measured(window, path.frame, (Eigenvalue(value, path.weyr),))
            if fit := certify(window, trial, budget, "proposed"):
                fits.append(fit)
                doubtful |= path.doubtful
                break
        else:
            return None, True
    if alone:
        return fits[0], doubtful
    together = joined(window, [(fit.frame.Q, fit.structure) for fit in fits])
    if together is None or together.codimension <= least:
        return None, True
    return certify(window, together, budget, "joined"), doubtful

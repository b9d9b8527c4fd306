"""Steps 4–6 on one window: follow each proposal, and keep those that can be certified."""

from collections import Counter
from typing import NamedTuple

from jcf_reference.arrays import is_real, plain
from jcf_reference.certified.budget import Budget
from jcf_reference.certified.fit import Fit, joined, measured
from jcf_reference.certified.moments import Node, gauss_nodes, may_be_one, multiplicities
from jcf_reference.certified.newton import certify
from jcf_reference.certified.stairs import staircases
from jcf_reference.certified.window import Window
from jcf_reference.structure.characteristics import Eigenvalue

NODES = 8  # rules with more nodes drown in rounding; larger mixtures are split instead
TRIALS = 3  # staircases certified for one eigenvalue


class Proposals(NamedTuple):
    """What the quick route found."""

    fits: list[Fit]
    sure: bool
    """Whether one of them fills the window, with no rank in doubt."""
    estimates: list[list[complex]]
    """Sets of eigenvalues that are worth a closer look, the most promising first."""


def propose(window: Window, empty: Fit, budget: Budget) -> Proposals:
    """Try the Gauss rules in turn, and then an eigenvalue that the Schur form repeats exactly."""
    g = len(window.W)
    fits: list[Fit] = []
    whole: list[list[complex]] = []
    heavy: list[list[complex]] = []
    sure = False
    for k in range(1, min(g - 1, NODES) + 1):
        rule = gauss_nodes(window, k)
        proposal = multiplicities(window, rule)
        heavy.append([value for value, weight in rule if weight.real > 1.5])
        if k == 1 and not may_be_one(window, rule[0].value, budget.radius):
            continue
        was_sure = sure
        if proposal:
            whole.append(heavy[-1])
            least = max((fit.codimension for fit in fits), default=0)
            fit, doubtful = follow(window, empty, proposal, least, budget)
            if fit:
                fits.append(fit)
                sure = fit.columns == g and not doubtful
        if was_sure:  # one more rule shows a simple eigenvalue that a long chain has absorbed
            break
    if not sure:
        for value in repeated(window):
            fit, _ = follow(window, empty, [(value, g)], 0, budget)
            fits += [fit] if fit else []
            whole.insert(0, [value])
    return Proposals(fits, sure, whole + heavy[2::-1])


def repeated(window: Window) -> list[complex]:
    """The eigenvalue that stands most often on the diagonal, as it does for sparse matrices."""
    value, count = Counter(window.eigenvalues.tolist()).most_common(1)[0]
    return [plain(value)] if count > 1 else []


def follow(
    window: Window, empty: Fit, proposal: list[tuple[complex, int]], least: int, budget: Budget
) -> tuple[Fit | None, bool]:
    """Certify each eigenvalue of a proposal, and then all together. Say if a rank was in doubt."""
    real = is_real(window.W)
    fits, doubtful = [], False
    for value, m in proposal:
        paths = staircases(window, empty.frame, value, m, budget)
        for path in paths[:TRIALS]:
            trial = measured(window, path.frame, (Eigenvalue(value, path.weyr),))
            if fit := certify(window, trial, budget, "proposed"):
                fits.append(fit)
                doubtful |= path.doubtful
                break
        else:
            return None, True
    if len(fits) == 1 and not (real and proposal[0][0].imag):
        together = fits[0]
    else:
        together = joined(window, [(fit.frame.Q, fit.structure) for fit in fits])
        together = together and together.codimension > least and certify(window, together, budget, "joined")
    return (together, doubtful) if together and together.codimension > least else (None, True)

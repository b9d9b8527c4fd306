"""Grow staircases a column at a time, refining the eigenvalues and all earlier stairs.

This is slower than step 5, but errors cannot build up from stair to stair, and it needs
neither a multiplicity nor an accurate eigenvalue.
"""

from dataclasses import dataclass, field

import numpy as np

from jcf_reference.arrays import is_real, plain
from jcf_reference.certified import descent
from jcf_reference.certified.budget import Budget
from jcf_reference.certified.fit import Fit, joined, measured
from jcf_reference.certified.newton import certify, refine
from jcf_reference.certified.stairs import next_stair
from jcf_reference.certified.window import Window
from jcf_reference.structure.characteristics import Eigenvalue, Partition

TIGHTER = 4  # each new round allows this much less than the distance that the last one used
ROUNDS = 4
NEGLIGIBLE = 0.01  # of the radius: refining below this tells nothing more


@dataclass
class Growth:
    """Growth from one list of estimates. Rounds share the fits that they have refined."""

    window: Window
    budget: Budget
    estimates: list[complex]
    refined: dict[tuple[object, ...], Fit] = field(default_factory=dict)

    def fits(self, empty: Fit) -> list[Fit]:
        """One certified fit for each round.

        Taking the widest stair each time may spend the radius on columns that belong to
        another eigenvalue. Errors are often well below tol, so try again with less.
        """
        fits, limit = [], self.budget.radius
        for _ in range(ROUNDS):
            fit = self.all_eigenvalues(empty, limit)
            if not fit.structure:
                break
            self.budget.judge("grew", fit.structure, fit.distance)
            fits.append(fit)
            limit = fit.distance / TIGHTER
            if limit < NEGLIGIBLE * self.budget.radius / TIGHTER:
                break
        return fits

    def all_eigenvalues(self, fit: Fit, limit: float) -> Fit:
        """Grow from each estimate in turn, and then from what is left over."""
        for i, value in enumerate(self.estimates):
            fit = self.one_eigenvalue(fit, value, limit, (i,))
        while len(self.window.W) - fit.columns > 1 and fit.structure:
            longer = self.one_eigenvalue(fit, self.leftover_estimate(fit), limit, ())
            if longer is fit:
                break
            fit = longer
        return fit

    def leftover_estimate(self, fit: Fit) -> complex:
        """The mean of the eigenvalues that the fit leaves."""
        mean = fit.frame.M.diagonal()[fit.columns :].mean()
        return plain(mean.real if is_real(self.window.W) else mean)

    def one_eigenvalue(self, start: Fit, value: complex, limit: float, key: tuple[int, ...]) -> Fit:
        """The fit with one more multiple eigenvalue and its conjugate, or else `start`."""
        pair = is_real(self.window.W) and value.imag != 0
        room = (len(self.window.W) - start.columns) // (2 if pair else 1)
        fit, weyr = start, ()
        longer: list[Fit] = []
        while sum(weyr) < room:
            widest = min(*weyr[-1:], room - sum(weyr), room)
            wider = self.stair(fit, Eigenvalue(value, weyr), widest, limit, (*key, start.structure))
            if wider is None:
                break
            fit, (value, weyr) = wider, wider.structure[-1]
            if sum(weyr) > 1:
                longer.append(fit)
        for fit in reversed(longer):
            if not is_real(self.window.W) or (is_real(fit.frame.Q) and not pair):
                return fit
            both = joined(self.window, [(fit.frame.Q, fit.structure)])
            if both and (both := refine(self.window, both, self.budget, limit)).distance <= limit:
                return both
        return start

    def stair(
        self, fit: Fit, last: Eigenvalue, widest: int, limit: float, key: tuple[object, ...]
    ) -> Fit | None:
        """The fit with the widest next stair for its last eigenvalue that lies within the limit."""
        p, best, width = fit.columns, None, 0
        earlier = fit.structure[:-1] if last.weyr else fit.structure
        value, negligible = last.value, NEGLIGIBLE * self.budget.radius
        while width < widest and not self.budget.exhausted:
            frame, costs = next_stair(self.window, fit.frame, p, value, self.budget)
            enough = max(negligible, fit.distance)
            width = max(width + 1, sum(cost <= enough for cost in costs[:widest]))
            weyr = (*last.weyr, width)
            if (*key, weyr) not in self.refined:
                trial = measured(self.window, frame, (*earlier, Eigenvalue(value, weyr)))
                if descent.TRACE: print("    try", *trial.structure, weyr, np.array(costs[:widest+1]) / self.budget.radius)
                enough = limit if weyr == (1,) else min(1.5 * enough, self.budget.radius)
                self.refined[*key, weyr] = refine(self.window, trial, self.budget, enough)
            trial = self.refined[*key, weyr]
            if trial.distance <= limit:
                best = fit = trial
                earlier, value = fit.structure[:-1], fit.structure[-1].value
            elif weyr != (1,):
                break
        return best

"""Grow staircases a column at a time, refining the eigenvalues and all earlier stairs.

This is slower than step 5, but errors cannot build up from stair to stair, and it needs
neither a multiplicity nor an accurate eigenvalue.
"""

from dataclasses import dataclass, field

from jcf_reference.arrays import is_real, plain
from jcf_reference.certified.budget import Budget
from jcf_reference.certified.certify import refine
from jcf_reference.certified.fit import Fit, joined, measured
from jcf_reference.certified.stairs import next_stair
from jcf_reference.certified.window import Window
from jcf_reference.structure.characteristics import Eigenvalue, Partition

SAME = 0.02  # of a group's radius: estimates this close grow into the same fit
ROUNDS = 4  # from one set of estimates
TIGHTER = 4  # each round allows this much less than the distance that the last one used
NEGLIGIBLE = 0.01  # of the radius: refining below this tells nothing more
MODEST = 1.5  # a column that raises the distance by less than this factor needs no refining


def grow(window: Window, empty: Fit, estimates: list[list[complex]], budget: Budget) -> list[Fit]:
    """Certified fits from each set of estimates that differs from those before it."""
    z = window.eigenvalues
    near = SAME * abs(z - z.mean()).max()
    tried: list[list[complex]] = []
    for values in estimates:
        if is_real(window.W):
            values = sorted((v for v in values if v.imag >= 0), key=lambda v: v.imag > 0)
        known = (all(min(abs(v - w) for w in other) <= near for v in values) for other in tried)
        if values and not any(known):
            tried.append(values)
    return [fit for values in tried for fit in Growth(window, budget).rounds(empty, values)]


def held_back(
    window: Window, empty: Fit, proposed: list[Fit], grown: list[Fit], budget: Budget
) -> list[Fit]:
    """Growth from a proposed fit, with no wider first stair, if a wider one has led astray.

    A simple eigenvalue close to a multiple one looks like one more eigenvector, and draws λ away.
    """
    if not (proposed and grown):
        return []
    fit = max(proposed, key=lambda fit: fit.codimension)
    if max(map(first_stair, grown)) <= first_stair(fit):
        return []
    values = [value for value, _ in fit.structure if value.imag >= 0 or not is_real(window.W)]
    return Growth(window, budget, widest=first_stair(fit)).rounds(empty, values)


def first_stair(fit: Fit) -> int:
    """The most eigenvectors that one eigenvalue has."""
    return max(weyr[0] for _, weyr in fit.structure)


@dataclass
class Growth:
    """Growth from one set of estimates."""

    window: Window
    budget: Budget
    limit: float = 0.0
    """The distance that this round allows."""
    widest: int | None = None
    """A bound on the width of any stair."""
    refined: dict[object, Fit] = field(default_factory=dict)
    """Every fit so far, by what it was grown from, so that later rounds repeat no work."""

    def rounds(self, empty: Fit, estimates: list[complex]) -> list[Fit]:
        """One certified fit for each round.

        Taking the widest stair each time may spend the radius on columns that belong to
        another eigenvalue. Errors are often well below tol, so try again with less.
        """
        fits: list[Fit] = []
        self.limit = self.budget.radius
        while len(fits) < ROUNDS and (fit := self.all_eigenvalues(empty, estimates)).structure:
            self.budget.judge("grew", fit.structure, fit.distance)
            fits.append(fit)
            self.limit = fit.distance / TIGHTER
            if fit.distance < NEGLIGIBLE * self.budget.radius:
                break
        return fits

    def all_eigenvalues(self, fit: Fit, estimates: list[complex]) -> Fit:
        """Grow from each estimate in turn, and then from the mean of what is left."""
        for estimate in estimates:
            fit = self.one_eigenvalue(fit, estimate) or fit
        while fit.structure and len(self.window.W) - fit.columns > 1:
            mean = fit.frame.M.diagonal()[fit.columns :].mean()
            longer = self.one_eigenvalue(fit, plain(mean.real if is_real(self.window.W) else mean))
            if longer is None:
                break
            fit = longer
        return fit

    def one_eigenvalue(self, start: Fit, estimate: complex) -> Fit | None:
        """The fit with one more multiple eigenvalue, and in a real window its conjugate."""
        real = is_real(self.window.W)
        room = (len(self.window.W) - start.columns) // (2 if real and estimate.imag else 1)
        fit, last, longer = start, Eigenvalue(estimate, ()), []
        while wider := self.widest_stair(fit, last, room, (start.structure, estimate)):
            fit, last = wider, wider.structure[-1]
            if sum(last.weyr) > 1:
                longer.append(fit)
        for fit in reversed(longer):
            if not real or is_real(fit.frame.Q):
                return fit
            if both := self.symmetric(fit, estimate):
                return both
        return None

    def symmetric(self, fit: Fit, estimate: complex) -> Fit | None:
        """A fit that grew in complex arithmetic, with the symmetry of a real window."""
        *earlier, last = fit.structure
        if not estimate.imag:
            last = last._replace(value=last.value.real)
        both = joined(self.window, [(fit.frame.Q, (*earlier, last))])
        both = both and refine(self.window, both, self.budget, self.limit)
        return both if both and both.distance <= self.limit else None

    def widest_stair(self, fit: Fit, last: Eigenvalue, room: int, origin: object) -> Fit | None:
        """The fit with one more stair for its last eigenvalue, as wide as the limit allows."""
        widest = min((*last.weyr[-1:], room - sum(last.weyr), self.widest or room))
        p, best, width = fit.columns, None, 0
        earlier, value = fit.structure[:-1] if last.weyr else fit.structure, last.value
        while width < widest and not self.budget.exhausted:
            frame, costs = next_stair(self.window, fit.frame, p, value, self.budget)
            free = max(NEGLIGIBLE * self.budget.radius, fit.distance)
            width = max(width + 1, sum(cost <= free for cost in costs[:widest]))
            weyr = (*last.weyr, width)
            if (origin, weyr) not in self.refined:
                trial = measured(self.window, frame, (*earlier, Eigenvalue(value, weyr)))
                self.refined[origin, weyr] = self.refine(trial, weyr, MODEST * free)
            if (trial := self.refined[origin, weyr]).distance <= self.limit:
                best = fit = trial
                earlier, value = fit.structure[:-1], fit.structure[-1].value
            elif weyr != (1,):
                break
        return best

    def refine(self, fit: Fit, weyr: Partition, enough: float) -> Fit:
        """Refine a fit. One column says little about λ, and would only drag it to a simple one."""
        enough = self.limit if weyr == (1,) else min(enough, self.budget.radius)
        return refine(self.window, fit, self.budget, enough)

"""Gauss–Newton for a distance whose valley is narrow and curved.

Some directions barely change the residual, so a full step runs far along them and up the wall
of the valley. Short, damped steps then lead back to its floor. If we arrive no lower than we
set out, the next long step is damped too.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

from jcf_reference.beyond.nearest.step import Step, StepSolver

LONGEST = 0.5  # L holds tangents of angles, and beyond this a linear model means nothing
ROOM = 1 + 1e-9  # a step can attain its bound, and rounding must not take it beyond
MOST_STEPS = 20  # two are typical, and more are needed only where the valley is flat
CORRECTIONS = 8  # full steps converge quadratically or not at all
STALLED = 0.8  # a step that leaves this share of the distance is near the floor already
ON_FLOOR = 1.1  # a distance within this factor of the prediction needs no correction
DAMPING_FACTOR = 4  # by which a step's failure raises the damping, and its success lowers it
STUCK = 0.99  # outside the radius, go on while a step gains as little as 1%


class Point(Protocol):
    """An iterate."""

    @property
    def distance(self) -> float:
        """What we minimize."""


P = TypeVar("P", bound=Point)


@dataclass(frozen=True)
class Goal:
    """When to stop."""

    enough: float
    """At once, at this distance."""
    radius: float
    """When even the linear model sees no way below this distance."""
    share: float
    """When, inside the radius, a step leaves more than this share of the distance."""
    steps: int = MOST_STEPS


class DampedGaussNewton(ABC, Generic[P]):
    """The iteration. A subclass says how to linearize and how to move."""

    @abstractmethod
    def linearize(self, point: P) -> StepSolver | None:
        """The linear problem at a point, or None if there is no work left for it."""

    @abstractmethod
    def advance(self, point: P, step: Step) -> P:
        """The point after a step."""

    def step(self, point: P, damping: float) -> Step | None:
        """One step from a point. Its Jacobian is freed at once."""
        solve = self.linearize(point)
        return solve(damping) if solve else None

    def minimize(self, best: P, goal: Goal) -> P:
        """The nearest point that the iteration meets."""
        solve, damping = None, 0.0
        for _ in range(goal.steps):
            if best.distance <= goal.enough or not (solve := solve or self.linearize(best)):
                break
            step = solve(damping)
            if step.predicted > max(2 * goal.radius, best.distance / 4):
                break  # we are near a minimum, and it lies well outside the radius
            if not damping and step.length**2 > best.distance:  # its own error would be larger
                short = solve(math.sqrt(best.distance))
                if short.predicted <= max(goal.enough, ON_FLOOR * step.predicted):
                    step = short
            if not step.length <= LONGEST:
                damping = max(damping, ROOM * best.distance / (2 * LONGEST))  # bounds the length
                step = solve(damping)
            share = goal.share if best.distance <= goal.radius else STUCK
            if not 0 < step.length <= LONGEST or step.predicted >= share * best.distance:
                break
            trial = self.correct(self.advance(best, step), step, goal)
            if not trial.distance < best.distance:
                slope = math.sqrt(best.distance**2 - step.predicted**2) / step.length
                damping = max(DAMPING_FACTOR * damping, 2 * slope)  # a fifth of the length
                continue
            as_predicted = abs(trial.distance - step.predicted) <= (1 - share) * trial.distance
            if (as_predicted and not damping) or trial.distance > share * best.distance:
                return trial
            best, solve, damping = trial, None, damping / DAMPING_FACTOR
        return best

    def correct(self, point: P, long_step: Step, goal: Goal) -> P:
        """Return to the floor of the valley.

        The long step's error shows the curvature c, as error = c · length². With the damping
        μ² = 4 c · distance, the error of a step is a small part of the distance it starts from.
        """
        error, floor = point.distance, max(goal.enough, ON_FLOOR * long_step.predicted)
        for _ in range(CORRECTIONS):
            if point.distance <= floor:
                break
            step = self.step(point, 2 * math.sqrt(error * point.distance) / long_step.length)
            if not (step and step.length <= LONGEST) or step.predicted > STALLED * point.distance:
                break
            point = self.advance(point, step)
        return point

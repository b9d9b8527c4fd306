"""What every step of the search shares: the radius, the bound on the work, and the log."""

import logging
import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from jcf_reference.arrays import DOUBLE_TOL, ROUNDING, Matrix, norm
from jcf_reference.structure.characteristics import Eigenvalue, Structure

log = logging.getLogger("jcf")

SLACK = ROUNDING / 4  # the share of a Schur form's error that no change of basis removes

# Work is counted in multiplications, never by the clock, so that answers are repeatable.
BASE_WORK = 8e8  # a quarter of a second on the compiled kernels
WORK_PER_CUBE = 200  # times n³: a few times the work of a Schur form
CALL = 3e5  # the least that a step counts for, so that small steps are bounded in number too


@dataclass
class Budget:
    """How far from A a structure may lie, and how much work is left to find one."""

    radius: float
    work: float
    size: float
    """‖A‖_F, the unit of the distances that we report."""
    exponent: int
    """The user's matrix is 2^exponent · A."""

    @classmethod
    def at_any_distance(cls, A: Matrix) -> "Budget":
        """For refining a structure that is given."""
        return cls(math.inf, work_bound(len(A)), norm(A) or 1, 0)

    @property
    def exhausted(self) -> bool:
        """Whether the search has reached its bound."""
        return self.work < 0

    @property
    def noisy(self) -> bool:
        """Whether tol is above its default. A group may then be crowded by chance."""
        return self.radius > (DOUBLE_TOL + SLACK) * self.size

    @property
    def rounding(self) -> float:
        """The distance that the rounding of a Schur form can cause in a structure."""
        return SLACK * self.size

    def spend(self, multiplications: float) -> bool:
        """Count a step, and say whether it may be taken."""
        self.work -= CALL + multiplications
        return not self.exhausted

    @contextmanager
    def halved(self) -> Iterator[None]:
        """Hold back half of the work, so that a hopeless refinement leaves some for the next."""
        self.work = kept = self.work / 2
        yield
        self.work += kept

    def place(self, value: complex) -> complex:
        """An eigenvalue in the user's units."""
        return value * 2.0 ** (self.exponent // 2) * 2.0 ** (self.exponent - self.exponent // 2)

    def judge(self, source: str, structure: Structure, distance: float) -> bool:
        """Whether a structure at this distance is accepted. The verdict is logged."""
        accepted = distance <= self.radius
        if log.isEnabledFor(logging.INFO):
            blocks = "; ".join(str(Eigenvalue(self.place(z), weyr)) for z, weyr in structure)
            verdict = "accepted" if accepted else "rejected"
            log.info("%s %s: %s at distance %.1e", source, blocks, verdict, distance / self.size)
        return accepted


def work_bound(n: int) -> float:
    """The multiplications that the search may take for a matrix of order n."""
    return BASE_WORK + WORK_PER_CUBE * float(n) ** 3

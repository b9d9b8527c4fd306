"""The two limits of a search: how far from A it may look, and how much it may compute."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from jcf_reference.core.arrays import DOUBLE_TOL, ROUNDING, Matrix, norm

SLACK = ROUNDING / 4  # added to tol: what no change of basis removes of a Schur form's error

# Work is counted in multiplications, never by the clock, so that answers are repeatable.
BASE_WORK = 8e8  # a quarter of a second on the compiled kernels
WORK_PER_CUBE = 200  # times n³: a few times the work of a Schur form
NOISY_WORK = 10  # times as much, above the default tol: noise needs a refinement at each stair
CALL = 3e5  # the least that a step counts for, so that small steps are bounded in number too


class Tolerance(NamedTuple):
    """The radius ε = tol · ‖A‖_F within which a structure is accepted, and that norm."""

    radius: float
    norm: float

    @classmethod
    def of(cls, A: Matrix, tol: float) -> "Tolerance":
        """The radius leaves some room for rounding."""
        size = norm(A) or 1
        return cls((tol + SLACK) * size, size)

    @property
    def noisy(self) -> bool:
        """Whether tol is above its default. Simple eigenvalues may then cluster by chance."""
        return self.radius > (DOUBLE_TOL + SLACK) * self.norm

    @property
    def rounding(self) -> float:
        """The distance that the rounding of a Schur form can cause in a structure."""
        return SLACK * self.norm


class WorkLimit:
    """A number of multiplications, and how many of them are left."""

    def __init__(self, total: float) -> None:
        self.total = self.left = total

    @classmethod
    def of(cls, n: int, tol: float = DOUBLE_TOL) -> "WorkLimit":
        """What a search may take for a matrix of order n."""
        return cls((BASE_WORK + WORK_PER_CUBE * n**3) * (NOISY_WORK if tol > DOUBLE_TOL else 1))

    def times(self, factor: float) -> "WorkLimit":
        """A fresh limit, of this multiple of the total."""
        return WorkLimit(factor * self.total)

    @property
    def exhausted(self) -> bool:
        """Whether the limit has been reached."""
        return self.left < 0

    def spend(self, multiplications: float) -> bool:
        """Count a step, and say whether it may be taken."""
        self.left -= CALL + multiplications
        return not self.exhausted

    @contextmanager
    def halved(self) -> Iterator[None]:
        """Hold back half of the work, so that a hopeless refinement leaves some for the next."""
        self.left = kept = self.left / 2
        yield
        self.left += kept

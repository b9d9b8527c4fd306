"""The bound on the work of a call.

Work is counted in multiplications, never by the clock, so that answers are repeatable. The
compiled kernels do about 3e9 a second, and a step counts for as many as its time is worth.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from jcf_reference.core.arrays import DOUBLE_TOL, Matrix, is_real

BASE_WORK = 3.8e8  # for a small matrix
SVDS = 170  # of A, if those are more: with the steps that are not counted, under 100 times `eig`
NOISY_WORK = 2e10  # the same two above the default tol: noise needs a refinement at each stair
NOISY_SVDS = 1400
CALL = 2e5  # the least that a step counts for, so that small steps are bounded in number too
SCHUR = 3  # SVDs


def svd_work(n: int) -> float:
    """That of a real SVD. Up to an order of hundreds, LAPACK's loops of n² take most of it."""
    return n * n * (n + 400)


def price(M: Matrix) -> float:
    """What a multiplication costs in the arithmetic of M."""
    return 1 if is_real(M) else 2.5


class WorkLimit:
    """How many multiplications are left. One call has one limit, and its stages take shares."""

    def __init__(self, left: float, whole: "WorkLimit | None" = None) -> None:
        self.left, self.whole = left, whole

    @classmethod
    def of(cls, n: int, tol: float = DOUBLE_TOL) -> "WorkLimit":
        """What a call may take for a matrix of order n."""
        least, svds = (NOISY_WORK, NOISY_SVDS) if tol > DOUBLE_TOL else (BASE_WORK, SVDS)
        return cls(max(least, svds * svd_work(n)))

    def share(self, fraction: float) -> "WorkLimit":
        """A limit on a stage: this much of what is left. What it does not use stays here."""
        return WorkLimit(fraction * max(self.left, 0), self)

    def anew(self, fraction: float) -> "WorkLimit":
        """Another share of the limit that this is a share of."""
        return (self.whole or self).share(fraction)

    @property
    def exhausted(self) -> bool:
        """Whether the limit has been reached."""
        return self.left < 0 or bool(self.whole and self.whole.exhausted)

    def spend(self, multiplications: float) -> bool:
        """Count a step, and say whether it may be taken."""
        self.left -= CALL + multiplications
        return not self.exhausted and (not self.whole or self.whole.spend(multiplications))

    def spend_svds(self, count: float, M: Matrix) -> bool:
        """The same for a step that takes as long as this many SVDs of M."""
        return self.spend(count * price(M) * svd_work(len(M)))

    @contextmanager
    def halved(self) -> Iterator[None]:
        """Hold back half of the work, so that a hopeless refinement leaves some for the next."""
        self.left = kept = self.left / 2
        yield
        self.left += kept

"""How far from A a search may look."""

from typing import NamedTuple

from jcf_reference.core.arrays import DOUBLE_TOL, ROUNDING, Matrix, norm

SLACK = ROUNDING / 4  # added to tol: what no change of basis removes of a Schur form's error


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

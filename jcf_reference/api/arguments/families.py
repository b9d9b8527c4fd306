"""Check a family A(p), its parameters and their bounds."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from jcf_reference.api.arguments.numbers import MatrixLike, as_matrix, as_numbers
from jcf_reference.core.arrays import DOUBLE_TOL, Matrix, Vector

FamilyLike: TypeAlias = Callable[[Any], MatrixLike]
"""From a number, or from an array of numbers, to a square matrix."""


class Parameters(NamedTuple):
    """How the user writes p, which we hold as a real vector x."""

    is_scalar: bool
    is_complex: bool

    @classmethod
    def of(cls, p: Any, name: str) -> tuple["Parameters", Vector]:
        """The way of this p, and its x. Its type decides, so 1 + 0j is complex."""
        values = as_numbers(p, name)
        if values.ndim > 1 or not values.size:
            raise ValueError(
                f"{name} must be a number or a vector, but has the shape {values.shape}"
            )
        kind = cls(not values.ndim, np.iscomplexobj(p) or np.iscomplexobj(values))
        return kind, kind.x(values)

    def x(self, p: Any) -> Vector:
        """The real and imaginary parts of a complex p take turns."""
        return np.array(p, complex if self.is_complex else float).ravel().view(float)

    def p(self, x: Vector) -> Any:
        """A Python number, or a new array."""
        p = np.array(x).view(complex if self.is_complex else float)
        return p.item() if self.is_scalar else p

    def describe(self, x: Vector) -> str:
        """For a message, with every digit."""
        p = self.p(x)
        return str(p if self.is_scalar else p.tolist())


@dataclass
class Caller:
    """Calls the user's functions, and names p in any error."""

    family: FamilyLike
    derivative: FamilyLike | None
    parameters: Parameters
    order: int = 0
    tol: float = DOUBLE_TOL
    """The default for the precision of the matrices."""

    def __post_init__(self) -> None:
        for name, f in ("family", self.family), ("derivative", self.derivative):
            if not callable(f) and (f is not None or name == "family"):
                raise TypeError(f"{name} must be a function of p, not a {type(f).__name__}")

    def matrix(self, x: Vector) -> Matrix:
        """A(p)."""
        return self.call("family", x, lambda p: self.checked(self.family(p)))

    def derivatives(self, x: Vector) -> Matrix:
        """One for each entry of x. That by a complex p is the one by its real part."""
        B = self.call("derivative", x, self.stack)
        if not self.parameters.is_complex:
            return B
        return np.stack([B, 1j * B], axis=1).reshape(-1, *B.shape[1:])

    def stack(self, p: Any) -> Matrix:
        """What `derivative` gives, as a matrix for each entry of p."""
        given = self.derivative(p) if self.derivative else []
        matrices = [given] if self.parameters.is_scalar else given
        if len(matrices) != np.size(p):
            raise ValueError(f"it must give {np.size(p)} matrices, one for each parameter")
        return np.array([*map(self.checked, matrices)])

    def checked(self, given: MatrixLike) -> Matrix:
        """A copy, as a function may fill the same array again."""
        A, tol = as_matrix(given)
        self.order, self.tol = self.order or len(A), max(self.tol, tol)
        if len(A) != self.order:
            raise ValueError(f"the matrix has the order {len(A)}, but had {self.order} before")
        if len(A) < 2:
            raise ValueError(f"the matrix has the order {len(A)}, so no eigenvalues can meet")
        return A.copy()

    def call(self, name: str, x: Vector, function: Callable[[Any], Matrix]) -> Matrix:
        """A NaN gets our error, and so needs no warning from NumPy."""
        try:
            with np.errstate(all="ignore"):
                return function(self.parameters.p(x))
        except Exception as error:
            where = f"{name} failed at p = {self.parameters.describe(x)}"
            raise ValueError(f"{where}: {type(error).__name__}: {error}") from error


def as_corners(bounds: Any, shape: tuple[int, ...], what: str) -> Matrix:
    """Two opposite corners, or two ends."""
    corners = as_numbers(bounds, "bounds")
    if corners.shape != (2, *shape):
        raise ValueError(f"bounds must be {what}, but has the shape {corners.shape}")
    return corners

"""Complex numbers whose parts are integers or fractions."""

import math
import numbers
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

Rational: TypeAlias = int | Fraction


@dataclass(frozen=True, slots=True, eq=False)
class Gaussian:
    """An exact complex number. It adds, multiplies and divides with `int` and `Fraction`.

    Parameters
    ----------
    real, imag : int or Fraction

    Examples
    --------
    >>> z = Gaussian(1, 2) / 3
    >>> print(z, z * z.conjugate() == Fraction(5, 9), complex(3 * z))
    1/3+2/3*i True (1+2j)
    """

    real: Any
    """The real part."""
    imag: Any = 0
    """The imaginary part."""

    def conjugate(self) -> "Gaussian":
        """The complex conjugate.

        Examples
        --------
        >>> Gaussian(1, 2).conjugate()
        Gaussian(real=1, imag=-2)
        """
        return Gaussian(self.real, -self.imag)

    def __add__(self, other: "Number") -> "Gaussian":
        if not isinstance(other, EXACT):
            return NotImplemented
        return Gaussian(self.real + other.real, self.imag + other.imag)

    def __mul__(self, other: "Number") -> "Gaussian":
        if not isinstance(other, EXACT):
            return NotImplemented
        a, b, c, d = self.real, self.imag, other.real, other.imag
        return Gaussian(a * c - b * d, a * d + b * c)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Gaussian":
        return Gaussian(-self.real, -self.imag)

    def __sub__(self, other: "Number") -> "Gaussian":
        return self + -other

    def __rsub__(self, other: "Number") -> "Gaussian":
        return -self + other

    def __truediv__(self, other: "Number") -> "Gaussian":
        if not isinstance(other, EXACT):
            return NotImplemented
        z, square = self * other.conjugate(), other.real**2 + other.imag**2
        return Gaussian(ratio(z.real, square), ratio(z.imag, square))

    def __rtruediv__(self, other: Rational) -> "Gaussian":
        return Gaussian(1) / self * other

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Gaussian | numbers.Complex):
            return NotImplemented
        return bool(self.real == other.real and self.imag == other.imag)

    def __hash__(self) -> int:
        """That of an equal `int`, `Fraction` or `complex`, by Python's rule for the last."""
        half = 1 << sys.hash_info.width - 1
        return (hash(self.real) + sys.hash_info.imag * hash(self.imag) + half) % (2 * half) - half

    def __bool__(self) -> bool:
        return bool(self.real or self.imag)

    def __complex__(self) -> complex:
        return complex(self.real, self.imag)

    def __str__(self) -> str:
        return format_exact(self)


Number: TypeAlias = Rational | Gaussian
EXACT = (int, Gaussian, numbers.Rational)


def ratio(x: Any, denominator: Rational) -> Any:
    """The quotient in the simplest type that holds it: `int`, `Fraction` or `Gaussian`."""
    if x.imag:
        return Gaussian(ratio(x.real, denominator), ratio(x.imag, denominator))
    whole, rest = divmod(x.real, denominator)
    return Fraction(x.real, denominator) if rest else whole


ratios = np.frompyfunc(ratio, 2, 1)
real_and_imaginary = np.frompyfunc(lambda x: (x.real, x.imag), 1, 2)


def reciprocal(x: Number) -> Any:
    """1 / x, exactly."""
    return ratio(x.conjugate(), x.real**2 + x.imag**2)


def over_common_denominator(numbers: Sequence[Any]) -> tuple[list[Any], int]:
    """The numerators, which are real or `Gaussian` integers, and the least denominator."""
    denominator = math.lcm(*(part.denominator for x in numbers for part in (x.real, x.imag)))
    return [ratio(x * denominator, 1) for x in numbers], denominator


def format_exact(x: Number) -> str:
    """Every digit of a number. `str` refuses an integer with more than 4300.

    >>> format_exact(Fraction(-1, 3)), format_exact(Gaussian(2, -1))
    ('-1/3', '2-i')
    """
    if x.imag:
        size = "" if abs(x.imag) == 1 else format_exact(abs(x.imag)) + "*"
        sign = "-" if x.imag < 0 else "+" if x.real else ""
        return f"{format_exact(x.real) if x.real else ''}{sign}{size}i"
    top, bottom = Decimal(x.real.numerator), Decimal(x.real.denominator)
    return f"{top}" if bottom == 1 else f"{top}/{bottom}"

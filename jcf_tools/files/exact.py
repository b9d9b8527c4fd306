"""Complex numbers that stay exact for as long as their arithmetic is rational."""

import cmath
from dataclasses import dataclass
from fractions import Fraction

from jcf_reference.beyond.exact.gaussian import Gaussian

MAX_BITS = 40_000  # of a numerator or denominator, so that no power grows without bound


@dataclass(frozen=True, slots=True)
class Number:
    """Each part is a float only if it is inexact. `imag` is the int 0 if none was written."""

    real: Fraction | float
    imag: Fraction | float = 0

    def __post_init__(self) -> None:
        for x in (self.real, self.imag):
            if type(x) is Fraction and (abs(x.numerator) | x.denominator) >> MAX_BITS:
                raise OverflowError

    @property
    def is_exact(self) -> bool:
        """Whether nothing was rounded."""
        return float not in (type(self.real), type(self.imag))

    @property
    def is_rational(self) -> bool:
        """Whether the number is exact and real."""
        return self.is_exact and not self.imag

    def rounded(self) -> complex:
        """The nearest double, which is complex only if the number was written so."""
        return float(self.real) if type(self.imag) is int else complex(self.real, self.imag)

    def conjugate(self) -> "Number":
        """The complex conjugate."""
        return Number(self.real, -self.imag)

    def __neg__(self) -> "Number":
        return Number(-self.real, -self.imag)

    def __add__(self, other: "Number") -> "Number":
        return Number(self.real + other.real, self.imag + other.imag)

    def __mul__(self, other: "Number") -> "Number":
        a, b, c, d = self.real, self.imag, other.real, other.imag
        if type(b) is type(d) is int:
            return Number(a * c)
        return Number(a * c - b * d, (a * d + b * c) or (0 if b and d else Fraction(0)))

    def __truediv__(self, other: "Number") -> "Number":
        c, d = other.real, other.imag
        if not d:
            return Number(self.real / c, self.imag and self.imag / c)
        return self * other.conjugate() / Number(c * c + d * d)

    def __pow__(self, other: "Number") -> "Number":
        n = other.real
        if other.is_rational and n % 1 and (root := self._root(Fraction(n).denominator)):
            return root ** Number(Fraction(Fraction(n).numerator))
        if other.is_rational and n % 1 == 0 and -MAX_BITS < n < MAX_BITS and self.is_exact:
            power = ONE
            for bit in f"{abs(int(n)):b}":
                power = power * power * (self if bit == "1" else ONE)
            return power if n >= 0 else ONE / power
        base = self.rounded() + 0  # without a negative zero, which would choose the other root
        return inexact(cmath.sqrt(base) if other == HALF else base ** other.rounded())

    def _root(self, degree: int) -> "Number | None":
        """The principal root, if it is exact."""
        if self.is_rational and degree < MAX_BITS and (self.real >= 0 or degree == 2):
            root = Fraction(*(_whole_root(abs(k), degree) for k in self.real.as_integer_ratio()))
            if root**degree == abs(self.real):
                return Number(root) if self.real >= 0 else Number(Fraction(0), root)
        return None


def _whole_root(k: int, degree: int) -> int:
    """The root of k, rounded down, by Newton's method from above."""
    root = 1 << -(-k.bit_length() // degree)
    while (power := root ** (degree - 1)) * root > k:
        root = ((degree - 1) * root + k // power) // degree
    return root


def simplest(real: Fraction | float, imag: Fraction | float) -> int | Fraction | Gaussian:
    """An exact number, in the simplest type that holds it."""
    x, y = (int(part) if part % 1 == 0 else Fraction(part) for part in (real, imag))
    return Gaussian(x, y) if y else x


def inexact(value: complex) -> Number:
    """A floating-point value."""
    return Number(value.real, value.imag or 0)


ZERO, HALF, ONE = (Number(Fraction(k, 2)) for k in range(3))
UNIT = Number(Fraction(0), Fraction(1))

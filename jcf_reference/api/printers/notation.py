"""Sums and products as text that reads like Python, or as LaTeX."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from jcf_reference.api.printers.display import format_number
from jcf_reference.api.printers.latex import latex_number
from jcf_reference.beyond.exact.gaussian import format_exact

Sum: TypeAlias = Sequence[str]
"""Summands, each with its minus sign if it has one. With none, the sum is 0."""

ONE: Sum = ("1",)
ATOM = re.compile(r"[\d.]+|[a-z]|sqrt\(\d+\)|\\lambda_\{\d+\}")  # a base without brackets


@dataclass(frozen=True)
class Notation:
    """How one language writes each piece, by default as text. The strings are for `%`."""

    rounded: Callable[[complex, int], str] = format_number
    times: str = "*"
    times_number: str = "*"
    brackets: str = "(%s)"
    raised: str = "%s**%s"
    raised_to_sum: str = "%s**(%s)"
    fraction: str = "%s/%s"
    in_fraction: str = "(%s)"
    sqrt: str = "sqrt(%s)"
    exp: str = "exp(%s)"
    function: str = "%s(%s)"
    binomial: str = "binomial(k, %s)"
    root_sum: str = "sum(%(term)s for z in roots(%(polynomial)s))"
    pi: str = "pi"

    def number(self, z: complex, digits: int) -> Sum:
        """A real or complex double."""
        parts = complex(z.real, 0), complex(0, z.imag)
        return [self.rounded(part, digits) for part in parts if part]

    def exact(self, x: Any) -> Sum:
        """A rational or Gaussian number."""
        if x.imag:
            return [*self.exact(x.real), *self.product(self.exact(x.imag), ["i"])]
        top, bottom = format_exact(abs(x.real.numerator)), format_exact(x.real.denominator)
        size = top if bottom == "1" else self.fraction % (top, bottom)
        return ["-" * (x.real < 0) + size] if x else []

    def radical(self, a: Any, b: Any, radicand: int) -> Sum:
        """The number a + b √radicand, with i for the root of −1."""
        root = ONE if abs(radicand) == 1 else [self.sqrt % format_exact(abs(radicand))]
        return [*self.exact(a), *self.product(self.exact(b), root, ["i"] if radicand < 0 else ONE)]

    def polynomial(self, variable: str, coefficients: Sequence[Any]) -> Sum:
        """One with exact coefficients, given from the lowest power and written from the highest."""
        terms = enumerate(map(self.exact, coefficients))
        products = [self.product(c, self.monomial(variable, i)) for i, c in terms]
        return [summand for product in reversed(products) for summand in product]

    def product(self, *factors: Sum) -> Sum:
        """The product, with its sign in front and without factors 1."""
        if not all(factors):
            return []
        negative = sum(len(f) == 1 and f[0].startswith("-") for f in factors) % 2 == 1
        rest = [[f[0].removeprefix("-")] if len(f) == 1 else f for f in factors]
        rest = [f for f in rest if tuple(f) != ONE] or [ONE]
        if len(rest) == 1 and not negative:
            return rest[0]
        first, *others = (f[0] if len(f) == 1 else self.brackets % total(f) for f in rest)
        joined = (f"{self.times_number if f[0].isdigit() else self.times}{f}" for f in others)
        return ["-" * negative + first + "".join(joined)]

    def power(self, base: Sum, exponent: Sum) -> Sum:
        """A power of a base that is not 0."""
        if not exponent or tuple(base) == ONE:
            return ONE
        if tuple(exponent) == ONE:
            return base
        below = total(base) if ATOM.fullmatch(total(base)) else self.brackets % total(base)
        template = self.raised if len(exponent) == 1 else self.raised_to_sum
        return [template % (below, total(exponent))]

    def monomial(self, variable: str, degree: int) -> Sum:
        """A power of a variable."""
        return self.power([variable], [str(degree)] if degree else [])

    def call(self, name: str, argument: Sum) -> Sum:
        """The value of a named function."""
        return [self.function % (name, total(argument))]


def total(summands: Sum, space: str = " ") -> str:
    """The sum, written out."""
    first, *rest = summands or ["0"]
    signed = (("-", s[1:]) if s.startswith("-") else ("+", s) for s in rest)
    return first + "".join(f"{space}{sign}{space}{s}" for sign, s in signed)


TEXT = Notation()
LATEX = Notation(
    rounded=latex_number,
    times=" ",
    times_number=r" \cdot ",
    brackets=r"\left(%s\right)",
    raised="%s^{%s}",
    raised_to_sum="%s^{%s}",
    fraction=r"\frac{%s}{%s}",
    in_fraction="%s",
    sqrt=r"\sqrt{%s}",
    exp="e^{%s}",
    function=r"\%s\left(%s\right)",
    binomial=r"\binom{k}{%s}",
    root_sum=r"\sum_{%(polynomial)s = 0} \left[%(term)s\right]",
    pi=r"\pi",
)

r"""The grammar of one entry, such as -sqrt(2)/2, 3 I/4 or \frac{1}{2}i. Nothing is executed.

entry   = sum ["\over" sum]
sum     = product {("+" | "-") product}
product = power {["*" | "/"] power}
power   = {"+" | "-"} atom ["^" power | "%"]
atom    = number | constant | "(" sum ")" | function "(" sum {"," sum} ")" | command {atom}
"""

import cmath
import re
import unicodedata
from collections.abc import Callable
from fractions import Fraction
from functools import reduce

from jcf_tools.files.exact import HALF, ONE, UNIT, ZERO, Number, inexact
from jcf_tools.files.tokens import TOKEN, inside, split, tokens

LONGEST_ENTRY = 4000  # characters
MAX_EXPONENT = 5000  # of ten, in a number that stays exact
MODULE = re.compile(r"(?:np|numpy|sp|sym|sympy|c?math)\.|[\\%]")
CONSTANTS = dict.fromkeys(["i", "j", "I", "J", "im", "ⅈ", "\\imath", "\\[ImaginaryI]"], UNIT)
CONSTANTS |= dict.fromkeys(["pi", "Pi", "π", "\\[Pi]"], inexact(cmath.pi))
CONSTANTS |= dict.fromkeys(["e", "E", "ℯ"], inexact(cmath.e))
CONSTANTS |= dict.fromkeys(["true", "True", "True_", "TRUE"], ONE)
CONSTANTS |= dict.fromkeys(["false", "False", "False_", "FALSE"], ZERO)
CONSTANTS |= {"S.Half": HALF, "S.One": ONE, "S.Zero": ZERO}
FRACTIONS = ["rational", "fraction", "frac", "dfrac", "tfrac", "cfrac", "nicefrac", "sfrac"]
FONTS = ["mathrm", "mathbf", "boldsymbol", "bm", "boxed", "text", "textbf", "num"]
TYPES = ["s", "integer", "float", "decimal", "mpf", "sym", "sympify", "hfloat", "longdouble"]
TYPES += [f"{kind}{8 << k}" for kind in ("int", "uint", "float", "complex") for k in range(5)]
FUNCTIONS: dict[str, Callable[..., Number]] = {
    "sqrt": lambda x: x**HALF,
    "√": lambda x: x**HALF,
    "exp": lambda x: inexact(cmath.exp(x.rounded())) if x != ZERO else ONE,
    "sin": lambda x: inexact(cmath.sin(x.rounded())) if x != ZERO else ZERO,
    "cos": lambda x: inexact(cmath.cos(x.rounded())) if x != ZERO else ONE,
    "conj": Number.conjugate,
    "add": lambda *terms: reduce(Number.__add__, terms),
    "mul": lambda *factors: reduce(Number.__mul__, factors),
    "pow": Number.__pow__,
    "complex": lambda x, y=ZERO: x + y * UNIT,
}
FUNCTIONS |= dict.fromkeys(FRACTIONS, lambda x, y=ONE: x / y)
FUNCTIONS |= dict.fromkeys(FONTS + TYPES, lambda x: x)


class EntryError(ValueError):
    """An entry is refused for a reason that its owner should hear, such as two common readings."""


def evaluate(text: str, *, code: bool, factor: bool = False) -> Number:
    """The value of an entry, or of a factor, which is no sum. A table holds less than code does."""
    if len(text) > LONGEST_ENTRY:
        raise EntryError(f"is longer than the limit of {LONGEST_ENTRY} characters")
    try:
        parser = _Parser(text, code)
        value = parser.product() if factor else parser.sum()
        if not factor and parser.sees("over") and parser.rest.pop():
            value /= parser.sum()
    except (LookupError, TypeError, RecursionError) as error:
        raise ValueError(text) from error
    if parser.rest:
        raise ValueError(text)
    return value


class _Parser:
    def __init__(self, text: str, code: bool) -> None:
        self.rest, self.code = [t for t in tokens(text) if t.kind != "\n"][::-1], code

    def sees(self, *kinds: str) -> bool:
        return bool(self.rest) and self.rest[-1].kind in kinds

    def sum(self) -> Number:
        value = self.product()
        while self.sees("+", "-"):
            term = self.product()
            if not self.code and value.is_rational and term.is_rational and type(term.imag) is int:
                raise ValueError("a date or a range")
            value += term
        return value

    def product(self) -> Number:
        start = self.rest[::-1]
        value = self.power()
        while self.sees("*", "/", "name", "command", "group"):
            operator = self.rest.pop() if self.sees("*", "/") else None
            before = "".join(token.text for token in start[: len(start) - len(self.rest)][-2:])
            ahead = "".join(token.text for token in self.rest[:-4:-1])
            if not operator and re.fullmatch(r"[-+]?\d+\\\w*frac[\d{}]+\w?", before + ahead):
                raise EntryError("may be a mixed number or a product; write one fraction")
            if not operator and "." in before and re.match(r"\(\d+\)", ahead):
                raise EntryError("may have repeating digits, an uncertainty or a factor")
            if operator and operator.kind == "/":
                if not self.code and re.match(r"[\d.]+[ijIJ]", ahead):
                    raise ValueError("1/2i is i/2 to some, and −i/2 to MATLAB")
                last = self.rest[-1]
                value /= self.power()
                if self.sees("name", "command", "group") and self.rest[-1].start == last.end:
                    raise EntryError("leaves open where the divisor ends; add parentheses")
            else:
                value *= self.power()
        return value

    def power(self, *, exponent: bool = False) -> Number:
        if self.sees("+", "-"):
            negative, value = self.rest.pop().kind == "-", self.power(exponent=exponent)
            return -value if negative else value
        value = self.atom()
        if self.sees("^"):
            if self.rest.pop().text != "**" and exponent:
                raise EntryError("is grouped differently by each language; add parentheses")
            return value ** self.power(exponent=True)
        return value / Number(Fraction(100)) if self.sees("%") and self.rest.pop() else value

    def atom(self) -> Number:
        kind, text, _, _ = self.rest.pop()
        if kind == "number" and (self.code or not re.search("[_L]", text)):
            return _number(text)
        if kind == "group" and text[0] in "({":
            return evaluate(inside(text), code=self.code)
        if kind in ("'", '"') and self.code:
            value = self.sum()
            if self.rest.pop().kind == kind:
                return value
        name = MODULE.sub("", text, count=1)
        if name in ("e", "E") and not (self.sees("^") or (self.code and name == "E")):
            raise ValueError("a symbol or a label")
        if constant := CONSTANTS.get(text) or CONSTANTS.get(name):
            return constant
        function = FUNCTIONS[name.lower()]
        if text == "\\sqrt" and self.rest[-1].text[0] == "[":
            degree = evaluate(inside(self.rest.pop().text), code=True)
            if (radicand := self.argument(text)).real < 0:
                raise EntryError("may be the real root or the principal one")
            return radicand ** (ONE / degree)
        if kind == "command" and name not in ("sin", "cos", "exp"):
            count = 2 if name.endswith("frac") else 1
            return function(*(self.argument(text) for _ in range(count)))
        arguments = split(inside(self.rest.pop().text), ",")
        return function(*(evaluate(x, code=True) for x in arguments if x[:10] != "precision="))

    def argument(self, command: str) -> Number:
        r"""Without braces, LaTeX takes one character: \frac14."""
        if command != "√" and self.sees("number"):
            text = self.rest.pop().text
            self.rest += reversed([*tokens(text[0]), *tokens(text[1:])])
        return self.atom()


def _number(text: str) -> Number:
    match = TOKEN.match(text)
    if not match or not match["digits"]:
        plain = unicodedata.normalize("NFKD", text).replace("−", "-").replace("⁄", "/")
        return evaluate(plain if "/" in plain else f"10^{plain[2:]}", code=True)
    written = f"{match['digits']}e{match['exponent'] or 0}"
    value = (
        Fraction(written) if abs(int(match["exponent"] or 0)) <= MAX_EXPONENT else float(written)
    )
    return Number(value) if match["unit"] in (None, "L") else Number(Fraction(0), value)

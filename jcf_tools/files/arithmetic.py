"""Entries such as -sqrt(2)/2 or 3*I/4. The syntax tree is walked; nothing is executed."""

import ast
import cmath
import math
import operator
import re
from collections.abc import Callable

from jcf_tools.files.numbers import entry, parse, plain_exponents

CONSTANTS: dict[str, complex] = dict.fromkeys(["i", "j", "I", "im"], 1j)
CONSTANTS |= dict.fromkeys(["pi", "Pi", "π"], math.pi) | {"E": math.e}
OPERATORS: dict[type, Callable[..., complex]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.UAdd: operator.pos,
    ast.USub: operator.neg,
}
FUNCTIONS: dict[str, Callable[..., complex]] = {
    "sqrt": cmath.sqrt,
    "exp": cmath.exp,
    "rational": operator.truediv,
    "fraction": operator.truediv,
    "complex": complex,
    "float64": operator.pos,  # NumPy's scalars, as a list of them prints
    "int64": operator.pos,
    "complex128": operator.pos,
}
TO_PYTHON = [
    (re.compile(r"\b(?:np|numpy|sp|sympy|math)\."), ""),
    (re.compile(r"(?<=[\d.])(?:im|i)\b"), "j"),
    (re.compile(r"(?<=[\w.)])\s+(?=[A-Za-z(])"), "*"),  # Wolfram's 2 Sqrt[3]
    (re.compile(r"\^"), "**"),
]
PARENTHESES = str.maketrans("[]\n", "() ")
LONGEST_ENTRY = 500  # keeps the depth of the tree far from the limit on recursion


def evaluate(text: str, row: int, column: int) -> complex:
    """The value of an entry between brackets, which must be a finite number."""
    value = parse(text) if "," not in text else None
    if value is None and len(text) <= LONGEST_ENTRY:
        code = plain_exponents(text).translate(PARENTHESES)
        for pattern, replacement in TO_PYTHON:
            code = pattern.sub(replacement, code)
        try:
            value = _value(ast.parse(code, mode="eval").body)
            value = value if value.imag else value.real
        except (SyntaxError, ValueError, TypeError, KeyError, ArithmeticError):
            value = None
    if value is None or not cmath.isfinite(value):
        return entry(text, row, column)  # names the cause
    return value


def _value(node: ast.expr) -> complex:
    match node:
        case ast.Constant(value=int(number) | float(number)):
            return float(number)  # so that no power grows without bound
        case ast.Constant(value=complex() as imaginary):
            return imaginary
        case ast.Name(id=name):
            return CONSTANTS[name]
        case ast.UnaryOp(op=op, operand=operand):
            return OPERATORS[type(op)](_value(operand))
        case ast.BinOp(left=left, op=op, right=right):
            return OPERATORS[type(op)](_value(left), _value(right))
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
            return FUNCTIONS[name.lower()](*map(_value, arguments))
    raise ValueError("not arithmetic")

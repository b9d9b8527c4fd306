"""From the user's matrix to integers over a common denominator, with no rounding on the way."""

import math
import numbers
from decimal import Decimal
from fractions import Fraction
from itertools import count
from typing import Any

import numpy as np

from jcf_reference.api.arguments.foreign import Converter, foreign_matrix
from jcf_reference.api.arguments.numbers import MatrixLike, as_array, check_shape, entry_name
from jcf_reference.beyond.exact.complex import Embedding
from jcf_reference.beyond.exact.gaussian import Gaussian, Rational, over_common_denominator
from jcf_reference.beyond.exact.matrices import Integers

MAX_ORDER = 500  # the time grows as the fourth power of the order
MAX_DIGITS = 100_000  # for the order times the digits of an entry: about those of the determinant


def as_rational_matrix(A: MatrixLike) -> tuple[Embedding, int]:
    """The integer matrix M and the least denominator with A = M / denominator."""
    array = as_entries(A, as_exact)
    if array.dtype.kind in "biu":
        return Embedding.of(np.array(array.astype(object) * 1), None), 1
    (B, C), denominator = as_integer_parts(array)
    return Embedding.of(B, C if C.any() else None), denominator


def as_integer_parts(array: Any) -> tuple[Integers, int]:
    """The real and the imaginary part of a matrix, stacked, over their common denominator."""
    digits = MAX_DIGITS // max(len(array), 1)
    parts = np.zeros((2, *array.shape), object)
    for (i, j), entry in np.ndenumerate(array):
        parts[:, i, j] = as_parts(entry, f"A[{i}, {j}]", digits)
    denominator, bits = 1, digits * math.log2(10)
    for own in {x.denominator for x in parts.flat}:
        denominator = math.lcm(denominator, own)
        if denominator.bit_length() - 1 > bits:
            raise too_long("the common denominator of A", digits)
    numerators = [x.numerator * (denominator // x.denominator) for x in parts.flat]
    if max(map(int.bit_length, numerators), default=0) - 1 > bits:
        raise too_long("an entry of A, over the common denominator,", digits)
    return np.array(numerators, object).reshape(parts.shape), denominator


def as_entries(A: MatrixLike, number: Converter) -> Any:
    """A as a square array, with nothing rounded. `number` reads the data of a system or graph."""
    A = foreign_matrix(A, number, _check_order)
    shape = tuple(A.shape) if hasattr(A, "shape") else as_array(A, "A").shape
    check_shape(shape)
    _check_order(shape[0])
    return _unrounded(A, "A").reshape(shape[0], shape[0])


def as_rational_array(values: Any, name: str) -> tuple[Integers, int]:
    """An array of any shape as integers, real or `Gaussian`, and their common denominator."""
    array = _unrounded(values, name)
    entries = [
        as_parts(x, entry_name(name, index) if index else name)
        for index, x in np.ndenumerate(array)
    ]
    integers, denominator = over_common_denominator([Gaussian(*parts) for parts in entries])
    return np.array(integers, object).reshape(array.shape), denominator


def _check_order(n: int) -> None:
    if n > MAX_ORDER:
        raise ValueError(f"A has order {n}, and the limit of exact arithmetic is {MAX_ORDER}")


def _unrounded(values: Any, name: str) -> Any:
    values = values.toarray() if hasattr(values, "toarray") else values
    array = as_array(values, name)
    if array.dtype.char in "dD":  # one float among them would round a large integer
        return np.array(values.astype(object) if hasattr(values, "astype") else values, object)
    return array


def as_exact(entry: Any, name: str) -> Fraction | Gaussian:
    """A number whose quotients are exact."""
    real, imag = as_parts(entry, name)
    return Gaussian(real, imag) if imag else Fraction(real)


def as_parts(entry: Any, name: str, digits: int = MAX_DIGITS) -> tuple[Rational, Rational]:
    """The real and the imaginary part of a number."""
    if isinstance(entry, Gaussian | numbers.Complex) and not isinstance(entry, numbers.Real):
        parts = entry.real, entry.imag
    elif getattr(entry, "is_number", False) and not entry.is_Number:  # a SymPy expression
        parts = entry.expand().as_real_imag()
    else:
        return as_rational(entry, name, digits), 0
    real, imag = (as_rational(part, name, digits) for part in parts)
    return real, imag


def as_rational(x: Any, name: str, digits: int) -> Rational:
    """A real number. A float of any precision is the decimal that it prints as."""
    if isinstance(x, int | np.integer | np.bool_):
        return int(x)
    if hasattr(x, "denominator"):  # those of FLINT are not registered as rational
        return Fraction(int(x.numerator), int(x.denominator))
    if isinstance(x, numbers.Real | Decimal):
        decimal = Decimal(str(x))
        if not decimal.is_finite():
            raise ValueError(f"{name} is {x}, but must be finite")
        if decimal and max(abs(decimal.adjusted()), len(decimal.as_tuple().digits)) > 2 * digits:
            raise too_long(name, digits)  # before 10 is raised to that power
        return (
            unrounded(x, Fraction(decimal))
            if decimal and hasattr(x, "_mpf_")
            else Fraction(decimal or 0)
        )
    if getattr(x, "is_number", False):
        raise ValueError(f"{name} holds {x}, which is not rational: jordan_form takes any number")
    raise TypeError(f"{name} is {x!r}, which is not a number")


def unrounded(x: Any, printed: Fraction) -> Fraction:
    """A float of mpmath or SymPy. It may print too few digits to be told from the next."""
    negative, mantissa, exponent, bits = x._mpf_
    value = (-1 if negative else 1) * int(mantissa) * Fraction(2) ** exponent
    precision = max(bits, getattr(x, "_prec", 0) or x.context.prec)
    half_unit = Fraction(2) ** (exponent + bits - precision - 1)
    if abs(printed - value) <= half_unit:
        return printed
    places = math.floor(-(exponent + bits - precision) * math.log10(2))
    decimals = (round(value, k) for k in count(places))
    return value if exponent >= 0 else next(d for d in decimals if abs(d - value) < half_unit)


def too_long(what: str, digits: int) -> ValueError:
    """The error for a number that is past the limit."""
    return ValueError(
        f"{what} has more than {digits} digits. Exact arithmetic allows {MAX_DIGITS:,} divided by"
        " the order"
    )

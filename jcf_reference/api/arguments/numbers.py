"""Check what the user passed, and convert it to arrays of doubles."""

import numbers
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from typing import Any, TypeAlias

import numpy as np

from jcf_reference.api.arguments.foreign import (
    foreign_matrix,
    is_known_sequence,
    is_stored_in_single,
)
from jcf_reference.core.arrays import DOUBLE_TOL, SINGLE_TOL, SMALLEST_TOL, Matrix, Vector, plain

MatrixLike: TypeAlias = Any
"""Nested lists, an array, a SymPy, pandas or sparse matrix, a linear system or a graph."""

Seed: TypeAlias = Any
"""Whatever `numpy.random.default_rng` takes."""

MAX_ORDER = 10_000  # a dozen complex arrays of this order take 19 GB


def as_matrix(A: MatrixLike) -> tuple[Matrix, float]:
    """A as a square array of finite doubles, and the default tol for its precision.

    The array is real whenever every entry is. It may be the user's own, so it is never changed.
    """
    single = False
    if type(A) is not np.ndarray or A.dtype.kind not in "biufc" or not A.size:
        single, A = is_stored_in_single(A), foreign_matrix(A, as_number, check_order)
        if hasattr(A, "shape"):
            check_shape(tuple(A.shape))  # before a sparse matrix is made dense
        A = as_array(A.toarray() if hasattr(A, "toarray") else A, "A")
        A = A.reshape(0, 0) if A.shape == (0,) else A
    check_shape(A.shape)
    return _as_doubles(A, "A"), SINGLE_TOL if single or is_single(A) else DOUBLE_TOL


def is_single(array: Matrix) -> bool:
    """Whether the array is stored in single or half precision."""
    return array.dtype.char in "efF"


def as_vector(values: Any, name: str) -> Vector:
    """The values as a new one-dimensional array of finite doubles."""
    array = as_array(values, name)
    if array.ndim != 1:
        raise ValueError(f"{name} must be one-dimensional, but its shape is {array.shape}")
    return _as_doubles(array, name).copy()


def as_numbers(values: Any, name: str) -> Matrix:
    """The values as a new array of finite doubles, of any shape."""
    array = as_array(values.toarray() if hasattr(values, "toarray") else values, name)
    return np.array(_as_doubles(array, name) if array.ndim else as_number(array.item(), name))


def as_factors(left: Matrix, right: Matrix, n: int) -> tuple[Matrix, Matrix, tuple[int, ...]]:
    """Two arrays as the matrices L and R, and the shape of left · F · right for an n × n F."""
    left, right = (M if M.ndim else M * np.eye(n, dtype=M.dtype) for M in (left, right))
    for name, M, axis, lines in ("left", left, -1, "columns"), ("right", right, 0, "rows"):
        if M.ndim > 2 or M.shape[axis] != n:
            raise ValueError(
                f"{name} must be a vector of length {n}, or a matrix with {n} {lines},"
                f" but its shape is {M.shape}"
            )
    shape = left.shape[:-1] + right.shape[1:]
    return np.atleast_2d(left), np.atleast_2d(right.T).T, shape


def as_number(value: Any, name: str) -> complex:
    """The value as a finite float, or as a complex number if it is not real."""
    z = _as_complex(value, name)
    if not np.isfinite(z):
        raise ValueError(f"{name} is {value}, but must be finite")
    return plain(z)


def is_infinite(value: Any) -> bool:
    """Whether the value is the real number +∞ or −∞."""
    return isinstance(value, numbers.Real) and value in (np.inf, -np.inf)


def as_exponent(value: Any, name: str) -> int | float:
    """The value as a real number: a Python integer if it is a whole one."""
    if isinstance(value, numbers.Integral):
        return as_integer(value, name)
    p = as_number(value, name)
    if not isinstance(p, float):
        raise ValueError(f"{name} must be real, but is {value}")
    return int(p) if p.is_integer() else p


def as_integer(value: Any, name: str) -> int:
    """The value as a Python integer."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be an integer, not {value!r}")
    return int(value)


def as_count(value: Any, name: str, least: int = 0) -> int:
    """The value as an integer from `least` up to the largest order of a matrix."""
    if not least <= as_integer(value, name) <= MAX_ORDER:
        raise ValueError(f"{name} must lie between {least} and {MAX_ORDER}, but is {value}")
    return int(value)


def as_digits(digits: Any) -> int:
    """A number of significant digits."""
    if as_integer(digits, "digits") < 1:
        raise ValueError(f"digits must be positive, but is {digits}")
    return int(digits)


def as_position(i: Any, count: int) -> int:
    """A position in `eigenvalues`. A negative one counts from the end."""
    position = as_integer(i, "i, the position in eigenvalues,")
    if not -count <= position < count:
        raise IndexError(f"i is {i}, but the number of distinct eigenvalues is {count}")
    return position % count


def as_tolerance(tol: Any, default: float, name: str = "tol") -> float:
    """A relative tolerance in [1e-15, 1), or the default for None."""
    if tol is None:
        return default
    value = as_number(tol, name)
    if not isinstance(value, float) or not SMALLEST_TOL <= value < 1:
        raise ValueError(f"{name} must lie in [{SMALLEST_TOL}, 1), but is {tol}")
    return value


def as_segre(segre: Any, n: int, name: str = "segre") -> tuple[int, ...]:
    """Block sizes as a partition of at most n."""
    if isinstance(segre, str) or not isinstance(segre, Iterable):
        raise TypeError(f"{name} must be a sequence of block sizes such as (3, 1), not {segre!r}")
    sizes = tuple(as_integer(size, f"the block size {name}[{i}]") for i, size in enumerate(segre))
    if not sizes or min(sizes) < 1 or sizes != tuple(sorted(sizes, reverse=True)):
        raise ValueError(f"{name} must list positive block sizes, largest first, but is {sizes}")
    if sum(sizes) > n:
        raise ValueError(f"{name} adds up to {sum(sizes)}, which exceeds the order {n} of A")
    return sizes


def as_structure(structure: Any, n: int) -> list[tuple[complex, tuple[int, ...]]]:
    """The argument ``structure=`` as pairs of an estimate and its Segre characteristic."""
    if isinstance(structure, str) or not isinstance(structure, Iterable):
        raise TypeError("structure must be a list of (estimate, segre) pairs")
    pairs: list[tuple[complex, tuple[int, ...]]] = []
    for i, entry in enumerate(structure):
        name = f"structure[{i}]"
        if not isinstance(entry, Sequence) or len(entry) != 2:
            raise TypeError(f"{name} must be a pair (estimate, segre), not {entry!r}")
        estimate = as_number(entry[0], f"the estimate in {name}")
        if any(estimate == other for other, _ in pairs):
            raise ValueError(f"{name} repeats the estimate {estimate}: list its blocks together")
        pairs.append((estimate, as_segre(entry[1], n, f"{name} segre")))
    total = sum(sum(segre) for _, segre in pairs)
    if total > n:
        raise ValueError(f"structure adds up to {total}, which exceeds the order {n} of A")
    return pairs


def check_order(n: int) -> None:
    """Refuse a matrix that is too large, before it is built."""
    if n > MAX_ORDER:
        raise ValueError(f"A has order {n}, and the limit is {MAX_ORDER}")


def check_shape(shape: tuple[int, ...]) -> None:
    """Refuse a shape that is not square or is too large. An empty list passes."""
    if shape != (0,) and (len(shape) != 2 or shape[0] != shape[1]):
        raise ValueError(f"A must be a square matrix, but its shape is {shape}")
    check_order(shape[0])


def as_array(values: Any, name: str) -> Matrix:
    """The values as an array of numbers or of objects, whose entries are not checked yet."""
    if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        raise ValueError(f"{entry_name(name, np.argwhere(values.mask)[0])} is masked")
    if isinstance(values, str | bytes):
        raise TypeError(f"{name} is text, but must hold numbers")
    for part in values, *(values if isinstance(values, list | tuple) else ()):
        if hasattr(part, "__len__") and not is_known_sequence(part):
            kind = f"{'is' if part is values else 'holds'} a {type(part).__name__}"
            raise TypeError(
                f"{name} {kind}, whose entries have no known order: pass a list or array"
            )
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(f"{name} is ragged: {_ragged_row(values)}") from None
    if array.dtype.kind in "mM":  # as objects, the finer ones would pass for integers
        raise TypeError(f"{name} holds dates or times, but must hold numbers")
    # One string turns every entry into text, so look at the entries as they were given.
    return array if array.dtype.kind in "biufcO" else np.asarray(values, dtype=object)


@contextmanager
def renamed(name: str) -> Iterator[None]:
    """The checks call every matrix A. Let their errors name another argument instead."""
    try:
        yield
    except (TypeError, ValueError) as error:
        error.args = (re.sub(r"^A\b|(?<=of )A\b", name, str(error)),)
        raise


def entry_name(name: str, index: Iterable[int]) -> str:
    """How a message names one entry of an array, such as A[0, 1]."""
    return f"{name}[{', '.join(map(str, index))}]"


def _ragged_row(rows: Any) -> str:
    lengths = [len(row) if hasattr(row, "__len__") else None for row in rows]
    for i, length in enumerate(lengths):
        if length is None:
            return f"row {i} is a single number"
        if length != lengths[0]:
            return f"row {i} has length {length}, and row 0 has length {lengths[0]}"
    return "some entries are sequences themselves"


def _as_doubles(array: Matrix, name: str) -> Matrix:
    if array.dtype.kind == "O" and set(map(type, array.flat)) <= {int, float, complex}:
        with suppress(OverflowError):  # the slow way below names the place
            array = array.astype(complex)
    if array.dtype.kind == "O":
        entries = [_as_complex(x, entry_name(name, index)) for index, x in np.ndenumerate(array)]
        array = np.array(entries, dtype=complex).reshape(array.shape)
    if array.dtype.kind == "c" and not array.imag.any():
        array = array.real
    is_long = array.dtype.char in "gG"  # one that is too large is reported below
    with np.errstate(over="ignore") if is_long else nullcontext():
        doubles = np.asarray(array, complex if array.dtype.kind == "c" else float, order="C")
    if np.count_nonzero(np.isfinite(doubles)) < doubles.size:
        index = tuple(np.argwhere(~np.isfinite(doubles))[0])
        raise ValueError(
            f"{entry_name(name, index)} is {array[index]!s}, but must be a finite double"
        )
    return doubles


def _as_complex(value: Any, name: str) -> complex:
    try:
        if not isinstance(value, str | bytes):
            return complex(value)
    except OverflowError:
        raise ValueError(f"{name} is too large for a double") from None
    except (TypeError, ValueError):
        pass
    raise TypeError(f"{name} is {value!r}, which is not a number")

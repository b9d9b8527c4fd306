"""The arrays in a file, and the choice of one among them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from jcf_reference.api.arguments.numbers import is_single
from jcf_reference.core.arrays import Matrix
from jcf_tools.files.errors import MatrixFileError, NoMatrixError
from jcf_tools.files.exact import simplest
from jcf_tools.files.limits import check_shape
from jcf_tools.files.rows import Layout

NUMERIC_KINDS = "biufc"  # NumPy's codes for boolean, integer, real and complex
LISTED_NAMES = 20  # a message lists no more variables than this


class Reading(NamedTuple):
    """A matrix, what its owner should know about how it was read, and its name in the file."""

    matrix: Matrix
    notes: tuple[str, ...] = ()
    name: str = ""


@dataclass(frozen=True)
class Variable:
    """A numeric array that is not loaded yet. Only reading finds the shape of a table."""

    name: str
    shape: tuple[int, ...] | None
    load: Callable[[], Reading]


def read_variable(variables: Sequence[Variable], name: str | None, layout: Layout) -> Reading:
    """Load the variable of this name, or else the only square one."""
    if not variables:
        raise MatrixFileError("the file holds no numeric array; from an object, save its matrix")
    if name is not None:
        variable = _named(variables, name, layout)
    else:
        variable = variables[0] if len(variables) == 1 else _only_square(variables, layout)
    try:
        if variable.shape is not None:
            check_shape(variable.shape, layout)
        reading = variable.load()
        return reading._replace(matrix=_converted(reading.matrix, layout.exact), name=variable.name)
    except MatrixFileError as error:
        if not variable.name:
            raise
        raise MatrixFileError(f"in {variable.name}, {error}") from error


def in_single_precision(A: Matrix) -> Matrix:
    """A, rounded to single precision unless it is exact."""
    return A if A.dtype == object else A.astype(np.complex64 if A.dtype.kind == "c" else np.float32)


def from_parts(real: Matrix, imag: Matrix) -> Matrix:
    """A complex array. Parts that no double may hold give an array of exact objects."""
    if all(part.dtype.kind in "iuO" and part.itemsize == 8 for part in (real, imag)):
        return np.asarray(np.frompyfunc(simplest, 2, 1)(real, imag))
    A = real.astype(np.complex64 if is_single(real) and is_single(imag) else complex)
    A.imag = imag.reshape(A.shape)
    return A


def _named(variables: Sequence[Variable], name: str, layout: Layout) -> Variable:
    """The variable with this full name, or else the field of a struct."""
    matches = [v for v in variables if v.name == name]
    matches = matches or [v for v in variables if v.name.endswith("." + name)]
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise MatrixFileError(f"several variables are called {name}: {_listed(matches)}")
    if not any(v.name for v in variables):
        advice = "leave out --var" if layout.square else "give A and E in two files"
        raise MatrixFileError(f"the file has no named variables; {advice}")
    raise MatrixFileError(f"no numeric variable is called {name}; there are {_listed(variables)}")


def _only_square(variables: Sequence[Variable], layout: Layout) -> Variable:
    if sorted(v.name for v in variables if v.name in [*"ABCDE"]) == [*"ABCD"]:  # a system
        return _named(variables, "A", layout)
    orders = [_order(v) for v in variables]
    square = [v for v, order in zip(variables, orders, strict=True) if order not in (0, 1)]
    if not square:  # scalars are parameters beside a matrix
        what = "no variable is a square matrix" + ", except scalars, which need --var" * (
            1 in orders
        )
        raise MatrixFileError(f"{what}; there are {_listed(variables)}")
    if len(square) > 1:
        is_pencil = layout.square and {"A", "E"} <= {v.name for v in square}
        pencil = "; or give --pencil" * is_pencil
        raise MatrixFileError(
            f"several square matrices; choose with --var: {_listed(square)}{pencil}"
        )
    return square[0]


def _order(variable: Variable) -> int | None:
    """The order of a square matrix, or 0. A broken table has None, and so stays a candidate."""
    try:
        shape = variable.load().matrix.shape if variable.shape is None else variable.shape
    except MatrixFileError as error:
        return 0 if isinstance(error, NoMatrixError) else None
    return shape[0] if len(shape) == 2 and shape[0] == shape[1] else 0


def _listed(variables: Sequence[Variable]) -> str:
    names = [
        (v.name or "one without a name")
        + (f" ({' x '.join(map(str, v.shape))})" if v.shape else "")
        for v in variables[:LISTED_NAMES]
    ]
    rest = len(variables) - len(names)
    return ", ".join(names) + (f" and {rest} more" if rest else "")


def _converted(A: Matrix, exact: bool) -> Matrix:
    """A as objects, or as finite floats. Single stays single: the default `tol` depends on it."""
    if exact and A.dtype.kind not in "fc":
        return (A + 0 if A.dtype == bool else A).astype(object)
    real, complex_ = (np.float32, np.complex64) if is_single(A) else (np.float64, np.complex128)
    A = np.array(A, complex_ if A.dtype.kind in "cO" else real, order="C")
    if not np.isfinite(A).all():
        i, j = np.argwhere(~np.isfinite(A))[0]
        raise MatrixFileError(f"row {i + 1}, column {j + 1}: {A[i, j]} is not a finite number")
    return np.fromiter(A.flat, object).reshape(A.shape) if exact else A

"""Check a pencil or a matrix polynomial, and stack its matrices."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from jcf_reference.api.arguments.foreign import foreign_matrix, is_stored_in_single, system_pair
from jcf_reference.api.arguments.numbers import MatrixLike, as_array, as_number, as_numbers, renamed
from jcf_reference.core.arrays import DOUBLE_TOL, SINGLE_TOL, Matrix

MAX_ORDER = 1000  # a singular block of this length takes a thousand SVDs, and some minutes


def as_pair(A: MatrixLike, E: MatrixLike) -> tuple[Matrix, float]:
    """A and E in one array, and the default tol. Without E, it is that of a system, or I."""
    if E is None:
        A, E = system_pair(A)
    if E is not None:
        return stacked({"A": A, "E": E})
    (A,), tol = stacked({"A": A})
    return np.array([A, np.eye(*A.shape)]), tol


def as_coefficients(coefficients: Any) -> tuple[Matrix, float]:
    """The same for a polynomial. A number stands for a matrix of order 1."""
    if isinstance(coefficients, str) or not isinstance(coefficients, Sequence | np.ndarray):
        raise TypeError(
            f"coefficients must be a list of matrices, not a {type(coefficients).__name__}"
        )
    if not np.iterable(coefficients) or not len(coefficients):
        raise ValueError("coefficients is empty, but must list matrices, lowest degree first")
    named = {
        f"coefficients[{k}]": [[P]] if np.isscalar(P) else P for k, P in enumerate(coefficients)
    }
    stack, tol = stacked(named)
    (count, m, n), name = stack.shape, "the linearization"
    check_size(name, max(m + (count - 2) * n, (count - 1) * n))
    return stack, tol


def stacked(named: Mapping[str, MatrixLike]) -> tuple[Matrix, float]:
    """Matrices of one shape, as finite doubles."""
    matrices = {name: as_rectangle(M, name) for name, M in named.items()}
    (first, A), *others = matrices.items()
    for name, M in others:
        if M.shape != A.shape:
            raise ValueError(f"{first} has the shape {A.shape}, but {name} has {M.shape}")
    single = any(map(is_stored_in_single, named.values()))
    return np.array([*matrices.values()]), SINGLE_TOL if single else DOUBLE_TOL


def as_rectangle(M: MatrixLike, name: str) -> Matrix:
    """One matrix. Its size is checked before a sparse one is made dense."""
    with renamed(name):
        M = foreign_matrix(M, as_number, lambda n: check_size(name, n))
    M = M if hasattr(M, "shape") else as_array(M, name)
    if (shape := tuple(M.shape)) == (0,):
        return np.zeros((0, 0))
    if len(shape) != 2:
        raise ValueError(f"{name} must be a matrix, but its shape is {shape}")
    check_size(name, max(shape))
    return as_numbers(M, name).reshape(shape)


def check_size(name: str, n: int) -> None:
    """Refuse a pencil that is too large."""
    if n > MAX_ORDER:
        raise ValueError(
            f"{name} has {n} rows or columns, and the limit for a pencil is {MAX_ORDER}"
        )

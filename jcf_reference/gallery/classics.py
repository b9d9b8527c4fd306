"""Matrices from the literature that exist in every order."""

import numpy as np

from jcf_reference.api.arguments.numbers import as_count
from jcf_reference.core.arrays import Matrix

LARGEST_PASCAL = 515  # the entries of a larger symmetric Pascal matrix overflow


def frank(n: int = 12) -> Matrix:
    """The Frank matrix: simple eigenvalues, of which the small ones are nearly multiple.

    Parameters
    ----------
    n : int
        The order.

    Returns
    -------
    ndarray
        Upper Hessenberg, with the entries n + 1 − max(i, j), counted from 1.

    Examples
    --------
    >>> frank(3)
    array([[3., 2., 1.],
           [2., 2., 1.],
           [0., 1., 1.]])
    """
    index = np.arange(as_count(n, "n"), dtype=float)
    return np.triu(n - np.maximum.outer(index, index), -1)


def collatz(n: int = 11) -> Matrix:
    """The Collatz matrix of Higham's note "What Is the Jordan Canonical Form?".

    Parameters
    ----------
    n : int
        The order. At 11, the eigenvalue 1 has the blocks (5, 2, 1, 1).

    Returns
    -------
    ndarray
        The identity plus the adjacency matrix of the map from i to i/2 for even i, and to
        (3i + 1)/2 for odd i, on the numbers 1 to n.

    Examples
    --------
    >>> collatz(4)
    array([[1., 1., 0., 0.],
           [1., 1., 0., 0.],
           [0., 0., 1., 0.],
           [0., 1., 0., 1.]])
    """
    i = np.arange(1, as_count(n, "n") + 1)
    image = np.where(i % 2, 3 * i + 1, i) // 2
    return np.eye(n) + (image[:, None] == i)


def pascal(n: int = 6, kind: str = "symmetric") -> Matrix:
    """The matrices of Higham's note "What Is the Pascal Matrix?".

    Parameters
    ----------
    n : int
        The order. The symmetric matrix is exact up to 29, and the others up to 57.
    kind : {"symmetric", "lower", "involutory"}
        ``"lower"`` is L, whose rows are those of Pascal's triangle: one Jordan block at 1.
        ``"symmetric"`` is L Lᵀ, with simple eigenvalues. ``"involutory"`` is L with every
        other column negated, whose square is I: 1 and −1 are multiple but not defective.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> pascal(4, "lower")
    array([[1., 0., 0., 0.],
           [1., 1., 0., 0.],
           [1., 2., 1., 0.],
           [1., 3., 3., 1.]])
    """
    if kind not in ("symmetric", "lower", "involutory"):
        raise ValueError(f"kind must be 'symmetric', 'lower' or 'involutory', not {kind!r}")
    if as_count(n, "n") > LARGEST_PASCAL:
        raise ValueError(f"n is {n}, but Pascal matrices overflow beyond {LARGEST_PASCAL}")
    L = np.eye(n)
    L[:, :1] = 1
    for i in range(2, n):
        L[i, 1:i] = L[i - 1, : i - 1] + L[i - 1, 1:i]
    if kind == "involutory":
        return np.tril(L * (-1) ** np.arange(n))
    return L if kind == "lower" else L @ L.T

"""Examples 1–7 of the paper, and the gallery's matrices by name.

A *restored* matrix has exactly the structure that the paper states, but was not compared
with the printed one entry by entry. A *stand-in* is another matrix of the same kind.
"""

import math
from collections.abc import Callable, Mapping
from functools import partial
from types import MappingProxyType
from typing import TypeAlias

import numpy as np

from jcf_reference.api.arguments.numbers import Seed, as_count, as_number
from jcf_reference.core.arrays import Matrix, Partition
from jcf_reference.gallery.classics import collatz, frank, pascal
from jcf_reference.gallery.seeded import block_diagonal, planted_matrix, similar, with_structure

Blocks: TypeAlias = tuple[tuple[complex, Partition], ...]

STRUCTURES: Mapping[str, Blocks] = MappingProxyType(
    {
        "example1": ((2, (9, 1)), (3, (8, 2))),
        "example2": ((1, (10, 5, 3, 2)), (2, (8, 4, 3)), (3, (4, 1))),
        "example3": (),
        "example4": ((math.sqrt(3), (2,)), (math.sqrt(5), (3,))),
        "example5": ((2, (3, 2)), (3, (2, 2))),
        "example6": ((2, (3, 1)), (3, (4, 2))),
        "example7": ((1, (5, 4, 3, 1)), (2, (4, 2, 2))),
        "frank": (),
        "collatz": ((1, (5, 2, 1, 1)),),
        "pascal": ((1, (6,)),),
    }
)
"""For each name, the multiple eigenvalues and their block sizes. The others are simple."""

NAMES: tuple[str, ...] = tuple(STRUCTURES)
"""The names that `example` takes."""


def example(name: str) -> Matrix:
    """A matrix of the gallery by name, with its default size and seed.

    Parameters
    ----------
    name : str
        One of `NAMES`. ``"pascal"`` is the lower triangular kind.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> example("collatz").shape
    (11, 11)
    """
    if name not in NAMES:
        raise ValueError(f"there is no example {name!r}: choose from {', '.join(NAMES)}")
    return BUILDERS[name]()


def example1(rng: Seed = 0) -> Matrix:
    """A stand-in for Example 1, whose cluster means are inaccurate.

    Parameters
    ----------
    rng : int or numpy.random.Generator
        Whatever `numpy.random.default_rng` takes.

    Returns
    -------
    ndarray
        Integers, of order 20, with blocks (9, 1) at 2 and (8, 2) at 3. The sizes are assumed.

    Examples
    --------
    >>> float(example1().trace())
    50.0
    """
    return integer_matrix(STRUCTURES["example1"], t=3, density=0.2, rng=rng)


def example2(rng: Seed = 0) -> Matrix:
    """Example 2: three multiple eigenvalues among ten simple ones, in a random basis.

    Parameters
    ----------
    rng : int or numpy.random.Generator
        Whatever `numpy.random.default_rng` takes.

    Returns
    -------
    ndarray
        Complex, of order 50, with blocks (10, 5, 3, 2) at 1, (8, 4, 3) at 2 and (4, 1) at 3.
        The sizes are assumed, as is the box [−3, 3]² of the simple eigenvalues.

    Examples
    --------
    >>> example2().shape
    (50, 50)
    """
    generator = np.random.default_rng(rng)
    simple = np.diag(generator.uniform(-3, 3, (10, 2)) @ [1, 1j])
    J = block_diagonal([planted_matrix(STRUCTURES["example2"]), simple])
    return similar(J, None, generator)


def example3() -> Matrix:
    """Example 3: the Frank matrix of order 12.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> float(example3().trace())
    78.0
    """
    return frank(12)


def example4(r: complex = 2**0.5, s: complex = 3**0.5, t: complex = 5**0.5) -> Matrix:
    """Example 4, restored: a matrix of order 6 that is linear in its eigenvalues.

    Parameters
    ----------
    r, s, t : complex
        The eigenvalues of the blocks of size 1, 2 and 3. The paper takes √2, √3 and √5.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> float(example4(1, 10, 100).trace())
    321.0
    """
    r, s, t = as_number(r, "r"), as_number(s, "s"), as_number(t, "t")
    d = s - t
    return np.array(
        [
            [2*r - s - 5,   -r + 3*s - 2*t,      20 - 2*d,       15 - 2*d,       10,     d - 5],
            [2*r - 2*s - 5, -r + 6*s - 4*t - 15, 50 - 4*d,       40 - 4*d,       20,     2*d - 15],
            [0,             -2*d - 10,           10 + 4*s - 3*t, 10 + 3*d,       d,      -d - 5],
            [2*r - 2*s - 5, -r + 8*s - 7*t - 10, 50 - 8*d,       40 - 7*s + 8*t, 25 - d, 3*d - 15],
            [2*s - 2*r + 5, r - 6*s + 5*t + 25,  4*d - 65,       4*d - 55,       t - 25, 25 - 2*d],
            [0,             -5,                  10,             10,             5,      t - 5],
        ]
    )  # fmt: skip


def example5() -> Matrix:
    """Example 5, restored: a classical integer matrix of order 10.

    Returns
    -------
    ndarray
        With a simple eigenvalue 1, and blocks (3, 2) at 2 and (2, 2) at 3.

    Examples
    --------
    >>> float(example5().trace())
    23.0
    """
    return np.array(
        [
            [ 1, 1, 1, -2, 1, -1,  2,  -2,  4,  -3],
            [-1, 2, 3, -4, 2, -2,  4,  -4,  8,  -6],
            [-1, 0, 5, -5, 3, -3,  6,  -6, 12,  -9],
            [-1, 0, 3, -4, 4, -4,  8,  -8, 16, -12],
            [-1, 0, 3, -6, 5, -4, 10, -10, 20, -15],
            [-1, 0, 3, -6, 2, -2, 12, -12, 24, -18],
            [-1, 0, 3, -6, 2, -5, 15, -13, 28, -21],
            [-1, 0, 3, -6, 2, -5, 12, -11, 32, -24],
            [-1, 0, 3, -6, 2, -5, 12, -14, 37, -26],
            [-1, 0, 3, -6, 2, -5, 12, -14, 36, -25],
        ],
        dtype=float,
    )  # fmt: skip


def example6(t: float = 25, rng: Seed = 0) -> Matrix:
    """A stand-in for Example 6, whose Jordan basis grows ill conditioned with t.

    Parameters
    ----------
    t : float
        Any number but 0 gives the same blocks, and an integer gives an integer matrix.
    rng : int or numpy.random.Generator
        Whatever `numpy.random.default_rng` takes.

    Returns
    -------
    ndarray
        Of order 10, with blocks (3, 1) at 2 and (4, 2) at 3.

    Examples
    --------
    >>> float(example6(t=5).trace())
    26.0
    """
    return integer_matrix(STRUCTURES["example6"], as_number(t, "t"), density=0.35, rng=rng)


def example7(n: int = 101, rng: Seed = 0) -> Matrix:
    """Example 7: two multiple eigenvalues in a cloud of simple ones, in a random basis.

    Parameters
    ----------
    n : int
        The order, at least 21.
    rng : int or numpy.random.Generator
        Whatever `numpy.random.default_rng` takes.

    Returns
    -------
    ndarray
        Real, with blocks (5, 4, 3, 1) at 1 and (4, 2, 2) at 2. The sizes are assumed.

    Examples
    --------
    >>> example7(30, rng=1).shape
    (30, 30)
    """
    m = sum(sum(segre) for _, segre in STRUCTURES["example7"])
    return with_structure(STRUCTURES["example7"], simple=as_count(n, "n", m) - m, rng=rng)


def integer_matrix(structure: Blocks, t: complex, density: float, rng: Seed) -> Matrix:
    """P (D + t N) P⁻¹, where P and its inverse are integer matrices, so that nothing is rounded.

    D + N is the Jordan matrix, with random couplings added between different eigenvalues.
    """
    generator = np.random.default_rng(rng)
    J = planted_matrix(structure)
    D, n = np.diag(J.diagonal()), len(J)
    couplings = generator.integers(-1, 2, (n, n)) * (J.diagonal()[:, None] != J.diagonal())
    A = D + t * np.triu(J + couplings, 1)
    signs = generator.choice([-1, 1], (n, n)) * (generator.random((n, n)) < density)
    for N in np.triu(signs, 1), np.tril(signs, -1):  # P is the product of the two I + N
        inverse = sum(np.linalg.matrix_power(-N, k) for k in range(n))  # N is nilpotent
        A = (A + N @ A) @ inverse
    return A


BUILDERS: Mapping[str, Callable[[], Matrix]] = {
    "example1": example1,
    "example2": example2,
    "example3": example3,
    "example4": example4,
    "example5": example5,
    "example6": example6,
    "example7": example7,
    "frank": frank,
    "collatz": collatz,
    "pascal": partial(pascal, kind="lower"),
}

"""Time `exact_jordan_form` beside SymPy, under a time limit, and beside `eig`."""

import multiprocessing
from argparse import Namespace
from functools import partial
from types import ModuleType

import numpy as np
import sympy
from scipy.linalg import block_diag

import jcf_fast
import jcf_reference
from benchmarks.report import duration, figures, table
from benchmarks.timing import medians, seconds
from jcf_reference import gallery
from jcf_reference.core.arrays import Matrix


def sympy_seconds(A: Matrix) -> float:
    """The time of one call: SymPy's cache would flatter a second."""
    return seconds(sympy.Matrix(A.astype(int).tolist()).jordan_form)


def limited(A: Matrix, limit: float) -> float:
    """SymPy's time in a process of its own, which ends at the limit."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        pool.apply(sympy_seconds, [np.array([[1, 1], [0, 1]])])  # finish the imports
        return pool.apply_async(sympy_seconds, [A]).get(limit)


def planted(n: int, rng: int) -> Matrix:
    """Integer eigenvalues with up to two blocks of size up to 4, under integer similarities."""
    generator, sizes = np.random.default_rng(rng), list[int]()
    while sum(sizes) < n:
        sizes.append(min(int(generator.integers(1, 5)), n - sum(sizes)))
    blocks = [(i // 2 - len(sizes) // 4) * np.eye(k) + np.eye(k, k=1) for i, k in enumerate(sizes)]
    A = block_diag(*blocks).astype(int)
    for _ in range(4 * n):
        (i, j), sign = generator.choice(n, 2, replace=False), generator.choice([-1, 1])
        A[i] += sign * A[j]
        A[:, j] -= sign * A[:, i]
    return A


def exact_form(jcf: ModuleType, A: Matrix) -> object:
    """X and J, as SymPy computes both."""
    return tuple(jcf.exact_jordan_form(A))


def beside_sympy(options: Namespace) -> str:
    """Integer eigenvalues first, and then irrational ones."""
    matrices = {f"planted({n})": planted(n, n) for n in range(4, 21, 2)} | {
        "example5": gallery.example5(),
        "example1": gallery.example1(),
        "collatz": gallery.collatz(),
        "frank(4)": gallery.frank(4),
        "frank(6)": gallery.frank(6),
    }
    limit, rows, ratios = 1 if options.quick else 10, [], []
    for name, A in list(matrices.items())[:: 6 if options.quick else 1]:
        calls = [partial(exact_form, jcf, A.astype(int)) for jcf in (jcf_fast, jcf_reference)]
        ours = np.array(medians(calls, 5))
        try:
            theirs, over = limited(A, limit), ""
        except multiprocessing.TimeoutError:
            theirs, over = limit, "over "
        except sympy.matrices.exceptions.MatrixError:
            rows.append((name, len(A), duration(ours[0]), "MatrixError", "–", "–"))
            continue
        ratios.append(theirs / ours)
        cells = duration(theirs), *map(figures, ratios[-1])
        rows.append((name, len(A), duration(ours[0]), *(over + cell for cell in cells)))
    return table(
        "Beside SymPy",
        f"`exact_jordan_form` and SymPy {sympy.__version__} compute X and J of an integer matrix."
        f" SymPy runs once, and is stopped after {limit} s. A planted matrix has integer"
        " eigenvalues, with up to two blocks each.",
        ("Matrix", "n", "jcf_fast", "SymPy", "SymPy / jcf_fast", "SymPy / jcf_reference"),
        [*rows, ("Median", "", "", "", *map(figures, np.median(ratios, axis=0)))],
    )


def exact_beside_eig(options: Namespace) -> str:
    """What a proof costs at order 100."""
    n, seeds, rows = *((20, 1) if options.quick else (100, 5)), []
    kinds = {
        "planted": partial(planted, n),
        "random digits": lambda seed: np.random.default_rng(seed).integers(-9, 10, (n, n)),
    }
    for name, build in kinds.items():
        solvers = jcf_fast.exact_jordan_form, partial(exact_form, jcf_fast), np.linalg.eig
        times = np.array(
            [medians([partial(f, build(s)) for f in solvers], 3) for s in range(seeds)]
        )
        rows.append((name, n, *map(figures, np.median(times[:, :2] / times[:, 2:], axis=0))))
    return table(
        "Exact forms beside eig",
        f"The time of `jcf_fast.exact_jordan_form` over that of `eig`, in the median of {seeds}.",
        ("Matrix", "n", "Eigenvalues and blocks", "With X and J"),
        rows,
    )

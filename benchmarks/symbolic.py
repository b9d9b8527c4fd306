"""SymPy's exact `jordan_form` on small integer matrices, under a time limit."""

import multiprocessing
from argparse import Namespace
from functools import partial

import numpy as np
import sympy

import jcf_fast
from benchmarks.report import duration, figures, table
from benchmarks.timing import medians, seconds
from jcf_reference import gallery
from jcf_reference.arrays import Matrix


def sympy_seconds(A: Matrix) -> float:
    """The time of one call: SymPy's cache would flatter a second."""
    return seconds(sympy.Matrix(A.astype(int).tolist()).jordan_form)


def limited(A: Matrix, limit: float) -> float:
    """SymPy's time in a process of its own, which ends at the limit."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        pool.apply(sympy_seconds, [np.array([[1, 1], [0, 1]])])  # finish the imports
        return pool.apply_async(sympy_seconds, [A]).get(limit)


def beside_sympy(options: Namespace) -> str:
    """Integer eigenvalues first, and then irrational ones."""
    matrices = {
        "example5": gallery.example5(),
        "example6": gallery.example6(),
        "example1": gallery.example1(),
        "collatz": gallery.collatz(),
        "frank(4)": gallery.frank(4),
        "frank(6)": gallery.frank(6),
        "frank(12)": gallery.frank(12),
    }
    limit, rows = 1 if options.quick else 5, []
    for name, A in list(matrices.items())[:: 6 if options.quick else 1]:
        (ours,) = medians([partial(jcf_fast.jordan_form, A)], 5)
        try:
            exact = limited(A, limit)
            cells = duration(exact), figures(exact / ours)
        except multiprocessing.TimeoutError:
            cells = f"over {limit} s", f"over {figures(limit / ours)}"
        except sympy.matrices.exceptions.MatrixError:
            cells = "MatrixError", "–"
        rows.append((name, len(A), *cells))
    return table(
        "Beside SymPy",
        f"SymPy {sympy.__version__} computes the exact form of an integer matrix, once, and is"
        f" stopped after {limit} s.",
        ("Matrix", "n", "SymPy", "SymPy / jcf_fast"),
        rows,
    )

"""Time the calls that take more than one plain form: conditions, searches in doubt, and sweeps."""

import warnings
from argparse import Namespace
from functools import partial

import numpy as np

import jcf_fast
from benchmarks.report import duration, figures, table
from benchmarks.timing import medians, seconds
from jcf_reference import JordanWarning, gallery
from jcf_reference.api.sweep import DECADES
from jcf_reference.core.arrays import Matrix


def grcar(n: int) -> Matrix:
    """Its eigenvalues are so ill conditioned that they are all in one cluster."""
    return np.triu(np.tril(np.ones((n, n)), 3)) - np.eye(n, k=-1)


def hopping(n: int) -> Matrix:
    """A chain that hops five times as readily one way, with the same fault."""
    return np.eye(n, k=1) + 0.2 * np.eye(n, k=-1)


def gauss_seidel(n: int) -> Matrix:
    """The iteration matrix for tridiag(−1, 2, −1), with one block of half its order at 0."""
    return np.linalg.solve(2 * np.eye(n) - np.eye(n, k=-1), np.eye(n, k=1))


def in_doubt(options: Namespace) -> str:
    """Matrices on which the search uses up its work."""
    orders, rows = (30,) if options.quick else (30, 60, 100, 200), []
    for build in grcar, hopping, gauss_seidel, gallery.frank:
        cells = []
        for n in orders:
            full = np.random.default_rng(0).standard_normal((n, n))
            calls = partial(jcf_fast.jordan_form, build(n)), partial(np.linalg.eig, full)
            with warnings.catch_warnings(action="ignore", category=JordanWarning):
                ours, eig = medians(calls, 1)
            cells.append(f"{duration(ours)} ({figures(ours / eig)})")
        rows.append((build.__name__, *cells))
    return table(
        "Matrices in doubt",
        "The time of `jordan_form`, and in brackets its ratio to that of `eig` on a full matrix of"
        " the same order. They are so far from normal that the search may use up its work.",
        ("Matrix", *(f"n = {n}" for n in orders)),
        rows,
    )


def conditions(options: Namespace) -> str:
    """The dearest attribute of a form."""
    A = gallery.directed_graph(200 if options.quick else 1490)
    calls = lambda: jcf_fast.jordan_form(A).conditions, partial(np.linalg.eig, A)
    ours, eig = medians(calls, 1)
    return table(
        "Condition numbers",
        "The time of `jordan_form` with `conditions`, beside `eig`.",
        ("Matrix", "n", "jordan_form", "eig", "Ratio"),
        [("directed_graph", len(A), duration(ours), duration(eig), figures(ours / eig))],
    )


def tolerances(options: Namespace) -> str:
    """A sweep beside single calls, whose cost depends on tol by orders of magnitude."""
    matrices = {"frank(12)": gallery.frank(12), "example6": gallery.example6()}
    if not options.quick:
        matrices |= {"example1": gallery.example1(), "example7": gallery.example7()}
    rows = []
    for name, A in matrices.items():
        with warnings.catch_warnings(action="ignore", category=JordanWarning):
            singles = [seconds(partial(jcf_fast.jordan_structure, A, tol)) for tol in DECADES]
        sweep = seconds(partial(jcf_fast.tolerance_sweep, A))
        times = map(duration, [sweep, min(singles), max(singles)])
        rows.append((name, len(A), *times, figures(sweep / max(singles))))
    return table(
        "Sweeps over tol",
        "The time of `tolerance_sweep`, beside that of `jordan_structure` at each of its twelve"
        " decades. The ratio is to the slowest of those.",
        ("Matrix", "n", "Sweep", "Quickest call", "Slowest call", "Ratio"),
        rows,
    )

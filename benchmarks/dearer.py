"""Time the calls that take more than one plain form: conditions, a hopeless search, and sweeps."""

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


def dearer_calls(options: Namespace) -> str:
    """Each beside `eig`."""
    graph, hopeless = gallery.directed_graph(200 if options.quick else 1490), grcar(100)
    rows = []
    for name, A, call, rounds in [
        (
            "directed_graph, with `conditions`",
            graph,
            lambda A: jcf_fast.jordan_form(A).conditions,
            1,
        ),
        ("Grcar, until its warning", hopeless, jcf_fast.jordan_form, 5),
    ]:
        with warnings.catch_warnings(action="ignore", category=JordanWarning):
            ours, eig = medians([partial(call, A), partial(np.linalg.eig, A)], rounds)
        rows.append((name, len(A), duration(ours), duration(eig), figures(ours / eig)))
    return table(
        "Dearer calls",
        "The time of `jordan_form`, beside `eig`.",
        ("Matrix", "n", "jordan_form", "eig", "Ratio"),
        rows,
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

"""How time and memory grow with the order of a matrix."""

import multiprocessing
import re
import tempfile
import tracemalloc
from argparse import Namespace
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from threadpoolctl import threadpool_limits

import jcf_fast
from benchmarks.graphs import citation_graph, random_digraph
from benchmarks.report import RESULTS, duration, figures, table
from benchmarks.timing import medians
from jcf_reference import gallery
from jcf_reference.core.arrays import Matrix

STATUS = Path("/proc/self/status")  # Linux only


def scaling(options: Namespace) -> str:
    """Time against n, with the exponent of a least squares fit."""
    orders = (50, 100, 200) if options.quick else (200, 350, 600, 1100, 2000)
    times = []
    for n in orders:
        A = gallery.example7(n)
        calls = [partial(jcf_fast.jordan_form, A), partial(np.linalg.eig, A)]
        times.append(medians(calls, 3 if n < 1000 else 1))
    exponents = np.polyfit(np.log(orders), np.log(times), 1)[0]
    path = (RESULTS if options.save else RESULTS.parents[1] / "build") / "scaling.svg"
    draw(orders, np.array(times), exponents, path)
    print(f"Drew {path}\n")
    rows = [
        (n, duration(ours), duration(eig), figures(ours / eig))
        for n, (ours, eig) in zip(orders, times, strict=True)
    ]
    return table(
        "Time against order",
        f"On example7, the time of `jordan_form` fits n to the power {exponents[0]:.2f}, and that"
        f" of `eig` n to the power {exponents[1]:.2f}.",
        ("n", "jordan_form", "eig", "Ratio"),
        rows,
    )


def draw(orders: Sequence[int], times: Matrix, exponents: Matrix, path: Path) -> None:
    """Both times on logarithmic axes, with a line of slope 3."""
    figure = Figure(figsize=(6, 4), layout="constrained")
    ax = figure.subplots()
    names = "jcf_fast.jordan_form", "numpy.linalg.eig"
    for name, column, exponent, style in zip(names, times.T, exponents, ("o-", "s-"), strict=True):
        ax.loglog(orders, column, style, label=f"{name}, slope {exponent:.2f}")
    cubic = times[0, 0] * (np.array(orders) / orders[0]) ** 3
    ax.loglog(orders, cubic, ":", color="gray", label="slope 3")
    ax.set(xlabel="order n", ylabel="seconds", title="Example 7 on one BLAS thread")
    ax.set_xticks(orders, map(str, orders))
    ax.set_xticks([], minor=True)
    ax.legend(frameon=False)
    path.parent.mkdir(exist_ok=True)
    with matplotlib.rc_context({"svg.hashsalt": "jcf"}):
        figure.savefig(path, metadata={"Date": None})


def resident(field: str) -> float:
    """The bytes that this process has in memory now (VmRSS), or had at most (VmHWM)."""
    found = re.search(rf"{field}:\s*(\d+) kB", STATUS.read_text() if STATUS.exists() else "")
    return 1024 * int(found[1]) if found else np.nan


def peaks(path: Path) -> tuple[float, float]:
    """The extra bytes in arrays and in the whole process, which must be a fresh one."""
    A = np.load(path)
    before = resident("VmRSS")
    tracemalloc.start()
    with threadpool_limits(1):
        jcf_fast.jordan_form(A)
    return tracemalloc.get_traced_memory()[1], resident("VmHWM") - before


def memory(options: Namespace) -> str:
    """The peak, in real arrays of the order of A."""
    n, rows = 300 if options.quick else 2000, []
    for build in gallery.example7, random_digraph, citation_graph:
        with tempfile.TemporaryDirectory() as folder:
            np.save(path := Path(folder, "A.npy"), build(n))
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                arrays = np.array(pool.apply(peaks, [path])) / (np.dtype(float).itemsize * n**2)
        rows.append((build.__name__, n, *map(figures, arrays)))
    return table(
        "Memory",
        "The peak extra memory of `jordan_form`, result included, in real n × n arrays. A complex"
        " X and J take four. Allocated memory is what `tracemalloc` sees. Resident memory also has"
        " the buffers of BLAS, but no page that was never touched.",
        ("Matrix", "n", "Allocated", "Resident"),
        rows,
    )

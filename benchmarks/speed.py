"""Time `jordan_form` beside `numpy.linalg.eig`, the reference backend and SymPy."""

from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

import jcf_fast
import jcf_reference
from benchmarks.dearer import conditions, in_doubt, tolerances
from benchmarks.graphs import graphs
from benchmarks.growth import memory, scaling
from benchmarks.many import stack, threads
from benchmarks.report import duration, figures, run, table
from benchmarks.symbolic import beside_sympy, exact_beside_eig
from benchmarks.timing import medians
from jcf_reference import gallery
from jcf_reference.core.arrays import Matrix

Solver = Callable[[Matrix], object]


def over_matrices(solvers: Sequence[Solver], matrices: Sequence[Matrix], rounds: int) -> Matrix:
    """Each solver's median time: over the rounds for each matrix, and then over the matrices."""
    times = [medians([partial(solve, A) for solve in solvers], rounds) for A in matrices]
    return np.median(times, axis=0)


def gaussian(n: int, rng: int) -> Matrix:
    """A matrix with simple eigenvalues only."""
    return np.random.default_rng(rng).standard_normal((n, n))


def grid(side: int, rng: int) -> Matrix:
    """The Laplacian of a square grid, with its nodes shuffled: symmetric, with many doubles."""
    line = 2 * np.eye(side) - np.eye(side, k=1) - np.eye(side, k=-1)
    order = np.random.default_rng(rng).permutation(side**2)
    return (np.kron(line, np.eye(side)) + np.kron(np.eye(side), line))[np.ix_(order, order)]


def doubles(count: int, rng: int) -> Matrix:
    """So many eigenvalues, each with one block of size 2."""
    return gallery.with_structure([(z, (2,)) for z in np.linspace(-10, 10, count)], rng=rng)


def workloads(quick: bool) -> Iterator[tuple[str, str, list[Matrix]]]:
    """The name, the method and the matrices."""
    large, nodes = (200, 200) if quick else (1000, 1490)
    for name, method, count, build in [
        ("Gaussian", "auto", 21, partial(gaussian, 4)),
        ("example6", "auto", 21, gallery.example6),
        ("example1", "auto", 21, gallery.example1),
        ("example2", "auto", 21, gallery.example2),
        ("example7", "auto", 21, gallery.example7),
        ("grid", "auto", 5, partial(grid, 16)),
        ("Gaussian", "auto", 5, partial(gaussian, 300)),
        ("doubles", "auto", 5, partial(doubles, 200)),
        ("example7", "auto", 3, partial(gallery.example7, large)),
        ("directed_graph", "auto", 3, partial(gallery.directed_graph, nodes)),
        ("example7", "paper", 21, gallery.example7),
    ]:
        yield name, method, [build(rng=seed) for seed in range(1 if quick else count)]


def beside_eig(options: Namespace) -> str:
    """The price of a Jordan form, in units of an eigendecomposition."""
    rows = []
    for name, method, matrices in workloads(options.quick):
        n, solve = len(matrices[0]), partial(jcf_fast.jordan_form, method=method)
        ours, eig = over_matrices([solve, np.linalg.eig], matrices, 3 if n <= 300 else 1)
        times = duration(ours), duration(eig), figures(ours / eig)
        rows.append((name, n, len(matrices), method, *times))
    return table(
        "Beside eig",
        "`jcf_fast.jordan_form` and `numpy.linalg.eig` take turns on the same matrices, one for"
        " each seed. Times are medians. `grid` is the Laplacian of a square grid, and `doubles`"
        " has only blocks of size 2.",
        ("Matrix", "n", "Seeds", "Method", "jordan_form", "eig", "Ratio"),
        rows,
    )


def backends(options: Namespace) -> str:
    """What the compiled kernels gain."""
    rows = []
    for build in gallery.example6, gallery.example2, gallery.example7:
        matrices = [build(rng=seed) for seed in range(1 if options.quick else 3)]
        gains = []
        for method in "auto", "paper":
            solvers = [partial(jcf.jordan_form, method=method) for jcf in (jcf_fast, jcf_reference)]
            fast, reference = over_matrices(solvers, matrices, 1)
            gains.append(figures(reference / fast))
        rows.append((build.__name__, len(matrices[0]), *gains))
    return table(
        "The two backends",
        "The median time of `jordan_form` in `jcf_reference`, over that in `jcf_fast`.",
        ("Matrix", "n", "auto", "paper"),
        rows,
    )


if __name__ == "__main__":
    run(
        "speed",
        __doc__,
        [
            beside_eig,
            graphs,
            backends,
            stack,
            threads,
            in_doubt,
            conditions,
            tolerances,
            beside_sympy,
            exact_beside_eig,
            scaling,
            memory,
        ],
    )

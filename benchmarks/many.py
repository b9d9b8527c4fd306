"""Time `jordan_forms` on many matrices."""

from argparse import Namespace
from functools import partial

import numpy as np

import jcf_fast
from benchmarks.report import duration, figures, table
from benchmarks.timing import medians
from jcf_reference import gallery
from jcf_reference.core.arrays import Matrix, Partition


def blocks_of_all(matrices: Matrix, workers: int) -> list[tuple[Partition, ...]]:
    """What a sweep over a parameter looks at."""
    return [form.segre for form in jcf_fast.jordan_forms(matrices, workers=workers)]


def stack(options: Namespace) -> str:
    """A sweep over a parameter, beside `eig` on the whole stack."""
    count, rounds = (1000, 1) if options.quick else (20_000, 9)
    matrices = np.random.default_rng(0).standard_normal((count, 4, 4))
    matrices[::1000] = np.kron(np.eye(2), [[-6, -9], [1, 0]])
    calls = partial(blocks_of_all, matrices, 1), partial(np.linalg.eig, matrices)
    ours, eig = medians(calls, rounds)
    return table(
        "A stack of small matrices",
        "The median time of `jordan_forms` on one thread, with the `segre` of each form. One"
        " matrix in a thousand is defective.",
        ("Matrices", "jordan_forms", "eig", "Ratio"),
        [(f"{count:,} of order 4", duration(ours), duration(eig), figures(ours / eig))],
    )


def threads(options: Namespace) -> str:
    """Two threads against one."""
    rows = []
    for build, many in (gallery.example6, 1000), (gallery.example7, 100):
        count, rounds = (10, 1) if options.quick else (many, 9)
        matrices = np.array([build(rng=seed) for seed in range(count)])
        one, two = medians([partial(blocks_of_all, matrices, k) for k in (1, 2)], rounds)
        times = duration(one), duration(two), figures(two / one)
        rows.append((f"{count:,} of {build.__name__}", *times))
    return table(
        "Two threads",
        "The median time of `jordan_forms`.",
        ("Matrices", "One thread", "Two threads", "Ratio"),
        rows,
    )

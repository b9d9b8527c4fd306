"""Time each Cython kernel beside its twin, and QR updating beside SciPy's."""

from argparse import Namespace
from collections.abc import Callable, Iterator
from copy import deepcopy
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from scipy.linalg import qr_delete, qr_insert

from benchmarks.report import duration, figures, run, table
from benchmarks.timing import medians
from jcf_fast.kernels import KERNELS as FAST
from jcf_reference import gallery
from jcf_reference.api.backend import Backend
from jcf_reference.core.arrays import Matrix
from jcf_reference.core.kernels import KERNELS as TWINS

ORDERS = (20, 100, 500)
NAMES = [name for name, kernel in vars(TWINS).items() if callable(kernel)]
OVERWRITES = "structured_qr", "scale_chains"  # their first argument

Kernel = Callable[..., Any]


def largest_calls() -> dict[str, tuple[Any, ...]]:
    """The arguments of each kernel's largest call while both methods solve the examples."""
    calls: dict[str, tuple[Any, ...]] = {}

    def record(name: str, *arguments: Any) -> Any:
        if name not in calls or size(arguments) > size(calls[name]):
            calls[name] = deepcopy(arguments)
        return getattr(FAST, name)(*arguments)

    backend = Backend(replace(FAST, **{name: partial(record, name) for name in NAMES}))
    for A in gallery.example1(), gallery.example2(), gallery.example7():
        backend.jordan_form(A)
        backend.jordan_form(A, 1e-12)
        backend.jordan_form(A, method="paper")
    backend.jordan_form(gallery.directed_graph(300))
    return calls


def size(arguments: tuple[Any, ...]) -> int:
    """The bytes in the arrays."""
    return sum(getattr(argument, "nbytes", 0) for argument in arguments)


def on_a_copy(kernel: Kernel, first: Matrix, *others: Any) -> Any:
    """Call a kernel that would spoil its first argument for the next call."""
    return kernel(first.copy("K"), *others)


def twins(options: Namespace) -> str:
    """Every field of `Kernels`."""
    calls, rows = largest_calls(), []
    for name in NAMES:
        pair = [getattr(kernels, name) for kernels in (FAST, TWINS)]
        if name in OVERWRITES:
            pair = [partial(on_a_copy, kernel) for kernel in pair]
        contestants = [partial(kernel, *calls[name]) for kernel in pair]
        fast, twin = medians(contestants, 1 if options.quick else 9)
        largest = max((x for x in calls[name] if isinstance(x, np.ndarray)), key=np.size)
        shape = f"{' × '.join(map(str, largest.shape))} {field(largest.dtype)}"
        rows.append((f"`{name}`", shape, duration(fast), duration(twin), figures(twin / fast)))
    return table(
        "Kernels and their twins",
        "Each kernel repeats its largest call from solving Examples 1, 2 and 7 by both methods, and"
        " a graph of order 300.",
        ("Kernel", "Largest array", "Cython", "NumPy twin", "Twin / Cython"),
        rows,
    )


def field(dtype: Any) -> str:
    """Real or complex."""
    return "complex" if np.dtype(dtype).kind == "c" else "real"


def updates(n: int, dtype: type) -> Iterator[tuple[str, Matrix, Matrix, Kernel, Kernel]]:
    """Each update's name, the factors that it starts from, our call and SciPy's."""
    real, imaginary = np.random.default_rng(n).standard_normal((2, n + 1, n))
    A = real + 1j * imaginary if dtype is complex else real
    (Q, R), v, k = np.linalg.qr(A[:n]), A[n], n // 2
    yield (
        "insert a row",
        Q,
        R,
        lambda Q, R: FAST.qr_insert_row(Q, R, v, k),
        lambda Q, R: qr_insert(Q, R, v, k, "row", check_finite=False),
    )
    yield (
        "delete a row",
        Q,
        R,
        lambda Q, R: FAST.qr_delete_row(Q, R, k),
        lambda Q, R: qr_delete(Q, R, k, 1, "row", check_finite=False),
    )
    yield (
        "append a column",
        Q,
        R[:, :k],
        lambda Q, R: FAST.qr_append_column(Q, R, v),
        lambda Q, R: qr_insert(Q, R, v, k, "col", check_finite=False),
    )


def beside_scipy(options: Namespace) -> str:
    """QR updating and downdating, each contestant in the memory layout that suits it best."""
    rows = []
    for n, dtype in product(ORDERS, (float, complex)):
        for name, Q, R, *pair in updates(n, dtype):
            layouts = [(Q.copy(q), R.copy(r)) for q, r in product("CF", repeat=2)]
            calls = [partial(update, *factors) for update in pair for factors in layouts]
            ours, scipy = np.reshape(medians(calls, 1 if options.quick else 9), (2, -1)).min(axis=1)
            times = duration(ours), duration(scipy), figures(scipy / ours)
            rows.append((name, n, field(dtype), *times))
    return table(
        "QR updating beside SciPy",
        "Full factors of order n change in the middle row, or gain a column after n/2. Each side"
        " takes the best of the four memory layouts of Q and R, keeps its arguments, and skips"
        " the check for finite entries.",
        ("Update", "n", "Entries", "jcf", "SciPy", "SciPy / jcf"),
        sorted(rows, key=lambda row: row[0], reverse=True),
    )


if __name__ == "__main__":
    run("kernels", __doc__, [twins, beside_scipy])

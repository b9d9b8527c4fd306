"""Compare `kronecker_form` with SLICOT's AG08BD on planted pencils, and time it beside QZ."""

import warnings
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np
import scipy.linalg
import slycot

import jcf_fast as jcf
from benchmarks.report import duration, figures, run, table
from benchmarks.timing import medians, seconds
from jcf_reference.core.arrays import Matrix, Partition

PEER_TOLS = 10.0 ** -np.arange(2, 16)


class Blocks(NamedTuple):
    """What both programs report. AG08BD gives no Jordan blocks at finite eigenvalues."""

    infinite: Partition
    right: Partition
    left: Partition


def sizes(rng: np.random.Generator, most: int, low: int, high: int) -> Partition:
    """From 1 to `most` of them, each from `low` to `high`."""
    return descending(rng.integers(low, high + 1, rng.integers(1, most + 1)))


def descending(values: Any) -> Partition:
    """As both programs are compared."""
    return tuple(sorted(map(int, values), reverse=True))


KINDS: dict[str, Callable[[np.random.Generator], Blocks]] = {
    "regular": lambda rng: Blocks(sizes(rng, 3, 1, 5), (), ()),
    "short": lambda rng: Blocks(sizes(rng, 2, 1, 3), sizes(rng, 3, 0, 3), sizes(rng, 3, 0, 3)),
    "long": lambda rng: Blocks((2,), sizes(rng, 1, 8, 15), sizes(rng, 1, 4, 8)),
}


class Case(NamedTuple):
    """A pencil, and what was planted in it."""

    A: Matrix
    E: Matrix
    blocks: Blocks
    segre: tuple[Partition, ...]


def planted(kind: str, noise: float, seed: int) -> Case:
    """With two multiple eigenvalues from −3 to 3, and this relative error in A and in E."""
    rng = np.random.default_rng(seed)
    blocks, segre = KINDS[kind](rng), (sizes(rng, 2, 2, 4), sizes(rng, 2, 1, 3))
    finite = zip(np.sort(rng.choice(7, 2, replace=False)) - 3, segre, strict=True)
    pair = np.array(jcf.gallery.pencil_with_structure(finite, **blocks._asdict(), rng=rng))
    for M, R in zip(pair, rng.standard_normal(pair.shape), strict=True):
        M += noise * np.linalg.norm(M) / np.linalg.norm(R) * R
    return Case(pair[0], pair[1], blocks, segre)


def peer(case: Case, tol: float) -> Blocks:
    """The pencil as a system with B = C = 0 and D = 1, which adds a block of size 1 at infinity."""
    (m, n), A, E = case.A.shape, case.A.copy(), case.E.copy()
    zeros = np.zeros((m, 1)), np.zeros((1, n))
    *_, right, infinite, left = slycot.ag08bd(m, n, 1, 1, A, E, *zeros, np.ones((1, 1)), tol=tol)
    return Blocks(descending(infinite)[:-1], descending(right), descending(left))


def timed(case: Case, noise: float) -> tuple[jcf.KroneckerForm, float]:
    """Our answer, and the seconds that it took."""
    start = perf_counter()
    return jcf.kronecker_form(case.A, case.E, noise or None), perf_counter() - start


def row(kind: str, noise: float, trials: int) -> tuple[object, ...]:
    """How often each is right, and the median times."""
    cases = [planted(kind, noise, seed) for seed in range(trials)]
    with warnings.catch_warnings(action="ignore", category=jcf.JordanWarning):
        forms, ours = zip(*(timed(case, noise) for case in cases), strict=True)
    found = [(Blocks(f.infinite, f.right_indices, f.left_indices), f.segre) for f in forms]
    missed = [
        form
        for form, each, case in zip(forms, found, cases, strict=True)
        if each != (case.blocks, case.segre)
    ]
    counts = {tol: sum(peer(c, tol) == c.blocks for c in cases) for tol in (*PEER_TOLS, 0)}
    best = max(PEER_TOLS, key=counts.__getitem__)
    times = (np.median([seconds(partial(peer, c, tol), 5) for c in cases]) for tol in (0, best))
    results = trials - len(missed), sum(not f.diagnostics for f in missed), counts[0]
    durations = map(duration, (np.median(ours), *times))
    return kind, f"{noise:g}", *results, f"{counts[best]} at {best:.0e}", *durations


def beside_slicot(options: Namespace) -> str:
    """Each kind of pencil, with and without noise."""
    trials = 2 if options.quick else 50
    return table(
        "Beside AG08BD",
        f"The number of right answers on {trials} pencils, and the median time. `kronecker_form`"
        " gets the noise as its `tol`, or else its default, and must find the Jordan blocks too."
        f" AG08BD, from slycot {version('slycot')}, must find the minimal indices and the blocks at"
        " infinity. Its best `tol` is the power of 10 that does best on the row. The right indices"
        " are up to 3 in the short pencils, and from 8 to 15 in the long. *Silent* counts our"
        " other answers that come with no warning.",
        ("Pencils", "Noise", "jcf", "silent", "AG08BD", "best", "Time: jcf", "AG08BD", "best"),
        [row(kind, noise, trials) for kind in KINDS for noise in (0, 1e-10, 1e-7)],
    )


def beside_qz(options: Namespace) -> str:
    """Regular pencils with three multiple eigenvalues."""
    finite, rows = [(-1.5, (3,)), (1, (3, 2)), (2, (2, 2))], []
    for n in (20,) if options.quick else (20, 50, 200, 500):
        ratios = []
        for infinite in (), (2, 1):
            simple = n - 12 - sum(infinite)
            pair = jcf.gallery.pencil_with_structure(finite, infinite=infinite, simple=simple)
            calls = [partial(f, *pair) for f in (jcf.kronecker_form, scipy.linalg.eig)]
            ratios.append(figures(np.divide(*medians(calls, 5))))
        rows.append((n, *ratios))
    return table(
        "Beside QZ",
        "The time of `jcf_fast.kronecker_form` over that of `scipy.linalg.eig(A, E)`, on a regular"
        " pencil with three multiple eigenvalues.",
        ("Order", "E nonsingular", "Blocks (2, 1) at infinity"),
        rows,
    )


if __name__ == "__main__":
    run("pencils", __doc__, [beside_slicot, beside_qz])

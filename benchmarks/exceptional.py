"""Time `exceptional_point` beside `eig`, and compare its error with that of minimizing a gap."""

from argparse import Namespace
from collections.abc import Callable
from functools import partial
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np
import scipy.optimize

import jcf_fast as jcf
from benchmarks.report import figures, run, table
from benchmarks.timing import medians
from jcf_reference.core.arrays import Matrix

START = 0.01  # the distance of p0 from the point


class Case(NamedTuple):
    """A family that has a block of size m at 0 for the parameters `true`."""

    family: Callable[[Any], Matrix]
    true: Matrix
    p0: Matrix
    m: int


def planted(n: int, m: int, kind: type, seed: int) -> Case:
    """It has m − 1 parameters, and is not linear in them. Its other eigenvalues lie around 2."""
    rng = np.random.default_rng(seed)

    def random(*shape: int) -> Matrix:
        x = rng.standard_normal((*shape, 2))
        return x @ [1, 1j] / 2**0.5 if kind is complex else x[..., 0]

    T = 2 * np.eye(n) + random(n, n) / n**0.5
    T[:, :m], Q = np.eye(n, m, 1), np.linalg.qr(random(n, n)).Q
    A, B, true, error = (
        Q @ T @ Q.conj().T,
        random(m - 1, n, n) / n**0.5,
        random(m - 1),
        random(m - 1),
    )
    p0 = true + START * error / np.linalg.norm(error)
    return Case(lambda p: A + np.tensordot(np.sin(p - true), B, 1), true, p0, m)


def by_gap(case: Case) -> Matrix:
    """Nelder–Mead on the largest gap among the eigenvalues nearest to 0, until it stands still."""

    def gap(x: Matrix) -> float:
        z = np.linalg.eigvals(case.family(x.view(case.p0.dtype)))
        z = z[abs(z).argsort()[: case.m]]
        return abs(z - z[:, None]).max()

    x = case.p0.view(float)
    simplex = x + START * np.eye(len(x) + 1, len(x))
    options = {"xatol": 1e-15, "fatol": np.inf, "maxfev": 1000, "initial_simplex": simplex}
    return scipy.optimize.minimize(gap, x, method="Nelder-Mead", options=options).x.view(
        case.p0.dtype
    )


def measured(case: Case) -> tuple[float, ...]:
    """Our time, error and estimate, the time and error of the peer, and our time without `near`."""
    ours = partial(jcf.exceptional_point, case.family, case.p0, case.m)
    calls = [partial(np.linalg.eig, case.family(case.p0)), partial(ours, near=0), ours]
    eig, told, untold = medians(calls, 3)
    point, start = ours(near=0), perf_counter()
    peer, slow = by_gap(case), perf_counter() - start
    error, peer_error = (abs(p - case.true).max() for p in (point.p, peer))
    return told / eig, error, point.error.max(), slow / eig, peer_error, untold / eig


def row(n: int, m: int, kind: type, trials: int) -> tuple[object, ...]:
    """The medians over several families."""
    found = np.median([measured(planted(n, m, kind, seed)) for seed in range(trials)], axis=0)
    return f"{m}, {kind.__name__}", n, *(figures(x) if x > 0.1 else f"{x:.0e}" for x in found)


def beside_gap(options: Namespace) -> str:
    """Blocks of two sizes, in real and complex families."""
    trials, orders = (1, (20,)) if options.quick else (3, (20, 200))
    return table(
        "Beside the least gap",
        f"Medians over {trials} planted families. A block of size m has m − 1 parameters, and the"
        f" start is {START} away. Times are over that of `numpy.linalg.eig`, and include the Jordan"
        " form. The peer minimizes the gap between the eigenvalues that meet, by SciPy's"
        " Nelder–Mead with up to 1000 values."
        " Errors are in p. Both methods are told the eigenvalue. In the last column we are not, and"
        " may try several clusters for the nearest point.",
        ("Block", "Order", "Time", "Error", "Its estimate", "Gap: time", "Gap: error", "No `near`"),
        [row(n, m, kind, trials) for m in (2, 3) for kind in (float, complex) for n in orders],
    )


if __name__ == "__main__":
    run("exceptional", __doc__, [beside_gap])

"""Count the wrong answers of "auto" and "paper", judged from U and T alone."""

import warnings
from argparse import Namespace
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
from numpy.linalg import matrix_rank, norm

import jcf_fast as jcf
from benchmarks.families import FAMILIES, Blocks, Case
from benchmarks.report import run, table
from jcf_reference.core.arrays import Matrix

TRIALS = 50
DEFAULT_TOL = 1e-13
ROUNDING = 1e-14  # of a Schur form, which the certificate allows on top of tol
UNITARY = 1e-12  # a U that is further from unitary certifies nothing
SAME_EIGENVALUE = 1e-3  # a tenth of the smallest gap in any family
COUNTS = "Wrong", "Silent", "Beyond tol", "Proved"


class Verdict(NamedTuple):
    """How one call went. What it did not produce is NaN."""

    right: bool
    flagged: bool
    backward_error: float = np.nan
    eigenvalue_error: float = np.nan
    proved: bool = False


def segre(S: Matrix) -> tuple[int, ...]:
    """The block sizes that the exact zeros of a nilpotent staircase prove, or () if none."""
    starts = [0]
    for j in range(len(S)):
        if S[starts[-1] : j, j].any():
            starts.append(j)
    stairs = list(pairwise([*starts, len(S)]))
    if any(matrix_rank(S[p:q, q:r]) < r - q for (p, q), (_, r) in pairwise(stairs)):
        return ()
    widths = [q - p for p, q in stairs]
    return tuple(sum(width > i for width in widths) for i in range(widths[0]))


def read_blocks(T: Matrix) -> Blocks:
    """Each run of equal entries on the diagonal, with its block sizes."""
    blocks, p = [], 0
    for value, entries in groupby(T.diagonal()):
        q = p + len(list(entries))
        if q - p > 1:
            blocks.append((value, segre(np.triu(T[p:q, p:q], 1))))
        p = q
    return blocks


def eigenvalue_error(found: Blocks, truth: Blocks) -> float:
    """The largest error of a multiple eigenvalue, or infinity if the blocks differ."""
    if len(found) != len(truth):
        return np.inf
    errors = (
        min((abs(z - value) for z, sizes in found if sizes == expected), default=np.inf)
        for value, expected in truth
    )
    return max(errors, default=0.0)


def judge(case: Case, method: str) -> Verdict:
    """Nothing that the result says about itself is used, but for whether it is proved."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            U, T = form = jcf.staircase_form(case.A, case.tol, method=method)
        except jcf.ConvergenceError:
            return Verdict(right=False, flagged=True)
    valid = norm(U.conj().T @ U - np.eye(len(U))) <= UNITARY and not np.tril(T, -1).any()
    error = eigenvalue_error(read_blocks(T), case.blocks)
    right = bool(valid and error <= SAME_EIGENVALUE)
    distance = norm(case.A - U @ T @ U.conj().T) / norm(case.A)
    error = error if right and case.blocks else np.nan
    return Verdict(right, bool(caught), distance, error, form.proved)


def median(values: Matrix) -> str:
    """Of those that exist."""
    return "–" if np.isnan(values).all() else f"{np.nanmedian(values):.0e}"


def summary(cases: list[Case], method: str) -> tuple[object, ...]:
    """One row of the table."""
    right, flagged, distances, errors, proved = map(
        np.array, zip(*(judge(case, method) for case in cases), strict=True)
    )
    beyond = distances > [(case.tol or DEFAULT_TOL) + ROUNDING for case in cases]
    counts = (~right).sum(), (~right & ~flagged).sum(), beyond.sum(), proved.sum()
    return method, *counts, median(distances), median(errors)


def families(options: Namespace) -> str:
    """Both methods on the same matrices."""
    trials, rows = 3 if options.quick else TRIALS, []
    for number, (name, build) in enumerate(FAMILIES.items()):
        cases = [build(np.random.default_rng([number, trial])) for trial in range(trials)]
        rows += [(name, *summary(cases, method)) for method in ("auto", "paper")]
    return table(
        "Wrong answers",
        f"`jcf_fast.staircase_form` on {trials} matrices a family. An answer is right if U is"
        " unitary, T is triangular, and the zeros and ranks of T give the blocks that the matrix"
        " was built with. *Wrong* includes a `ConvergenceError`, and *silent* counts the wrong"
        " answers that came with no error or warning. *Beyond tol* counts the answers, right or"
        f" wrong, whose ‖A − U T Uᴴ‖/‖A‖ exceeds `tol` + {ROUNDING}. The errors are medians, and"
        " that of the multiple eigenvalues is over the right answers. *Proved* counts the answers"
        " for which `proved` is true.",
        ("Family", "Method", *COUNTS, "Backward error", "Eigenvalue error"),
        rows,
    )


if __name__ == "__main__":
    run("accuracy", __doc__, [families])

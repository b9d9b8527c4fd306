"""Small matrices of one order, which the short cut takes a whole run at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from jcf_fast.backend import QuietBackend
from jcf_fast.deferred import DeferredForm
from jcf_fast.kernels.small_matrix import solve_small_matrices
from jcf_fast.short_cuts.small import Report, Reports
from jcf_reference import JordanForm
from jcf_reference.api.arguments.numbers import as_tolerance, is_single
from jcf_reference.api.arguments.request import Request, is_auto
from jcf_reference.beyond.nearest.window import LARGE
from jcf_reference.core.arrays import DOUBLE_TOL, SINGLE_TOL, Matrix

RUN_WORK = 2**16  # matrices times the cube of their order: a few hundredths of a second


def as_stack(matrices: Any, options: dict[str, Any]) -> Matrix | None:
    """The matrices as one array, if they and the options suit the short cut."""
    if options["balance"] or options["structure"] is not None or options["method"] != "auto":
        return None
    if options["fixed"] or is_auto(options["tol"]):
        return None
    if type(matrices) is not np.ndarray:
        kinds = {(A.shape, A.dtype) if type(A) is np.ndarray else None for A in matrices}
        if len(kinds) != 1 or None in kinds or matrices[0].size > LARGE**2:
            return None
        matrices = np.array(matrices)
    if matrices.ndim != 3 or not 0 < matrices.shape[1] == matrices.shape[2] <= LARGE:
        return None
    plain = matrices.dtype.kind in "biu" or matrices.dtype.char in "efd"
    return matrices if plain or (matrices.dtype.char in "FD" and not options["real"]) else None


def runs_of(stack: Matrix) -> Iterator[Matrix]:
    """The stack in pieces, small enough to share among threads and for Ctrl-C."""
    length = min(RUN_WORK // stack.shape[1] ** 3, 1024)
    return (stack[start : start + length] for start in range(0, len(stack), length))


@dataclass(frozen=True)
class Informed(QuietBackend):
    """A backend for one matrix, on which the short cut has run already."""

    report: Report | None

    def _short_cut(self, request: Request) -> Report | None:
        return self.report


class Run:
    """A copy of some matrices, and what the short cut has found for each."""

    def __init__(self, stack: Matrix, options: dict[str, Any], backend: QuietBackend) -> None:
        self.stack, self.options, self.backend = stack.copy(), options, backend
        is_complex = stack.dtype.kind == "c"
        tol = as_tolerance(options["tol"], SINGLE_TOL if is_single(stack) else DOUBLE_TOL)
        doubles = stack.astype(complex if is_complex else float)
        self.reports = Reports(*solve_small_matrices(doubles, tol))
        # A real matrix among complex ones has the conventions of a real one, so it starts anew.
        self.usable = np.full(len(stack), stack.imag.any(axis=(1, 2)) if is_complex else True)

    def quiet(self) -> list[JordanForm | None]:
        """A deferred form for each matrix that can neither warn nor fail, and otherwise None."""
        pairs = enumerate(zip(self.reports.quiet(), self.usable.tolist(), strict=True))
        form, defer = self.form, DeferredForm.of
        return [defer(segre, form, k) if segre and usable else None for k, (segre, usable) in pairs]

    def form(self, k: int) -> JordanForm:
        """The form of matrix k, by the ordinary call."""
        backend, kernels = self.backend, self.backend.kernels
        if self.usable[k]:
            backend = Informed(kernels, self.reports.report(kernels, k))
        return backend.jordan_form(self.stack[k], **self.options)

"""The compiled short cut for a small matrix: its reports, as the records of every method."""

import logging
from functools import lru_cache
from itertools import accumulate, groupby
from typing import NamedTuple

import numpy as np

from jcf_fast.kernels.small_matrix import solve_small_matrices
from jcf_reference.api.arguments.request import Request
from jcf_reference.api.results.forms import JordanForm, jordan_pair
from jcf_reference.beyond.nearest.window import LARGE
from jcf_reference.core.arrays import Indices, Matrix, Partition, is_real, plain
from jcf_reference.core.characteristics import Eigenvalue, conjugate_partition, jordan_matrix
from jcf_reference.core.forms.block import DiagonalBlock
from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.forms.schur import Schur
from jcf_reference.core.forms.solution import Solution
from jcf_reference.core.forms.staircase import Decomposition
from jcf_reference.core.kernels import Kernels

log = logging.getLogger("jcf")

DECLINED, CERTIFIED, QUIET = range(3)
HEADER = 5


class Layout(NamedTuple):
    """All that follows from the sizes of the blocks."""

    segre: tuple[Partition, ...]
    starts: Indices
    """The first column of each eigenvalue in J."""
    links: Matrix
    """J without its diagonal."""
    multiple: tuple[tuple[int, Partition], ...]
    """The number and the Weyr characteristic of each multiple eigenvalue."""
    order: Indices
    """0, 1, …, n − 1."""
    zeros: Indices


@lru_cache(maxsize=256)
def layout_of(listed: tuple[int, ...]) -> Layout:
    """From the block sizes of one eigenvalue after another, with zeros between them."""
    segre = tuple(tuple(sizes) for is_block, sizes in groupby(listed, bool) if is_block)
    starts = np.array([0, *accumulate(map(sum, segre[:-1]))])
    multiple = ((i, conjugate_partition(sizes)) for i, sizes in enumerate(segre) if sizes != (1,))
    links = jordan_matrix([0.0] * len(segre), segre)
    order = np.arange(len(links))
    return Layout(segre, starts, links, tuple(multiple), order, 0 * order)


class Report(NamedTuple):
    """The answer for one matrix."""

    solution: Solution
    quiet: bool
    """Whether it is known to draw no diagnostic."""
    layout: Layout
    form: Matrix | None
    """Xᵀ, the diagonal of the scaled J and the backward error, unless X is left to Python."""

    def jordan_form(self, solution: Solution, tol: float, real: bool) -> JordanForm | None:
        """The result with these chains, for the solution with its diagnostics."""
        problem, segre, form = solution.problem, solution.segre, self.form
        if form is None or (real and not is_real(problem.A)):
            return None
        n, scale, error = len(problem.A), 2.0**problem.exponent, form.item(-1, 0).real
        z, chains = solution.eigenvalues * scale, form[:n].T
        if real:
            X, J = jordan_pair(chains, z, segre, real)
        else:
            X, J = chains.copy(), self.layout.links.astype(form.dtype)
            J.ravel()[:: n + 1] = form[n] * scale
        return JordanForm(z, segre, tol, error, solution, X, J, chains, real)


class Reports(NamedTuple):
    """What `solve_small_matrices` returns for a stack. Each matrix in it is transposed."""

    factors: Matrix
    """The scaled A, and U and T: the staircases, and then a Schur form of the rest."""
    forms: Matrix
    """X, the diagonal of the scaled J, and the backward error."""
    integers: Indices
    """A header, where each eigenvalue starts in T, and the blocks."""

    def quiet(self) -> list[tuple[Partition, ...] | None]:
        """The blocks of each matrix that has its X and nothing to warn of, and otherwise None."""
        n, (verdicts, _, counts, _, has_chains) = self.forms.shape[2], self.integers[:, :HEADER].T
        done, simple = (verdicts == QUIET) & (has_chains == 1), ((1,),) * n
        segres = [simple if is_done else None for is_done in done.tolist()]
        for k in np.flatnonzero(done & (counts < n)).tolist():
            segres[k] = layout_of(tuple(self.integers[k, HEADER + n :].tolist())).segre
        return segres

    def report(self, kernels: Kernels, k: int) -> Report | None:
        """That of matrix k."""
        verdict, exponent, count, real, has_chains, *rest = self.integers[k].tolist()
        if verdict == DECLINED:
            return None
        n, factors, form = len(rest) // 3, self.factors[k], self.forms[k]
        A, U, T, form = factors[0].T, factors[1].T, factors[2].T, form.real if real else form
        segre, starts, _, multiple, order, zeros = layout = layout_of(tuple(rest[n:]))
        values, places = form[n][starts], self.integers[k, HEADER : HEADER + count]
        runs = sorted([(rest[i], weyr) for i, weyr in multiple])
        structure = tuple([Eigenvalue(plain(T.item(p, p)), weyr) for p, weyr in runs])
        m, error = n - count + len(runs), form.item(n + 1, 0).real
        problem = Problem(kernels, A, exponent, zeros)
        found = Decomposition(A, Schur(U, T), U[:, :m], T[:m, :m], structure, error)
        block = DiagonalBlock(problem, found, values, segre, places)
        solution = Solution(problem, values, segre, (block,), order, zeros)
        return Report(solution, verdict == QUIET, layout, form if has_chains else None)


def report(kernels: Kernels, request: Request) -> Report | None:
    """The answer to a default call on a small matrix, if its structure is plain."""
    A, tol = request.A, request.tol
    is_default = not (request.balance or request.controls) and request.structure is None
    if not (is_default and 0 < len(A) <= LARGE):
        return None
    found = Reports(*solve_small_matrices(A[None], tol)).report(kernels, 0)
    if found and log.isEnabledFor(logging.INFO):
        log_answer(found.solution)
    return found


def log_answer(solution: Solution) -> None:
    """Tell the log what a short cut has found."""
    blocks = solution.problem.describe(solution.blocks[0].decomposition.structure)
    log.info("a short cut gave %s: accepted at distance %.1e", blocks, solution.backward_error())

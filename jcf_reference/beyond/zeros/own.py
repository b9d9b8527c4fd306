"""A's own structure, with the same certificate as any other."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from jcf_reference.beyond.nearest.gather import gather_stairs
from jcf_reference.beyond.nearest.limits import Tolerance
from jcf_reference.beyond.nearest.null_vectors import null_work
from jcf_reference.beyond.nearest.search import is_accepted
from jcf_reference.beyond.zeros.anchors import anchor_values
from jcf_reference.beyond.zeros.blocks import (
    BlockForm,
    block_form,
    exact_eigenvalues,
    schur_of,
    spectrum,
)
from jcf_reference.beyond.zeros.deflate import exact_staircase
from jcf_reference.core.arrays import DOUBLE_TOL, Indices, Matrix, Vector, is_real, norm, plain
from jcf_reference.core.characteristics import Eigenvalue, Structure, multiplicity
from jcf_reference.core.diagnostics.record import Diagnostic
from jcf_reference.core.errors import ConvergenceError
from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.forms.schur import Schur, turn
from jcf_reference.core.forms.solution import Solution, Solver
from jcf_reference.core.forms.staircase import Decomposition
from jcf_reference.core.kernels.merging import DISC_MARGIN
from jcf_reference.core.work import WorkLimit, svd_work


class Own(NamedTuple):
    """A's own structure, and the parts of A that were solved for it."""

    decomposition: Decomposition
    parts: list[Matrix]
    """The Schur form of each, with the eigenvalues exactly as the decomposition has them."""
    is_clear: bool
    """Whether the search of each left nothing open."""

    def solution(self, problem: Problem, diagnostics: tuple[Diagnostic, ...] = ()) -> Solution:
        """It as the answer."""
        return replace(Solution.dense(problem, self.decomposition, diagnostics), is_own=True)


def own_form(problem: Problem, tol: float, work: WorkLimit, solve: Solver) -> Own | None:
    """The structure that A has to rounding, if it is reducible or has exact eigenvalues.

    `solve` is the default method, for the parts of A.
    """
    components, rounding = problem.kernels.strong_components(problem.A), min(tol, DOUBLE_TOL)
    values = values_to_deflate(problem, components, rounding)
    own = by_deflation(problem, values, rounding, work, solve) if values else None
    own = certified(problem, own, tol)
    if components.any() and not (own and own.is_clear):  # deflation can fill the zeros of the rest
        other = certified(problem, by_blocks(problem, components, rounding, solve), tol)
        if other and (not own or other.decomposition.codimension > own.decomposition.codimension):
            return other
    return own


def certified(problem: Problem, own: Own | None, tol: float) -> Own | None:
    """The same, if it lies within tol."""
    if not own:
        return None
    found, tolerance = own.decomposition, Tolerance.of(problem.A, tol)
    distance = found.backward_error() * tolerance.norm
    return own if is_accepted(problem, tolerance, "own", found.structure, distance) else None


def values_to_deflate(problem: Problem, components: Indices, tol: float) -> list[complex]:
    """The exact eigenvalues whose stairs are to be found in A itself.

    A diagonal block is told those of the whole matrix, and takes the ones within its reach. In a
    graph, most blocks are the value 0, whose chains run through the others, and would not survive
    being swapped past them.
    """
    if components.any():
        (values, counts), blocks = exact_eigenvalues(problem.A, components), components.max() + 1
        is_graph = blocks < len(components) and 2 * counts.max(initial=0) > blocks
        return [plain(values[0])] if is_graph else []
    if len(problem.exact) * null_work(problem.A) <= svd_work(len(problem.A)):
        return list(problem.exact)  # trying them all is cheaper than a Schur form to choose by
    clustering = problem.clustering(radius := Tolerance.of(problem.A, tol).radius)
    reach = DISC_MARGIN * radius * clustering.conditions
    gaps = abs(np.array(problem.exact)[:, None] - clustering.eigenvalues)
    return [problem.exact[i] for i in np.flatnonzero((gaps <= reach).any(axis=1))]


def by_deflation(
    problem: Problem, values: list[complex], tol: float, work: WorkLimit, solve: Solver
) -> Own | None:
    """Deflate each value as often as A has it, and solve what is left. Each gets half of tol."""
    kernels, A = problem.kernels, problem.A
    Z, T, exact = np.eye(0), A, Structure()
    tolerance = Tolerance(tol / 2 * norm(A), norm(A))
    for value in values:
        p = multiplicity(exact)
        V, block, weyr = exact_staircase(kernels, T[p:, p:], value, tolerance, work.share(1 / 2))
        if weyr and p:
            turn(kernels, Z, T, p, V, block)
        elif weyr:
            Z, T = V, block
        exact += (Eigenvalue(value, weyr),) if weyr else ()
    if not (p := multiplicity(exact)):
        return None
    rest = solve(Problem.scaled(kernels, T[p:, p:], exponent=problem.exponent), tol / 2)
    V, S = schur_of(rest, problem.exponent)
    if spectrum(kernels, S) & {value for value, _ in exact}:
        return None  # the deflation stopped short, and an eigenvalue would be listed twice
    Z, T = Z.astype(V.dtype, copy=False), T.astype(V.dtype, copy=False)
    turn(kernels, Z, T, p, V, S)
    others = rest.blocks[0].decomposition.structure
    starts = p + np.cumsum([0, *(sum(weyr) for _, weyr in others)])
    moved = (e._replace(value=plain(T[i, i])) for e, i in zip(others, starts, strict=False))
    part = np.pad(S, (len(exact), 0))  # the rest, beside the values that were deflated
    part[range(len(exact)), range(len(exact))] = [value for value, _ in exact]
    return Own(
        Decomposition.leading(kernels, A, Schur(Z, T), (*exact, *moved)),
        [part],
        not rest.diagnostics,
    )


def by_blocks(problem: Problem, components: Indices, tol: float, solve: Solver) -> Own | None:
    """Solve each diagonal block, and gather the eigenvalues that they share."""
    kernels, A = problem.kernels, problem.A
    form = block_form(problem, components, tol, solve)
    values, parts = shared_eigenvalues(problem, form, tol)
    try:
        small, unlimited = tol / 2 * norm(A), WorkLimit(np.inf)
        schur, structure = gather_stairs(kernels, form.schur, values, small, small, unlimited)
    except ConvergenceError:
        return None
    return Own(Decomposition.leading(kernels, A, schur, structure), parts, form.is_clear)


def shared_eigenvalues(
    problem: Problem, form: BlockForm, tol: float
) -> tuple[Vector, list[Matrix]]:
    """The eigenvalue of each place, where blocks that agree to tol have the same, and the parts."""
    (Z, T), owners = form.schur, np.zeros(len(problem.A), dtype=np.intp)
    z, sizes, parts = T.diagonal().astype(complex), abs(T.diagonal()), {}
    for p, q in form.runs:
        owners[p:q] = p
        if q - p > 1:
            parts[p, q] = problem.kernels.triangularize(Z[:0, p:q], T[p:q, p:q])[1].astype(complex)
            z[p:q], rows = parts[p, q].diagonal(), Z[:, p:q].any(axis=1)
            sizes[p:q] = max(abs(z[p:q]).max(), unscalable_norm(problem.A[np.ix_(rows, rows)]))
    _, first, which = np.unique(np.c_[owners, z.real, z.imag], True, True, axis=0)
    anchors = anchor_values(z[first], tol * sizes[first], owners[first], is_real(problem.A))
    values = anchors[which.ravel()]
    for (p, q), part in parts.items():
        np.fill_diagonal(part, values[p:q])
    return values, list(parts.values())


def unscalable_norm(B: Matrix) -> float:
    """What no diagonal similarity takes from ‖B‖_F, and so from the errors of its eigenvalues."""
    return float(np.vdot(abs(B), abs(B).T)) ** 0.5

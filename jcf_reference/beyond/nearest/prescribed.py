"""The nearest matrix with multiple eigenvalues that are given, or with some held at given values.

The paper's Stage II finds a matrix with given blocks. It takes one eigenvalue after another, and
its steps are undamped, so unless it ends at rounding, `polish` goes on from there.
"""

import math

import numpy as np

from jcf_reference.beyond.nearest.gather import sorted_schur
from jcf_reference.beyond.nearest.limits import Tolerance
from jcf_reference.beyond.nearest.nilpotent import deflate_as_told
from jcf_reference.beyond.nearest.polish import Iterate, Polish
from jcf_reference.beyond.nearest.refine import is_direct
from jcf_reference.beyond.nearest.step import pattern_of, stairs_of
from jcf_reference.beyond.nearest.window import LARGE
from jcf_reference.core.arrays import ROUNDING, Matrix, is_real, plain
from jcf_reference.core.characteristics import (
    Eigenvalue,
    Structure,
    conjugate_partition,
    multiplicity,
    runs,
)
from jcf_reference.core.diagnostics.record import Diagnostic
from jcf_reference.core.forms.block import DiagonalBlock
from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.forms.schur import Schur
from jcf_reference.core.forms.solution import Solution
from jcf_reference.core.forms.staircase import Decomposition, assemble, complement
from jcf_reference.core.kernels import Kernels
from jcf_reference.core.work import WorkLimit
from jcf_reference.paper.numjcf.given import given_structure, improved_estimates, mirrored
from jcf_reference.paper.numjcf.stage_two import require_apart

SIX_DIGITS = 1 - 1e-6  # here the distance is the answer, so it gets more digits than in a search
WORK_SHARE = 0.15  # of what a search through noise gets: a second or so for a small matrix
MOST_STEPS = 300  # far from the bundle, a step gains only a few percent of what is left


def prescribed_form(
    problem: Problem, tol: float, estimates: Structure, rng: np.random.Generator
) -> Solution:
    """``structure=``: the locally nearest matrix with this structure, at whatever distance."""
    if multiplicity(estimates) > LARGE:
        multiple = tuple(e for e in improved_estimates(problem, tol, estimates) if e.weyr != (1,))
        return polished(problem, tol, by_deflation(problem, multiple))
    return polished(
        problem, tol, given_structure(problem, tol, estimates, rng).blocks[0].decomposition
    )


def held_form(problem: Problem, tol: float, given: Structure) -> Solution:
    """The same with ``fixed=True``. In a real matrix, a value brings its conjugate."""
    structure = given
    if is_real(problem.A):
        upper = {complex(z.real, abs(z.imag)): weyr for z, weyr in structure}
        listed = sorted(upper.items(), key=lambda pair: bool(pair[0].imag))
        structure = tuple(Eigenvalue(plain(z), weyr) for z, weyr in listed)
        if any(upper[complex(z.real, abs(z.imag))] != weyr for z, weyr in given):
            raise ValueError("A is real, so structure must give conjugates the same blocks")
        if multiplicity(mirrored(problem.A, structure)) > len(problem.A):
            raise ValueError("A is real, and with the conjugates structure exceeds its order")
    start = by_deflation(problem, structure)
    return polished(problem, tol, start, tuple(range(len(start.structure))))


def polished(
    problem: Problem, tol: float, found: Decomposition, held: tuple[int, ...] = ()
) -> Solution:
    """The locally nearest matrix that a start leads to."""
    kernels, A = problem.kernels, problem.A
    work = WorkLimit.of(len(A), math.inf).share(WORK_SHARE)
    if found.backward_error() <= ROUNDING:
        return Solution.dense(problem, found.completed(kernels))
    U = found.U[:, : multiplicity(found.structure)]
    best, at_minimum = nearest_from(kernels, A, U, found.structure, work, held)
    require_apart(best.structure, is_real(A))
    found = assemble(kernels, A, found.schur, best.U, best.structure).completed(kernels)
    is_open = not at_minimum and found.backward_error() > tol
    return Solution.dense(problem, found, [Diagnostic("refinement_cut_short")] * is_open)


def by_deflation(problem: Problem, estimates: Structure) -> Decomposition:
    """A start for large multiplicities, where Stage II would form a Jacobian of gigabytes."""
    kernels, A = problem.kernels, problem.A
    structure = tuple(e for one in estimates for e in mirrored(A, (one,)))
    Z, T = deflate_as_told(kernels, A, structure)
    values = kernels.triangularize(Z[:0], T)[1].diagonal()
    ranks = [
        next((k for k, e in enumerate(structure) if e.value == z), len(structure))
        for z in values.tolist()
    ]
    Z, T = sorted_schur(kernels, Schur(Z, T), np.array(ranks))
    return assemble(kernels, A, Schur(Z, T), Z[:, : multiplicity(structure)], structure)


def nearest_from(
    kernels: Kernels,
    A: Matrix,
    U: Matrix,
    structure: Structure,
    work: WorkLimit,
    held: tuple[int, ...] = (),
) -> tuple[Iterate, bool]:
    """Polish the staircase with the columns U, however far from A. Say if it ends in a minimum.

    A window measures distance only to first order. So it is all of A, if we can afford that.
    """
    if is_direct(pattern_of(stairs_of(structure), len(A))):
        U = np.hstack([U, complement(kernels, U, real=is_real(A))])
    polish = Polish(kernels, A, Tolerance.of(A, math.inf), work, held)
    reserve = work.left / 10  # the last of the work buys only rough steps, which show nothing
    best = polish.run(U, structure, SIX_DIGITS, MOST_STEPS)
    step = polish.step(best, 0.0) if work.left > reserve else None
    return best, bool(step and step.predicted > best.distance / 2)


def overwrite_eigenvalues(block: DiagonalBlock, values: dict[int, complex]) -> Decomposition:
    """Just write the values on the diagonal of T. That suits well-conditioned eigenvalues.

    For real A the values must be real for real eigenvalues, and conjugate for a pair.
    """
    d, (U, T, labels) = block.decomposition, block.staircase
    diagonal, T = T.diagonal().copy(), T.copy()
    for i, value in values.items():
        diagonal[labels == i] = plain(value)
    np.fill_diagonal(T, diagonal)
    pairs = zip(runs(d.structure), d.structure, strict=True)
    structure = tuple(e._replace(value=plain(diagonal[p])) for (p, _), e in pairs)
    return Decomposition(d.A, d.schur, U, T, structure)


def pin_eigenvalues(block: DiagonalBlock, values: dict[int, complex]) -> Decomposition:
    """The nearest matrix with those values, by Gauss–Newton with them held."""
    kernels, A, d = block.problem.kernels, block.problem.A, block.decomposition
    (U, T, labels), z, m = block.staircase, block.eigenvalues, multiplicity(d.structure)
    listed = list(dict.fromkeys(i for p, i in enumerate(labels.tolist()) if p < m or i in values))
    listed.sort(key=lambda i: is_real(A) and bool(z[i].imag))  # real eigenvalues first
    V = U.copy()
    V[:, m:] = U @ kernels.eigenvectors(T, m, False)
    Y = np.hstack([V[:, labels == i] for i in listed])
    structure = tuple(
        Eigenvalue(plain(values.get(i, z[i])), conjugate_partition(block.segre[i])) for i in listed
    )
    U = kernels.qr(Y.real if is_real(A) and not z[listed].imag.any() else Y, False)[0]
    held = tuple(j for j, i in enumerate(listed) if i in values)
    limits = Tolerance.of(A, math.inf), WorkLimit.of(len(A))
    best = Polish(kernels, A, *limits, held).run(U, structure)
    return assemble(kernels, A, d.schur, best.U, best.structure)

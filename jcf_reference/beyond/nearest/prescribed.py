"""The nearest matrix with multiple eigenvalues that are given, or with some held at given values.

The paper's Stage II finds a matrix with given blocks. It takes one eigenvalue after another, and
its steps are undamped, so unless it ends at rounding, `polish` goes on from there.
"""

import math

import numpy as np

from jcf_reference.beyond.nearest.limits import Tolerance, WorkLimit
from jcf_reference.beyond.nearest.polish import Iterate, Polish
from jcf_reference.beyond.nearest.refine import is_direct
from jcf_reference.beyond.nearest.step import pattern_of, stairs_of
from jcf_reference.beyond.nearest.window import separate_range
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
from jcf_reference.core.forms.solution import Solution
from jcf_reference.core.forms.staircase import Decomposition, assemble, complement
from jcf_reference.core.kernels import Kernels
from jcf_reference.paper.numjcf.given import given_structure
from jcf_reference.paper.numjcf.stage_two import require_apart

SIX_DIGITS = 1 - 1e-6  # here the distance is the answer, so it gets more digits than in a search
MOST_STEPS = 300  # far from the bundle, a step gains only a few percent of what is left


def prescribed_form(
    problem: Problem, tol: float, estimates: Structure, rng: np.random.Generator
) -> Solution:
    """``structure=``: the locally nearest matrix with this structure, at whatever distance."""
    kernels, A, work = problem.kernels, problem.A, WorkLimit.of(len(problem.A), math.inf)
    found = given_structure(problem, tol, estimates, rng).blocks[0].decomposition
    if found.backward_error() > ROUNDING:
        m = multiplicity(found.structure)
        best = nearest_from(kernels, A, found.U[:, :m], found.structure, work)
        require_apart(best.structure, is_real(A))
        found = assemble(kernels, A, found.schur, best.U, best.structure).completed(kernels)
    diagnostics = [Diagnostic("refinement_cut_short")] if work.exhausted else []
    return Solution.dense(problem, found, diagnostics)


def nearest_from(
    kernels: Kernels, A: Matrix, U: Matrix, structure: Structure, work: WorkLimit
) -> Iterate:
    """Polish the staircase with the columns U, however far from A it is.

    A window measures distance only to first order. So it is all of A, if we can afford that.
    """
    if is_direct(pattern_of(stairs_of(structure), len(A))):
        U = np.hstack([U, complement(kernels, U, real=is_real(A))])
    polish = Polish(A, separate_range(kernels, A, U), Tolerance.of(A, math.inf), work)
    return polish.run(U, structure, SIX_DIGITS, MOST_STEPS)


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
    V[:, m:] = U @ kernels.eigenvectors(T, False)[:, m:]
    Y = np.hstack([V[:, labels == i] for i in listed])
    structure = tuple(
        Eigenvalue(plain(values.get(i, z[i])), conjugate_partition(block.segre[i])) for i in listed
    )
    U = kernels.qr(Y.real if is_real(A) and not z[listed].imag.any() else Y, False)[0]
    held = tuple(j for j, i in enumerate(listed) if i in values)
    limits = Tolerance.of(A, math.inf), WorkLimit.of(len(A))
    best = Polish(A, separate_range(kernels, A, U), *limits, held).run(U, structure)
    return assemble(kernels, A, d.schur, best.U, best.structure)

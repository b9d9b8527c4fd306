"""The Jordan chains of the eigenvalues that several diagonal blocks share."""

from dataclasses import replace
from functools import partial

import numpy as np

from jcf_reference.beyond.conditioning.decouple import decouple
from jcf_reference.beyond.default import own_solution
from jcf_reference.beyond.nearest.window import LARGE
from jcf_reference.beyond.scaling.blocks import is_shared
from jcf_reference.beyond.scaling.links import link_chains
from jcf_reference.beyond.scaling.noise import perturbed, spreads, subspace_tilts, with_errors
from jcf_reference.core.arrays import DOUBLE_TOL, Indices, Matrix, binary_exponent, finite, is_real
from jcf_reference.core.characteristics import conjugate_partition
from jcf_reference.core.diagnostics.modular_check import has_exactly, is_affordable
from jcf_reference.core.diagnostics.record import Diagnostic
from jcf_reference.core.forms.basis import last_chains
from jcf_reference.core.forms.solution import Chains, Solution
from jcf_reference.core.work import CALL, WorkLimit

COPIES = 4  # perturbed ones: each misses a cancellation 1 time in 100, and N may have 10⁶ entries


@np.errstate(all="ignore")
def with_shared_chains(solution: Solution, tol: float, work: WorkLimit) -> Solution:
    """The solution with the blocks and chains of each shared eigenvalue."""
    z, labels, real = solution.eigenvalues, solution.labels, is_real(solution.problem.A)
    wanted = is_shared(solution) & ~(real & (z.imag < 0))
    if not len(columns := np.flatnonzero(wanted[labels])):
        return solution
    is_large = np.bincount(labels[columns]).max() > LARGE
    if is_large and (found := with_own_chains(solution, tol, work)):
        return found
    rng, segre, chains, uncertain = np.random.default_rng(0), list(solution.segre), {}, []
    work.spend((COPIES + 1) * len(labels) * CALL)  # it is needed, but leaves less for what follows
    Y, copies = decouple_with_copies(solution, columns, tol, rng)
    V = Y[solution.order.argsort()]  # U Y, at the cost of its diagonal blocks alone
    for block in solution.blocks:
        V[solution.order[block.rows]] = block.staircase[0] @ Y[block.rows]
    for i in np.flatnonzero(wanted).tolist():
        own = np.flatnonzero(labels[columns] == i)
        N = finite(np.triu([D[np.ix_(own, own)] for D in copies], 1), "a link of a chain")
        G, exponents, sizes, sure = link_chains(N.real if real and not z[i].imag else N, rng)
        for j in i, *(solution.numbers(z[[i]].conj()).tolist() if real else ()):
            segre[j], chains[j] = sizes, Chains(V[:, own], G, exponents)  # X mirrors a conjugate
        if not sure or (len(sizes) > 1 and may_underflow(solution.T, Y, columns[own[0]], own)):
            uncertain.append(Diagnostic("uncertain_chains", solution.problem.in_user_units(z[i])))
    diagnostics = (*solution.diagnostics, *uncertain[:1])
    return replace(solution, segre=tuple(segre), known_chains=chains, diagnostics=diagnostics)


def with_own_chains(solution: Solution, tol: float, work: WorkLimit) -> Solution | None:
    """The same from the unitary staircases of the default method, if A has just their blocks.

    Elimination cannot pivot, so it loses long chains that branch or cross larger diagonal blocks.
    It does keep the small entries of the one chain of a triangular matrix.
    """
    problem, kernels = solution.problem, solution.problem.kernels
    if binary_exponent(problem.A) or not is_affordable(problem.A):
        return None
    own = own_solution(problem, tol, work)
    if not own or not (solution.blocks or any(len(segre) > 1 for segre in own.segre)):
        return None
    nearest = abs(solution.eigenvalues[:, None] - own.eigenvalues).argmin(axis=1).tolist()
    segre = tuple(own.segre[j] for j in nearest)
    matches = list(map(sum, segre)) == np.bincount(solution.labels).tolist()
    if not (matches and len(set(nearest)) == len(segre) and has_exactly(kernels, problem.A, segre)):
        return None
    (block,), chains = own.blocks, {}
    for i in np.flatnonzero(is_shared(solution)).tolist():
        (_, _, U, T, *_), q = block.decomposition, block.places[nearest[i]] + sum(segre[i])
        chains[i] = last_chains(kernels, U[:, :q], T[:q, :q], conjugate_partition(segre[i]))
    return replace(solution, segre=segre, known_chains=chains)


def decouple_with_copies(
    solution: Solution, columns: Indices, tol: float, rng: np.random.Generator
) -> tuple[Matrix, list[Matrix]]:
    """The Y and D of `decouple`, and after D its copies under errors of the size of tol."""
    kernels, labels = solution.problem.kernels, solution.labels
    rounded = partial(with_errors, level=DOUBLE_TOL, rng=rng)  # far above the true rounding
    Y, D = decouple(kernels, solution.T, labels, columns)
    spread = spreads(solution, tol, subspace_tilts(solution, tol))
    others = (perturbed(solution, tol, spread, rng) for _ in range(COPIES))
    return Y, [D, *(decouple(kernels, T, labels, columns, rounded)[1] for T in others)]


def may_underflow(T: Matrix, Y: Matrix, first: int, own: Indices) -> bool:
    """Whether these columns of Y get so small, from their first row on, that a link may be lost."""
    rows = abs(Y[first:, own])
    least = rows.min(where=rows > 0, initial=1)
    if least > np.finfo(float).tiny ** 0.5:
        return False
    entries = abs(T[T != 0])
    return bool(least * entries.min() / entries.max() < np.finfo(float).tiny)

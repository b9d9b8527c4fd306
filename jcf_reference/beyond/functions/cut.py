"""The negative axis, where roots and the logarithm change their branch."""

from collections.abc import Callable, Sequence

import numpy as np

from jcf_reference.beyond.functions.calculus import Calculus
from jcf_reference.core.arrays import Matrix, Vector, adjoint, ldexp, plain
from jcf_reference.core.diagnostics.modular_check import (
    as_integers,
    has_exactly,
    is_affordable,
    modular_check,
)
from jcf_reference.core.diagnostics.record import Diagnostic, warn


def on_the_cut(calculus: Calculus) -> list[int]:
    """The eigenvalues that are negative within their error. A real matrix has them exactly so."""
    z, errors = calculus.errors.values, calculus.errors
    left = (i for i in np.flatnonzero(z.real < 0).tolist() if i != calculus.zero)
    return [i for i in left if errors.is_within(i, abs(z[i].imag))]


def principal_logs(calculus: Calculus) -> Vector:
    """The logarithms of the nonzero eigenvalues, with +π for one that counts as negative."""
    z = calculus.errors.values + 0j  # which turns −0i into +0i
    turns = np.zeros(len(z))
    if not calculus.real:  # or else the two of a pair keep their sides
        turns[[i for i in on_the_cut(calculus) if z[i].imag < 0]] = 1
    kept = np.arange(len(z)) != calculus.zero
    return np.log(z[kept]) + 2j * np.pi * turns[kept]


def warn_of_the_cut(calculus: Calculus) -> None:
    """Warn if A itself may have an eigenvalue on the other side of the cut than we took."""
    solution, errors, A = calculus.solution, calculus.errors, calculus.solution.problem.A
    if not (near := on_the_cut(calculus)) or np.array_equal(A, adjoint(A)):
        return
    for i in near:
        z, is_simple = errors.values[i], solution.segre[i] == (1,)
        stays_real = errors.is_exact[i] or (calculus.real and (is_simple or is_own(calculus)))
        if z.imag or not stays_real:
            offered = calculus.real and all(map(pairs_off, (solution.segre[j] for j in near)))
            warn(Diagnostic("taken_as_negative", plain(z), {"real": True} if offered else {}))
            return


def is_own(calculus: Calculus) -> bool:
    """Whether A itself has the blocks. Then no multiple eigenvalue stands for a pair."""
    problem, segre = calculus.solution.problem, calculus.solution.segre
    if not is_affordable(A := problem.restore(problem.A)):
        return False
    if (M := as_integers(A)) is not None:
        return modular_check(problem.kernels, M, segre).agrees
    return has_exactly(problem.kernels, A, segre)


def pairs_off(segre: tuple[int, ...]) -> bool:
    """Whether each size of block occurs an even number of times."""
    return segre[::2] == segre[1::2]


def quarter_turn(
    calculus: Calculus, chains: Callable[[int], Sequence[Matrix]], what: str
) -> Matrix:
    """A real K that commutes with A, with K² = −I at the negative eigenvalues and 0 at the others.

    It turns each chain into an equally long one, and that into minus the first. By Culver's
    theorem, A has a real logarithm just if its chains pair off so.
    """
    if not calculus.real:
        raise ValueError("real=True needs a real matrix, but A has complex entries")
    solution, z, balance = (
        calculus.solution,
        calculus.errors.values,
        calculus.solution.problem.balance,
    )
    K = np.zeros(solution.problem.A.shape)
    for i in (i for i in on_the_cut(calculus) if not z[i].imag):
        if not pairs_off(solution.segre[i]):
            raise np.linalg.LinAlgError(
                f"A has no real {what}: the blocks {solution.segre[i]} of its negative eigenvalue"
                f" {z[i].real:.6g} do not come in equal pairs"
            )
        own = [ldexp(x, -balance[:, None]) for x in chains(i)]
        first, second, left = (
            np.hstack(own[::2]),
            np.hstack(own[1::2]),
            calculus.near.form.factors(i)[1],
        )
        lengths = np.tile(abs(first).max(axis=0), 2)
        X, images = np.hstack([first, second]) / lengths, np.hstack([second, -first]) / lengths
        K += (images @ np.linalg.solve(left @ X, left)).real
    return ldexp(K, balance[:, None] - balance)

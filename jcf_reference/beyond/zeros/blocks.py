"""The block triangular form of A, with the multiple eigenvalues of each diagonal block revealed."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from jcf_reference.core.arrays import (
    DOUBLE_TOL,
    Indices,
    Matrix,
    Vector,
    is_real,
    ldexp,
    norm,
    stairs,
)
from jcf_reference.core.characteristics import multiplicity
from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.forms.schur import Schur, turn
from jcf_reference.core.forms.solution import Solution, Solver
from jcf_reference.core.kernels import Kernels


class BlockForm(NamedTuple):
    """A Schur form that keeps the zero blocks of A."""

    schur: Schur
    runs: list[tuple[int, int]]
    """The places p ≤ i < q of each diagonal block."""
    is_clear: bool
    """Whether the search of each left nothing open."""


def block_form(problem: Problem, components: Indices, tol: float, solve: Solver) -> BlockForm:
    """Solve each diagonal block within its own tol."""
    kernels, A, order = problem.kernels, problem.A, order_by_depth(problem.A, components)
    T, (exact, _) = A[np.ix_(order, order)], exact_eigenvalues(A, components)
    runs = stairs(Counter(components[order].tolist()).values())
    larger = [(p, q) for p, q in runs if q - p > 1]
    solutions = [solve(block_problem(problem, T[p:q, p:q], exact), tol) for p, q in larger]
    schurs = [schur_of(solution, problem.exponent) for solution in solutions]

    real = is_real(A) and all(is_real(schur.T) for schur in schurs)
    T = T if real else T.astype(complex)
    Z = np.zeros_like(T)
    Z[order, np.arange(len(A))] = 1
    for (p, _), schur in zip(larger, schurs, strict=True):
        turn(kernels, Z, T, p, *(schur if real else kernels.triangularize(*schur)))
    return BlockForm(Schur(Z, T), runs, not any(solution.diagnostics for solution in solutions))


def order_by_depth(A: Matrix, components: Indices) -> Indices:
    """The rows of A by the longest path of blocks that leads to their own.

    Blocks of equal depth are not coupled. So a chain through many blocks climbs in this order.
    """
    order = components.argsort(kind="stable")
    arcs, depths = (A.T != 0)[np.ix_(order, order)], np.zeros(len(A), dtype=np.intp)
    for p, q in stairs(np.bincount(components).tolist()):
        depths[p:q] = depths[:p][arcs[p:q, :p].any(axis=0)].max(initial=-1) + 1
    return order[depths.argsort(kind="stable")]


def exact_eigenvalues(A: Matrix, components: Indices) -> tuple[Vector, Indices]:
    """The values of the diagonal blocks of order 1, the commonest first, and their counts."""
    alone = np.bincount(components)[components] == 1
    values, counts = np.unique(A.diagonal()[alone], return_counts=True)
    order = (-counts).argsort(kind="stable")
    return values[order], counts[order]


def block_problem(whole: Problem, B: Matrix, exact: Vector) -> Problem:
    """The problem of a diagonal block, with the exact eigenvalues that it may have too.

    It cannot tell one that is tiny beside it from 0.
    """
    sizes, block = abs(exact), Problem.scaled(whole.kernels, B, exponent=whole.exponent)
    size = np.ldexp(norm(block.A), shift := block.exponent - whole.exponent)
    fitting = exact[(sizes == 0) | ((sizes > DOUBLE_TOL**0.5 * size) & (sizes <= 2 * size))]
    return replace(block, exact=tuple(ldexp(fitting, -shift).tolist()))


def schur_of(solution: Solution, exponent: int) -> Schur:
    """Its Schur form, in the units of 2^exponent. Simple eigenvalues do not make that complex."""
    found = solution.blocks[0].decomposition
    m = multiplicity(found.structure)
    U, T = found.U[:, :m], found.T[:m, :m]
    if is_real(found.A) and not (is_real(found.U) or U.imag.any() or T.imag.any()):
        found = found._replace(U=U.real, T=T.real)
    Z, T = found.extended(solution.problem.kernels)
    return Schur(Z, ldexp(T, solution.problem.exponent - exponent))


def spectrum(kernels: Kernels, T: Matrix) -> set[complex]:
    """The distinct eigenvalues of a Schur form."""
    p = min(T.diagonal(-1).nonzero()[0], default=len(T))  # the first 2×2 block
    paired = kernels.triangularize(T[:0, p:], T[p:, p:])[1]
    return {*T.diagonal()[:p].tolist(), *paired.diagonal().tolist()}

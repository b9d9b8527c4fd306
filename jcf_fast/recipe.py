"""The reports of the compiled recipes, as the records that the algorithms know."""

from functools import lru_cache
from itertools import accumulate, groupby
from typing import NamedTuple

import numpy as np

from jcf_fast.kernels.group_recipe import run_group_recipe
from jcf_fast.kernels.recipe import run_recipe
from jcf_reference.arrays import Indices, Matrix, Partition, plain
from jcf_reference.certified.budget import Budget
from jcf_reference.certified.group_recipe import Recipes
from jcf_reference.certified.propose import GROWTH
from jcf_reference.certified.recipe import Form, Report
from jcf_reference.certified.window import Outer
from jcf_reference.decomposition.problem import Problem
from jcf_reference.decomposition.schur import Schur
from jcf_reference.decomposition.solution import Solution
from jcf_reference.decomposition.staircase import Decomposition
from jcf_reference.kernels import Kernels
from jcf_reference.structure.characteristics import (
    Eigenvalue,
    Structure,
    conjugate_partition,
    jordan_matrix,
)

DECLINED, CERTIFIED, SETTLED = range(3)
HEADER = 5


class Blocks(NamedTuple):
    """All that follows from the sizes of the blocks."""

    segre: tuple[Partition, ...]
    starts: Indices
    """The first column of each eigenvalue in J."""
    links: Matrix
    """J without its diagonal."""
    multiple: tuple[tuple[int, Partition], ...]
    """The number and the Weyr characteristic of each multiple eigenvalue."""


@lru_cache(maxsize=256)
def blocks_of(listed: tuple[int, ...]) -> Blocks:
    """From the block sizes of one eigenvalue after another, with zeros between them."""
    segre = tuple(tuple(sizes) for is_block, sizes in groupby(listed, bool) if is_block)
    starts = np.array([0, *accumulate(map(sum, segre[:-1]))])
    multiple = ((i, conjugate_partition(sizes)) for i, sizes in enumerate(segre) if sizes != (1,))
    return Blocks(segre, starts, jordan_matrix([0.0] * len(segre), segre), tuple(multiple))


class Reports(NamedTuple):
    """What `run_recipe` returns for a stack of matrices. Each matrix in it is transposed."""

    factors: Matrix
    """The scaled A, and U and T: the staircases, and then a Schur form of the rest."""
    forms: Matrix
    """X, the diagonal of the scaled J, and the backward error."""
    integers: Indices
    """A header, where each eigenvalue starts in T, and the blocks."""

    def settled(self) -> list[tuple[Partition, ...] | None]:
        """The blocks of each matrix that has its X and nothing to warn of, and otherwise None."""
        n, (verdicts, _, counts, _, has_chains) = self.forms.shape[2], self.integers[:, :HEADER].T
        done, simple = (verdicts == SETTLED) & (has_chains == 1), ((1,),) * n
        segres = [simple if is_done else None for is_done in done.tolist()]
        for k in np.flatnonzero(done & (counts < n)).tolist():
            segres[k] = blocks_of(tuple(self.integers[k, HEADER + n :].tolist())).segre
        return segres

    def report(self, kernels: Kernels, k: int) -> Report | None:
        """That of matrix k."""
        verdict, exponent, count, real, has_chains, *rest = self.integers[k].tolist()
        if verdict == DECLINED:
            return None
        n, factors, form = len(rest) // 3, self.factors[k], self.forms[k]
        A, U, T, form = factors[0].T, factors[1].T, factors[2].T, form.real if real else form
        segre, starts, links, multiple = blocks_of(tuple(rest[n:]))
        values, places = form[n][starts], self.integers[k, HEADER : HEADER + count]
        runs = sorted((rest[i], weyr) for i, weyr in multiple)
        structure = tuple([Eigenvalue(plain(T.item(p, p)), weyr) for p, weyr in runs])
        m = n - count + len(runs)
        problem = Problem(kernels, A, exponent, np.zeros(n, np.intp))
        decomposition = Decomposition(A, Schur(U, T), U[:, :m], T[:m, :m], structure)
        solution = Solution(problem, decomposition, values, segre, places)
        if not has_chains:
            return Report(solution, verdict == SETTLED)
        scale, J = 2.0**exponent, links.astype(form.dtype)
        J.ravel()[:: n + 1] = form[n] * scale
        ready = Form(values * scale, form.item(n + 1, 0).real, form[:n].T, J)
        return Report(solution, verdict == SETTLED, ready)


def recipe(kernels: Kernels, A: Matrix, tol: float) -> Report | None:
    """The twin of `jcf_reference.certified.recipe.recipe`."""
    return Reports(*run_recipe(A[None], tol)).report(kernels, 0)


def group_recipe(A: Matrix, outer: Outer, budget: Budget) -> tuple[Matrix, Structure] | None:
    """The twin of `jcf_reference.certified.group_recipe.group_recipe`."""
    (Z, S), R, window = outer
    weakest = GROWTH * budget.radius * window.magnification
    if not (found := run_group_recipe(A, Z, S, R, window.B, window.mean, budget.size, weakest)):
        return None
    U, value, weyr = found
    return U, (Eigenvalue(plain(value), weyr),)


RECIPES = Recipes(recipe, group_recipe)

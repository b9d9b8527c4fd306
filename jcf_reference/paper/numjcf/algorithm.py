"""§7.1, NumJCF: the paper's whole algorithm."""

from numpy.random import Generator

from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.forms.schur import schur_form
from jcf_reference.core.forms.solution import Solution
from jcf_reference.paper.numjcf.controls import Controls
from jcf_reference.paper.numjcf.deflation import deflate_simple_eigenvalues
from jcf_reference.paper.numjcf.stage_one import jordan_structure
from jcf_reference.paper.numjcf.stage_two import staircase_decomposition, with_jordan_chains


def numjcf(
    problem: Problem, tol: float, controls: Controls, rng: Generator, *, chains: bool
) -> Solution:
    """NumJCF: the staircase form A U ≈ U T of the eigenvalues that are not deflated.

    tol is the relative error in A. With `chains`, the result also holds their Jordan chains.
    Departure: the paper runs either step 4(a) or step 4(b).
    """
    kernels, A = problem.kernels, problem.A
    schur = schur_form(kernels, A)  # step 1
    deflation = deflate_simple_eigenvalues(kernels, A, schur, tol, controls.deflation)  # step 2
    estimates = jordan_structure(problem, deflation, tol, controls, rng)  # step 3
    found = staircase_decomposition(problem, deflation, estimates, rng)  # step 4(a)
    return with_jordan_chains(deflation, found, rng) if chains else found  # step 4(b)

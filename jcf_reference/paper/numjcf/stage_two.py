"""§7.1, step 4: from the estimates of step 3 to a decomposition (Stage II)."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from jcf_reference.core.arrays import ROUNDING, Matrix, adjoint, is_real
from jcf_reference.core.characteristics import Eigenvalue, Structure
from jcf_reference.core.errors import ConvergenceError
from jcf_reference.core.forms.basis import last_chains
from jcf_reference.core.forms.problem import Problem
from jcf_reference.core.forms.solution import Solution
from jcf_reference.core.forms.staircase import assemble, backward_error, complement
from jcf_reference.core.kernels import Kernels
from jcf_reference.paper.eigentriplets.eigtrip import eigtrip
from jcf_reference.paper.eigentriplets.initial import initial_eigentriplet
from jcf_reference.paper.eigentriplets.refine import Refinement, eigentriplet_refine
from jcf_reference.paper.eigentriplets.system import Triplet, unitary_triplet
from jcf_reference.paper.numjcf.deflation import Deflation


def staircase_decomposition(
    problem: Problem, deflation: Deflation, estimates: Structure, rng: Generator
) -> Solution:
    """Step 4(a): the unitary staircase decomposition."""
    kernels, A = problem.kernels, problem.A
    structure, Y, _ = eigentriplets_in_turn(kernels, deflation.W, estimates, rng)
    require_apart(structure, is_real(A))
    U = deflation.V @ np.hstack([Y, complement(kernels, Y, real=is_real(A))])
    return Solution.dense(problem, assemble(kernels, A, deflation.schur, U, structure))


def eigentriplets_in_turn(
    kernels: Kernels, W: Matrix, estimates: Structure, rng: Generator
) -> Triplet:
    """EigTrip for each eigenvalue, on the orthogonal complement of the subspaces before it."""
    structure: list[Eigenvalue] = []
    rest, columns = np.eye(len(W)), [np.zeros((len(W), 0))]
    for estimate in estimates:
        block, pair = adjoint(rest) @ W @ rest, is_real(W) and bool(estimate.value.imag)
        if (1 + pair) * sum(estimate.weyr) > len(block):
            raise ConvergenceError("conjugate eigenvalues were given different blocks")
        ((value, weyr),), U, _ = eigtrip(kernels, block, estimate, rng)
        # Departure: a real matrix stays real, so its complex eigenvalues are taken in pairs.
        if pair:  # the conjugate triplet comes for nothing
            value, U = (value, U) if value.imag > 0 else (value.conjugate(), U.conj())
            structure.append(Eigenvalue(value, weyr))
            value, U = value.conjugate(), np.hstack([U, U.conj()])
        structure.append(Eigenvalue(value, weyr))
        columns.append(rest @ U)
        rest = rest @ complement(kernels, U, real=is_real(W))
    return unitary_triplet(kernels, W, tuple(structure), np.hstack(columns))  # Eq. (14)


def require_apart(structure: Structure, real: bool) -> None:
    """Refuse eigenvalues that the refinement has made equal, or a pair that it has made real."""
    values = [value for value, _ in structure]
    upper = [z for z in values if z.imag > 0]
    paired = [z for z in values if not z.imag] + [w for z in upper for w in (z, z.conjugate())]
    if len(set(values)) < len(values) or (real and values != paired):
        raise ConvergenceError(
            "two eigenvalues, or a conjugate pair, ran together", "give them as one estimate"
        )


def with_jordan_chains(deflation: Deflation, solution: Solution, rng: Generator) -> Solution:
    """Step 4(b): for each eigenvalue, an eigentriplet of the whole leading block, and its chains.

    Departure: each λ is held at its value from step 4(a), so that `jordan_form` and
    `staircase_form` report identical eigenvalues. If a triplet is then less accurate than the
    staircase form, all chains come from that form, as those of its first eigenvalue always do.
    """
    kernels, A, V, W = solution.problem.kernels, deflation.A, deflation.V, deflation.W
    chains, allowed = {}, solution.backward_error() + ROUNDING
    for eigenvalue in solution.blocks[0].decomposition.structure[1:]:
        if is_real(A) and eigenvalue.value.imag < 0:
            continue  # X gets the conjugate chains
        start = initial_eigentriplet(kernels, W, eigenvalue, rng)
        _, Y, T = eigentriplet_refine(replace(Refinement.of(kernels, W), hold=True), start)
        if backward_error(A, V @ Y, T) > allowed:
            return solution
        (i,) = solution.numbers(np.array([eigenvalue.value])).tolist()
        with np.errstate(all="ignore"):
            chains[i] = last_chains(kernels, V @ Y, T, eigenvalue.weyr)  # §5.3
    return replace(solution, known_chains=chains)

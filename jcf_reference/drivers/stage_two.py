"""§7.1, step 4: from estimates with their blocks to a decomposition (Stage II).

For real A, a list of estimates has the real ones first, and leaves out those below the axis.
"""

import logging
from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from jcf_reference.arrays import ROUNDING, Matrix, adjoint, is_real, norm, plain
from jcf_reference.drivers.decomposition import Decomposition, assemble, complement
from jcf_reference.drivers.deflation import Deflation
from jcf_reference.eigentriplets.initial import initial_eigentriplet
from jcf_reference.eigentriplets.refine import Refinement, fits_in_memory, refine
from jcf_reference.eigentriplets.system import Triplet, backward_error, unitary_triplet
from jcf_reference.errors import ConvergenceError
from jcf_reference.kernels import Kernels
from jcf_reference.structure.characteristics import Eigenvalue, Structure, multiplicity

log = logging.getLogger("jcf")

Refiner: TypeAlias = Callable[[Refinement, Triplet], Triplet]
"""`full_steps` in the paper's method, and damped steps for a prescribed structure."""

CHEAP = 200  # entries of Y; refining a triplet this small takes a millisecond or two


def staircase_decomposition(
    kernels: Kernels,
    deflation: Deflation,
    estimates: Structure,
    tol: float,
    refiner: Refiner,
    rng: np.random.Generator,
) -> Decomposition:
    """Step 4(a). Beyond the paper, the eigenvalues are then refined together if that may help.

    Each deflation hands its error on to the next eigenvalue, magnified.
    """
    W, size = deflation.W, norm(deflation.A)
    triplet = one_after_another(kernels, W, estimates, size, refiner, rng)
    structure, Y, T = triplet
    if len(structure) > 1 and (Y.size <= CHEAP or backward_error(W, Y, T, size) > tol):
        triplet = refine_if_worthwhile(kernels, W, triplet, size, refiner)
    return decomposition_of(kernels, deflation, triplet)


def one_after_another(
    kernels: Kernels,
    W: Matrix,
    estimates: Structure,
    size: float,
    refiner: Refiner,
    rng: np.random.Generator,
) -> Triplet:
    """EigTrip for each eigenvalue, on the block that those before it leave."""
    structure: list[Eigenvalue] = []
    rest, columns = np.eye(len(W)), [np.zeros((len(W), 0))]
    for estimate in estimates:
        B, pair = adjoint(rest) @ W @ rest, is_real(W) and bool(estimate.value.imag)
        if (1 + pair) * sum(estimate.weyr) > len(B):
            raise ConvergenceError("conjugate eigenvalues were given different blocks")
        start = initial_eigentriplet(kernels, B, estimate, rng)
        ((value, weyr),), U, _ = refine_if_worthwhile(kernels, B, start, size, refiner)
        if pair:  # the conjugate triplet comes for nothing
            value, U = (value, U) if value.imag > 0 else (value.conjugate(), U.conj())
            structure.append(Eigenvalue(value, weyr))
            value, U = value.conjugate(), np.hstack([U, U.conj()])
        structure.append(Eigenvalue(value, weyr))
        columns.append(rest @ U)
        rest = rest @ complement(kernels, U, real=is_real(W))
    return unitary_triplet(kernels, W, tuple(structure), np.hstack(columns))  # Eq. (14)


def refine_if_worthwhile(
    kernels: Kernels, B: Matrix, triplet: Triplet, size: float, refiner: Refiner
) -> Triplet:
    """Refine a triplet of B, unless it is large and either exact or beyond our memory."""
    structure, Y, T = triplet
    exact = backward_error(B, Y, T, size) <= ROUNDING / 10
    if Y.size > CHEAP and (exact or not fits_in_memory(len(B), structure)):
        return triplet
    refined = refiner(Refinement.of(kernels, B, size), triplet)
    if is_real(B) and len(structure) > 1:
        return refined._replace(structure=symmetrized(refined.structure, structure))
    return refined


def full_steps(refinement: Refinement, triplet: Triplet) -> Triplet:
    """The paper's refinement. The caller judges the residual."""
    return refine(refinement, triplet)[0]


def symmetrized(refined: Structure, start: Structure) -> Structure:
    """Keep the real eigenvalues real and the pairs conjugate, after complex arithmetic."""
    partners = np.arange(len(start)) + np.sign([value.imag for value, _ in start]).astype(int)
    return tuple(
        Eigenvalue(plain((value + refined[j].value.conjugate()) / 2), weyr)
        for (value, weyr), j in zip(refined, partners.tolist(), strict=True)
    )


def decomposition_of(kernels: Kernels, deflation: Deflation, triplet: Triplet) -> Decomposition:
    """The decomposition of A that a triplet of the leading block stands for."""
    structure, Y, _ = triplet
    values, real = [value for value, _ in structure], is_real(deflation.A)
    upper = [z for z in values if z.imag > 0]
    paired = [z for z in values if not z.imag] + [w for z in upper for w in (z, z.conjugate())]
    if len(set(values)) < len(values) or (real and values != paired):
        raise ConvergenceError(
            "two eigenvalues, or a conjugate pair, ran together: give them as one estimate"
        )
    U = deflation.V @ np.hstack([Y, complement(kernels, Y, real=real)])
    return assemble(kernels, deflation.A, deflation.schur, U, structure)


def refined_on_whole(kernels: Kernels, found: Decomposition, refiner: Refiner) -> Decomposition:
    """Beyond the paper: refine again on all of A, whose other rows can take up some distance."""
    A, m = found.A, multiplicity(found.structure)
    start = Triplet(found.structure, found.U[:, :m], found.T[:m, :m])
    triplet = refine_if_worthwhile(kernels, A, start, norm(A), refiner)
    whole = decomposition_of(kernels, Deflation.whole(A, found.schur), triplet)
    return min(whole, found, key=Decomposition.backward_error)


def with_triplets(
    kernels: Kernels, deflation: Deflation, found: Decomposition, rng: np.random.Generator
) -> Decomposition:
    """Step 4(b): EigTrip for each eigenvalue on the whole leading block, to start its chains.

    Beyond the paper, each eigenvalue is held at its value from step 4(a), so that both forms
    report the same. If a triplet is worse than the staircase form, the chains come from that.
    """
    A, V, W = deflation.A, deflation.V, deflation.W
    first, *others = found.structure
    m = sum(first.weyr)
    triplets = [(found.U[:, :m], found.T[:m, :m])]
    for eigenvalue in others:
        if is_real(A) and eigenvalue.value.imag < 0:
            U, T = (M.conj() for M in triplets[-1])
        else:
            start = initial_eigentriplet(kernels, W, eigenvalue, rng)
            _, Y, T = refine_if_worthwhile(kernels, W, start, norm(A), held_steps)
            U = V @ Y
        triplets.append((U, T))
    worst = max(backward_error(A, U, T) for U, T in triplets)
    log.debug("step 4(b): backward error %.1e", worst)
    if worst > found.backward_error() + ROUNDING:
        return found
    return replace(found, triplets=tuple(triplets))


def held_steps(refinement: Refinement, triplet: Triplet) -> Triplet:
    """The paper's refinement of Y and S alone, with λ held."""
    return full_steps(replace(refinement, hold=True), triplet)

"""§7.1, step 4: from the estimates of step 3 to a decomposition (Stage II)."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

import numpy as np
from numpy.random import Generator

from jcf_reference.arrays import ROUNDING, Matrix, adjoint, is_real
from jcf_reference.decomposition.staircase import Decomposition, assemble, complement
from jcf_reference.eigentriplets.eigtrip import eigtrip
from jcf_reference.eigentriplets.initial import initial_eigentriplet
from jcf_reference.eigentriplets.refine import Refinement, eigentriplet_refine
from jcf_reference.eigentriplets.system import Triplet, backward_error, unitary_triplet
from jcf_reference.errors import ConvergenceError
from jcf_reference.kernels import Kernels
from jcf_reference.numjcf.deflation import Deflation
from jcf_reference.structure.characteristics import Eigenvalue, Structure

TripletFinder: TypeAlias = Callable[[Kernels, Matrix, Eigenvalue, Generator], Triplet]
"""`eigtrip`, or a function that does its job."""


def staircase_decomposition(
    kernels: Kernels, deflation: Deflation, estimates: Structure, rng: Generator
) -> Decomposition:
    """Step 4(a): the unitary staircase decomposition."""
    triplet = eigentriplets_in_turn(kernels, deflation.W, estimates, rng)
    return decomposition_of(kernels, deflation, triplet)


def eigentriplets_in_turn(
    kernels: Kernels, W: Matrix, estimates: Structure, rng: Generator, find: TripletFinder = eigtrip
) -> Triplet:
    """EigTrip for each eigenvalue, on the orthogonal complement of the subspaces before it."""
    structure: list[Eigenvalue] = []
    rest, columns = np.eye(len(W)), [np.zeros((len(W), 0))]
    for estimate in estimates:
        block, pair = adjoint(rest) @ W @ rest, is_real(W) and bool(estimate.value.imag)
        if (1 + pair) * sum(estimate.weyr) > len(block):
            raise ConvergenceError("conjugate eigenvalues were given different blocks")
        ((value, weyr),), U, _ = find(kernels, block, estimate, rng)
        if pair:  # the conjugate triplet comes for nothing
            value, U = (value, U) if value.imag > 0 else (value.conjugate(), U.conj())
            structure.append(Eigenvalue(value, weyr))
            value, U = value.conjugate(), np.hstack([U, U.conj()])
        structure.append(Eigenvalue(value, weyr))
        columns.append(rest @ U)
        rest = rest @ complement(kernels, U, real=is_real(W))
    return unitary_triplet(kernels, W, tuple(structure), np.hstack(columns))  # Eq. (14)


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


def with_eigentriplets(
    kernels: Kernels, deflation: Deflation, found: Decomposition, rng: Generator
) -> Decomposition:
    """Step 4(b): an eigentriplet of the whole leading block for each eigenvalue.

    Departure: each λ is held at its value from step 4(a), so that `jordan_form` and
    `staircase_form` report identical eigenvalues. If a triplet is then less accurate than the
    staircase form, the chains come from that form.
    """
    A, V, W = deflation.A, deflation.V, deflation.W
    if not found.structure:
        return found
    first, *others = found.structure
    m = sum(first.weyr)
    triplets = [(found.U[:, :m], found.T[:m, :m])]  # step 4(a) began with this one
    for eigenvalue in others:
        if is_real(A) and eigenvalue.value.imag < 0:
            U, T = (M.conj() for M in triplets[-1])
        else:
            start = initial_eigentriplet(kernels, W, eigenvalue, rng)
            _, Y, T = eigentriplet_refine(replace(Refinement.of(kernels, W), hold=True), start)
            U = V @ Y
        triplets.append((U, T))
    if max(backward_error(A, U, T) for U, T in triplets) > found.backward_error() + ROUNDING:
        return found
    return replace(found, triplets=tuple(triplets))

"""§6.2: Stage I. The multiplicities of the roots of p_i are the sizes of the i-th blocks."""

import numpy as np

from jcf_reference.core.arrays import Indices, Matrix, Vector, plain
from jcf_reference.core.characteristics import Eigenvalue, Structure, conjugate_partition
from jcf_reference.core.diagnostics.notes import note
from jcf_reference.core.kernels import Kernels
from jcf_reference.paper.minimal.polynomials import GAP, centred, minimal_polynomials
from jcf_reference.paper.roots.multroot import DEFAULT_TOL, multroot
from jcf_reference.paper.roots.polynomial import match

LOOSEST = 1e-4  # of MultRoot's tolerances: beyond it, almost any roots would merge
SAME_ROOT = 1 / 3  # roots are one if they differ by the tolerance to this power, or less


def find_structure(
    kernels: Kernels,
    A: Matrix,
    epsilon: float,
    rng: np.random.Generator,
    gap: float = GAP,
    root_tol: float = DEFAULT_TOL,
) -> Structure:
    """Estimates of all distinct eigenvalues of a small block A, with their Weyr characteristics.

    ε bounds the error in A. The polynomials come from random vectors, so after a
    `ConvergenceError` another call may succeed.
    """
    W, shift, scale = centred(A, epsilon)
    note("cluster", order=len(A), shift=shift, scale=scale)
    roots: Vector = np.zeros(0, complex)
    segres: list[list[int]] = []
    root_tol = max(root_tol, min(epsilon / scale, LOOSEST))  # Departure: at least the error in W
    for p in minimal_polynomials(kernels, W, epsilon / scale, gap, rng):
        z, multiplicities, _ = multroot(kernels, p, root_tol)
        note("polynomial", p=p, roots=z, multiplicities=multiplicities)
        roots, places = match_roots(z, roots, root_tol**SAME_ROOT)
        segres += [[] for _ in roots[len(segres) :]]
        for i, size in zip(places.tolist(), multiplicities.tolist(), strict=True):
            segres[i].append(size)  # Eq. (49)
    note("blocks", roots=roots, segres=segres)
    return tuple(
        Eigenvalue(plain(shift + scale * root), conjugate_partition(segre))
        for root, segre in zip(roots, segres, strict=True)
    )


def match_roots(z: Vector, known: Vector, radius: float) -> tuple[Vector, Indices]:
    """The known roots with the new ones of z appended, and the place of each z among them.

    The paper leaves this step open. In theory p₁ has every root. But a simple eigenvalue at a
    distance d from a block of size k has a part of only about dᵏ in the Krylov vectors. So the
    rank test may miss it in p₁, and it then appears in a later polynomial.
    """
    places = match(z, known, radius)
    new = places < 0
    places[new] = len(known) + np.arange(new.sum())
    return np.concatenate([known, z[new]]), places

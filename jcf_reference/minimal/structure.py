"""§6.2: Stage I. The multiplicities of the roots of p_i are the sizes of the i-th blocks."""

import logging

import numpy as np

from jcf_reference.arrays import ROUNDING, Matrix, Vector, plain
from jcf_reference.errors import ConvergenceError
from jcf_reference.kernels import Kernels
from jcf_reference.minimal.polynomials import (
    centred,
    characteristic_polynomial,
    cyclic_blocks,
    is_partition,
)
from jcf_reference.roots.multroot import factor
from jcf_reference.roots.polynomial import match
from jcf_reference.structure.characteristics import Eigenvalue, Structure, conjugate_partition

logger = logging.getLogger("jcf")

LOOSEST = 1e-4  # of MultRoot's tolerances: beyond it, almost any roots would merge


def find_structure(
    kernels: Kernels, A: Matrix, epsilon: float, gap: float, rng: np.random.Generator
) -> Structure:
    """Estimates of all distinct eigenvalues of a small block A, with their Weyr characteristics.

    ε is the absolute residual that confirms a degree or a factor. The polynomials come from
    random vectors, so a `ConvergenceError` is a reason to call again.
    """
    W, shift, scale = centred(A, epsilon)
    blocks = list(cyclic_blocks(kernels, W, epsilon / scale, gap, rng))
    if not is_partition(degrees := [len(H) for H in blocks]):
        raise ConvergenceError(f"the degrees {degrees} of the minimal polynomials do not descend")
    tol = min(max(epsilon / scale, ROUNDING), LOOSEST)
    factors = [factor(kernels, characteristic_polynomial(kernels, H), tol)[:2] for H in blocks]
    return tuple(
        Eigenvalue(plain(shift + scale * root), conjugate_partition(segre))
        for root, segre in collect_blocks(factors)
    )


def collect_blocks(factors: list[tuple[Vector, Vector]]) -> list[tuple[complex, list[int]]]:
    """Each root of p₁ with its multiplicities in p₁, p₂ and so on.

    The paper leaves open how roots are matched. We take the nearest that p_{i−1} has too.
    """
    if not factors:
        return []
    roots = factors[0][0]
    segres: list[list[int]] = [[] for _ in roots]
    alive = np.arange(len(roots))
    for z, multiplicities in factors:
        if len(z) > len(alive):
            raise ConvergenceError("a minimal polynomial has more roots than the one before")
        alive = alive[match(z, roots[alive])]
        for i, size in zip(alive.tolist(), multiplicities.tolist(), strict=True):
            segres[i].append(size)  # Eq. (49)
    if not all(map(is_partition, segres)):
        raise ConvergenceError("a minimal polynomial does not divide the one before")
    return list(zip(roots.tolist(), segres, strict=True))

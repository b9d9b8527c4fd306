"""MultRoot: GcdRoot finds the multiplicities, and PejRoot refines the roots."""

from typing import NamedTuple

from jcf_reference.core.arrays import Indices, Vector
from jcf_reference.core.kernels import Kernels
from jcf_reference.paper.roots.gcdroot import gcdroot
from jcf_reference.paper.roots.pejroot import pejroot, root_backward_error

DEFAULT_TOL = 1e-10  # ϱ of the preprint


class Factorization(NamedTuple):
    """Distinct roots, their multiplicities, and the distance to the polynomial that has them."""

    roots: Vector
    multiplicities: Indices
    backward_error: float


def multroot(kernels: Kernels, p: Vector, tol: float) -> Factorization:
    """MultRoot: the multiple roots of a monic p, whose coefficients have errors of up to tol."""
    estimates, multiplicities = gcdroot(kernels, p, tol)  # step 1
    roots = pejroot(kernels, p, estimates, multiplicities)  # step 2
    return Factorization(roots, multiplicities, root_backward_error(p, roots, multiplicities))

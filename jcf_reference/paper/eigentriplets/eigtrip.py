"""§5.4, EigTrip: the eigentriplet of one eigenvalue whose Jordan blocks are known."""

import numpy as np

from jcf_reference.core.arrays import Matrix
from jcf_reference.core.characteristics import Eigenvalue
from jcf_reference.core.diagnostics.notes import note
from jcf_reference.core.kernels import Kernels
from jcf_reference.paper.eigentriplets.initial import initial_eigentriplet
from jcf_reference.paper.eigentriplets.refine import Refinement, eigentriplet_refine
from jcf_reference.paper.eigentriplets.system import Triplet


def eigtrip(kernels: Kernels, A: Matrix, estimate: Eigenvalue, rng: np.random.Generator) -> Triplet:
    """EigTrip: the unitary staircase eigentriplet of A that an estimate of λ leads to."""
    start = initial_eigentriplet(kernels, A, estimate, rng)  # step 1, §5.1
    triplet = eigentriplet_refine(Refinement.of(kernels, A), start)  # step 2, §5.2
    note("EigTrip", A=A, estimate=estimate, triplet=triplet)
    return triplet

"""§5.4, EigTrip: the eigentriplet of one eigenvalue whose Jordan blocks are known."""

import numpy as np

from jcf_reference.arrays import Matrix
from jcf_reference.eigentriplets.initial import initial_eigentriplet
from jcf_reference.eigentriplets.refine import Refinement, eigentriplet_refine
from jcf_reference.eigentriplets.system import Triplet
from jcf_reference.kernels import Kernels
from jcf_reference.structure.characteristics import Eigenvalue


def eigtrip(kernels: Kernels, A: Matrix, estimate: Eigenvalue, rng: np.random.Generator) -> Triplet:
    """EigTrip: the unitary staircase eigentriplet of A that an estimate of λ leads to."""
    start = initial_eigentriplet(kernels, A, estimate, rng)  # step 1, §5.1
    return eigentriplet_refine(Refinement.of(kernels, A), start)  # step 2, §5.2

"""The rounding level of each eigenvalue of a default answer, in the balanced matrix."""

import numpy as np

from jcf_reference.arrays import ROUNDING, Vector, times_power_of_two
from jcf_reference.balanced.scaling import Scaling, larger_blocks
from jcf_reference.decomposition.solution import Solution


def rounding_levels(solution: Solution) -> Vector:
    """For each eigenvalue, the rounding of the balanced diagonal block that has the nearest one.

    A block that is zero has no scale of its own, and takes that of the largest.
    """
    _, A, labels, scales = Scaling.of(solution.problem.kernels, solution.problem.A)
    own, sizes = A.diagonal().astype(complex), abs(A.diagonal())
    for rows in larger_blocks(labels):
        B = times_power_of_two(A[np.ix_(rows, rows)], scales[rows] - scales[rows, None])
        sizes[rows] = np.hypot.reduce(abs(B), axis=None)
        if labels.any():
            own[rows] = np.linalg.eigvals(B)
    sizes[sizes == 0] = sizes.max() or np.inf
    return ROUNDING * sizes[abs(solution.eigenvalues[:, None] - own).argmin(axis=1)]

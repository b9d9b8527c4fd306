"""The components of one eigenvalue, and their errors, without separating all the others."""

import numpy as np

from jcf_reference.beyond.conditioning.subspaces import Isolated
from jcf_reference.beyond.functions.perturbed import rounding_error
from jcf_reference.core.arrays import Matrix, adjoint
from jcf_reference.core.kernels import Kernels


def nudged_factors(kernels: Kernels, own: Isolated) -> tuple[Matrix, Matrix, Matrix]:
    """`Isolated.factors` after a rounding error in T that keeps the stairs, to first order."""
    (Z, T, R), m = own, len(own.R)
    S, rest, E = T[:m, :m], T[m:, m:], rounding_error(T)
    rows = E[:m] + R @ E[m:]
    down = kernels.sylvester(rest, S, -E[m:, :m])
    across = kernels.sylvester(S, rest, rows[:, :m] @ R - rows[:, m:])
    right, N, left = own.factors
    right = right + Z @ np.vstack([-R @ down, down])
    return right, N + E[:m, :m] * (N != 0), left - across @ adjoint(Z[:, m:])

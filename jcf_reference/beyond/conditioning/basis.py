"""How good a Jordan basis is. Its columns may differ in length by the whole range of doubles."""

import numpy as np

from jcf_reference.core.arrays import Matrix, ldexp, norm
from jcf_reference.core.scaled import Scaled, equilibrate


def chain_residual(A: Matrix, X: Matrix, J: Matrix) -> float:
    """The largest ‖A x − X j‖ / (‖A‖_F ‖x‖) over the columns x of X and j of J."""
    if not A.any():
        return 0.0
    scaled, (Y, e) = Scaled.of(A), equilibrate(X)
    R = scaled.M @ Y - Y @ ldexp(J, e[:, None] - e - scaled.exponent)
    return float((np.linalg.norm(R, axis=0) / np.linalg.norm(Y, axis=0)).max()) / norm(scaled.M)


def basis_condition(X: Matrix) -> float:
    """‖X‖₂ ‖X⁻¹‖₂. An SVD of X would lose σ_min among columns of very different lengths."""
    if not X.size:
        return 1.0
    Y, e = equilibrate(X)
    try:
        inverse = np.linalg.inv(Y)
    except np.linalg.LinAlgError:
        return np.inf
    if not np.isfinite(inverse).all():
        return np.inf
    factors = ldexp(Y, e - e.max()), ldexp(inverse, e.min() - e[:, None])
    with np.errstate(over="ignore"):
        return float(np.ldexp(np.prod([np.linalg.norm(M, 2) for M in factors]), np.ptp(e)))

"""The small entries of the eigenvectors of a widely scaled matrix."""

from contextlib import suppress

import numpy as np

from jcf_reference.beyond.scaling.similarity import BADLY_SCALED
from jcf_reference.core.arrays import DOUBLE_TOL, ROUNDING, Matrix, Vector
from jcf_reference.core.forms.solution import Solution


@np.errstate(all="ignore")
def refine_eigenvectors(solution: Solution, X: Matrix) -> None:
    """Give the eigenvectors of simple eigenvalues their small entries, in place.

    A Schur form leaves an absolute error in each entry, which undoing the scaling magnifies. But
    each entry of a residual is accurate at its own scale, so Newton's method removes that error.
    """
    order, balance = solution.order, solution.problem.balance
    if not balance.any() or np.ptp(balance) < np.log2(BADLY_SCALED):
        return
    A = solution.problem.A[np.ix_(order, order)]  # so that elimination keeps the zero blocks
    steps = 1 + int(np.ptp(balance) / -np.log2(ROUNDING))  # each gains the digits of a double
    allowed = BADLY_SCALED * max(solution.backward_error(), DOUBLE_TOL)
    sizes = np.array([sum(segre) for segre in solution.segre])
    simple, values = (sizes.cumsum() - 1)[sizes == 1], solution.eigenvalues[sizes == 1]
    errors = entrywise_residuals(A, values, X[np.ix_(order, simple)])
    for j, z, error in zip(simple, values, errors, strict=True):
        x = X[order, j]
        with suppress(np.linalg.LinAlgError):
            for _ in range(steps if error > allowed else 0):
                x = newton_step(A, z, x)
                if (new := entrywise_residuals(A, z, x)) <= error:
                    X[order, j], error = x, new
                if error <= allowed:
                    break


def entrywise_residuals(A: Matrix, z: Vector, X: Matrix) -> Vector:
    """For each column, the largest entry of A x − z x relative to the terms that make it up."""
    terms = abs(A) @ abs(X) + abs(X * z) + np.finfo(float).tiny
    return (abs(A @ X - X * z) / terms).max(axis=0)


def newton_step(A: Matrix, z: complex, x: Vector) -> Vector:
    """The x + d with (A − zI) (x + d) = μ x, where d leaves the largest entry of x alone."""
    k, M = abs(x).argmax(), (A - z * np.eye(len(A))).astype(x.dtype)
    residual = M @ x
    M[:, k] = x  # the unknown −μ takes the place of d_k
    d = np.linalg.solve(M, -residual)
    d[k] = 0
    return x + d

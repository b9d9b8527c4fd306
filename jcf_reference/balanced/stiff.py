"""Slow rates inside a fast diagonal block. No diagonal similarity brings them out.

A Schur form loses what is below the rounding of its block. We recover the slowest rate from the
inverse, and otherwise notice when eigenvalues have merged that should not.
"""

import numpy as np

from jcf_reference.arrays import DOUBLE_TOL, EPS, ROUNDING, Indices, Matrix, is_real, norm
from jcf_reference.certified.pinned import moved
from jcf_reference.decomposition.solution import Solution, sort_solution

LEADING = 1e-3  # two numbers that differ by more than this share differ in their leading digits
SMALL = DOUBLE_TOL**0.5  # beside the largest entry: a product of two such entries counts as noise


def with_slowest_rate(solution: Solution, tol: float) -> tuple[Solution, float] | None:
    """The solution with a small simple eigenvalue taken from A⁻¹, and the scale of its error.

    That scale is |y|ᵀ |A| |x| for its eigenvectors, which may be far below ‖A‖.
    """
    A, z = solution.problem.A, solution.eigenvalues
    i = int(abs(z).argmin())
    if abs(z[i]) > SMALL * norm(A) or solution.segre[i] != (1,) or (is_real(A) and z[i].imag):
        return None
    if (inverse := verified_inverse(A)) is None:
        return None
    value = 1 / max(np.linalg.eigvals(inverse), key=abs)
    found = moved(solution, {i: value.real if is_real(A) else value})
    if found.backward_error() > max(tol, solution.backward_error()) + ROUNDING:
        return None
    scale = abs(value) * np.vdot(abs(A), abs(inverse).T)
    return sort_solution(solution.problem, found), min(scale, norm(A))


def verified_inverse(A: Matrix) -> Matrix | None:
    """An M with ρ(|I − M A|) < 1, rounding included. Then A is nonsingular, however graded."""
    try:
        M = np.linalg.inv(A)
    except np.linalg.LinAlgError:
        return None
    with np.errstate(all="ignore"):
        E = abs(np.eye(len(A)) - M @ A) + len(A) * EPS * (abs(M) @ abs(A))
        v = E @ E.sum(axis=1)
        return M if (E @ v < v).all() else None  # the bound of Collatz and Wielandt


def merges_slow_rates(solution: Solution, tol: float) -> bool:
    """Whether an irreducible matrix has a multiple eigenvalue that its entries do not support.

    If they have one sign off the diagonal, an outermost eigenvalue is simple, by Perron and
    Frobenius. Besides, we doubt one that is near 0, if some entries are small.
    """
    A, multiple = solution.problem.A, np.array([sum(segre) > 1 for segre in solution.segre])
    if not multiple.any():
        return False
    couplings = A[~np.eye(len(A), dtype=bool)]
    coupled = abs(couplings).max() > max(tol, ROUNDING) * norm(A)  # and not a diagonal with noise
    if (
        coupled
        and is_real(A)
        and ((multiple[-1] and couplings.min() >= 0) or (multiple[0] and couplings.max() <= 0))
    ):
        return True
    near_zero, moduli = LEADING * abs(solution.eigenvalues) <= tol * norm(A), abs(A[A != 0])
    graded = moduli.min() <= SMALL * moduli.max() and not is_dense(A)
    return bool(graded and (multiple & near_zero).any())


def hides_a_leak(A: Matrix, rows: Indices, z: complex, tol: float) -> bool:
    """Whether the diagonal block in these rows cannot have the eigenvalue z that it was given.

    Let no Gershgorin disc reach to the right of z, as with the 0 of a Markov generator. Then by
    Taussky's theorem only a closed class has z. A block with an outflow has a slow rate instead.
    """
    moduli, others = abs(A), np.setdiff1d(np.arange(len(A)), rows)
    np.fill_diagonal(moduli, 0)
    room = z.real - A.diagonal().real + tol * abs(A.diagonal())
    with np.errstate(over="ignore"):
        return any(
            (M.sum(axis=1) <= room).all() and M[np.ix_(rows, others)].any()
            for M in (moduli, moduli.T)
        )


def is_dense(A: Matrix) -> bool:
    """Whether in each row and each column, most entries are neither zero nor small."""
    moduli = abs(A)
    large = moduli > SMALL * moduli.max()
    return bool(2 * np.minimum(large.sum(axis=0), large.sum(axis=1)).min() > len(A))

"""Slow rates inside a fast diagonal block. No diagonal similarity brings them out.

A Schur form loses what is below the rounding of its block. We recover the slowest rate from the
inverse, and otherwise notice when eigenvalues have merged that should not.
"""

from dataclasses import replace

import numpy as np

from jcf_reference.beyond.nearest.prescribed import overwrite_eigenvalues
from jcf_reference.core.arrays import DOUBLE_TOL, EPS, ROUNDING, Indices, Matrix, is_real, norm
from jcf_reference.core.forms.block import DiagonalBlock

LEADING = 1e-3  # two numbers that differ by more than this share differ in their leading digits
SMALL = DOUBLE_TOL**0.5  # beside the largest entry: a product of two such entries counts as noise


def with_slowest_rate(block: DiagonalBlock, tol: float) -> DiagonalBlock | None:
    """The block with its least eigenvalue taken from A⁻¹, if that is simple and small.

    Its error is then relative to |y|ᵀ |A| |x| for its eigenvectors, which may be far below ‖A‖.
    """
    A, z = block.problem.A, block.eigenvalues
    i = int(abs(z).argmin())
    if abs(z[i]) > SMALL * norm(A) or block.segre[i] != (1,) or (is_real(A) and z[i].imag):
        return None
    if (inverse := verified_inverse(A)) is None:
        return None
    value = 1 / max(np.linalg.eigvals(inverse), key=abs)
    found = overwrite_eigenvalues(block, {i: value.real if is_real(A) else value})
    if found.backward_error() > max(tol, block.decomposition.backward_error()) + ROUNDING:
        return None
    scale = abs(value) * np.vdot(abs(A), abs(inverse).T)
    return replace(DiagonalBlock.of(block.problem, found), least_scale=min(scale, norm(A)))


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


def merged_slow_rate(block: DiagonalBlock, tol: float) -> complex | None:
    """A multiple eigenvalue of an irreducible matrix that its entries do not support, if any.

    If they have one sign off the diagonal, an outermost eigenvalue is simple, by Perron and
    Frobenius. Besides, we suspect one that is near 0, if some entries are small.
    """
    A, z, multiple = block.problem.A, block.eigenvalues, np.array([sum(s) > 1 for s in block.segre])
    if not multiple.any():
        return None
    couplings, moduli = A[~np.eye(len(A), dtype=bool)], abs(A[A != 0])
    suspect = np.zeros(len(z), dtype=bool)
    if is_real(A) and abs(couplings).max() > max(tol, ROUNDING) * norm(A):  # and not mere noise
        suspect[0] = couplings.max() <= 0
        suspect[-1] |= couplings.min() >= 0
    if moduli.min() <= SMALL * moduli.max() and not is_dense(A):
        suspect |= LEADING * abs(z) <= tol * norm(A)
    return next(iter(z[multiple & suspect].tolist()), None)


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

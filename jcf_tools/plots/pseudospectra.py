"""σ_min(T − zI) at many points z at once, for a triangular T."""

import numpy as np

from jcf_reference.core.arrays import EPS, Matrix, Vector, adjoint, norm

STEPS = 3  # of inverse iteration: enough for contours that are powers of ten apart
SMALL_ORDER, SMALL_STEPS = 30, 12  # cheap there, and a dent would show in their round contours
FLOOR = EPS / 100  # of σ_min for ‖T‖ = 1; rounding hides anything smaller
ENTRIES = 2**21  # iterate on this many entries at a time, 32 MB


def smallest_singular_values(T: Matrix, points: Vector) -> Vector:
    """Upper bounds close to σ_min(T − zI) / ‖T‖_F."""
    T, points = T / norm(T), points / norm(T)
    batches = np.array_split(points, 1 + len(T) * len(points) // ENTRIES)
    with np.errstate(all="ignore"):  # overflow means that σ_min is below the floor
        return np.fmax(np.concatenate([inverse_iteration(T, z) for z in batches]), FLOOR)


def inverse_iteration(T: Matrix, z: Vector) -> Vector:
    """Eq. (47), with one column for each shift."""
    flipped = np.ascontiguousarray(adjoint(T)[::-1, ::-1])  # upper triangular again
    start = np.exp(2j * np.pi * np.random.default_rng(0).random(len(T)))
    X, steps = np.outer(start, np.ones(len(z))), SMALL_STEPS if len(T) <= SMALL_ORDER else STEPS
    for R, shifts in [(T, z), (flipped, z.conj())] * steps:
        X = np.ascontiguousarray(X[::-1]) / np.linalg.norm(X, axis=0)
        solve_shifted(R, shifts, X)
    return 1 / np.linalg.norm(X, axis=0)


def solve_shifted(T: Matrix, z: Vector, X: Matrix) -> None:
    """Overwrite column j of X with (T − z_j I)⁻¹ times it. All shifts share the products."""
    if len(T) == 1:
        X /= T[0, 0] - z
        return
    p = len(T) // 2
    solve_shifted(T[p:, p:], z, X[p:])
    X[:p] -= T[:p, p:] @ X[p:]
    solve_shifted(T[:p, :p], z, X[:p])

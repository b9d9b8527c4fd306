"""Step 6 for multiplicities in the hundreds, where no Jacobian can be formed.

The Jacobian is block lower triangular by stairs, and all the columns of a stair share one
diagonal block. Its QR factors split their residual into a part y, which the stair's own
unknowns can set to anything, and a surplus. Forward substitution gives the surplus as
b + K y + H δλ, so it remains to minimize ‖y‖² + ‖b + K y + H δλ‖². Golub–Kahan
bidiagonalization does that at O(g³) a step.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from jcf_reference.arrays import Matrix, Vector, adjoint, is_real, norm
from jcf_reference.certified.budget import CALL
from jcf_reference.certified.step import LEFT, TOP, Pattern, Solver, Step, System, keep_symmetry
from jcf_reference.kernels import Kernels

ITERATIONS = 60  # the next step goes on where this one stops
SETTLED, PATIENCE = 1e-3, 10  # stop when so many iterations gain less than this share


class Stair(NamedTuple):
    """Columns p ≤ j < q. For their diagonal block Q₁ R: [Q₁, Q₂]ᴴ B, and R⁻¹."""

    p: int
    q: int
    Q: Matrix
    QB: Matrix
    inverse: Matrix


def krylov_solver(kernels: Kernels, system: System, enough: float) -> Solver:
    """Solve by forward substitution and Golub–Kahan.

    Damping cannot turn this step. It only shortens it, to the length that damping would allow.
    """
    with np.errstate(all="ignore"):  # a singular Jacobian gives a step that is not finite
        step = krylov_step(kernels, system, enough)
    distance = norm(system.F)

    def solve(damping: float) -> Step:
        if not distance < 2 * damping * step.length < np.inf:
            return step
        t = distance / (2 * damping * step.length)
        values = system.values + t * (step.values - system.values)
        return Step(t * step.L, values, t * step.length, distance + t * (step.predicted - distance))

    return solve


def work(system: System) -> float:
    """The work of a step: a tenth of its multiplications, which are in products, and its calls."""
    g, m = system.F.shape
    sizes = g - np.unique(system.pattern.tops).astype(float)
    substitution = (g - system.pattern.tops).astype(float) @ np.full(m, 3.0 * g)
    passes = ITERATIONS + len(system.values)
    return (3 * (sizes**3).sum() + passes * substitution) / 10 + passes * len(sizes) * CALL / 5


def krylov_step(kernels: Kernels, system: System, enough: float) -> Step:
    """The undamped step, or one that leaves a distance that is `enough`."""
    T, B, F, values, pattern, real, pinned = system
    stairs = factor_stairs(kernels, T, B, pattern)
    m, owners = F.shape[1], pattern.owners
    zero, rest = np.zeros_like(F), np.zeros(pattern.unknowns, F.dtype)
    b = substitute(stairs, T, F, rest)[1]
    free = [i for i in range(len(values)) if i not in pinned]
    H = np.zeros((len(b), len(free)), b.dtype)
    for column, i in zip(H.T, free, strict=True):
        column[:] = substitute(stairs, T, -B[:, :m] * (owners == i), rest)[1]
    Q, R = kernels.qr(H, False)

    def project(surplus: Vector) -> Vector:  # remove what δλ can remove
        return surplus - Q @ (adjoint(Q) @ surplus)

    y, predicted = damped_least_squares(
        lambda y: project(substitute(stairs, T, zero, y)[1]),
        lambda u: substitute_adjoint(stairs, T, project(u)),
        -project(b),
        enough,
    )
    updated = values.astype(b.dtype)
    updated[free] -= kernels.solve_triangular(R, adjoint(Q) @ substitute(stairs, T, F, y)[1])
    if real and not is_real(updated):
        updated = keep_symmetry(values, updated)
    L = substitute(stairs, T, F - B[:, :m] * (updated - values)[owners], y)[0]
    return Step(L, updated, norm(L) + norm(updated - values), predicted)


def factor_stairs(kernels: Kernels, T: Matrix, B: Matrix, pattern: Pattern) -> list[Stair]:
    """The QR factors of each diagonal block, B (T − λI) from row p and column q on."""
    P, stairs = B @ T, []
    for p, q in np.unique(pattern.layout[:, [TOP, LEFT]], axis=0).tolist():
        Q, R = kernels.qr(P[p:, q:] - T[p, p] * B[p:, q:], True)
        r = R.shape[1]
        inverse = kernels.solve_triangular(R[:r], np.eye(r))
        stairs.append(Stair(p, q, adjoint(Q), adjoint(Q) @ B[p:, p:], inverse))
    return stairs


def substitute(stairs: list[Stair], T: Matrix, F: Matrix, y: Vector) -> tuple[Matrix, Vector]:
    """The L that leaves the residuals y in reach of the stairs, and the surplus residuals."""
    L, surplus, used = np.zeros(F.shape, np.result_type(T, F, y)), [], 0
    for p, q, Q, QB, inverse in stairs:
        r = len(inverse)
        residual = Q @ F[p:, p:q] - QB @ (L[p:, :p] @ T[:p, p:q])
        L[q:, p:q] = inverse @ (y[used : used + r * (q - p)].reshape(r, q - p) - residual[:r])
        surplus.append(residual[r:].ravel())
        used += r * (q - p)
    return L, np.concatenate(surplus)


def substitute_adjoint(stairs: list[Stair], T: Matrix, surplus: Vector) -> Vector:
    """Kᴴ times a vector: `substitute` run backwards."""
    L, y, end = np.zeros((len(T), stairs[-1].q), np.result_type(T, surplus)), [], len(surplus)
    for p, q, _, QB, inverse in reversed(stairs):
        own = surplus[end - (q - p) ** 2 : end].reshape(q - p, q - p)
        part = adjoint(inverse) @ L[q:, p:q]
        L[p:, :p] -= (adjoint(QB) @ np.vstack([-part, own])) @ adjoint(T[:p, p:q])
        y.append(part.ravel())
        end -= (q - p) ** 2
    return np.concatenate(y[::-1])


def damped_least_squares(
    K: Callable[[Vector], Vector], K_adjoint: Callable[[Vector], Vector], b: Vector, enough: float
) -> tuple[Vector, float]:
    """The y that minimizes ‖y‖² + ‖K y − b‖² over a Krylov space, and the root of that sum."""
    left: list[Vector] = []
    right: list[Vector] = []
    bidiagonal = np.zeros((ITERATIONS + 1, ITERATIONS))
    size = extend(left, b)
    least = [size]
    for k in range(1, ITERATIONS + 1):
        bidiagonal[k - 1, k - 1] = extend(right, K_adjoint(left[-1]))
        bidiagonal[k, k - 1] = extend(left, K(right[-1]))
        Q, R = np.linalg.qr(np.vstack([bidiagonal[: k + 1, :k], np.eye(k)]), mode="complete")
        least.append(size * norm(Q[0, k:]))
        settled = k >= PATIENCE and least[k] >= (1 - SETTLED) * least[k - PATIENCE]
        if settled or not least[k] > enough:
            break
    return np.linalg.solve(R[:k], size * Q[0, :k]) @ np.array(right), least[-1]


def extend(basis: list[Vector], v: Vector) -> float:
    """Orthogonalize v twice against the basis, append its direction, and return its length."""
    for u in 2 * basis:
        v -= np.vdot(u, v) * u
    basis.append(v / (norm(v) or 1))
    return norm(v)

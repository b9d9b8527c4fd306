"""§6.3: the invariant subspace that a random vector generates, and its refinement."""

from functools import partial

import numpy as np

from jcf_reference.core.arrays import (
    EPS,
    Indices,
    Matrix,
    Vector,
    adjoint,
    fixed_start,
    norm,
    stairs,
)
from jcf_reference.core.diagnostics.notes import note
from jcf_reference.core.kernels import Factors, Kernels
from jcf_reference.paper.newton import LARGEST_JACOBIAN, converge, correction

STEPS = 2  # of inverse iteration: the test looks for a fall by orders of magnitude


def krylov_singular_values(kernels: Kernels, H: Matrix) -> list[float]:
    """σ_min of [e₁, h₁, …, h_j] for j = 0, …, n − 1, which has the rank of the Krylov matrix."""
    R = np.hstack([np.eye(len(H), 1), H])  # Proposition 3
    start = fixed_start(len(H))
    return [
        kernels.inverse_iteration(R[:k, :k], start[:k], STEPS, 0)[0] for k in range(1, len(H) + 1)
    ]


def proposed_degrees(sigmas: list[float], epsilon: float, gap: float) -> list[int]:
    """The rank test: the j at which σ_min falls by the factor γ.

    Departure: we add those at which it has fallen, more slowly, to the error ε in A.
    """
    return [j for j in range(1, len(sigmas)) if sigmas[j] <= max(gap * sigmas[j - 1], epsilon)]


def split_off_block(
    kernels: Kernels, H: Matrix, degrees: list[int], epsilon: float
) -> tuple[Matrix, Matrix, float]:
    """H₁ and A₂ in a form [[H₁, *], [0, A₂]] of H, and the residual that this form leaves out.

    Departure: the paper takes the first degree. We take the first whose residual is at most ε.
    If there is none, the minimal polynomial has the full degree, and H₁ is all of H.
    """
    for j in degrees:
        Q = kernels.qr(refine_krylov(kernels, H, j), True)[0]
        B = adjoint(Q) @ H @ Q
        residual = norm(np.tril(B[:j, :j], -2)) + norm(B[j:, :j])
        note("split", degree=j, residual=residual)
        if residual <= epsilon:
            return np.triu(B[:j, :j], -1), B[j:, j:], residual  # Eq. (51)
    return H, H[:0, :0], 0.0


def refine_krylov(kernels: Kernels, H: Matrix, j: int) -> Matrix:
    """A basis of the nearly invariant subspace of dimension j that e₁ generates under H.

    We work in the basis of the Hessenberg reduction, where v = e₁ and C = [e₁ … e_j].
    """
    n = len(H)
    C = np.eye(n, j, dtype=H.dtype)
    heights, widths = block_sizes(n, j)
    exact = abs(H[j, j - 1]) <= EPS * norm(H)  # Eq. (55)
    if exact or int(heights.sum()) * int(widths.sum()) > LARGEST_JACOBIAN:
        return C  # Departure: a Jacobian beyond our memory leaves the space unrefined too
    return converge(partial(krylov_step, kernels, H, C), (C, H[:j, :j]))[0]


def block_sizes(n: int, j: int) -> tuple[Indices, Indices]:
    """The numbers of equations and unknowns of each column, from the last to the first.

    Column i of A Q = Q H determines h_i and q_{i+1}, together with the normalization of
    q_{i+1}. The last column has only h_j, and so n − j equations to spare.
    """
    square = n + np.arange(j, 1, -1)
    return np.concatenate([[n], square]), np.concatenate([[j], square])


def krylov_linearization(A: Matrix, C: Matrix, Q: Matrix, H: Matrix) -> Matrix:
    """[J, f] for the system (56), in the order of `block_sizes`: J is block upper triangular.

    The unknowns of a block are h_i and then q_{i+1}. As q₁ = v is known, it has no place.
    """
    n, j = Q.shape
    rows, columns = (stairs(sizes.tolist())[::-1] for sizes in block_sizes(n, j))
    residual, normalization = A @ Q - Q @ H, adjoint(C) @ Q - np.eye(j)  # Eq. (56)
    q = [slice(0), *(slice(end - n, end) for _, end in columns[:-1])]
    Jf, identity = np.zeros((rows[0][1], columns[0][1] + 1), residual.dtype), np.eye(n)
    for i, ((top, bottom), (left, _)) in enumerate(zip(rows, columns, strict=True)):
        used = min(i + 2, j)  # the nonzeros of h_i
        upper, lower = Jf[top : top + n], Jf[top + n : bottom]
        upper[:, left : left + used], upper[:, -1] = -Q[:, :used], residual[:, i]
        for k in range(1, used):
            upper[:, q[k]] = (k == i) * A - H[k, i] * identity  # Eq. (57)
        if i + 1 < j:
            lower[:, q[i + 1]], lower[:, -1] = adjoint(C[:, :used]), normalization[:used, i + 1]
    return Jf


def krylov_step(kernels: Kernels, A: Matrix, C: Matrix, point: Factors) -> tuple[Factors, float]:
    """One Gauss–Newton step for Q and the Hessenberg H, and its length."""
    note("Krylov iterate", A=A, point=point)
    n, j = C.shape
    x = correction(kernels, krylov_linearization(A, C, *point), *block_sizes(n, j))
    dQ, dH = unpack(x, n, j)
    return (point[0] + dQ, point[1] + dH), norm(x)  # Eq. (58), which our copy cites as "(6.3)"


def unpack(x: Vector, n: int, j: int) -> Factors:
    """The changes of Q and H in a vector of unknowns."""
    dQ, dH = np.zeros((n, j), x.dtype), np.zeros((j, j), x.dtype)
    dH[:, -1] = x[:j]
    for i, (left, right) in enumerate(stairs(block_sizes(n, j)[1].tolist())[:0:-1]):
        dH[: i + 2, i], dQ[:, i + 1] = x[left : right - n], x[right - n : right]
    return dQ, dH

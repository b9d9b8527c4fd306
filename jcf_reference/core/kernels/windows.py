"""The inner steps of the default method, on a window W with a weight B (beyond the paper)."""

import numpy as np

from jcf_reference.core.arrays import EPS, Indices, Matrix, Partition, Vector, adjoint, norm
from jcf_reference.core.kernels.dense import triangular_factor


def gauss_rule(z: Vector, k: int) -> tuple[Vector, Vector]:
    """Nodes and weights of the k-point rule that matches the first 2k power sums of z.

    The z must be centred and scaled. Both results are empty if the rule does not exist.
    """
    V = np.ones((len(z), 1), complex) / np.sqrt(len(z))
    for _ in range(k - 1):  # an orthonormal basis of 1, z, …, z^(k−1)
        v = z * V[:, -1]
        for _ in range(2):
            v -= V @ (adjoint(V) @ v)
        if norm(v) <= len(z) * EPS:
            return z[:0], z[:0]
        V = np.column_stack([V, v / norm(v)])
    try:
        nodes, Y = np.linalg.eig(np.linalg.solve(V.T @ V, V.T @ (z[:, None] * V)))
    except np.linalg.LinAlgError:
        return z[:0], z[:0]
    with np.errstate(all="ignore"):  # a double node has no finite weight
        return nodes, (V @ Y).sum(axis=0) ** 2 / ((V @ Y) ** 2).sum(axis=0)


def change_basis(W: Matrix, B: Matrix, Y: Matrix) -> tuple[Matrix, Matrix, Matrix]:
    """The unitary Q that Y's columns lead, with Qᴴ W Q and the triangular weight in that basis."""
    Q = np.linalg.qr(Y, mode="complete").Q
    return Q, adjoint(Q) @ W @ Q, triangular_factor(B @ Q)


def next_stair(
    Q: Matrix, M: Matrix, B: Matrix, p: int, value: complex
) -> tuple[Matrix, Matrix, Matrix, Vector]:
    """Turn the columns from p on so that the nearest to null vectors of B (M − λI) come first.

    Returns the new Q, M and B, and the ascending singular values: the cost of each column.
    """
    _, costs, Vh = np.linalg.svd(B[p:, p:] @ (M[p:, p:] - value * np.eye(len(M) - p)))
    V = np.eye(len(M), dtype=Vh.dtype)
    V[p:, p:] = adjoint(Vh[::-1])
    return Q @ V, adjoint(V) @ M @ V, triangular_factor(B @ V), costs[::-1]


def deflate_stairs(N: Matrix, limit: float, most: int) -> tuple[Matrix, Partition]:
    """Deflate the null vectors of N again and again, with no weight: at most so many stairs.

    Returns their columns and widths. No stair is wider than the one before, and the singular
    values that count as zero have a norm within the limit.
    """
    g = len(N)
    Q, p, distance, weyr = np.eye(g, dtype=N.dtype), 0, 0.0, [g]
    while p < g and len(weyr) <= most:
        _, sigma, Vh = np.linalg.svd(N)
        distances = np.hypot.accumulate([distance, *sigma[::-1]])
        if not (width := min(int((distances[1:] <= limit).sum()), weyr[-1])):
            break
        V = adjoint(Vh[::-1])
        Q[:, p:], N = Q[:, p:] @ V, (adjoint(V) @ N @ V)[width:, width:]
        p, distance, weyr = p + width, distances[width], [*weyr, width]
    return Q[:, :p], tuple(weyr[1:])


def split_staircase(
    M: Matrix, B: Matrix, values: Vector, layout: Indices
) -> tuple[Matrix, Matrix, float]:
    """M = T + E with T a staircase. Returns T, the forbidden entries F of B E, and ‖F‖_F.

    Column j is forbidden from row layout[j, 0] down, and its eigenvalue is values[layout[j, 4]].
    """
    T = M.astype(np.result_type(M, B, values))
    F = np.zeros((len(M), len(layout)), T.dtype)
    for j, (p, *_, owner) in enumerate(layout):
        T[p:, j], T[j, j] = 0, values[owner]
        F[p:, j] = B[p:, p:] @ (M[p:, j] - T[p:, j])
    return T, F, norm(F)


def sort_stairs(T: Matrix, Y: Matrix, ranks: Indices, widths: Indices, values: Vector) -> Matrix:
    """The columns Y of a staircase T, after swapping its stairs until their ranks ascend.

    Each stair has a rank, a width and an eigenvalue. Those of equal rank keep their order.
    """
    T, order = T.astype(np.result_type(T, Y, values)), list(range(len(ranks)))
    Y = Y.astype(T.dtype)
    for last in range(1, len(order)):
        for k in range(last, 0, -1):
            i, j = order[k - 1 : k + 1]
            if ranks[i] <= ranks[j]:
                break
            p, a, b = widths[order[: k - 1]].sum(), widths[i], widths[j]
            both = slice(p, p + a + b)
            G = exchange(T[p : p + a, p + a : p + a + b], values[j] - values[i])
            T[both], Y[:, both] = adjoint(G) @ T[both], Y[:, both] @ G
            T[:, both] = T[:, both] @ G
            order[k - 1 : k + 1] = j, i
    return Y


def exchange(C: Matrix, gap: complex) -> Matrix:
    """The unitary matrix that swaps the stairs of [[0, C], [0, gap · I]].

    The SVD of C splits this into 2×2 problems, so it is stable however small the gap is.
    """
    U, sigma, Vh = np.linalg.svd(C)
    eigenvectors = np.vstack([np.eye(*C.shape) * np.resize(sigma, len(Vh)), gap * np.eye(len(Vh))])
    G = np.linalg.qr(eigenvectors, mode="complete").Q
    return np.vstack([U @ G[: len(U)], adjoint(Vh) @ G[len(U) :]])

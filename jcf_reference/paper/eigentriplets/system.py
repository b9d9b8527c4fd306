"""§3: the overdetermined system whose least-squares solution is a staircase eigentriplet.

The triplet (λ, Y, S) is held as Y and T = λI + S. Two kinds of side condition make Y unique.
A constant matrix C = [c₁ … c_m] normalizes it, by c_jᴴ y_i = δ_ij for j ≤ i (22). And vectors b_j
fix it within a stair, by b_jᴴ y_i = 0 for the pairs i < j of columns in one stair, the set Φ (20).

Departure: we take b_j = c_j throughout, as the paper does from its second round on. Both kinds
then become one rule: column i of Cᴴ Y is e_i, down to the end of the stair of i.

T may also hold the staircases of several eigenvalues, as in (14).
"""

from typing import NamedTuple

import numpy as np

from jcf_reference.core.arrays import Indices, Matrix, Vector, adjoint, stairs
from jcf_reference.core.characteristics import Structure, staircase_part
from jcf_reference.core.kernels import Kernels


class Triplet(NamedTuple):
    """A Y ≈ Y T, where T is a staircase with the given eigenvalues and stairs."""

    structure: Structure
    Y: Matrix
    T: Matrix


def unitary_triplet(kernels: Kernels, A: Matrix, structure: Structure, Y: Matrix) -> Triplet:
    """The triplet of least residual on the orthonormalized columns of Y."""
    U, _ = kernels.qr(Y, False)
    return Triplet(structure, U, staircase_part(adjoint(U) @ A @ U, structure))  # Eq. (1)


def layout(n: int, structure: Structure) -> Indices:
    """A row for each column: (first equation, end, first unknown, end, number of its eigenvalue).

    A column in the stair p ≤ j < q has n + q equations: n of A Y = Y T, then j + 1 of (22),
    and q − j − 1 for Φ. It has n + p unknowns: y_j, and the top of column j of S.
    """
    owners = [e for e, (_, weyr) in enumerate(structure) for _ in weyr]
    steps = stairs(width for _, weyr in structure for width in weyr)
    rows = [
        (0, n + q, 0, n + p, e)  # Eq. (20): Φ reaches to the end of the stair
        for (p, q), e in zip(steps, owners, strict=True)
        for _ in range(p, q)
    ]
    return np.array(rows, dtype=np.intp).reshape(-1, 5)


def jacobian_shape(n: int, structure: Structure) -> tuple[int, int]:
    """The numbers of equations and of unknowns. They differ by the codimension."""
    columns = layout(n, structure)
    return int(columns[:, 1].sum()), int(columns[:, 3].sum()) + len(structure)  # Eq. (24)


def equations(kernels: Kernels, A: Matrix, C: Matrix, Y: Matrix, T: Matrix) -> Matrix:
    """The left sides f of the system, a column for each column of Y. `layout` says which count.

    Departure: A Y − Y T carries extra bits, or its rounding would limit the accuracy of λ.
    """
    normalization = adjoint(C) @ Y - np.eye(len(T))  # Eq. (22)
    return np.vstack([kernels.extended_residual(A, Y, T), normalization])  # Eq. (23), Eq. (25)


def linearization(kernels: Kernels, A: Matrix, C: Matrix, triplet: Triplet, F: Matrix) -> Matrix:
    """The matrix [J, f]: the Jacobian at the triplet, and beside it the left sides F.

    J maps the changes σ of λ, Z of Y and G of S to the changes of the two parts of f:

        ⎡ A   −Y ⎤ ⎡ Z ⎤     ⎡ I  0 ⎤ ⎡ Z ⎤         ⎡ Y ⎤     ⎡ (A − λI) Z − Z S − σ Y − Y G ⎤
        ⎣ Cᴴ   0 ⎦ ⎣ G ⎦  −  ⎣ 0  0 ⎦ ⎣ G ⎦ T  −  σ ⎣ 0 ⎦  =  ⎣             Cᴴ Z             ⎦
         bordered            top_rows

    The unknowns are (y_m, s_m), …, (y₁, s₁), λ, where s_i is the free part of column i of S.
    Column i of f involves only the columns up to i, so J is block upper triangular:

                      y₃ s₃   y₂ s₂   y₁     λ
        column 3    ⎡   D₃      *      *     * ⎤
        column 2    ⎢           D₂     *     * ⎥     D_i is much like the matrix (46).
        column 1    ⎣                  D₁    * ⎦
    """
    structure, Y, T = triplet
    n, m = Y.shape
    bordered = np.zeros((n + m, n + m), np.result_type(A, C, Y))
    bordered[:n, :n], bordered[:n, n:] = A, -Y  # Eq. (34)
    bordered[n:, :n] = adjoint(C)  # Eq. (35), Eq. (36)
    top_rows = np.diag(1.0 * (np.arange(n + m) < n))
    return kernels.jacobian(bordered, top_rows, T, -bordered[:, n:], F, layout(n, structure))


def unpack(x: Vector, n: int, structure: Structure) -> tuple[Vector, Matrix]:
    """The changes σ of the eigenvalues and [Z; G] of [Y; S], from the vector of unknowns."""
    widths = layout(n, structure)[::-1, 3]
    columns = np.zeros((len(widths), n + len(widths)), x.dtype)
    columns[np.arange(n + len(widths)) < widths[:, None]] = x[: -len(structure)]  # Eq. (26)
    return x[-len(structure) :], columns[::-1].T

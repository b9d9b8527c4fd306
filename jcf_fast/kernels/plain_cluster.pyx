"""A short cut for one cluster that is a single eigenvalue: its stairs, and Gauss–Newton.

The steps are the undamped ones of `jcf_reference.beyond.nearest.polish`.
"""

import numpy as np

from jcf_reference.beyond.nearest import limits, polish

from libc.math cimport sqrt

from .arrays cimport common_type, order, require
from .blocks cimport halve
from .jacobian cimport TOP
from .lapack cimport ADJOINT, AS_IS, PANEL, gemm, geqrf, orgqr
from .small_spectrum cimport LARGEST, Estimates, add_estimate
from .small_stairs cimport (
    STEPS, Stairs, find_stairs, has_converged, lay_out, residual_in_basis, solve_step,
    staircase_part,
)
from .reflections cimport sum_of_squares
from .scalars cimport cdouble, narrow, scalar

cdef double SLACK = limits.SLACK, FLAT = polish.FLAT, INEXACT = polish.INEXACT

cdef enum:  # the g×g matrices of a step
    STAIRCASE, BASIS, WEIGHT, SEEN, FORBIDDEN, TURN, SPARE, SQUARES


def solve_plain_cluster(A, Z, S, R, B, cdouble mean, double size, double weakest):
    """U, λ and the widths of the stairs, or None. A = Z S Zᴴ, and R and B belong to its window."""
    cdef Py_ssize_t n = order(A), g = order(B)
    require(order(Z) == order(S) == n and R.shape == (g, n - g), "the window does not fit A")
    require(0 < g <= LARGEST, "the order of the window is out of range")
    cdef Estimates found
    cdef Stairs stairs
    found.count = found.columns = 0
    add_estimate(&found, mean, g)
    dtype = common_type((A, Z, S, R, B))
    A, Z, S, R, B = [np.asarray(M, dtype, "F") for M in (A, Z, S, R, B)]
    U, squares = np.empty((n, g), dtype, "F"), np.empty((g, g, SQUARES), dtype, "F")
    layout = np.empty((2 * g, 5), np.intp)
    space = np.empty((3, g * g + 1, g * (g + 1) // 2 + 2), dtype)
    work = np.empty(2 * n * (n + 5 * g) + g * (g + 4) * (g + PANEL), dtype)
    if dtype is float:
        done = run[double](A, Z, S, R, B, U, size, weakest, &found, &stairs, squares, layout,
                           space, work)
    else:
        done = run[cdouble](A, Z, S, R, B, U, size, weakest, &found, &stairs, squares, layout,
                            space, work)
    if done:
        return U, found.values[0], tuple([stairs.widths[i] for i in range(stairs.count)])


cdef bint run(
    const scalar[::1, :] matrix, const scalar[::1, :] vectors, const scalar[::1, :] S,
    const scalar[::1, :] coupling, const scalar[::1, :] weight, scalar[::1, :] columns,
    double size, double weakest, Estimates *found, Stairs *stairs, scalar[::1, :, :] squares,
    Py_ssize_t[:, ::1] layout, scalar[:, :, ::1] space, scalar[::1] workspace,
) noexcept:
    cdef Py_ssize_t n = columns.shape[0], g = columns.shape[1], i, j, _
    cdef scalar *A = <scalar *> &matrix[0, 0]
    cdef scalar *Z = <scalar *> &vectors[0, 0]
    cdef scalar *R = <scalar *> &coupling[0, 0] if g < n else NULL
    cdef scalar *U = &columns[0, 0]
    cdef scalar *T = &squares[0, 0, STAIRCASE]
    cdef scalar *Q = &squares[0, 0, BASIS]
    cdef scalar *E = &workspace[0]  # n×g, in the coordinates of Z
    cdef scalar *work = E + n * g
    cdef double length, predicted, distance
    with nogil:
        for j in range(g):
            for i in range(g):
                Q[i + j * g], T[i + j * g] = i == j, S[i, j]
        if not find_stairs(g, Q, T, found, size, weakest, stairs, work):
            return False
        lay_out(g, stairs, layout)
        gemm(AS_IS, AS_IS, n, g, g, 1, Z, n, Q, g, 0, U, n)
        staircase_part(n, g, A, U, found, layout, T, work)
        for _ in range(STEPS):
            residual_in_basis(n, g, A, U, T, g, Z, E, work)
            gemm(ADJOINT, AS_IS, g, g, n, 1, Z, n, U, n, 0, Q, g)
            length, predicted = window_step(n, R, weight, E, found, squares, layout, space, work)
            length += lift(n, Z, S, R, E, U, squares, work)
            if not length < FLAT:
                return False
            distance = staircase_part(n, g, A, U, found, layout, T, work)
            if has_converged(distance, length, predicted, size, SLACK, INEXACT):
                return True
    return False


cdef (double, double) window_step(
    Py_ssize_t n, scalar *R, const scalar[::1, :] weight, scalar *E, Estimates *found,
    scalar[::1, :, :] squares, Py_ssize_t[:, ::1] layout, scalar[:, :, ::1] space, scalar *work,
) noexcept nogil:
    """Solve for L, and leave the forbidden entries that remain after the step."""
    cdef Py_ssize_t g = squares.shape[0], i, j
    cdef scalar *T = &squares[0, 0, STAIRCASE]
    cdef scalar *Q = &squares[0, 0, BASIS]
    cdef scalar *B = &squares[0, 0, WEIGHT]
    cdef scalar *seen = &squares[0, 0, SEEN]
    cdef scalar *F = &squares[0, 0, FORBIDDEN]
    cdef scalar *L = &squares[0, 0, TURN]
    cdef cdouble before = found.values[0]
    cdef double length, predicted
    gemm(AS_IS, AS_IS, g, g, g, 1, <scalar *> &weight[0, 0], g, Q, g, 0, B, g)
    geqrf(g, g, B, g, work, work + g)
    for j in range(g):
        for i in range(g):
            space[2, i, j] = B[i + j * g] = B[i + j * g] if i <= j else 0
    gemm(AS_IS, AS_IS, g, g, n - g, 1, R, g, E + g, n, 1, E, n)
    gemm(ADJOINT, AS_IS, g, g, g, 1, Q, g, E, n, 0, seen, g)
    gemm(AS_IS, AS_IS, g, g, g, 1, B, g, seen, g, 0, F, g)
    gemm(AS_IS, AS_IS, g, g, g, 1, B, g, T, g, 0, &squares[0, 0, SPARE], g)
    length, predicted = solve_step(
        squares[:, :, SPARE], squares[:, :, STAIRCASE], squares[:, :, FORBIDDEN], found, layout,
        space, L, work,
    )
    for j in range(g):
        seen[j + j * g] = seen[j + j * g] - narrow(found.values[0] - before, T[0])
    gemm(AS_IS, AS_IS, g, g, g, 1, T, g, L, g, 1, seen, g)
    gemm(AS_IS, AS_IS, g, g, g, -1, L, g, T, g, 1, seen, g)
    gemm(AS_IS, AS_IS, g, g, g, 1, B, g, seen, g, 0, F, g)
    for j in range(g):
        for i in range(layout[j, TOP]):
            F[i + j * g] = 0
    return length, predicted


cdef double lift(
    Py_ssize_t n, scalar *Z, const scalar[::1, :] S, scalar *R, scalar *E, scalar *U,
    scalar[::1, :, :] squares, scalar *work,
) noexcept nogil:
    """Add the step to U, with the turn L₂ out of the window, and return the length of that."""
    cdef Py_ssize_t g = squares.shape[0], r = n - g, j
    cdef scalar *Q = &squares[0, 0, BASIS]
    cdef scalar *first = &squares[0, 0, SEEN]
    cdef scalar *second = &squares[0, 0, SPARE]
    cdef scalar *Y = work + n * g  # [−R L₂; L₂]
    cdef double length = 0
    gemm(AS_IS, AS_IS, n, g, g, 1, U, n, &squares[0, 0, TURN], g, 0, work, n)
    if r:
        gemm(ADJOINT, AS_IS, g, g, g, 1, &squares[0, 0, WEIGHT], g, &squares[0, 0, FORBIDDEN], g,
             0, first, g)
        gemm(AS_IS, AS_IS, g, g, g, 1, Q, g, first, g, 0, second, g)
        gemm(ADJOINT, AS_IS, r, g, g, 1, R, g, second, g, -1, E + g, n)
        gemm(AS_IS, ADJOINT, r, g, g, 1, E + g, n, Q, g, 0, Y + g, n)
        halve(r, g, <scalar *> &S[g, g], n, <scalar *> &S[0, 0], n, Y + g)
        for j in range(g):
            length += sum_of_squares(r, Y + g + j * n)
        gemm(AS_IS, AS_IS, g, g, r, -1, R, g, Y + g, n, 0, Y, n)
        gemm(AS_IS, AS_IS, n, g, g, 1, Y, n, Q, g, 0, E, n)
        gemm(AS_IS, AS_IS, n, g, n, 1, Z, n, E, n, 1, work, n)
    for j in range(n * g):
        U[j] = U[j] + work[j]
    geqrf(n, g, U, n, work, work + g)
    orgqr(n, g, g, U, work, work + g)
    return sqrt(length)

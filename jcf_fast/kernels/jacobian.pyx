"""The Jacobian of a staircase system, and its structured QR factorization."""

import numpy as np

from libc.string cimport memcpy, memset

from .arrays cimport common_type, order, require
from .givens cimport absorb, absorb_dense, workspace
from .scalars cimport add, cdouble, scalar


def jacobian(P, B, T, Y, F, layout):
    """The matrix [J, f] of the linear map (Z, σ) ↦ P Z − B Z T − Y diag(σ) + F."""
    cdef const Py_ssize_t[:, :] ranges = layout
    cdef Py_ssize_t m = ranges.shape[0], height = 0, sigma = 0, owners = 0, j
    cdef Py_ssize_t rows = min(len(P), len(B), len(Y), len(F))
    cdef Py_ssize_t columns = min(P.shape[1], B.shape[1])
    require(ranges.shape[1] == 5 and m <= min(order(T), Y.shape[1], F.shape[1]), "bad layout")
    for j in range(m):
        require(0 <= ranges[j, TOP] <= ranges[j, BOTTOM] <= rows, "rows out of range")
        require(0 <= ranges[j, LEFT] <= ranges[j, RIGHT] <= columns, "unknowns out of range")
        require(0 <= ranges[j, OWNER], "eigenvalue out of range")
        height += ranges[j, BOTTOM] - ranges[j, TOP]
        sigma += ranges[j, RIGHT] - ranges[j, LEFT]
        owners = max(owners, ranges[j, OWNER] + 1)
    dtype = common_type((P, B, T, Y, F))
    P, T, Y, F = [np.asarray(M, dtype) for M in (P, T, Y, F)]
    B = np.asarray(B, dtype, "C")
    J = np.zeros((height, sigma + owners + 1), dtype)
    if dtype is float:
        fill[double](P, B, T, Y, F, ranges, sigma, J)
    else:
        fill[cdouble](P, B, T, Y, F, ranges, sigma, J)
    return J


cdef void fill(
    const scalar[:, :] P, const scalar[:, ::1] B, const scalar[:, :] T, const scalar[:, :] Y,
    const scalar[:, :] F, const Py_ssize_t[:, :] layout, Py_ssize_t sigma, scalar[:, ::1] J,
) noexcept:
    with nogil:
        assemble(P, B, T, Y, F, layout, sigma, J)


cdef void assemble(
    const scalar[:, :] P, const scalar[:, ::1] B, const scalar[:, :] T, const scalar[:, :] Y,
    const scalar[:, :] F, const Py_ssize_t[:, :] layout, Py_ssize_t sigma, scalar[:, ::1] J,
) noexcept nogil:
    cdef Py_ssize_t row = 0, diagonal = 0, column, width, i, j, r, c
    for j in range(layout.shape[0] - 1, -1, -1):
        for r in range(layout[j, TOP], layout[j, BOTTOM]):
            for c in range(layout[j, LEFT], layout[j, RIGHT]):
                J[row, diagonal + c - layout[j, LEFT]] = P[r, c]
            column = diagonal
            for i in range(j, -1, -1):
                width = layout[i, RIGHT] - layout[i, LEFT]
                if width and T[i, j] != 0:
                    add(width, -T[i, j], &B[r, layout[i, LEFT]], &J[row, column])
                column += width
            J[row, sigma + layout[j, OWNER]] = -Y[r, j]
            J[row, J.shape[1] - 1] = F[r, j]
            row += 1
        diagonal += layout[j, RIGHT] - layout[j, LEFT]


def structured_qr(J, heights, widths):
    """The square triangular factor of a block upper triangular J, which may be overwritten."""
    cdef const Py_ssize_t[:] h = np.asarray(heights, np.intp), w = np.asarray(widths, np.intp)
    cdef Py_ssize_t rows = 0, columns = 0, n = J.shape[1], widest = 0, b
    cdef bint in_place = J.shape[0] >= n
    require(h.shape[0] == w.shape[0], "each block needs a height and a width")
    for b in range(h.shape[0]):
        require(h[b] >= 0 and w[b] >= 0, "a block has a negative size")
        rows, columns, widest = rows + h[b], columns + w[b], max(widest, w[b])
        in_place = in_place and columns <= rows
    require(rows <= J.shape[0] and columns <= n, "the blocks exceed J")
    dtype = common_type((J,))
    if n == 0:
        return np.empty((0, 0), dtype)
    J = np.asarray(J, dtype, "C")
    R = J[:n] if in_place and J.flags.writeable else np.empty((n, n), dtype)
    work = np.empty(workspace(rows, max(widest, n - columns), n), dtype)
    carried = np.empty((rows, n), dtype)  # few of its rows are ever touched
    if dtype is float:
        eliminate[double](J, h, w, R, carried, work)
    else:
        eliminate[cdouble](J, h, w, R, carried, work)
    return R


cdef void eliminate(
    const scalar[:, ::1] J, const Py_ssize_t[:] heights, const Py_ssize_t[:] widths,
    scalar[:, ::1] R, scalar[:, ::1] carried, scalar[::1] work,
) noexcept:
    with nogil:
        factor(J, heights, widths, R, carried, &work[0])


cdef void factor(
    const scalar[:, ::1] J, const Py_ssize_t[:] heights, const Py_ssize_t[:] widths,
    scalar[:, ::1] R, scalar[:, ::1] carried, scalar *work,
) noexcept nogil:
    """A block's rows are copied out of J before R is written, so the two may share memory.

    They are nearly triangular and need few rotations, so they go before the carried rows.
    """
    cdef Py_ssize_t n = R.shape[1], top = 0, left = 0, right, count = 0, older, b, i
    for b in range(heights.shape[0]):
        right, older = left + widths[b], count
        for i in range(heights[b]):
            copy_tail(&carried[older + i, 0], &J[top + i, 0], left, n)
        clear_rows(R, left, right)
        for i in range(older, older + heights[b]):
            if absorb(R, carried, i, left, right):
                copy_tail(&carried[count, 0], &carried[i, 0], right, n)
                count += 1
        absorb_dense(R, carried, older, left, right, work)
        top, left = top + heights[b], right
    clear_rows(R, left, n)
    absorb_dense(R, carried, count, left, n, work)


cdef inline void copy_tail(
    scalar *target, const scalar *row, Py_ssize_t first, Py_ssize_t n
) noexcept nogil:
    if target != row:
        memcpy(target + first, row + first, (n - first) * sizeof(scalar))


cdef inline void clear_rows(scalar[:, ::1] R, Py_ssize_t first, Py_ssize_t last) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(first, last):
        memset(&R[i, 0], 0, R.shape[1] * sizeof(scalar))

"""The Jacobian of a staircase system, and its structured QR factorization."""

import numpy as np

from .arrays cimport common_type, order, require
from .givens cimport absorb
from .scalars cimport cdouble, scalar

cdef enum:  # the columns of a layout
    TOP, BOTTOM, LEFT, RIGHT, OWNER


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
    P, B, T, Y, F = [np.asarray(M, dtype) for M in (P, B, T, Y, F)]
    J = np.zeros((height, sigma + owners + 1), dtype)
    if dtype is float:
        assemble[double](P, B, T, Y, F, ranges, sigma, J)
    else:
        assemble[cdouble](P, B, T, Y, F, ranges, sigma, J)
    return J


cdef void assemble(
    const scalar[:, :] P, const scalar[:, :] B, const scalar[:, :] T, const scalar[:, :] Y,
    const scalar[:, :] F, const Py_ssize_t[:, :] layout, Py_ssize_t sigma, scalar[:, ::1] J,
) noexcept:
    cdef Py_ssize_t row = 0, diagonal = 0, column, i, j, r, c
    cdef scalar t
    with nogil:
        for j in range(layout.shape[0] - 1, -1, -1):
            for r in range(layout[j, TOP], layout[j, BOTTOM]):
                for c in range(layout[j, LEFT], layout[j, RIGHT]):
                    J[row, diagonal + c - layout[j, LEFT]] = P[r, c]
                column = diagonal
                for i in range(j, -1, -1):
                    t = T[i, j]
                    column -= layout[i, LEFT]
                    if t != 0:
                        for c in range(layout[i, LEFT], layout[i, RIGHT]):
                            J[row, column + c] = J[row, column + c] - t * B[r, c]
                    column += layout[i, RIGHT]
                J[row, sigma + layout[j, OWNER]] = -Y[r, j]
                J[row, J.shape[1] - 1] = F[r, j]
                row += 1
            diagonal += layout[j, RIGHT] - layout[j, LEFT]


def structured_qr(J, heights, widths):
    """The square triangular factor of a block upper triangular J, which may be overwritten."""
    cdef const Py_ssize_t[:] h = np.asarray(heights, np.intp), w = np.asarray(widths, np.intp)
    cdef Py_ssize_t rows = 0, columns = 0, b
    require(h.shape[0] == w.shape[0], "each block needs a height and a width")
    for b in range(h.shape[0]):
        require(h[b] >= 0 and w[b] >= 0, "a block has a negative size")
        rows, columns = rows + h[b], columns + w[b]
    require(rows <= J.shape[0] and columns <= J.shape[1], "the blocks exceed J")
    dtype = common_type((J,))
    J = np.asarray(J, dtype, "C")
    R = np.zeros((J.shape[1], J.shape[1]), dtype)
    if dtype is float:
        factor[double](J, h, w, R, np.empty(rows, np.intp))
    else:
        factor[cdouble](J, h, w, R, np.empty(rows, np.intp))
    return R


cdef void factor(
    scalar[:, ::1] J, const Py_ssize_t[:] heights, const Py_ssize_t[:] widths,
    scalar[:, ::1] R, Py_ssize_t[::1] carried,
) noexcept:
    """A block's own rows go first: they are nearly triangular, and need few rotations."""
    cdef Py_ssize_t top = 0, left = 0, right, count = 0, before, b, i
    with nogil:
        for b in range(heights.shape[0]):
            right, before = left + widths[b], count
            for i in range(top, top + heights[b]):
                if absorb(R, J, i, left, right):
                    carried[count] = i
                    count += 1
            count = absorb_carried(R, J, carried, before, count, left, right)
            top, left = top + heights[b], right
        absorb_carried(R, J, carried, count, count, left, R.shape[1])


cdef Py_ssize_t absorb_carried(
    scalar[:, ::1] R, scalar[:, ::1] J, Py_ssize_t[::1] carried, Py_ssize_t waiting,
    Py_ssize_t count, Py_ssize_t left, Py_ssize_t right,
) noexcept nogil:
    """Sweep the first `waiting` of `count` carried rows into R, and count those that remain."""
    cdef Py_ssize_t kept = 0, i
    for i in range(count):
        if i >= waiting or absorb(R, J, carried[i], left, right):
            carried[kept] = carried[i]
            kept += 1
    return kept

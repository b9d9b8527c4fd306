"""QR updating and downdating by Givens sweeps.

R is kept by rows and Q by columns, so that every rotation runs over contiguous memory.
"""

import numpy as np

cimport scipy.linalg.cython_lapack as lapack
from libc.string cimport memcpy, memset

from .arrays cimport common_type, order, require
from .lapack cimport lapack_int
from .scalars cimport cdouble, conj, rotate, rotation, scalar

cdef double REFLECT = 2e4  # from this many entries times columns, reflections beat rotations
cdef lapack_int SLAB = 16  # reflections that are applied together
cdef Py_ssize_t STRIP = 64  # columns that are eliminated together


def qr_insert_row(Q, R, row, Py_ssize_t k):
    """The full QR factors of Q R with a new row k."""
    cdef Py_ssize_t m = order(Q), n = len(row)
    require(R.shape == (m, n) and 0 <= k <= m, "Q, R, the row and its place do not fit")
    dtype = common_type((Q, R, row))
    Q1, R1 = np.empty((m + 1, m + 1), dtype, "F"), np.empty((m + 1, n), dtype)
    R1[:m], R1[m] = R, row
    if dtype is float:
        insert_row[double](np.asarray(Q, dtype, "F"), Q1, R1, k)
    else:
        insert_row[cdouble](np.asarray(Q, dtype, "F"), Q1, R1, k)
    return Q1, R1


cdef void insert_row(
    const scalar[::1, :] old, scalar[::1, :] Q, scalar[:, ::1] R, Py_ssize_t k
) noexcept:
    cdef Py_ssize_t m = old.shape[0], j
    with nogil:
        memset(&Q[0, m], 0, (m + 1) * sizeof(scalar))
        Q[k, m] = 1
        for j in range(m):
            memcpy(&Q[0, j], &old[0, j], k * sizeof(scalar))
            Q[k, j] = 0
            memcpy(&Q[k, j] + 1, &old[0, j] + k, (m - k) * sizeof(scalar))
            if j < R.shape[1]:
                eliminate(Q, R, j, m, j)


def qr_delete_row(Q, R, Py_ssize_t k):
    """The full QR factors of Q R without its row k."""
    cdef Py_ssize_t m = order(Q)
    require(len(R) == m and 0 <= k < m, "Q, R and the place of the row do not fit")
    dtype = common_type((Q, R))
    Q, R = np.asarray(Q, dtype, "F"), np.array(R, dtype, order="C")
    Q1 = np.empty((m - 1, m), dtype, "F")
    if dtype is float:
        delete_row[double](Q, Q1, R, k)
    else:
        delete_row[cdouble](Q, Q1, R, k)
    return Q1[:, 1:], R[1:]


cdef void delete_row(
    const scalar[::1, :] old, scalar[::1, :] Q, scalar[:, ::1] R, Py_ssize_t k
) noexcept:
    cdef Py_ssize_t m = Q.shape[0], n = R.shape[1], j
    cdef double c
    cdef scalar s, rest = conj(old[k, m])
    if m == 0:
        return
    with nogil:
        for j in range(m, -1, -1):
            memcpy(&Q[0, j], &old[0, j], k * sizeof(scalar))
            memcpy(&Q[0, j] + k, &old[k, j] + 1, (m - k) * sizeof(scalar))
            if j < m:  # turn row k of Q into the first unit vector
                rest = rotation(conj(old[k, j]), rest, &c, &s)
                rotate(m, &Q[0, j], &Q[0, j + 1], c, conj(s))
                if j < n:
                    rotate(n - j, &R[j, j], &R[j + 1, j], c, s)


def qr_append_column(Q, R, column):
    """The full QR factors of Q R with a new last column."""
    m, n = R.shape
    require(order(Q) == m == len(column), "Q, R and the column do not fit")
    dtype = common_type((Q, R, column))
    Q, R1 = np.array(Q, dtype, order="F"), np.empty((m, n + 1), dtype)
    R1[:, :n], R1[:, n] = R, column.conj().dot(Q).conj()
    if dtype is float:
        reduce_last_column[double](Q, R1)
    else:
        reduce_last_column[cdouble](Q, R1)
    return Q, R1


cdef void reduce_last_column(scalar[::1, :] Q, scalar[:, ::1] R) noexcept:
    cdef Py_ssize_t last = R.shape[1] - 1, i
    with nogil:
        for i in range(R.shape[0] - 1, last, -1):
            eliminate(Q, R, i - 1, i, last)


cdef inline void eliminate(
    scalar[::1, :] Q, scalar[:, ::1] R, Py_ssize_t i, Py_ssize_t k, Py_ssize_t j
) noexcept nogil:
    """Rotate R[k, j] into R[i, j], and keep the product Q R."""
    cdef double c
    cdef scalar s
    R[i, j] = rotation(R[i, j], R[k, j], &c, &s)
    R[k, j] = 0
    rotate(R.shape[1] - j - 1, &R[i, j] + 1, &R[k, j] + 1, c, s)
    rotate(Q.shape[0], &Q[0, i], &Q[0, k], c, conj(s))


def qr_append_rows(R, rows):
    """The square triangular factor of [R; rows]: a QR update that does not form Q."""
    require(order(R) == rows.shape[1], "R and the rows do not fit")
    dtype = common_type((R, rows))
    R, rows = np.array(R, dtype, order="C"), np.array(rows, dtype, order="C")
    work = np.empty(workspace(len(rows), len(R), len(R)), dtype)
    if dtype is float:
        append_rows[double](R, rows, work)
    else:
        append_rows[cdouble](R, rows, work)
    return R


cdef void append_rows(scalar[:, ::1] R, scalar[:, ::1] rows, scalar[::1] work) noexcept:
    """Later rows wait while they are zero, so a triangle of rows takes a third of the work."""
    cdef Py_ssize_t n = R.shape[1], count = 0, left = 0, right, i
    with nogil:
        while left < n:
            right = min(left + STRIP, n)
            for i in range(count, rows.shape[0]):
                if not is_zero(right - left, &rows[i, left]):
                    count = i + 1
            absorb_dense(R, rows, count, left, right, &work[0])
            left = right


cdef bint absorb(
    scalar[:, ::1] R, scalar[:, ::1] rows, Py_ssize_t i, Py_ssize_t first, Py_ssize_t last
) noexcept nogil:
    """Sweep columns first ≤ j < last of row i into R. Return whether any of the row is left.

    Zeros cost nothing, and a row that meets an empty row of R takes its place.
    """
    cdef Py_ssize_t n = R.shape[1], j
    cdef double c
    cdef scalar s
    for j in range(first, last):
        if rows[i, j] == 0:
            continue
        R[j, j] = rotation(R[j, j], rows[i, j], &c, &s)
        rotate(n - j - 1, &R[j, j] + 1, &rows[i, j] + 1, c, s)
        if c == 0 and is_zero(n - j - 1, &rows[i, j] + 1):
            return False
    return True


cdef inline bint is_zero(Py_ssize_t n, const scalar *x) noexcept nogil:
    cdef Py_ssize_t j
    for j in range(n):
        if x[j] != 0:
            return False
    return True


cdef void absorb_dense(
    scalar[:, ::1] R, scalar[:, ::1] J, lapack_int rows, lapack_int left, lapack_int right,
    scalar *work,
) noexcept nogil:
    """Eliminate the columns left ≤ j < right from the first rows of J, which are dense.

    The rows of R and of J must lie equally far apart.
    """
    cdef lapack_int n = R.shape[1], w = right - left, rest = n - right, slab = min(w, SLAB)
    cdef lapack_int ld = R.strides[0] // sizeof(scalar), zero = 0, info, i, j
    cdef scalar *top = work  # conjugate copies in Fortran order, then LAPACK's own space
    cdef scalar *V = top + w * w
    cdef scalar *T = V + rows * w
    if <double> rows * w * (n - left) < REFLECT:
        for i in range(rows):
            absorb(R, J, i, left, right)
        return
    for j in range(w):
        for i in range(j + 1):
            top[i + j * w] = conj(R[left + i, left + j])
        for i in range(rows):
            V[i + j * rows] = conj(J[i, left + j])
    # To LAPACK our rows are columns, so the reflections are applied from the right.
    if scalar is double:
        lapack.dtpqrt(&rows, &w, &zero, &slab, top, &w, V, &rows, T, &slab, T + slab * w, &info)
        lapack.dtpmqrt(b"R", b"N", &rest, &rows, &w, &zero, &slab, V, &rows, T, &slab,
                       &R[left, left] + w, &ld, &J[0, left] + w, &ld, T + slab * w, &info)
    else:
        lapack.ztpqrt(&rows, &w, &zero, &slab, top, &w, V, &rows, T, &slab, T + slab * w, &info)
        lapack.ztpmqrt(b"R", b"N", &rest, &rows, &w, &zero, &slab, V, &rows, T, &slab,
                       &R[left, left] + w, &ld, &J[0, left] + w, &ld, T + slab * w, &info)
    for j in range(w):
        for i in range(j + 1):
            R[left + i, left + j] = conj(top[i + j * w])


cdef Py_ssize_t workspace(Py_ssize_t rows, Py_ssize_t width, Py_ssize_t n) noexcept:
    """The entries that `absorb_dense` needs to eliminate `width` of n columns."""
    return width * (width + rows + SLAB) + SLAB * n + 1

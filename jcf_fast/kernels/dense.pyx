"""Products, and the factorizations of QR and Cholesky."""

import numpy as np

cimport scipy.linalg.cython_lapack as lapack

from .arrays cimport common_type, order, require
from .lapack cimport PANEL, geqrf, lapack_int, orgqr
from .scalars cimport add, cdouble, scalar

cdef double SPARSE = 0.1  # the share of nonzero entries up to which BLAS is the slower
cdef Py_ssize_t WORTH_COUNTING = 64  # rows and columns: a smaller product is quicker than that


def product(A, B):
    """A B, without the work on the zeros of a sparse factor."""
    require(A.shape[1] == B.shape[0], "A and B do not fit")
    if min(A.shape[0], B.shape[0], B.shape[1]) < WORTH_COUNTING:
        return A @ B
    left, right = np.count_nonzero(A != 0) / A.size, np.count_nonzero(B != 0) / B.size
    if min(left, right) > SPARSE:
        return A @ B
    return by_columns(B.T, A.T).T if left < right else by_columns(A, B)


cdef object by_columns(object A, object B):
    dtype = common_type((A, B))
    C = np.zeros((A.shape[0], B.shape[1]), dtype, "F")
    if dtype is float:
        combine[double](np.asarray(A, dtype, "F"), np.asarray(B, dtype), C)
    else:
        combine[cdouble](np.asarray(A, dtype, "F"), np.asarray(B, dtype), C)
    return C


cdef void combine(const scalar[::1, :] A, const scalar[:, :] B, scalar[::1, :] C) noexcept:
    cdef Py_ssize_t j, k
    with nogil:
        for j in range(B.shape[1]):
            for k in range(B.shape[0]):
                if B[k, j] != 0:
                    add(A.shape[0], B[k, j], &A[0, k], &C[0, j])


def qr(A, bint complete):
    """Q and R in A = Q R. Q is square if `complete`, and otherwise no wider than A."""
    cdef Py_ssize_t m = A.shape[0], n = A.shape[1], k = m if complete else min(m, n)
    dtype = common_type((A,))
    Q, R = np.empty((m, max(n, k)), dtype, "F"), np.zeros((k, n), dtype)
    Q[:, :n] = A
    if Q.size and dtype is float:
        householder[double](Q, R, np.empty((max(n, k), PANEL + 1), dtype, "F"))
    elif Q.size:
        householder[cdouble](Q, R, np.empty((max(n, k), PANEL + 1), dtype, "F"))
    return Q[:, :k], R


cdef void householder(scalar[::1, :] Q, scalar[:, ::1] R, scalar[::1, :] work) noexcept:
    cdef Py_ssize_t m = Q.shape[0], k = R.shape[0], n = R.shape[1], i, j
    with nogil:
        geqrf(m, n, &Q[0, 0], m, &work[0, PANEL], &work[0, 0])
        for i in range(min(k, n)):
            for j in range(i, n):
                R[i, j] = Q[i, j]
        orgqr(m, k, min(m, n), &Q[0, 0], &work[0, PANEL], &work[0, 0])


def pivoted_cholesky(G, double floor):
    """R and an order of the rows and columns in which G ≈ Rᴴ R, for a semidefinite G."""
    cdef Py_ssize_t n = order(G), rank = 0
    dtype = common_type((G,))
    R, pivots = np.array(G, dtype, order="F"), np.arange(1, n + 1, dtype=np.intc)
    if R.diagonal().real.max(initial=0) > floor:  # LAPACK takes the first pivot, however small
        if dtype is float:
            rank = pstrf[double](R, floor, pivots, np.empty(2 * n))
        else:
            rank = pstrf[cdouble](R, floor, pivots, np.empty(2 * n))
    return np.triu(R[:rank]), pivots.astype(np.intp) - 1


cdef lapack_int pstrf(
    scalar[::1, :] R, double floor, lapack_int[::1] pivots, double[::1] work
) noexcept:
    cdef lapack_int n = R.shape[0], rank, info
    with nogil:
        if scalar is double:
            lapack.dpstrf(b"U", &n, &R[0, 0], &n, &pivots[0], &rank, &floor, &work[0], &info)
        else:
            lapack.zpstrf(b"U", &n, &R[0, 0], &n, &pivots[0], &rank, &floor, &work[0], &info)
    return rank

"""QR factorization and balancing."""

import numpy as np

from jcf_reference.kernels import dense as twin

from libc.math cimport INFINITY, ldexp, log2, nearbyint

from .arrays cimport common_type, order
from .lapack cimport PANEL, geqrf, length, orgqr
from .scalars cimport cdouble, scalar

cdef double WORTHWHILE = twin.WORTHWHILE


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


def balance(A):
    """Exponents e such that D⁻¹ A D, with D = diag(2^e), has rows and columns of like norms."""
    cdef Py_ssize_t n = order(A), i, j
    result = np.zeros(n, np.intp)
    cdef Py_ssize_t[::1] exponents = result
    cdef double[::1, :] M = np.array(abs(A), float, order="F")
    cdef double[::1] copy = np.empty(n)
    cdef double column, row
    cdef int e
    cdef bint changed = True
    with nogil:
        while changed:
            changed = False
            for i in range(n):
                for j in range(n):
                    copy[j] = M[i, j]
                column, row = length(n, &M[0, i]), length(n, &copy[0])
                if not (0 < column < INFINITY and 0 < row < INFINITY):
                    continue
                e = <int> nearbyint((log2(row) - log2(column)) / 2)
                if ldexp(column, e) + ldexp(row, -e) < WORTHWHILE * (column + row):
                    for j in range(n):
                        if j != i:
                            M[j, i], M[i, j] = ldexp(M[j, i], e), ldexp(M[i, j], -e)
                    exponents[i] += e
                    changed = True
    return result

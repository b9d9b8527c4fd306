"""QR factorization."""

import numpy as np

from .arrays cimport common_type
from .lapack cimport PANEL, geqrf, orgqr
from .scalars cimport cdouble, scalar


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

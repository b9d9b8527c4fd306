"""QR factorization, balancing, and the spanning tree of a set of eigenvalues."""

import numpy as np

cimport scipy.linalg.cython_lapack as lapack
from libc.math cimport INFINITY

from .arrays cimport common_type, order
from .lapack cimport PANEL, geqrf, lapack_int, orgqr
from .scalars cimport cdouble, scalar, squared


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
    cdef lapack_int n = order(A), first, last, info
    cdef double[::1, :] M = np.array(abs(A), float, order="F")
    scales = np.ones(n)
    cdef double[::1] D = scales
    if n:
        with nogil:
            lapack.dgebal(b"S", &n, &M[0, 0], &n, &first, &last, &D[0], &info)
    return np.frexp(scales)[1].astype(np.intp) - 1


def spanning_tree(z):
    """The edges (i, j) of a minimum spanning tree of points in the plane, by Prim's method."""
    cdef const cdouble[:] points = np.asarray(z, complex)
    cdef Py_ssize_t n = points.shape[0], newest = 0, nearest, edge, i
    cdef double[::1] distance = np.full(n, INFINITY)  # squared; negative inside the tree
    cdef Py_ssize_t[::1] parent = np.zeros(n, np.intp)
    result = np.empty((max(n - 1, 0), 2), np.intp)
    cdef Py_ssize_t[:, ::1] edges = result
    with nogil:
        for edge in range(n - 1):
            distance[newest], nearest = -1, -1
            for i in range(n):
                if squared(points[i] - points[newest]) < distance[i]:
                    distance[i], parent[i] = squared(points[i] - points[newest]), newest
                if distance[i] >= 0 and (nearest < 0 or distance[i] < distance[nearest]):
                    nearest = i
            edges[edge, 0], edges[edge, 1], newest = parent[nearest], nearest, nearest
    return result

"""The Hessenberg reduction and the Schur form. LAPACK does all but small Schur forms."""

import numpy as np

from jcf_reference.core.errors import ConvergenceError

cimport scipy.linalg.cython_lapack as lapack

from .arrays cimport common_type, order, require
from .lapack cimport PANEL, lapack_int, largest
from .reflections cimport reflect_columns, reflect_rows, reflection
from .scalars cimport cdouble, scalar
from .sweeps cimport iterate

cdef Py_ssize_t OWN_SWEEPS = 200  # up to this order they beat LAPACK's blocked ones


def hessenberg(A, v):
    """Q and H in A = Q H Qᴴ, with H upper Hessenberg and q₁ parallel to v."""
    cdef Py_ssize_t n = order(A)
    require(len(v) == n, "A and v do not fit")
    dtype = common_type((A, v))
    H = np.zeros((n + 1, n + 1), dtype, "F")
    H[1:, 0], H[1:, 1:] = v, A  # with this border, LAPACK's first reflection is that of v
    Q, work = np.empty_like(H), np.empty((n + 1, PANEL + 1), dtype, "F")
    if dtype is float:
        reduce[double](H, Q, work)
    else:
        reduce[cdouble](H, Q, work)
    return Q[1:, 1:], H[1:, 1:]


cdef void reduce(scalar[::1, :] H, scalar[::1, :] Q, scalar[::1, :] work) noexcept:
    cdef lapack_int n = H.shape[0], one = 1, size = PANEL * n, info
    cdef scalar *tau = &work[0, PANEL]
    cdef Py_ssize_t i, j
    with nogil:
        if scalar is double:
            lapack.dgehrd(&n, &one, &n, &H[0, 0], &n, tau, &work[0, 0], &size, &info)
        else:
            lapack.zgehrd(&n, &one, &n, &H[0, 0], &n, tau, &work[0, 0], &size, &info)
        for j in range(n):
            for i in range(j + 2, n):
                Q[i, j] = H[i, j]
                H[i, j] = 0
        if scalar is double:
            lapack.dorghr(&n, &one, &n, &Q[0, 0], &n, tau, &work[0, 0], &size, &info)
        else:
            lapack.zunghr(&n, &one, &n, &Q[0, 0], &n, tau, &work[0, 0], &size, &info)


def schur(A):
    """Z and T in A = Z T Zᴴ. For real A both are real, and T has a 2×2 block for each pair."""
    cdef Py_ssize_t n = order(A)
    dtype = common_type((A,))
    T, Z = np.array(A, dtype, order="F"), np.zeros((n, n), dtype, "F")
    if n == 0:
        return Z, T
    values, work = np.empty(3 * n), np.empty(PANEL * (n + 2 * PANEL), dtype)
    if gees[double](Z, T, values, work) if dtype is float else gees[cdouble](Z, T, values, work):
        raise ConvergenceError("Francis QR did not converge: try balance=True")
    return Z, T


cdef lapack_int gees(
    scalar[::1, :] Z, scalar[::1, :] T, double[::1] values, scalar[::1] work
) noexcept:
    cdef lapack_int n = T.shape[0], size = work.shape[0], selected, info
    cdef Py_ssize_t i
    with nogil:
        if n <= OWN_SWEEPS and 1e-100 < largest(n * n, &T[0, 0]) < 1e100:  # or LAPACK scales it
            for i in range(n):
                Z[i, i] = 1
            info = not trailing_schur(n, 0, &Z[0, 0], &T[0, 0], &work[0])
        elif scalar is double:
            lapack.dgees(b"V", b"N", NULL, &n, &T[0, 0], &n, &selected, &values[0], &values[n],
                         &Z[0, 0], &n, &work[0], &size, NULL, &info)
        else:
            lapack.zgees(b"V", b"N", NULL, &n, &T[0, 0], &n, &selected, <cdouble *> &values[0],
                         &Z[0, 0], &n, &work[0], &size, &values[2 * n], NULL, &info)
    return info


cdef bint trailing_schur(
    Py_ssize_t n, Py_ssize_t p, scalar *Z, scalar *T, scalar *work
) noexcept nogil:
    """Bring the block of T from p on to Schur form, and update Z. Zero blocks stay zero."""
    cdef Py_ssize_t r, i, j
    cdef scalar *v
    cdef double tau
    for j in range(p, n - 2):
        r, v = n - j - 1, T + j + 1 + j * n
        tau = reflection(r, v)
        reflect_rows(r, v, tau, v + n, n, r)
        reflect_columns(r, v, tau, T + (j + 1) * n, n, work)
        reflect_columns(r, v, tau, Z + (j + 1) * n, n, work)
        for i in range(1, r):
            v[i] = 0
    return iterate(n, p, Z, T)

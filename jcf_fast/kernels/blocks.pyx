"""The diagonal blocks of a Schur form: splitting them, swapping them, and Sylvester equations."""

import numpy as np

from jcf_reference.core.errors import ConvergenceError

cimport scipy.linalg.cython_lapack as lapack
from libc.math cimport fabs, sqrt

from .arrays cimport common_type, order, require
from .lapack cimport AS_IS, gemm, lapack_int, multiply_left, multiply_right
from .scalars cimport cdouble, conj, rotate, rotate_rows, rotation, scalar

cdef lapack_int CHUNK = 24  # eigenvalues that are swapped upwards together
cdef lapack_int LEAF = 24  # below this order a Sylvester equation is not worth halving


def triangularize(Z, T):
    """Turn a real Schur form into a triangular one, with each pair λ, λ̄ exact and adjacent."""
    require(order(T) == Z.shape[1], "Z and T do not fit")
    if common_type((T,)) is complex or not has_pairs(np.asarray(T, float)):
        return Z, T
    Z, T = np.array(Z, complex, order="F"), np.array(T, complex, order="F")
    cdef cdouble[::1, :] vectors = Z, triangle = T
    with nogil:
        split_pairs(vectors, triangle)
    return Z, T


cdef bint has_pairs(const double[:, :] T) noexcept:
    cdef Py_ssize_t i
    for i in range(1, T.shape[0]):
        if T[i, i - 1] != 0:
            return True
    return False


cdef void split_pairs(cdouble[::1, :] Z, cdouble[::1, :] T) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(T.shape[0] - 1):
        if T[i + 1, i] != 0:
            split_block(Z, T, i)


cdef void split_block(cdouble[::1, :] Z, cdouble[::1, :] T, Py_ssize_t i) noexcept nogil:
    cdef double b = T[i, i + 1].real, c = T[i + 1, i].real, d = T[i + 1, i + 1].real
    cdef double half = (T[i, i].real - d) / 2, discriminant = half * half + b * c, cosine
    cdef cdouble root = sqrt(fabs(discriminant)), sine
    if discriminant < 0:
        root = root * 1j
    if fabs(b) + abs(root - half) >= abs(root + half) + fabs(c):
        rotation(<cdouble> b, root - half, &cosine, &sine)
    else:
        rotation(root + half, <cdouble> c, &cosine, &sine)
    rotate_rows(T.shape[0] - i, &T[i, i], T.shape[0], cosine, sine)
    rotate(i + 2, &T[0, i], &T[0, i + 1], cosine, conj(sine))
    if Z.shape[0]:
        rotate(Z.shape[0], &Z[0, i], &Z[0, i + 1], cosine, conj(sine))
    T[i, i] = d + half + root
    T[i + 1, i + 1] = d + half - root
    T[i + 1, i] = 0


def reorder(Z, T, selected):
    """Swap the selected eigenvalues to the top of a Schur form, and keep their order."""
    cdef Py_ssize_t n = order(T), w = min(n, 2 * CHUNK + 4)
    require(Z.shape[1] == n == len(selected), "Z, T and the selection do not fit")
    dtype = common_type((Z, T))
    Z, T = np.array(Z, dtype, order="F"), np.array(T, dtype, order="F")
    flags, work = np.array(selected, np.intc), np.empty(w * (w + max(n, len(Z)) + 3), dtype)
    if lift[double](Z, T, flags, work) if dtype is float else lift[cdouble](Z, T, flags, work):
        raise ConvergenceError("two eigenvalues are too close to be swapped: raise tol")
    return Z, T


cdef lapack_int lift(
    scalar[::1, :] Z, scalar[::1, :] T, lapack_int[::1] selected, scalar[::1] work
) noexcept:
    """Lift a chunk of selected eigenvalues at a time, through a window that slides up."""
    cdef lapack_int n = T.shape[0], top = 0, start, end, count, i
    with nogil:
        while True:
            while top < n and selected[top]:
                top += 1
            end, count = top, 0
            for i in range(top, n):
                if selected[i] and (count < CHUNK or T[i, i - 1] != 0):
                    end, count = i + 1, count + 1
                elif count >= CHUNK:
                    break
            if count == 0:
                return 0
            start = end
            while start > top:
                start = max(top, end - 2 * CHUNK - 2)
                start -= start > top and T[start, start - 1] != 0  # keep a 2×2 block whole
                count = reorder_window(Z, T, &selected[start], start, end, &work[0])
                if count < 0:
                    return 1
                for i in range(start, end):
                    selected[i] = i < start + count
                end = start + count


cdef lapack_int reorder_window(
    scalar[::1, :] Z, scalar[::1, :] T, lapack_int *selected, lapack_int start, lapack_int end,
    scalar *work,
) noexcept nogil:
    """Reorder a diagonal block, and the rest by products. Count the selected, or return −1."""
    cdef lapack_int n = T.shape[0], w = end - start, one = 1, count, unused, info, i
    cdef scalar *Q = work
    cdef scalar *spare = work + w * w
    cdef double s, sep
    for i in range(w * w):
        Q[i] = i % (w + 1) == 0
    if scalar is double:
        lapack.dtrsen(b"N", b"V", <bint *> selected, &w, &T[start, start], &n, Q, &w, spare + w,
                      spare + 2 * w, &count, &s, &sep, spare, &w, &unused, &one, &info)
    else:
        count, info = swap_entries(w, &T[start, start], n, Q, selected), 0
    multiply_right(start, w, &T[0, start], n, Q, spare)
    if Z.shape[0]:
        multiply_right(Z.shape[0], w, &Z[0, start], Z.shape[0], Q, spare)
    if end < n:
        multiply_left(w, n - end, &T[start, end], n, Q, spare)
    return -1 if info else count


cdef lapack_int swap_entries(
    Py_ssize_t w, cdouble *T, Py_ssize_t ld, cdouble *Q, const lapack_int *selected
) noexcept nogil:
    """Lift the selected diagonal entries of a triangular T, each by rotations, and count them."""
    cdef Py_ssize_t count = 0, j, k
    cdef cdouble *d
    cdef cdouble s
    cdef double c
    for j in range(w):
        for k in range(j - 1 if selected[j] else -1, count - 1, -1):
            d = T + k * (ld + 1)
            rotation(d[ld], d[ld + 1] - d[0], &c, &s)  # the entry between them stays as it is
            d[0], d[ld + 1] = d[ld + 1], d[0]
            rotate_rows(w - k - 2, d + 2 * ld, ld, c, s)
            rotate(k, T + k * ld, T + (k + 1) * ld, c, conj(s))
            rotate(w, Q + k * w, Q + (k + 1) * w, c, conj(s))
        count += selected[j] != 0
    return count


def sylvester(A, B, C):
    """The X in A X − X B = C, for A and B in Schur form."""
    require(C.shape == (order(A), order(B)), "A, B and C do not fit")
    dtype = common_type((A, B, C))
    if dtype is complex and common_type((A,)) is float and has_pairs(A):
        Z, A = triangularize(np.eye(len(A)), A)
        return Z @ sylvester(A, B, Z.conj().T @ C)
    if dtype is complex and common_type((B,)) is float and has_pairs(B):
        Z, B = triangularize(np.eye(len(B)), B)
        return sylvester(A, B, C @ Z) @ Z.conj().T
    X = np.array(C, dtype, order="F")
    if X.size and dtype is float:
        solve_sylvester[double](np.asarray(A, dtype, "F"), np.asarray(B, dtype, "F"), X)
    elif X.size:
        solve_sylvester[cdouble](np.asarray(A, dtype, "F"), np.asarray(B, dtype, "F"), X)
    return X


cdef void solve_sylvester(
    const scalar[::1, :] A, const scalar[::1, :] B, scalar[::1, :] X
) noexcept:
    cdef lapack_int m = X.shape[0], n = X.shape[1]
    with nogil:
        halve(m, n, <scalar *> &A[0, 0], m, <scalar *> &B[0, 0], n, &X[0, 0])


cdef void halve(
    lapack_int m, lapack_int n, scalar *A, lapack_int lda, scalar *B, lapack_int ldb, scalar *X
) noexcept nogil:
    """Solve by halves, so that most of the work is products. X has the column spacing of A."""
    cdef Py_ssize_t half = max(m, n) // 2
    if max(m, n) <= LEAF:
        trsyl(m, n, A, lda, B, ldb, X)
    elif m >= n:
        half += A[half + (half - 1) * lda] != 0  # keep a 2×2 block whole
        halve(m - half, n, A + half + half * lda, lda, B, ldb, X + half)
        gemm(AS_IS, AS_IS, half, n, m - half, -1, A + half * lda, lda, X + half, lda, 1, X, lda)
        halve(half, n, A, lda, B, ldb, X)
    else:
        half += B[half + (half - 1) * ldb] != 0
        halve(m, half, A, lda, B, ldb, X)
        gemm(AS_IS, AS_IS, m, n - half, half, 1,
             X, lda, B + half * ldb, ldb, 1, X + half * lda, lda)
        halve(m, n - half, A, lda, B + half + half * ldb, ldb, X + half * lda)


cdef void trsyl(
    lapack_int m, lapack_int n, scalar *A, lapack_int lda, scalar *B, lapack_int ldb, scalar *X
) noexcept nogil:
    cdef lapack_int minus = -1, info, i, j
    cdef double scale
    if scalar is double:
        lapack.dtrsyl(b"N", b"N", &minus, &m, &n, A, &lda, B, &ldb, X, &lda, &scale, &info)
    else:
        lapack.ztrsyl(b"N", b"N", &minus, &m, &n, A, &lda, B, &ldb, X, &lda, &scale, &info)
    if scale != 1:  # LAPACK scaled the solution to keep it from overflowing
        for j in range(n):
            for i in range(m):
                X[i + j * lda] = X[i + j * lda] / scale

# BLAS and LAPACK for the fused type, by value. Matrices are in Fortran order.

cimport scipy.linalg.cython_blas as blas
cimport scipy.linalg.cython_lapack as lapack
from libc.string cimport memcpy

from .scalars cimport scalar

ctypedef int lapack_int

cdef enum:
    PANEL = 64  # workspace per column, enough for LAPACK's blocked routines
    SMALL_SVD = 25  # up to this order LAPACK does not divide and conquer, so U can be saved
    AS_IS = 78  # 'N'
    ADJOINT = 67  # 'C'
    LEFT = 76  # 'L'
    RIGHT = 82  # 'R'


cdef inline void gemm(
    char left, char right, lapack_int m, lapack_int n, lapack_int k, double alpha,
    scalar *A, lapack_int lda, scalar *B, lapack_int ldb, double beta, scalar *C, lapack_int ldc,
) noexcept nogil:
    """C ← alpha op(A) op(B) + beta C, where each op is AS_IS or ADJOINT."""
    cdef scalar a = alpha, b = beta
    if m == 0 or n == 0:
        return
    lda, ldb = max(lda, 1), max(ldb, 1)
    if scalar is double:
        blas.dgemm(&left, &right, &m, &n, &k, &a, A, &lda, B, &ldb, &b, C, &ldc)
    else:
        blas.zgemm(&left, &right, &m, &n, &k, &a, A, &lda, B, &ldb, &b, C, &ldc)


cdef inline void multiply_right(
    lapack_int m, lapack_int n, scalar *A, lapack_int lda, scalar *Q, scalar *work
) noexcept nogil:
    """A ← A Q for an m×n block A. `work` has m·n entries."""
    cdef Py_ssize_t j
    gemm(AS_IS, AS_IS, m, n, n, 1, A, lda, Q, n, 0, work, m)
    for j in range(n):
        memcpy(A + j * lda, work + j * m, m * sizeof(scalar))


cdef inline void multiply_left(
    lapack_int m, lapack_int n, scalar *A, lapack_int lda, scalar *Q, scalar *work
) noexcept nogil:
    """A ← Qᴴ A for an m×n block A. `work` has m·n entries."""
    cdef Py_ssize_t j
    gemm(ADJOINT, AS_IS, m, n, m, 1, Q, m, A, lda, 0, work, m)
    for j in range(n):
        memcpy(A + j * lda, work + j * m, m * sizeof(scalar))


cdef inline void trsm(
    char side, lapack_int m, lapack_int n, scalar *R, lapack_int ldr, scalar *B, lapack_int ldb
) noexcept nogil:
    """B ← R⁻¹ B or B R⁻¹, for an m×n block B and an upper triangular R on the LEFT or RIGHT."""
    cdef scalar one = 1
    cdef lapack_int step = 1
    if side == LEFT and n == 1:  # this does not copy R
        if scalar is double:
            blas.dtrsv(b"U", b"N", b"N", &m, R, &ldr, B, &step)
        else:
            blas.ztrsv(b"U", b"N", b"N", &m, R, &ldr, B, &step)
    elif scalar is double:
        blas.dtrsm(&side, b"U", b"N", b"N", &m, &n, &one, R, &ldr, B, &ldb)
    else:
        blas.ztrsm(&side, b"U", b"N", b"N", &m, &n, &one, R, &ldr, B, &ldb)


cdef inline scalar dot(lapack_int n, scalar *x, scalar *y, bint conjugate) noexcept nogil:
    """xᴴ y, or xᵀ y."""
    cdef lapack_int one = 1
    if scalar is double:
        return blas.ddot(&n, x, &one, y, &one)
    elif conjugate:
        return blas.zdotc(&n, x, &one, y, &one)
    else:
        return blas.zdotu(&n, x, &one, y, &one)


cdef inline double length(lapack_int n, scalar *x) noexcept nogil:
    """The 2-norm, without overflow or underflow."""
    cdef lapack_int one = 1
    if scalar is double:
        return blas.dnrm2(&n, x, &one)
    else:
        return blas.dznrm2(&n, x, &one)


cdef inline double largest(lapack_int n, scalar *x) noexcept nogil:
    """The largest real or imaginary part of n ≥ 1 entries, in absolute value."""
    cdef lapack_int one = 1, count = n * (sizeof(scalar) // sizeof(double))
    return abs((<double *> x)[blas.idamax(&count, <double *> x, &one) - 1])


cdef inline void geqrf(
    lapack_int m, lapack_int n, scalar *A, lapack_int lda, scalar *tau, scalar *work
) noexcept nogil:
    """Householder QR in place. `work` has PANEL·n entries."""
    cdef lapack_int size = PANEL * max(n, 1), info
    if scalar is double:
        lapack.dgeqrf(&m, &n, A, &lda, tau, work, &size, &info)
    else:
        lapack.zgeqrf(&m, &n, A, &lda, tau, work, &size, &info)


cdef inline void orgqr(
    lapack_int m, lapack_int n, lapack_int k, scalar *A, scalar *tau, scalar *work
) noexcept nogil:
    """Turn the k reflections of `geqrf` into n columns of Q. `work` has PANEL·n entries."""
    cdef lapack_int size = PANEL * max(n, 1), info
    if scalar is double:
        lapack.dorgqr(&m, &n, &k, A, &m, tau, work, &size, &info)
    else:
        lapack.zungqr(&m, &n, &k, A, &m, tau, work, &size, &info)


cdef inline lapack_int svd(
    lapack_int n, scalar *A, double *values, scalar *Vh, scalar *work, double *real_work,
    lapack_int *integer_work,
) noexcept nogil:
    """Σ and Vᴴ of a square A, which is overwritten. The workspaces are those of `svd_work`."""
    cdef lapack_int size = svd_work(n), info
    if scalar is double:
        if n <= SMALL_SVD:
            lapack.dgesvd(b"N", b"A", &n, &n, A, &n, values, NULL, &n, Vh, &n, work, &size, &info)
        else:
            lapack.dgesdd(b"O", &n, &n, A, &n, values, NULL, &n, Vh, &n, work, &size,
                          integer_work, &info)
    elif n <= SMALL_SVD:
        lapack.zgesvd(b"N", b"A", &n, &n, A, &n, values, NULL, &n, Vh, &n, work, &size,
                      real_work, &info)
    else:
        lapack.zgesdd(b"O", &n, &n, A, &n, values, NULL, &n, Vh, &n, work, &size,
                      real_work, integer_work, &info)
    return info


cdef inline double least_singular(
    lapack_int m, lapack_int n, scalar *A, scalar *work
) noexcept nogil:
    """σ_min of a tall A, or 0 if the SVD fails. `work` has (2·PANEL + 6)·m entries."""
    cdef lapack_int size = 2 * PANEL * m, info
    cdef double *sigma = <double *> (work + size)
    if n == 1:
        return length(m, A)
    if scalar is double:
        lapack.dgesvd(b"N", b"N", &m, &n, A, &m, sigma, NULL, &m, NULL, &n, work, &size, &info)
    else:
        lapack.zgesvd(b"N", b"N", &m, &n, A, &m, sigma, NULL, &m, NULL, &n, work, &size,
                      sigma + n, &info)
    return 0 if info else sigma[n - 1]


cdef inline lapack_int svd_work(lapack_int n) noexcept nogil:
    """Entries enough for each workspace of `svd`."""
    return n * (5 * n + 2 * PANEL)

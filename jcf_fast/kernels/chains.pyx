"""From a staircase to Jordan chains."""

import numpy as np

from jcf_reference.core import arrays

from libc.math cimport INFINITY, exp, exp2, frexp, ldexp, log, log2, modf
from libc.string cimport memcpy, memset

from .arrays cimport common_type, order, require
from .lapack cimport (
    AS_IS, LEFT, PANEL, RIGHT, gemm, geqrf, largest, least_singular, length, orgqr, trsm,
)
from .scalars cimport add, cdouble, scalar

cdef double ROUNDING = arrays.ROUNDING


def least_link(T, weyr):
    """The least singular value of a block that joins one stair of T to the next."""
    require(sum(weyr) == order(T) and is_partition(weyr), "weyr must be a partition of the order")
    dtype = common_type((T,))
    widths, work = np.array(weyr, np.intp), np.empty(weyr[0] * (weyr[0] + 2 * PANEL + 6), dtype)
    if dtype is float:
        return find_link[double](np.asarray(T, dtype), widths, work)
    return find_link[cdouble](np.asarray(T, dtype), widths, work)


cdef bint is_partition(weyr):
    return len(weyr) and sorted(weyr)[::-1] == list(weyr) and weyr[len(weyr) - 1] > 0


cdef double find_link(const scalar[:, :] T, Py_ssize_t[::1] weyr, scalar[::1] work) noexcept:
    cdef Py_ssize_t p = 0, m, n, stair, i, j
    cdef double least = INFINITY
    with nogil:
        for stair in range(1, weyr.shape[0]):
            m, n = weyr[stair - 1], weyr[stair]
            for j in range(n):
                for i in range(m):
                    work[i + j * m] = T[p + i, p + m + j]
            least, p = min(least, least_singular(m, n, &work[0], &work[m * n])), p + m
    return least


def chain_norm(N):
    """The triangular R with ‖R v‖² = Σ ‖Nʲ v‖² / ρ²ʲ."""
    cdef Py_ssize_t n = order(N)
    dtype = common_type((N,))
    layers = np.empty((n, n, 4 + (len(N) - 1).bit_length() + (PANEL + 1) // max(n, 1)), dtype, "F")
    layers[:, :, 0], R = N, np.empty((n, n), dtype, "F")
    if n and dtype is float:
        find_norm[double](layers, R)
    elif n:
        find_norm[cdouble](layers, R)
    return R


cdef void find_norm(scalar[::1, :, :] layers, scalar[::1, :] R) noexcept:
    with nogil:
        fill_norm(R.shape[0], &layers[0, 0, 0], &R[0, 0], R.shape[0])


cdef void fill_norm(Py_ssize_t n, scalar *N, scalar *R, Py_ssize_t ld) noexcept nogil:
    """N is overwritten, and followed by space for log₂ n + 3 such arrays and the panel of a QR."""
    cdef double logs[32]
    cdef double size, log_rho = -INFINITY
    cdef Py_ssize_t count = 0, area = n * n, i, j
    cdef scalar *stack
    logs[0] = 0
    while 1 << count < n:
        size = length(area, N + count * area)
        if not size > (ROUNDING if count else 0):
            break
        logs[count + 1] = logs[count] + ldexp(log(size), -count)
        if count:
            log_rho = max(log_rho, 2 * logs[count + 1] - logs[count])
        rescale(area, N + count * area, 1 / size, 0)
        gemm(AS_IS, AS_IS, n, n, n, 1, N + count * area, n, N + count * area, n, 0,
             N + (count + 1) * area, n)
        count += 1
    stack = N + count * area
    for j in range(n):
        memset(R + j * ld, 0, n * sizeof(scalar))
        R[j + j * ld] = 1
    for i in range(count if count > 1 else 0):
        size = exp(ldexp(logs[i + 1] - log_rho, i))
        gemm(AS_IS, AS_IS, n, n, n, size, R, ld, N + i * area, n, 0, stack + n, 2 * n)
        for j in range(n):
            memcpy(stack + 2 * n * j, R + j * ld, n * sizeof(scalar))
        geqrf(2 * n, n, stack, 2 * n, stack + 2 * area, stack + 2 * area + n)
        for j in range(n):
            memcpy(R + j * ld, stack + 2 * n * j, (j + 1) * sizeof(scalar))


def jordan_chains(T, weyr, R):
    """The chains of the eigenvalue whose staircase λI + S ends the triangular T."""
    cdef Py_ssize_t n = order(T), m = sum(weyr)
    require(m <= n and is_partition(weyr), "weyr must be a partition of at most the order of T")
    require(order(R) <= m, "R and weyr do not fit")
    dtype = common_type((T, R))
    R = np.asarray(R, dtype, "F")
    N, Y = np.array(T, dtype, order="F"), np.zeros((n, m), dtype, "F")
    widths, exponents = np.array((*weyr, 0), np.intp), np.zeros(len(weyr), np.intp)
    work = np.empty(weyr[0] * (n + PANEL + 1), dtype)
    if dtype is float:
        find_chains[double](N, R, Y, widths, exponents, work)
    else:
        find_chains[cdouble](N, R, Y, widths, exponents, work)
    return Y, exponents


cdef void find_chains(
    scalar[::1, :] N, const scalar[::1, :] R, scalar[::1, :] Y, Py_ssize_t[::1] weyr,
    Py_ssize_t[::1] exponents, scalar[::1] work,
) noexcept:
    with nogil:
        fill_chains(N, R, Y, weyr, exponents, &work[0])


cdef void fill_chains(
    scalar[::1, :] N, const scalar[::1, :] R, scalar[::1, :] Y, Py_ssize_t[::1] weyr,
    Py_ssize_t[::1] exponents, scalar *work,
) noexcept nogil:
    """The columns of N and of Y must lie equally far apart."""
    cdef Py_ssize_t n = N.shape[0], m = Y.shape[1], k = n - m, ld = leading(Y), p = 0, stair, i
    for i in range(n):
        N[i, i] = N[i, i] - N[n - 1, n - 1]
    descend(N, R, Y, weyr, exponents, work)
    extend(N, Y, weyr, exponents, 1)
    for i in range(weyr[0]):
        memcpy(work + i * n, &Y[0, i], n * sizeof(scalar))
    geqrf(k + weyr[0], weyr[0], work, n, work + n * weyr[0], work + (n + 1) * weyr[0])
    for stair in range(exponents.shape[0]):
        trsm(RIGHT, p + weyr[stair], weyr[stair], work, n, &Y[k, p], ld)
        p += weyr[stair]
    descend(N, R, Y, weyr, exponents, <scalar *> NULL)
    extend(N, Y, weyr, exponents, exponents.shape[0])


cdef inline Py_ssize_t leading(const scalar[::1, :] A) noexcept nogil:
    """The distance between the columns. NumPy's is arbitrary if there is only one."""
    return max(A.strides[1] // <Py_ssize_t> sizeof(scalar), A.shape[0])


cdef void descend(
    scalar[::1, :] N, const scalar[::1, :] R, scalar[::1, :] Y, Py_ssize_t[::1] weyr,
    Py_ssize_t[::1] exponents, scalar *work,
) noexcept nogil:
    """Fill the last rows of Y with chains. Given a workspace, begin new ones in each stair."""
    cdef Py_ssize_t m = Y.shape[1], k = N.shape[0] - m, ld = leading(Y), q = m
    cdef Py_ssize_t first = m - R.shape[0], p, w, older, stair, j
    for stair in range(exponents.shape[0] - 1, -1, -1):
        w, older = weyr[stair], weyr[stair + 1]
        p = q - w
        if older:  # a member of a chain is zero below its own stair
            gemm(AS_IS, AS_IS, q, older, q + older - weyr[0], 1, &N[k, k + weyr[0]], ld,
                 &Y[k + weyr[0], q], ld, 0, &Y[k, p], ld)
            exponents[stair] = exponents[stair + 1] + normalize(q, older, &Y[k, p], ld)
        if work != NULL and older < w:
            for j in range(older):
                memcpy(work + j * w, &Y[k + p, p + j], w * sizeof(scalar))
            geqrf(w, older, work, w, work + w * w, work + w * (w + 1))
            orgqr(w, w, older, work, work + w * w, work + w * (w + 1))
            for j in range(older, w):
                memcpy(&Y[k + p, p + j], work + j * w, w * sizeof(scalar))
            if p > first:
                gemm(AS_IS, AS_IS, p - first, w - older, w, -1, <scalar *> &R[0, p - first],
                     leading(R), &Y[k + p, p + older], ld, 0, &Y[k + first, p + older], ld)
                trsm(LEFT, p - first, w - older, <scalar *> &R[0, 0], leading(R),
                     &Y[k + first, p + older], ld)
        q = p


cdef int normalize(Py_ssize_t m, Py_ssize_t n, scalar *A, Py_ssize_t lda) noexcept nogil:
    """Divide a block by the power of two that brings it near 1, and return the exponent."""
    cdef double size = 0
    cdef int exponent
    cdef Py_ssize_t i, j
    for j in range(n):
        size = max(size, largest(m, A + j * lda))
    frexp(size, &exponent)
    cdef double factor = ldexp(1, -exponent)
    for j in range(n):
        for i in range(m):
            A[i + j * lda] = A[i + j * lda] * factor
    return exponent


cdef void extend(
    scalar[::1, :] N, scalar[::1, :] Y, Py_ssize_t[::1] weyr, Py_ssize_t[::1] exponents,
    Py_ssize_t count,
) noexcept nogil:
    """Fill the rows above the staircase, for the first `count` stairs."""
    cdef Py_ssize_t m = Y.shape[1], k = N.shape[0] - m, ld = leading(Y), p = 0, stair, j
    cdef scalar factor
    for stair in range(count if k else 0):
        gemm(AS_IS, AS_IS, k, weyr[stair], m, -1, &N[0, k], ld, &Y[k, p], ld, 0, &Y[0, p], ld)
        for j in range(weyr[stair] if stair else 0):
            factor = ldexp(1, exponents[stair - 1] - exponents[stair])
            add(k, factor, &Y[0, p - weyr[stair - 1] + j], &Y[0, p + j])
        trsm(LEFT, k, weyr[stair], &N[0, 0], ld, &Y[0, p], ld)
        p += weyr[stair]


def scale_chains(X, const Py_ssize_t[:] exponents, const Py_ssize_t[:] blocks, Py_ssize_t scale):
    """Chains of 2^scale · A from those of A, each as near to length 1 as its columns can be."""
    cdef Py_ssize_t columns = 0, b
    for b in range(blocks.shape[0]):
        require(blocks[b] > 0, "a block is empty")
        columns += blocks[b]
    require(columns == X.shape[1] == exponents.shape[0], "X and its blocks do not fit")
    dtype = common_type((X,))
    X = np.require(X, dtype, "FW")
    if dtype is float:
        return X, find_scales[double](X, exponents, blocks, scale)
    return X, find_scales[cdouble](X, exponents, blocks, scale)


cdef double find_scales(
    scalar[::1, :] X, const Py_ssize_t[:] exponents, const Py_ssize_t[:] blocks, Py_ssize_t scale
) noexcept:
    with nogil:
        return centre(X, exponents, blocks, scale)


cdef double centre(
    scalar[::1, :] X, const Py_ssize_t[:] exponents, const Py_ssize_t[:] blocks, Py_ssize_t scale
) noexcept nogil:
    cdef Py_ssize_t n = X.shape[0], p = 0, b, j
    cdef double spread = 0, longest, shortest, size, whole
    for b in range(blocks.shape[0]):
        longest, shortest = -INFINITY, INFINITY
        for j in range(p, p + blocks[b]):
            size = length(n, &X[0, j])
            if not 0 < size < INFINITY:
                return INFINITY
            size = log2(size) + exponents[j] - scale * (j - p)
            longest, shortest = max(longest, size), min(shortest, size)
        size = exp2(-modf((longest + shortest) / 2, &whole))
        for j in range(p, p + blocks[b]):
            rescale(n, &X[0, j], size, exponents[j] - scale * (j - p) - <Py_ssize_t> whole)
        spread, p = max(spread, longest - shortest), p + blocks[b]
    return spread


cdef void rescale(Py_ssize_t n, scalar *x, double factor, Py_ssize_t exponent) noexcept nogil:
    """x ← x · factor · 2^exponent, even where that power of two is no double."""
    cdef double *parts = <double *> x
    cdef double both = ldexp(factor, exponent)
    cdef bint in_range = -1000 < exponent < 1000
    cdef Py_ssize_t i
    for i in range(n * <Py_ssize_t> (sizeof(scalar) // sizeof(double))):
        parts[i] = parts[i] * both if in_range else ldexp(parts[i] * factor, exponent)

"""The residual of an invariant subspace, in more than double precision."""

import numpy as np

from libc.math cimport frexp, ldexp
from libc.string cimport memcpy

from .arrays cimport common_type, order, require
from .lapack cimport AS_IS, gemm, lapack_int, largest
from .scalars cimport cdouble, scalar


def extended_residual(A, U, T):
    """A U − U T, with about twenty more correct bits than a plain product gives."""
    cdef Py_ssize_t n = order(A), m = order(T)
    require(U.shape == (n, m), "A, U and T do not fit")
    dtype = common_type((A, U, T))
    left, right = np.empty((n, n + m, 2), dtype, "F"), np.empty((n + m, m, 3), dtype, "F")
    left[:, :n, 0], left[:, n:, 0], right[:n, :, 0], right[n:, :, 0] = A, U, U, -T
    result = np.zeros((n, m, 2), dtype, "F")
    if result.size and dtype is float:
        multiply_split[double](left, right, result)
    elif result.size:
        multiply_split[cdouble](left, right, result)
    return result[:, :, 0] + result[:, :, 1]


cdef void multiply_split(
    scalar[::1, :, :] left, scalar[::1, :, :] right, scalar[::1, :, :] result
) noexcept:
    cdef lapack_int n = left.shape[0], k = left.shape[1], m = right.shape[1]
    with nogil:
        split_product(n, k, m, &left[0, 0, 0], &right[0, 0, 0], &result[0, 0, 0])


cdef void split_product(
    lapack_int n, lapack_int k, lapack_int m, scalar *L, scalar *R, scalar *out
) noexcept nogil:
    """The exact product of the leading parts, and the rest, in the two layers of `out`.

    L is n×k with a spare layer, and R is k×m with two.
    """
    cdef int bits
    frexp(k, &bits)
    memcpy(R + 2 * k * m, R, k * m * sizeof(scalar))
    split(n * k, L, L + n * k, (52 - bits) // 2)
    split(k * m, R, R + k * m, (52 - bits) // 2)
    gemm(AS_IS, AS_IS, n, m, k, 1, L + n * k, n, R + k * m, k, 0, out, n)
    gemm(AS_IS, AS_IS, n, m, k, 1, L + n * k, n, R, k, 0, out + n * m, n)
    gemm(AS_IS, AS_IS, n, m, k, 1, L, n, R + 2 * k * m, k, 1, out + n * m, n)


cdef void split(lapack_int n, scalar *x, scalar *high, int bits) noexcept nogil:
    """Move the leading bits of x to `high`, by adding and subtracting a large number."""
    cdef int exponent
    frexp(largest(n, x), &exponent)
    cdef double shift = ldexp(1.5, exponent - bits + 52)
    cdef double *parts = <double *> x
    cdef double *leading = <double *> high
    cdef Py_ssize_t i
    for i in range(n * <Py_ssize_t> (sizeof(scalar) // sizeof(double))):
        leading[i] = (parts[i] + shift) - shift
        parts[i] -= leading[i]

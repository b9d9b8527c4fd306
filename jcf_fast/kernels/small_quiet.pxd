# The short cut for small matrices, step 6: the cheap cases in which `diagnose` would find nothing.

from libc.math cimport INFINITY, ldexp, sqrt
from libc.stdint cimport int64_t

from .modular cimport stage_one
from .scalars cimport cdouble, scalar, squared


cdef inline double least_modulus(Py_ssize_t n, const cdouble *z) noexcept nogil:
    cdef double least = INFINITY
    cdef Py_ssize_t i
    for i in range(n):
        least = min(least, squared(z[i]))
    return sqrt(least)


cdef inline bint is_well_scaled(
    Py_ssize_t n, const scalar *A, double size, double small, double badly_scaled
) noexcept nogil:
    """Whether A is dense, and no diagonal similarity shrinks it much."""
    cdef Py_ssize_t in_row, in_column, i, j
    cdef double largest = 0, products = 0
    for i in range(n * n):
        largest = max(largest, squared(A[i]))
    for j in range(n):
        in_row = in_column = 0
        for i in range(n):
            in_row += squared(A[j + i * n]) > small * small * largest
            in_column += squared(A[i + j * n]) > small * small * largest
            products += sqrt(squared(A[i + j * n] * A[j + i * n]))
        if 2 * min(in_row, in_column) <= n:
            return False
    return badly_scaled * badly_scaled * products >= size * size


cdef inline bint as_integers(const double *A, int exponent, int64_t[:, ::1] M) noexcept nogil:
    """Whether 2^exponent · A holds integers. If so, M is its transpose."""
    cdef int64_t *entries = &M[0, 0]
    cdef double scale = ldexp(1, exponent)
    cdef Py_ssize_t i
    if exponent > 53:
        return False
    for i in range(M.shape[0] * M.shape[1]):
        entries[i] = <int64_t> (A[i] * scale)
        if entries[i] != A[i] * scale:
            return False
    return True


cdef inline bint has_blocks(
    int64_t[:, ::1] M, int64_t prime, Py_ssize_t count, const Py_ssize_t *listed,
    float[:, :, ::1] residues, double[:, ::1] vectors, Py_ssize_t[:, ::1] places, bint *singular,
) noexcept nogil:
    """Whether Stage I modulo the prime finds these blocks, which zeros divide into eigenvalues."""
    cdef const Py_ssize_t *block
    cdef Py_ssize_t i = 0, j = 0, rank, expected, total, k, _
    total = stage_one(M, prime, residues, vectors, places, singular)
    for k in range(total):  # the degree of the j-th gcd of polynomial i
        block, expected = listed, 0
        for _ in range(count):
            rank = 0
            while block[rank]:
                rank += 1
            expected += max(block[i] - j, 0) if i < rank else 0
            block += rank + 1
        if places[3, k] != expected:
            return False
        i, j = i + (expected == 0), j + 1 if expected else 0
    return True

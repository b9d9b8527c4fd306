from .lapack cimport lapack_int
from .scalars cimport cdouble, scalar


cdef void split_pairs(cdouble[::1, :] Z, cdouble[::1, :] T) noexcept nogil

cdef void halve(
    lapack_int m, lapack_int n, scalar *A, lapack_int lda, scalar *B, lapack_int ldb, scalar *X
) noexcept nogil

from .lapack cimport lapack_int
from .scalars cimport scalar


cdef void split_product(
    lapack_int n, lapack_int k, lapack_int m, scalar *L, scalar *R, scalar *out
) noexcept nogil

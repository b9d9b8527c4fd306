from .lapack cimport lapack_int
from .scalars cimport scalar


cdef lapack_int swap_stairs(
    lapack_int m, scalar *T, lapack_int ldt, lapack_int g, scalar *Y, Py_ssize_t count,
    Py_ssize_t *ranks, Py_ssize_t *widths, scalar *values, scalar *work,
) noexcept nogil

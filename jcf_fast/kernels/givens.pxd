from .lapack cimport lapack_int
from .scalars cimport scalar


cdef bint absorb(
    scalar[:, ::1] R, scalar[:, ::1] rows, Py_ssize_t i, Py_ssize_t first, Py_ssize_t last
) noexcept nogil

cdef void absorb_dense(
    scalar[:, ::1] R, scalar[:, ::1] J, lapack_int rows, lapack_int left, lapack_int right,
    scalar *work,
) noexcept nogil

cdef Py_ssize_t workspace(Py_ssize_t rows, Py_ssize_t width, Py_ssize_t n) noexcept

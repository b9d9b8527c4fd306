from .scalars cimport scalar


cdef bint absorb(
    scalar[:, ::1] R, scalar[:, ::1] rows, Py_ssize_t i, Py_ssize_t first, Py_ssize_t last
) noexcept nogil

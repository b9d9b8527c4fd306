from .scalars cimport scalar


cdef double iterate(
    const scalar[::1, :] R, scalar[::1] z, scalar[::1] image, Py_ssize_t steps, scalar shift,
    double floor,
) noexcept nogil

cdef double pivot_floor(const scalar[::1, :] R, scalar shift) noexcept nogil

cdef void substitute(const scalar[:, ::1] R, scalar[::1] x, Py_ssize_t free) noexcept nogil

cdef void fill_eigenvectors(const scalar[::1, :] T, scalar[::1, :] V, bint graded) noexcept nogil

from .scalars cimport scalar


cdef void iterate(
    const scalar[::1, :] R, Py_ssize_t count, scalar *Z, scalar *images, const scalar *shifts,
    Py_ssize_t steps, double floor, double *sigmas,
) noexcept nogil

cdef double pivot_floor(const scalar[::1, :] R, scalar shift) noexcept nogil

cdef void substitute(const scalar[:, ::1] R, scalar[::1] x, Py_ssize_t free) noexcept nogil

cdef void fill_eigenvectors(const scalar[::1, :] T, scalar[::1, :] V, bint graded) noexcept nogil

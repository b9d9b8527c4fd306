from .scalars cimport scalar


cdef void fill_chains(
    scalar[::1, :] N, const scalar[::1, :] R, scalar[::1, :] Y, Py_ssize_t[::1] weyr,
    Py_ssize_t[::1] exponents, scalar *work,
) noexcept nogil

cdef double centre(
    scalar[::1, :] X, const Py_ssize_t[:] exponents, const Py_ssize_t[:] blocks, Py_ssize_t scale
) noexcept nogil

cdef void fill_norm(Py_ssize_t n, scalar *N, scalar *R, Py_ssize_t ld) noexcept nogil

from .scalars cimport scalar


cdef bint trailing_schur(
    Py_ssize_t n, Py_ssize_t p, scalar *Z, scalar *T, scalar *work
) noexcept nogil

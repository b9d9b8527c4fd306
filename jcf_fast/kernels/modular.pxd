from libc.stdint cimport int64_t


cdef Py_ssize_t stage_one(
    const int64_t[:, :] A, int64_t prime, double[:, ::1] columns, double[:, ::1] rows,
    double[:, ::1] polynomials, Py_ssize_t[:, ::1] places, bint *singular,
) noexcept nogil

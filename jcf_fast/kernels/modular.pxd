from libc.stdint cimport int64_t


cdef Py_ssize_t stage_one(
    const int64_t[:, :] A, int64_t prime, float[:, :, ::1] residues, double[:, ::1] vectors,
    Py_ssize_t[:, ::1] places, bint *singular,
) noexcept nogil

cdef Py_ssize_t label_components(
    const unsigned char[:, :] arcs, Py_ssize_t[::1] labels, Py_ssize_t[:, ::1] work
) noexcept nogil

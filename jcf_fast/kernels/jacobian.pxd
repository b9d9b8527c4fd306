from .scalars cimport scalar

cdef enum:  # the columns of a layout
    TOP, BOTTOM, LEFT, RIGHT, OWNER


cdef void assemble(
    const scalar[:, :] P, const scalar[:, ::1] B, const scalar[:, :] T, const scalar[:, :] Y,
    const scalar[:, :] F, const Py_ssize_t[:, :] layout, Py_ssize_t sigma, scalar[:, ::1] J,
) noexcept nogil

cdef void factor(
    const scalar[:, ::1] J, const Py_ssize_t[:] heights, const Py_ssize_t[:] widths,
    scalar[:, ::1] R, scalar[:, ::1] carried, scalar *work,
) noexcept nogil

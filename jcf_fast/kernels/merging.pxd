from .scalars cimport cdouble, scalar

cdef enum:
    BATCH = 4  # edges that are tested together


cdef void grow_tree(
    const cdouble[:] points, Py_ssize_t[:, :] edges, double *distance, Py_ssize_t *parent
) noexcept nogil

cdef void spread(
    const scalar[::1, :] T, const Py_ssize_t[:, :] edges, const double[:] conditions,
    double epsilon, double[::1] levels, scalar[:, ::1] work,
) noexcept nogil

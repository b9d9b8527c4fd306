from .scalars cimport cdouble


cdef void split_pairs(cdouble[::1, :] Z, cdouble[::1, :] T) noexcept nogil

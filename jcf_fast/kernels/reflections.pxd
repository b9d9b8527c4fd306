# Householder reflections for small matrices, where a call of LAPACK costs more than its work.
# A reflection is H = I − τ v vᴴ, with v[0] = 1. Matrices are in Fortran order.

from libc.math cimport sqrt

from .lapack cimport dot
from .scalars cimport add, conj, scalar, squared

cdef enum:
    SHORT = 8  # entries of a vector: up to here, a loop in place beats a call of a vector loop


cdef inline double sum_of_squares(Py_ssize_t n, const scalar *x) noexcept nogil:
    cdef double total = 0
    cdef Py_ssize_t i
    for i in range(n):
        total += squared(x[i])
    return total


cdef inline scalar inner(Py_ssize_t n, const scalar *x, const scalar *y) noexcept nogil:
    """xᴴ y."""
    cdef scalar total = 0
    cdef Py_ssize_t i
    if n > 2 * SHORT:
        return dot(n, <scalar *> x, <scalar *> y, True)
    for i in range(n):
        total = total + conj(x[i]) * y[i]
    return total


cdef inline void axpy(Py_ssize_t n, scalar a, const scalar *x, scalar *y) noexcept nogil:
    """y ← y + a x."""
    cdef Py_ssize_t i
    if n > SHORT:
        add(n, a, x, y)
    else:
        for i in range(n):
            y[i] = y[i] + a * x[i]


cdef inline double reflection(Py_ssize_t n, scalar *x) noexcept nogil:
    """Find the H that leaves only x[0]. That stays in place, v follows it, and τ is returned."""
    cdef double below = sum_of_squares(n - 1, x + 1), first = sqrt(squared(x[0])), size
    cdef scalar phase = 1, scale
    cdef Py_ssize_t i
    if below < 1e-280:
        return 0
    if first > 1e-140:
        phase = x[0] * (1 / first)
    size = sqrt(first * first + below)
    scale = conj(phase) * (1 / (first + size))
    for i in range(1, n):
        x[i] = x[i] * scale
    x[0] = -size * phase
    return 1 + first / size


cdef inline void reflect_rows(
    Py_ssize_t n, const scalar *v, double tau, scalar *A, Py_ssize_t ld, Py_ssize_t columns
) noexcept nogil:
    """A ← H A."""
    cdef Py_ssize_t _
    cdef scalar s
    for _ in range(columns if tau else 0):
        s = (A[0] + inner(n - 1, v + 1, A + 1)) * tau
        A[0] = A[0] - s
        axpy(n - 1, -s, v + 1, A + 1)
        A += ld


cdef inline void reflect_columns(
    Py_ssize_t n, const scalar *v, double tau, scalar *A, Py_ssize_t rows, scalar *work
) noexcept nogil:
    """A ← A H, for whole columns of A."""
    cdef Py_ssize_t i, j
    cdef scalar s
    if not tau:
        return
    for i in range(rows):
        work[i] = A[i]
    for j in range(1, n):
        axpy(rows, v[j], A + j * rows, work)
    for j in range(n):
        s = conj(v[j]) * tau if j else tau
        axpy(rows, -s, work, A + j * rows)


cdef inline void turn_to(
    Py_ssize_t n, Py_ssize_t p, Py_ssize_t width, scalar *Y, scalar *Q, scalar *M, scalar *work
) noexcept nogil:
    """Q ← Q V and M ← Vᴴ M V, where V turns the columns from p on so that Y leads them.

    Y has n − p rows and is overwritten. M may be NULL.
    """
    cdef Py_ssize_t r = n - p, j
    cdef scalar *v
    cdef double tau
    for j in range(width):
        v = Y + j + j * r
        tau = reflection(r - j, v)
        reflect_rows(r - j, v, tau, v + r, r, width - j - 1)
        reflect_columns(r - j, v, tau, Q + (p + j) * n, n, work)
        if M != NULL:
            reflect_columns(r - j, v, tau, M + (p + j) * n, n, work)
            reflect_rows(r - j, v, tau, M + p + j, n, n)

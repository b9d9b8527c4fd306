# Francis QR for small matrices, where LAPACK's own loops do not vectorize.
# T and Z are in Fortran order, and the rows start ≤ i < end are the last unreduced block.

cimport scipy.linalg.cython_lapack as lapack
from libc.float cimport DBL_EPSILON
from libc.math cimport copysign, cos, fabs, sin, sqrt

from .lapack cimport lapack_int, largest
from .scalars cimport cdouble, conj, csqrt, magnitude, rotate, rotate_rows, rotation, scalar

cdef extern from "simd.h" nogil:
    void reflect_three(Py_ssize_t n, double *x, double *y, double *z, double t, double a, double b)
    void reflect_three_rows(Py_ssize_t n, double *x, Py_ssize_t step, double t, double a, double b)

cdef enum:
    MOST_SWEEPS = 300  # for one eigenvalue; about two are typical
    STALL = 10  # after this many sweeps without a deflation, try other shifts


cdef inline bint iterate(Py_ssize_t n, Py_ssize_t p, scalar *Z, scalar *T) noexcept nogil:
    """Bring the Hessenberg block of T from p on to Schur form, and say if that has converged."""
    cdef Py_ssize_t end = n, sweeps = 0, widest = 1, start
    cdef double floor
    if scalar is double:
        widest = 2  # a block for a pair
    while end - p > 1 and sweeps < MOST_SWEEPS:
        start, floor = end - 1, 1e-290
        if sweeps >= 3 * STALL:  # give up the digits of tiny eigenvalues, which may underflow
            floor = DBL_EPSILON * largest(n * n, T)
        while start > p and not is_negligible(n, start, T + start * (n + 1), floor):
            start -= 1
        if start > p:
            T[start * (n + 1) - n] = 0
        if end - start > widest:
            sweeps += 1
            if scalar is double:
                double_sweep(n, start, end, shift(n, T + (end - 1) * (n + 1), sweeps), Z, T)
            else:
                single_sweep(n, start, end, shift(n, T + (end - 1) * (n + 1), sweeps), Z, T)
            continue
        if scalar is double:
            if end - start == 2:
                standardize(n, start, Z, T)
        end, sweeps = start, 0
    return end - p <= 1


cdef inline bint is_negligible(
    Py_ssize_t n, Py_ssize_t k, const scalar *d, double floor
) noexcept nogil:
    """Whether the entry left of d = T[k, k] is, even for a small eigenvalue: Ahues and Tisseur."""
    cdef double left = magnitude(d[-n]), size = magnitude(d[0]) + magnitude(d[-n - 1]), scale
    if not size:  # then the neighbours on the subdiagonal give the scale
        size = (magnitude(d[-2 * n - 1]) if k > 1 else 0) + (magnitude(d[1]) if k + 1 < n else 0)
    if left <= floor or not left <= DBL_EPSILON * size:
        return left <= floor
    scale = 1 / (size + magnitude(d[-1]))
    return left * scale * magnitude(d[-1]) <= max(
        DBL_EPSILON * magnitude(d[0]) * scale * magnitude(d[0] - d[-n - 1]), floor
    )


cdef inline cdouble shift(Py_ssize_t n, const scalar *d, Py_ssize_t sweeps) noexcept nogil:
    """Wilkinson's, for the 2×2 block that ends in d. Symmetry can stall that, so it is broken."""
    if sweeps % STALL == 0:
        return d[0] + magnitude(d[-n]) * (cos(sweeps) + 1j * sin(sweeps))
    cdef double size = magnitude(d[0] - d[-n - 1]) + magnitude(d[-n]) + magnitude(d[-1])
    cdef scalar half = (d[-n - 1] - d[0]) * (0.5 / size)
    cdef scalar product = (d[-n] * (1 / size)) * (d[-1] * (1 / size))
    cdef cdouble root
    if not magnitude(product):
        return d[0]
    if scalar is double:
        if half * half + product < 0:
            return d[0] + size * half + 1j * size * sqrt(-half * half - product)
        return d[0] - size * product / (half + copysign(sqrt(half * half + product), half))
    else:
        root = csqrt(half * half + product)
        return d[0] - size * product / (half + (root if (root * conj(half)).real >= 0 else -root))


cdef inline void double_sweep(
    Py_ssize_t n, Py_ssize_t start, Py_ssize_t end, cdouble z, double *Z, double *T
) noexcept nogil:
    """The shifts z and z̄: make a bulge, and chase it off the block."""
    cdef double *h = T + start * (n + 1)
    cdef double gap = h[0] - z.real, scale = 1 / (fabs(gap) + fabs(z.imag) + fabs(h[1])), tau, c, s
    cdef double first[3]
    cdef double *x = first
    cdef Py_ssize_t k
    x[0] = h[1] * scale * h[n] + gap * scale * gap + z.imag * scale * z.imag
    x[1], x[2] = h[1] * scale * (gap + (h[n + 1] - z.real)), h[1] * scale * h[n + 2]
    for k in range(start, end - 2):
        tau, c, s = reflection_of_three(x)
        reflect_three_rows(n - k, T + k * (n + 1), n, tau, c, s)
        reflect_three(min(k + 4, end), T + k * n, T + (k + 1) * n, T + (k + 2) * n, tau, c, s)
        reflect_three(n, Z + k * n, Z + (k + 1) * n, Z + (k + 2) * n, tau, c, s)
        x = T + k * (n + 1) + 1
    x[0], x[1] = rotation(x[0], x[1], &c, &s), 0
    turn_pair(n, end - 2, end - 2, end, c, s, Z, T)


cdef inline (double, double, double) reflection_of_three(double *x) noexcept nogil:
    """τ and the last two entries of the v for which I − τ v vᵀ leaves only x[0]. It is applied."""
    cdef double below = x[1] * x[1] + x[2] * x[2], size, tau, a, b
    cdef lapack_int three = 3, one = 1
    if below > 1e-280:
        size = copysign(sqrt(x[0] * x[0] + below), x[0])
        tau, a, b, x[0] = 1 + x[0] / size, x[1] / (x[0] + size), x[2] / (x[0] + size), -size
    else:  # this needs LAPACK's scaling
        lapack.dlarfg(&three, x, x + 1, &one, &tau)
        a, b = x[1], x[2]
    x[1] = x[2] = 0
    return tau, a, b


cdef inline void single_sweep(
    Py_ssize_t n, Py_ssize_t start, Py_ssize_t end, cdouble z, cdouble *Z, cdouble *T
) noexcept nogil:
    """The same for one shift, by rotations."""
    cdef cdouble first[2]
    cdef cdouble *x = first
    cdef cdouble s
    cdef double c
    cdef Py_ssize_t k
    x[0], x[1] = T[start * (n + 1)] - z, T[start * (n + 1) + 1]
    for k in range(start, end - 1):
        x[0], x[1] = rotation(x[0], x[1], &c, &s), 0
        turn_pair(n, k, k, min(k + 3, end), c, s, Z, T)
        x = T + k * (n + 1) + 1


cdef inline void standardize(Py_ssize_t n, Py_ssize_t k, double *Z, double *T) noexcept nogil:
    """Split the 2×2 block at k, or give it the equal diagonal entries that LAPACK expects."""
    cdef double *h = T + k * (n + 1)
    cdef double parts[4]
    cdef double c, s
    lapack.dlanv2(h, h + n, h + 1, h + n + 1, parts, parts + 1, parts + 2, parts + 3, &c, &s)
    turn_pair(n, k, k + 2, k, c, s, Z, T)


cdef inline void turn_pair(
    Py_ssize_t n, Py_ssize_t k, Py_ssize_t left, Py_ssize_t rows, double c, scalar s, scalar *Z,
    scalar *T,
) noexcept nogil:
    """Rotate rows k and k + 1 of T from column `left` on, and so many rows of those columns."""
    rotate_rows(n - left, T + k + left * n, n, c, s)
    rotate(rows, T + k * n, T + (k + 1) * n, c, conj(s))
    rotate(n, Z + k * n, Z + (k + 1) * n, c, conj(s))

# Real and complex doubles as one fused type, with the arithmetic that the kernels share.

from libc.math cimport fabs, sqrt
from scipy.linalg.cython_lapack cimport dlartg, zlartg

ctypedef double complex cdouble

ctypedef fused scalar:
    double
    cdouble

cdef extern from "<complex.h>" nogil:
    cdouble csqrt(cdouble z)

cdef extern from "simd.h" nogil:
    void rotate_real(Py_ssize_t n, double *x, double *y, double c, double s)
    void rotate_complex(Py_ssize_t n, double *x, double *y, double c, double a, double b)
    void rotate_complex_rows(Py_ssize_t n, double *x, Py_ssize_t step, double c, double a, double b)
    void add_real(Py_ssize_t n, double a, const double *x, double *y)
    void add_complex(Py_ssize_t n, double a, double b, const double *x, double *y)


cdef inline scalar conj(scalar x) noexcept nogil:
    if scalar is double:
        return x
    else:
        return x.conjugate()


cdef inline double squared(scalar x) noexcept nogil:
    if scalar is double:
        return x * x
    else:
        return x.real * x.real + x.imag * x.imag


cdef inline double magnitude(scalar x) noexcept nogil:
    """|x| to within a factor √2, without a square root."""
    if scalar is double:
        return fabs(x)
    else:
        return fabs(x.real) + fabs(x.imag)


cdef inline scalar narrow(cdouble z, scalar like) noexcept nogil:
    """z in the type of `like`. If that is real, z must be."""
    if scalar is double:
        return z.real
    else:
        return z


cdef inline void add(Py_ssize_t n, scalar a, const scalar *x, scalar *y) noexcept nogil:
    """y ← y + a x."""
    if scalar is double:
        add_real(n, a, x, y)
    else:
        add_complex(n, a.real, a.imag, <const double *> x, <double *> y)


cdef inline void rotate(Py_ssize_t n, scalar *x, scalar *y, double c, scalar s) noexcept nogil:
    """[x; y] ← [c, s; −s̄, c] [x; y]."""
    if scalar is double:
        rotate_real(n, x, y, c, s)
    else:
        rotate_complex(n, <double *> x, <double *> y, c, s.real, s.imag)


cdef inline void rotate_rows(
    Py_ssize_t n, scalar *x, Py_ssize_t ld, double c, scalar s
) noexcept nogil:
    """The same for two adjacent rows of a matrix in Fortran order."""
    cdef Py_ssize_t _
    if scalar is double:
        for _ in range(n):
            x[0], x[1], x = c * x[0] + s * x[1], c * x[1] - s * x[0], x + ld
    else:
        rotate_complex_rows(n, <double *> x, 2 * ld, c, s.real, s.imag)


cdef inline scalar rotation(scalar f, scalar g, double *c, scalar *s) noexcept nogil:
    """Set c and s to rotate [f; g] into [r; 0], and return r."""
    cdef double ff = squared(f), both = ff + squared(g), scale
    cdef scalar r
    if ff > 1e-140 and both < 1e140:  # their product is safe, so LAPACK's scaling is not needed
        scale = 1 / sqrt(ff * both)
        c[0] = ff * scale
        s[0] = f * conj(g) * scale
        return f * (both * scale)
    if scalar is double:
        dlartg(&f, &g, c, s, &r)
    else:
        zlartg(&f, &g, c, s, &r)
    return r

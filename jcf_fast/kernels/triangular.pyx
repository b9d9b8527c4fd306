"""Triangular systems that may be singular: back substitution, inverse iteration, eigenvectors."""

import numpy as np

from jcf_reference.core.kernels import blocks
from jcf_reference.core.kernels import triangular as twin

from libc.float cimport DBL_EPSILON, DBL_MIN
from libc.math cimport sqrt

from .arrays cimport common_type, order, require
from .lapack cimport AS_IS, LEFT, dot, gemm, largest, length, trsm
from .scalars cimport add, cdouble, conj, magnitude, scalar

cdef double HUGE = twin.HUGE, TINY = blocks.TINY
cdef Py_ssize_t BLOCK = 24  # rows of eigenvectors solved between two matrix products


def back_substitute(R, tail):
    """The x that ends in `tail` and makes the other rows of R x vanish."""
    cdef Py_ssize_t n = order(R), free = n - len(tail)
    require(free >= 0, "the tail is longer than R")
    dtype = common_type((R, tail))
    x = np.zeros(n, dtype)
    x[free:] = tail
    if dtype is float:
        solve_upwards[double](np.asarray(R, dtype, "C"), x, free)
    else:
        solve_upwards[cdouble](np.asarray(R, dtype, "C"), x, free)
    return x


cdef void solve_upwards(const scalar[:, ::1] R, scalar[::1] x, Py_ssize_t free) noexcept:
    with nogil:
        substitute(R, x, free)


cdef void substitute(const scalar[:, ::1] R, scalar[::1] x, Py_ssize_t free) noexcept nogil:
    cdef Py_ssize_t n = x.shape[0], i
    for i in range(free - 1, -1, -1):
        if R[i, i] != 0:
            x[i] = -dot(n - i - 1, <scalar *> &R[i, i] + 1, &x[i] + 1, False) / R[i, i]


def solve_triangular(R, B):
    """R⁻¹ B for a nonsingular upper triangular R."""
    require(order(R) == len(B), "R and B do not fit")
    dtype = common_type((R, B))
    R, X = np.array(R, dtype, order="F"), np.array(B, dtype, order="F")
    if X.size and dtype is float:
        solve[double](R, X.reshape(len(R), -1, order="F"))
    elif X.size:
        solve[cdouble](R, X.reshape(len(R), -1, order="F"))
    return X


cdef void solve(scalar[::1, :] R, scalar[::1, :] X) noexcept:
    with nogil:
        trsm(LEFT, X.shape[0], X.shape[1], &R[0, 0], R.shape[0], &X[0, 0], X.shape[0])


def inverse_iteration(R, z, Py_ssize_t steps, cdouble shift):
    """An upper bound that tends to σ_min(R − shift·I), and its singular vector, from a start z."""
    require(order(R) == len(z), "R and z do not fit")
    dtype = complex if shift.imag else common_type((R, z))
    R, z = np.asarray(R, dtype, "F"), np.array(z, dtype)
    if not len(z):
        return 0.0, z
    if dtype is float:
        return refine[double](R, z, np.empty_like(z), steps, shift.real), z
    return refine[cdouble](R, z, np.empty_like(z), steps, shift), z


cdef double refine(
    const scalar[::1, :] R, scalar[::1] z, scalar[::1] image, Py_ssize_t steps, scalar shift
) noexcept:
    cdef double sigma
    with nogil:
        iterate(R, 1, &z[0], &image[0], &shift, steps, pivot_floor(R, shift), &sigma)
    return sigma


cdef void iterate(
    const scalar[::1, :] R, Py_ssize_t count, scalar *Z, scalar *images, const scalar *shifts,
    Py_ssize_t steps, double floor, double *sigmas,
) noexcept nogil:
    """Improve each column of Z, and measure its image under R less its shift.

    They share each pass over R, whose traffic from memory takes most of the time.
    """
    cdef Py_ssize_t n = R.shape[0], j, k, _
    cdef scalar *z
    for _ in range(steps):
        for j in range(n):  # Rᴴ x = z
            for k in range(count):
                z = Z + k * n
                z[j] = z[j] - dot(j, <scalar *> &R[0, j], z, True)
                divide(z, n, j, conj(R[j, j] - shifts[k]), floor)
        for k in range(count):
            normalize(n, Z + k * n)
        for j in range(n - 1, -1, -1):  # R y = x
            for k in range(count):
                z = Z + k * n
                divide(z, n, j, R[j, j] - shifts[k], floor)
                add(j, -z[j], &R[0, j], z)
        for k in range(count):
            normalize(n, Z + k * n)
    for j in range(n):
        for k in range(count):
            add(j, Z[j + k * n], &R[0, j], images + k * n)
            images[j + k * n] = (R[j, j] - shifts[k]) * Z[j + k * n]
    for k in range(count):
        sigmas[k] = length(n, images + k * n)


def eigenvectors(T, Py_ssize_t start, bint graded):
    """The unit eigenvectors of a Schur form from a place on. A 2×2 block has both parts of one."""
    cdef Py_ssize_t n = order(T)
    require(start in (0, n) or 0 < start < n and T[start, start - 1] == 0, "no block starts there")
    dtype = common_type((T,))
    V = np.zeros((n, n - start), dtype, "F")
    if start == n:
        return V
    if dtype is float and T.diagonal(-1).any():
        find_real_parts(np.asarray(T, dtype, "F"), V, graded)
    elif dtype is float:
        find_eigenvectors[double](np.asarray(T, dtype, "F"), V, graded)
    else:
        find_eigenvectors[cdouble](np.asarray(T, dtype, "F"), V, graded)
    return V


cdef void find_eigenvectors(const scalar[::1, :] T, scalar[::1, :] V, bint graded) noexcept:
    with nogil:
        fill_eigenvectors(T, V, graded)


cdef void fill_eigenvectors(const scalar[::1, :] T, scalar[::1, :] V, bint graded) noexcept nogil:
    """Back substitution for the last ones all at once, so that most of it is matrix products."""
    cdef Py_ssize_t n = T.shape[0], start = n - V.shape[1], top = n, bottom, left, i, j
    cdef double floor
    cdef scalar zero = 0
    cdef scalar *v
    floor = DBL_MIN if graded else pivot_floor(T, zero)
    while top > 0:
        top, bottom = max(top - BLOCK, 0), top
        left = max(top, start)
        for j in range(left, n):
            v = &V[0, j - start]
            for i in range(min(j, bottom - 1), top - 1, -1):
                if i == j:
                    v[j] = 1
                else:
                    divide(v, j + 1, i, T[i, i] - T[j, j], floor)
                add(i - top, -v[i], &T[top, i], v + top)
        gemm(AS_IS, AS_IS, top, n - left, bottom - top, -1,
             <scalar *> &T[0, top], n, &V[top, left - start], n, 1, &V[0, left - start], n)
    for j in range(start, n):
        normalize(j + 1, &V[0, j - start])


cdef void find_real_parts(const double[::1, :] T, double[::1, :] V, bint graded) noexcept:
    """The same for a real Schur form, where the products stay real."""
    cdef Py_ssize_t n = T.shape[0], start = n - V.shape[1], top = n, bottom, left, width, j
    cdef double floor
    with nogil:
        floor = DBL_MIN if graded else pivot_floor[double](T, 0)
        while top > 0:
            top, bottom = max(top - BLOCK, 0), top
            top -= top > 0 and T[top, top - 1] != 0  # keep a 2×2 block whole
            j = left = max(top, start)
            while j < n:
                width = 1 + (j + 1 < n and T[j + 1, j] != 0)
                solve_rows(T, &V[0, j - start], j, width, top, bottom, floor)
                j += width
            gemm(AS_IS, AS_IS, top, n - left, bottom - top, -1,
                 <double *> &T[0, top], n, &V[top, left - start], n, 1, &V[0, left - start], n)
        j = start
        while j < n:
            width = 1 + (j + 1 < n and T[j + 1, j] != 0)
            normalize(n * (width - 1) + j + width, &V[0, j - start])
            j += width


cdef inline void solve_rows(
    const double[::1, :] T, double *v, Py_ssize_t j, Py_ssize_t width, Py_ssize_t top,
    Py_ssize_t end, double floor,
) noexcept nogil:
    """The rows from `end` up to `top`, of the eigenvector v of the block at j."""
    cdef cdouble value = T[j, j]
    cdef cdouble x[2]
    cdef double half
    cdef Py_ssize_t n = T.shape[0], i, k, height
    if width == 2:
        half = (T[j, j] - T[j + 1, j + 1]) / 2
        value = T[j, j] - half + 1j * sqrt(max(-half * half - T[j, j + 1] * T[j + 1, j], 0))
    end = min(end, j + width)
    while end > top:
        height = 1 + (end > 1 and T[end - 1, end - 2] != 0)
        i = end - height
        for k in range(height):
            x[k] = v[i + k] + 1j * v[n + i + k] if width == 2 else v[i + k]
        if i == j:
            x[0], x[1] = 1, (value - T[j, j]) / T[j, j + 1] if width == 2 else 0
        elif height == 1:
            x[0] = x[0] / guarded(T[i, i] - value, floor)
        else:
            solve_two(T[i, i] - value, T[i, i + 1], T[i + 1, i], T[i + 1, i + 1] - value, x, floor)
        for k in range(height):
            v[i + k] = x[k].real
            add(i - top, -x[k].real, &T[top, i + k], v + top)
            if width == 2:
                v[n + i + k] = x[k].imag
                add(i - top, -x[k].imag, &T[top, i + k], v + n + top)
        if magnitude(x[0]) + magnitude(x[height - 1]) > HUGE:
            rescale(n * width, v, 1 / HUGE)
        end = i


cdef inline void solve_two(
    cdouble a, cdouble b, cdouble c, cdouble d, cdouble *x, double floor
) noexcept nogil:
    """x ← [[a, b], [c, d]]⁻¹ x, with partial pivoting."""
    if magnitude(c) > magnitude(a):
        a, b, c, d, x[0], x[1] = c, d, a, b, x[1], x[0]
    a = 1 / guarded(a, floor)
    x[1] = (x[1] - c * a * x[0]) / guarded(d - c * a * b, floor)
    x[0] = (x[0] - b * x[1]) * a


cdef inline cdouble guarded(cdouble pivot, double floor) noexcept nogil:
    return floor if magnitude(pivot) < floor else pivot


cdef double pivot_floor(const scalar[::1, :] R, scalar shift) noexcept nogil:
    """The size of a rounding error in R − shift·I."""
    cdef double size = 0
    cdef Py_ssize_t j
    for j in range(R.shape[0]):
        size = max(size, magnitude(R[j, j] - shift))
        if j:
            size = max(size, largest(j, <scalar *> &R[0, j]))
    return max(DBL_EPSILON * size, TINY)


cdef inline void divide(
    scalar *x, Py_ssize_t n, Py_ssize_t i, scalar pivot, double floor
) noexcept nogil:
    """Divide x[i] by a guarded pivot, and rescale all of x if it grows too large."""
    if magnitude(pivot) < floor:
        pivot = floor
    x[i] = x[i] / pivot
    if magnitude(x[i]) > HUGE:
        rescale(n, x, 1 / HUGE)


cdef inline void normalize(Py_ssize_t n, scalar *x) noexcept nogil:
    rescale(n, x, 1 / length(n, x))


cdef inline void rescale(Py_ssize_t n, scalar *x, double factor) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n * <Py_ssize_t> (sizeof(scalar) // sizeof(double))):
        (<double *> x)[i] *= factor

# The short cut for small matrices, step 5: the eigenvalues in order, and their Jordan chains.

from libc.string cimport memcpy, memset

from .chains cimport fill_chains, fill_norm
from .lapack cimport AS_IS, gemm
from .small_stairs cimport Stairs
from .scalars cimport cdouble, conj, csqrt, scalar


cdef inline void sort_ascending(
    Py_ssize_t count, Py_ssize_t[::1] places, const cdouble *z, double rounding
) noexcept nogil:
    """By real part and then imaginary part. Real parts within rounding are equal."""
    cdef Py_ssize_t start = 0, i, j
    for i in range(count):
        j = i
        while j and z[places[j - 1]].real > z[places[j]].real:
            places[j - 1], places[j], j = places[j], places[j - 1], j - 1
    cdef double before = z[places[0]].real, now
    for i in range(count):
        now, j = z[places[i]].real, i
        start, before = i if now - before > rounding else start, now
        while j > start and z[places[j - 1]].imag > z[places[j]].imag:
            places[j - 1], places[j], j = places[j], places[j - 1], j - 1


cdef inline void simple_vector(
    Py_ssize_t n, const cdouble *Z, const cdouble *v, Py_ssize_t place, bint real, cdouble *x
) noexcept nogil:
    """x ← Z v, for an eigenvector v of the triangular form. If `real`, its phase is removed."""
    cdef cdouble phase = 0
    cdef Py_ssize_t i, j
    memset(x, 0, n * sizeof(cdouble))
    for j in range(place + 1):
        for i in range(n):
            x[i] = x[i] + Z[i + j * n] * v[j]
    if real:
        for i in range(n):
            phase = phase + x[i] * x[i]
        phase = conj(csqrt(phase))
        for i in range(n):
            x[i] = (x[i] * phase).real


cdef inline Py_ssize_t chains_of(
    scalar[::1, :] U, scalar[::1, :] T, const Stairs *stairs, Py_ssize_t place, cdouble *X,
    Py_ssize_t *exponents, Py_ssize_t *blocks, scalar[::1, :, :] space, Py_ssize_t[:, ::1] counts,
    Py_ssize_t long_chain, scalar *work,
) noexcept nogil:
    """Write the chains of the staircase that starts at this place, and count the blocks."""
    cdef Py_ssize_t n = U.shape[0], first = 0, p = 0, depth = 0, m = 0, k, chain, stair, i, j
    cdef Py_ssize_t[::1] weyr = counts[0], own = counts[1]
    while p < place:
        first, p = first + 1, p + stairs.widths[first]
    while first + depth < stairs.count and stairs.owners[first + depth] == stairs.owners[first]:
        weyr[depth], own[depth] = stairs.widths[first + depth], 0
        m, depth = m + weyr[depth], depth + 1
    weyr[depth], p = 0, place + m
    memcpy(&space[0, 0, 0], &T[0, 0], n * p * sizeof(scalar))
    memset(&space[0, 0, 2], 0, n * n * sizeof(scalar))
    k = m if depth >= long_chain else 0
    for j in range(k):
        for i in range(k):
            work[i + j * k] = T[place + i, place + j] if i < j else 0
    fill_norm(k, work, &space[0, 0, 1], n)
    fill_chains[scalar](
        space[:p, :p, 0], space[:k, :k, 1], space[:p, :m, 2], weyr, own[:depth], work
    )
    gemm(AS_IS, AS_IS, n, m, p, 1, &U[0, 0], n, &space[0, 0, 2], n, 0, work, n)
    for chain in range(weyr[0]):
        p, stair = chain, 0
        while weyr[stair] > chain:
            for i in range(n):
                X[i] = work[i + p * n]
            exponents[0] = own[stair]
            X, exponents, p, stair = X + n, exponents + 1, p + weyr[stair], stair + 1
        blocks[chain] = stair
    return weyr[0]

"""Stage I modulo a prime.

Sums of products are taken in doubles, where they are exact and vectorize. Residues are stored in
floats, which halves the traffic to memory that bounds the speed.
"""

import numpy as np

from libc.stdint cimport int64_t

from .arrays cimport order, require
from .scalars cimport add_real

cdef extern from "simd.h" nogil:
    void add_floats(Py_ssize_t n, double a, const float *x, double *y)

cdef Py_ssize_t SPARSE = 6  # an entry out of place costs as much as this many in a row


def modular_degrees(A, int64_t prime):
    """For each of p₁, p₂, … of an integer matrix: the degrees of p, of gcd(p, p′), and so on.

    Also whether the matrix is singular.
    """
    cdef Py_ssize_t n = order(A), count, k
    cdef bint singular = False
    require(1 < prime < 2**24 and (n + 1.0) * prime * prime < 2.0**53, "the prime is out of range")
    cdef const int64_t[:, :] entries = A.T if A.flags.c_contiguous else A  # with the same blocks
    cdef float[:, :, ::1] residues = np.empty((3, n + 1, n + 1), np.float32)
    cdef double[:, ::1] vectors = np.empty((2, n + 1))
    cdef Py_ssize_t[:, ::1] places = np.empty((4, 2 * n + 1), np.intp)
    with nogil:
        count = stage_one(entries, prime, residues, vectors, places, &singular)
    table, degrees = [], []
    for k in range(count):  # a zero ends the degrees of one polynomial
        if places[3, k]:
            degrees.append(places[3, k])
        else:
            table.append(degrees)
            degrees = []
    return table, singular


cdef Py_ssize_t stage_one(
    const int64_t[:, :] A, int64_t prime, float[:, :, ::1] residues, double[:, ::1] vectors,
    Py_ssize_t[:, ::1] places, bint *singular,
) noexcept nogil:
    """Write the degrees to the last row of `places`, and return their number.

    Row k of the echelon form is zero before its pivot, and belongs to polynomial k, which has its
    lowest degree first. A sparse column of A is kept as pairs of an entry and its row.
    """
    cdef float[:, ::1] columns = residues[0], rows = residues[1], polynomials = residues[2]
    cdef Py_ssize_t n = A.shape[0], k = 0, count = 0, first, i, j
    cdef Py_ssize_t *pivots = &places[0, 0]
    cdef Py_ssize_t *counts = &places[1, 0]
    cdef Py_ssize_t *dense = &places[2, 0]
    cdef double *v = &vectors[0, 0]
    cdef double *p = &vectors[1, 0]
    cdef int64_t seed = 1
    for j in range(n):
        counts[j] = 0
        for i in range(n):
            counts[j] += A[i, j] != 0
        dense[j], k = SPARSE * counts[j] > n, 0
        for i in range(n):
            if dense[j]:
                columns[j, i] = residue(A[i, j] % prime, prime)
            elif A[i, j]:
                columns[j, k], columns[j, k + 1], k = residue(A[i, j] % prime, prime), i, k + 2
    k = 0
    while k < n:
        first, p[0] = k, 1
        for i in range(n):
            seed = seed * 48271 % 2147483647
            v[i] = residue(seed, prime)
        for i in range(k):  # a start that is reduced already
            v[pivots[i]] = 0
        while eliminate(v, p, rows, polynomials, pivots, first, k, prime):
            for i in range(n):
                v[i] = 0
            for j in range(pivots[k], n):
                if rows[k, j] and dense[j]:
                    add_floats(n, rows[k, j], &columns[j, 0], v)
                elif rows[k, j]:
                    for i in range(0, 2 * counts[j], 2):
                        v[<Py_ssize_t> columns[j, i + 1]] += <double> rows[k, j] * columns[j, i]
            scale(v, n, 1, prime)
            p[0] = 0
            for j in range(k - first + 1):
                p[j + 1] = polynomials[k, j]
            k += 1
        if k > first:
            singular[0] |= p[0] == 0
            count += gcd_degrees(p, v, k - first, prime, &places[3, count])
    return count


cdef bint eliminate(
    double *v, double *p, float[:, ::1] rows, float[:, ::1] polynomials, Py_ssize_t *pivots,
    Py_ssize_t first, Py_ssize_t k, double prime,
) noexcept nogil:
    """Reduce v and its polynomial by the first k rows. If any of v is left, that is the next."""
    cdef Py_ssize_t n = rows.shape[1] - 1, i, j
    cdef double c
    for i in range(k):
        j = pivots[i]
        c = -residue(v[j], prime)
        if not c:
            continue
        add_floats(n - j, c, &rows[i, j], v + j)
        if i >= first:
            add_floats(i - first + 1, c, &polynomials[i, 0], p)
    scale(v, n, 1, prime)
    scale(p, k - first + 1, 1, prime)
    for j in range(n):
        if v[j]:
            pivots[k], c = j, inverse(v[j], prime)
            for i in range(j, n):
                rows[k, i] = residue(c * v[i], prime)
            for i in range(k - first + 1):
                polynomials[k, i] = residue(c * p[i], prime)
            return True
    return False


cdef Py_ssize_t gcd_degrees(
    double *p, double *q, Py_ssize_t degree, double prime, Py_ssize_t *degrees
) noexcept nogil:
    """The degrees of p, gcd(p, p′), …, down to 0, and their number. p and q are overwritten."""
    cdef Py_ssize_t count = 0, other, i
    cdef double c
    degrees[0] = degree
    while degree:
        for i in range(degree):
            q[i] = residue((i + 1) * p[i + 1], prime)
        other = degree - 1
        while other >= 0:  # Euclid's algorithm
            c = inverse(q[other], prime)
            for i in range(degree, other - 1, -1):
                add_real(other, -residue(c * residue(p[i], prime), prime), q, p + i - other)
            scale(p, other, 1, prime)
            p, q, degree, other = q, p, other, other - 1
            while other >= 0 and not q[other]:
                other -= 1
        count += 1
        degrees[count] = degree
    return count + 1


cdef inline double residue(double x, double prime) noexcept nogil:
    """x modulo the prime, for an integer x below 2⁵³. A conversion to int would not vectorize."""
    cdef double large = 1.5 * 2.0**52  # adding it rounds to an integer
    x -= prime * ((x * (1 / prime) + large) - large)
    return x + (prime if x < 0 else 0)


cdef inline void scale(double *x, Py_ssize_t n, double c, double prime) noexcept nogil:
    """x ← c x modulo the prime."""
    cdef Py_ssize_t i
    for i in range(n):
        x[i] = residue(c * x[i], prime)


cdef double inverse(double x, double prime) noexcept nogil:
    """1/x modulo the prime, by the extended algorithm of Euclid."""
    cdef int a = <int> prime, b = <int> x, s = 0, t = 1, k
    while b > 1:
        k = a // b
        a, b, s, t = b, a - k * b, t, s - k * t
    return residue(t, prime)

# The short cut for small matrices, step 2: the multiple eigenvalues that a Schur form shows.

from libc.math cimport INFINITY, rint

from .scalars cimport cdouble, csqrt, squared

cdef enum:
    LARGEST = 32  # the order, which sizes the arrays on the stack

cdef struct Estimates:  # the multiple eigenvalues
    Py_ssize_t count
    Py_ssize_t columns
    cdouble values[LARGEST]
    Py_ssize_t multiplicities[LARGEST]


cdef inline bint are_apart(
    Py_ssize_t n, const cdouble *z, const double *conditions, double reach
) noexcept nogil:
    """Whether no two first-order discs meet."""
    cdef Py_ssize_t i, j
    for j in range(n):
        for i in range(j):
            if not squared(z[i] - z[j]) > squared(2 * reach * (conditions[i] + conditions[j])):
                return False
    return True


cdef inline bint estimate(
    Py_ssize_t n, const cdouble *z, const double *conditions, const Py_ssize_t *clusters,
    Py_ssize_t cluster, double size, double radius, double whole, bint real, Estimates *found,
) noexcept nogil:
    """Add the one or two eigenvalues that the power sums of a cluster show, if they do."""
    cdef Py_ssize_t g = 0, i
    cdef cdouble first = z[cluster], mean = 0, second = 0, third = 0, d, root, node
    cdef double change = radius, low = INFINITY, high = -INFINITY, count
    for i in range(n):
        if clusters[i] == cluster:
            g, mean = g + 1, mean + (z[i] - first)
            low, high = min(low, z[i].imag), max(high, z[i].imag)
        else:
            change += radius * conditions[i]
    if g == 1:
        return True
    if real and low != -high:
        return False
    mean = (first + mean / g).real if real else first + mean / g
    for i in range(n):
        if clusters[i] == cluster:
            d = z[i] - mean
            second, third = second + d * d / g, third + d * d * d / g
    if real:
        second, third = second.real, third.real
    if g * abs(second) <= change * (8 * size + 2 * change):
        return add_estimate(found, mean, g)
    if real and second.real < 0:
        return False
    root = csqrt(third * third / (second * second) + 4 * second)
    node = (third / second + root) / 2
    count = rint((g * (1 - node / root)).real)
    if not (abs(g * (1 - node / root) - count) < whole and 2 <= count <= g - 2):
        return False
    d = csqrt(second * ((g - count) / count))
    node = d if abs(d - node) < abs(d + node) else -d
    add_estimate(found, mean + node, <Py_ssize_t> count)
    return add_estimate(found, mean - node * (count / (g - count)), g - <Py_ssize_t> count)


cdef inline bint add_estimate(Estimates *found, cdouble value, Py_ssize_t m) noexcept nogil:
    found.values[found.count], found.multiplicities[found.count] = value, m
    found.count += 1
    found.columns += m
    return True

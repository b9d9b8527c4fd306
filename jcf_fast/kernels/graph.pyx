"""What the graph of its entries shows of a matrix: its diagonal blocks, and its null vectors."""

import numpy as np

from libc.math cimport fabs

from .arrays cimport common_type, order
from .scalars cimport cdouble, scalar


def strong_components(A):
    """For each index the number of its diagonal block, in block upper triangular order."""
    cdef Py_ssize_t n = order(A)
    cdef const unsigned char[:, :] arcs = (A.T != 0).view(np.uint8)
    result = np.empty(n, np.intp)
    cdef Py_ssize_t[::1] labels = result
    cdef Py_ssize_t[:, ::1] work = np.empty((5, n), np.intp)
    with nogil:
        label_components(arcs, labels, work)
    return result


cdef Py_ssize_t label_components(
    const unsigned char[:, :] arcs, Py_ssize_t[::1] labels, Py_ssize_t[:, ::1] work
) noexcept nogil:
    """Return their number."""
    cdef Py_ssize_t root, count = 0
    for root in range(arcs.shape[0]):
        work[0, root] = -1
    for root in range(arcs.shape[0]):
        if work[0, root] < 0:
            count = search(arcs, root, count, labels, work)
    return count


cdef Py_ssize_t search(
    const unsigned char[:, :] arcs, Py_ssize_t root, Py_ssize_t count, Py_ssize_t[::1] labels,
    Py_ssize_t[:, ::1] work,
) noexcept nogil:
    """Label all that the root reaches, from `count` on, and return the new count.

    `low` is negative for an index that is unseen, and n for one that has its label.
    """
    cdef Py_ssize_t n = arcs.shape[0], height = 0, i, j = root
    cdef Py_ssize_t *low = &work[0, 0]
    cdef Py_ssize_t *place = &work[1, 0]
    cdef Py_ssize_t *parent = &work[2, 0]
    cdef Py_ssize_t *next_arc = &work[3, 0]
    cdef Py_ssize_t *stack = &work[4, 0]
    parent[root] = -1
    while j >= 0:
        if low[j] < 0:
            low[j], place[j], next_arc[j], stack[height] = height, height, 0, j
            height += 1
        i = next_arc[j]
        while i < n and not (arcs[j, i] and low[i] < 0):
            if arcs[j, i]:
                low[j] = min(low[j], low[i])
            i += 1
        next_arc[j] = i  # we come back to this arc, to take the `low` of its end
        if i < n:
            parent[i], j = j, i
            continue
        if low[j] == place[j]:
            for i in range(place[j], height):
                labels[stack[i]], low[stack[i]] = count, n
            height, count = place[j], count + 1
        j = parent[j]
    return count


def null_supports(N, double zero, double small):
    """Where the null vectors of N can lie: for each column the first of its set, or else −1."""
    dtype = common_type((N,))
    labels, work = np.arange(order(N)), np.zeros((3, len(N) + 1), np.intp)
    if dtype is float:
        find_supports[double](np.asarray(N, dtype), zero, small, labels, work)
    else:
        find_supports[cdouble](np.asarray(N, dtype), zero, small, labels, work)
    return labels


cdef inline bint exceeds(scalar x, double level) noexcept nogil:
    if scalar is double:
        return fabs(x) > level
    else:
        return x != 0 and abs(x) > level


cdef void find_supports(
    const scalar[:, :] N, double zero, double small, Py_ssize_t[::1] labels,
    Py_ssize_t[:, ::1] work,
) noexcept:
    """Each row keeps the number of its entries and the sum of their columns, which names a last."""
    cdef Py_ssize_t *counts = &work[0, 0]
    cdef Py_ssize_t *sums = &work[1, 0]
    cdef Py_ssize_t *stack = &work[2, 0]
    cdef Py_ssize_t m = N.shape[0], n = N.shape[1], height = 0, i, j
    with nogil:
        for j in range(n):
            for i in range(m):
                if exceeds(N[i, j], zero):
                    counts[i], sums[i] = counts[i] + 1, sums[i] + j
        for i in range(m):
            if counts[i] == 1:
                stack[height], height = i, height + 1
        while height:
            height -= 1
            i, j = stack[height], sums[stack[height]]
            if counts[i] == 1 and exceeds(N[i, j], small):
                labels[j] = -1
                for i in range(m):
                    if exceeds(N[i, j], zero):
                        counts[i], sums[i] = counts[i] - 1, sums[i] - j
                        if counts[i] == 1:
                            stack[height], height = i, height + 1
        for i in range(m):
            sums[i] = -1  # from here on, the first column of each row
        for j in range(n):
            for i in range(m if labels[j] >= 0 else 0):
                if exceeds(N[i, j], zero):
                    sums[i] = join(&labels[0], j, j if sums[i] < 0 else sums[i])
        for j in range(n):
            if labels[j] >= 0:
                labels[j] = labels[labels[j]]


cdef inline Py_ssize_t join(Py_ssize_t *labels, Py_ssize_t a, Py_ssize_t b) noexcept nogil:
    """Unite two sets, in which each member points to an earlier one. Return the first."""
    while labels[a] != a:
        a = labels[a]
    while labels[b] != b:
        b = labels[b]
    labels[max(a, b)] = min(a, b)
    return min(a, b)

"""The block triangular form of a matrix, from the graph of its entries."""

import numpy as np

from .arrays cimport order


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

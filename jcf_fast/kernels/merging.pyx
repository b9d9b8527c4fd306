"""The spanning tree of the eigenvalues, and the level at which the ends of each edge merge."""

import numpy as np

from jcf_reference.core.arrays import fixed_start
from jcf_reference.core.kernels import merging as twin

from libc.math cimport INFINITY, sqrt

from .arrays cimport common_type, order, require
from .scalars cimport cdouble, scalar, squared
from .triangular cimport iterate, pivot_floor

cdef double DISC_MARGIN = twin.DISC_MARGIN, MERGE_MARGIN = twin.MERGE_MARGIN
cdef double HOPELESS = twin.HOPELESS
cdef Py_ssize_t STEPS = twin.STEPS
cdef double UNTESTED = -1


def spanning_tree(z):
    """The edges (i, j) of a minimum spanning tree of points in the plane, by Prim's method."""
    cdef const cdouble[:] points = np.asarray(z, complex)
    cdef Py_ssize_t n = points.shape[0]
    cdef double[::1] distance = np.empty(n + 1)
    cdef Py_ssize_t[::1] parent = np.empty(n + 1, np.intp)
    result = np.empty((max(n - 1, 0), 2), np.intp)
    cdef Py_ssize_t[:, :] edges = result
    with nogil:
        grow_tree(points, edges, &distance[0], &parent[0])
    return result


cdef void grow_tree(
    const cdouble[:] points, Py_ssize_t[:, :] edges, double *distance, Py_ssize_t *parent
) noexcept nogil:
    """The distances are squared, and negative inside the tree."""
    cdef Py_ssize_t n = points.shape[0], newest = 0, nearest, edge, i
    for i in range(n):
        distance[i], parent[i] = INFINITY, 0
    for edge in range(n - 1):
        distance[newest], nearest = -1, -1
        for i in range(n):
            if squared(points[i] - points[newest]) < distance[i]:
                distance[i], parent[i] = squared(points[i] - points[newest]), newest
            if distance[i] >= 0 and (nearest < 0 or distance[i] < distance[nearest]):
                nearest = i
        edges[edge, 0], edges[edge, 1], newest = parent[nearest], nearest, nearest


def merge_levels(T, const Py_ssize_t[:, :] edges, const double[:] conditions, double epsilon):
    """For each edge the least perturbation of T that merges its ends, or infinity beyond ε."""
    cdef Py_ssize_t n = order(T), e
    require(edges.shape[1] == 2 and conditions.shape[0] == n, "T and the tree do not fit")
    for e in range(edges.shape[0]):
        require(0 <= edges[e, 0] < n and 0 <= edges[e, 1] < n, "an edge is out of range")
    dtype = common_type((T,))
    levels, work = np.empty(edges.shape[0]), np.zeros((2 + 2 * BATCH, n), dtype)
    work[0] = fixed_start(n)
    if dtype is float:
        test_edges[double](np.asarray(T, dtype, "F"), edges, conditions, epsilon, levels, work)
    else:
        test_edges[cdouble](np.asarray(T, dtype, "F"), edges, conditions, epsilon, levels, work)
    return levels


cdef void test_edges(
    const scalar[::1, :] T, const Py_ssize_t[:, :] edges, const double[:] conditions,
    double epsilon, double[::1] levels, scalar[:, ::1] work,
) noexcept:
    with nogil:
        spread(T, edges, conditions, epsilon, levels, work)


cdef void spread(
    const scalar[::1, :] T, const Py_ssize_t[:, :] edges, const double[:] conditions,
    double epsilon, double[::1] levels, scalar[:, ::1] work,
) noexcept nogil:
    """The rows of `work` are the start, 1 for each end of an edge that merges, and vectors."""
    cdef Py_ssize_t batch[BATCH]
    cdef Py_ssize_t count = 0, i, j, e
    cdef scalar zero = 0
    cdef double floor = pivot_floor(T, zero), gap
    cdef bint grown = True
    levels[:] = UNTESTED
    while grown:
        grown = False
        for e in range(edges.shape[0]):
            i, j = edges[e, 0], edges[e, 1]
            gap = sqrt(squared(T[i, i] - T[j, j])) / 2
            if levels[e] == UNTESTED and (
                work[1, i] != 0 or work[1, j] != 0
                or gap <= DISC_MARGIN * epsilon * (conditions[i] + conditions[j])
            ):
                levels[e], grown = gap, True
                if gap <= epsilon:
                    work[1, i] = work[1, j] = 1
                else:
                    batch[count], count = e, count + 1
            if count == BATCH or (count and e == edges.shape[0] - 1):
                measure(T, edges, batch, count, epsilon, floor, levels, work)
                count = 0
    for e in range(edges.shape[0]):
        if levels[e] == UNTESTED:
            levels[e] = INFINITY


cdef void measure(
    const scalar[::1, :] T, const Py_ssize_t[:, :] edges, const Py_ssize_t *batch, Py_ssize_t count,
    double epsilon, double floor, double[::1] levels, scalar[:, ::1] work,
) noexcept nogil:
    """The levels of some edges, whose first steps are taken together."""
    cdef scalar shifts[BATCH]
    cdef double sigmas[BATCH]
    cdef scalar *images = &work[2 + BATCH, 0]
    cdef Py_ssize_t i, j, k, _
    for k in range(count):
        i, j = edges[batch[k], 0], edges[batch[k], 1]
        shifts[k] = (T[i, i] + T[j, j]) * 0.5
        work[2 + k, :] = work[0, :]
    iterate(T, count, &work[2, 0], images, shifts, 1, floor, sigmas)
    for k in range(count):
        for _ in range(STEPS - 1):
            if epsilon < sigmas[k] / MERGE_MARGIN <= HOPELESS * epsilon:
                iterate(T, 1, &work[2 + k, 0], images, shifts + k, 1, floor, sigmas + k)
        levels[batch[k]] = INFINITY
        if sigmas[k] / MERGE_MARGIN <= epsilon:
            levels[batch[k]] = sigmas[k] / MERGE_MARGIN
            work[1, edges[batch[k], 0]] = work[1, edges[batch[k], 1]] = 1

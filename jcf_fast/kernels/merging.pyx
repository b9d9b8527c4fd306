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
    levels, work = np.empty(edges.shape[0]), np.zeros((4, n), dtype)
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
    """The rows of `work` are the start, two vectors, and 1 for each end of an edge that merges."""
    cdef Py_ssize_t i, j, e, step
    cdef double level, floor
    cdef scalar zero = 0
    cdef bint grown = True
    floor = pivot_floor(T, zero)
    levels[:] = UNTESTED
    while grown:
        grown = False
        for e in range(edges.shape[0]):
            i, j = edges[e, 0], edges[e, 1]
            level = sqrt(squared(T[i, i] - T[j, j])) / 2
            if levels[e] != UNTESTED or not (
                work[3, i] != 0 or work[3, j] != 0
                or level <= DISC_MARGIN * epsilon * (conditions[i] + conditions[j])
            ):
                continue
            work[1, :] = work[0, :]
            for step in range(STEPS):
                if level > epsilon and (not step or level <= HOPELESS * epsilon):
                    level = iterate(T, work[1], work[2], 1, (T[i, i] + T[j, j]) * 0.5, floor)
                    level /= MERGE_MARGIN
            levels[e] = level if level <= epsilon else INFINITY
            if level <= epsilon:
                work[3, i], work[3, j], grown = 1, 1, True
    for e in range(edges.shape[0]):
        if levels[e] == UNTESTED:
            levels[e] = INFINITY

"""The inner steps of the default method, on a window W with a weight B."""

import numpy as np

from jcf_reference.core.errors import ConvergenceError

cimport scipy.linalg.cython_lapack as lapack
from libc.float cimport DBL_EPSILON
from libc.math cimport hypot
from libc.string cimport memcpy

from .arrays cimport common_type, order, require
from .lapack cimport (
    ADJOINT, AS_IS, PANEL, dot, gemm, geqrf, lapack_int, length, multiply_left, multiply_right,
    orgqr, svd, svd_work,
)
from .scalars cimport add, cdouble, conj, scalar


def gauss_rule(z, lapack_int k):
    """Nodes and weights of the k-point rule that matches the first 2k power sums of z."""
    require(k >= 1 and len(z) >= 1, "a rule needs a node and a point")
    rule, work = np.empty((2, k), complex), np.empty(k * (2 * len(z) + 3 * k + 4), complex)
    if not fill_rule(np.asarray(z, complex, "C"), rule, work):
        rule = rule[:, :0]
    return rule[0], rule[1]


cdef bint fill_rule(const cdouble[::1] z, cdouble[:, ::1] rule, cdouble[::1] work) noexcept:
    cdef lapack_int g = z.shape[0], k = rule.shape[1], one = 1, size = 2 * k, info, i, j, _
    cdef cdouble *V = &work[0]  # g×k, then z V, then three k×k matrices and LAPACK's space
    cdef cdouble *zV = V + g * k
    cdef cdouble *gram = zV + g * k
    cdef cdouble *H = gram + k * k
    cdef cdouble *Y = H + k * k
    cdef cdouble *spare = Y + k * k
    cdef cdouble *v
    cdef cdouble total
    cdef double size_of_v
    with nogil:
        for j in range(k):
            v = V + j * g
            for i in range(g):
                v[i] = zV[(j - 1) * g + i] if j else 1
            for _ in range(2):
                for i in range(j):
                    add(g, -dot(g, V + i * g, v, True), V + i * g, v)
            size_of_v = length(g, v)
            if size_of_v <= g * DBL_EPSILON:
                return False
            for i in range(g):
                v[i] = v[i] * (1 / size_of_v)
                zV[j * g + i] = z[i] * v[i]
        for j in range(k):
            for i in range(k):
                gram[i + j * k] = dot(g, V + i * g, V + j * g, False)
                H[i + j * k] = dot(g, V + i * g, zV + j * g, False)
        lapack.zgesv(&k, &k, gram, &k, <lapack_int *> spare, H, &k, &info)
        if info or not length(k * k, H) < 1e300:
            return False
        lapack.zgeev(b"N", b"V", &k, H, &k, &rule[0, 0], NULL, &one, Y, &k, spare, &size,
                     <double *> (spare + size), &info)
        gemm(AS_IS, AS_IS, g, k, k, 1, V, g, Y, k, 0, zV, g)
        for j in range(k):
            total = 0
            for i in range(g):
                total = total + zV[j * g + i]
            rule[1, j] = total * total / dot(g, zV + j * g, zV + j * g, False)
    return info == 0


def change_basis(W, B, Y):
    """The unitary Q that Y's columns lead, with Qᴴ W Q and the triangular weight in that basis."""
    cdef Py_ssize_t g = order(W)
    require(order(B) == g == len(Y) and Y.shape[1] <= g, "W, B and Y do not fit")
    dtype = common_type((W, B, Y))
    Q, M, R = [np.empty((g, g), dtype, "F") for _ in range(3)]
    W, B = np.asarray(W, dtype, "F"), np.asarray(B, dtype, "F")
    Q[:, :Y.shape[1]] = Y
    if g and dtype is float:
        turn[double](W, B, Q, M, R, Y.shape[1], np.empty(g * (g + PANEL + 1), dtype))
    elif g:
        turn[cdouble](W, B, Q, M, R, Y.shape[1], np.empty(g * (g + PANEL + 1), dtype))
    return Q, M, R


cdef void turn(
    const scalar[::1, :] W, const scalar[::1, :] B, scalar[::1, :] Q, scalar[::1, :] M,
    scalar[::1, :] R, lapack_int k, scalar[::1] work,
) noexcept:
    cdef lapack_int g = W.shape[0]
    with nogil:
        geqrf(g, k, &Q[0, 0], g, &work[0], &work[g])
        orgqr(g, g, k, &Q[0, 0], &work[0], &work[g])
        gemm(AS_IS, AS_IS, g, g, g, 1, <scalar *> &W[0, 0], g, &Q[0, 0], g, 0, &work[0], g)
        gemm(ADJOINT, AS_IS, g, g, g, 1, &Q[0, 0], g, &work[0], g, 0, &M[0, 0], g)
        gemm(AS_IS, AS_IS, g, g, g, 1, <scalar *> &B[0, 0], g, &Q[0, 0], g, 0, &R[0, 0], g)
        make_triangular(R, 0, &work[0])


cdef void make_triangular(scalar[::1, :] B, lapack_int p, scalar *work) noexcept nogil:
    """Replace the block of B from row and column p on by its triangular factor."""
    cdef lapack_int g = B.shape[0], i, j
    geqrf(g - p, g - p, &B[p, p], g, work, work + g)
    for j in range(p, g):
        for i in range(j + 1, g):
            B[i, j] = 0


def next_stair(Q, M, B, Py_ssize_t p, cdouble value):
    """Turn the columns from p on so that the nearest to null vectors of B (M − λI) come first."""
    cdef Py_ssize_t g = order(M), r = g - p, size = svd_work(r)
    cdef lapack_int info
    require(order(Q) == g == order(B) and 0 <= p < g, "Q, M, B and p do not fit")
    dtype = complex if value.imag else common_type((Q, M, B))
    Q, M = np.array(Q, dtype, order="F"), np.array(M, dtype, order="F")
    B, costs = np.array(B, dtype, order="F"), np.empty(r)
    work = np.empty(2 * r * r + g * (r + 1) + 2 * size, dtype)
    if dtype is float:
        info = turn_stair[double](Q, M, B, p, value.real, costs, work)
    else:
        info = turn_stair[cdouble](Q, M, B, p, value, costs, work)
    if info:
        raise ConvergenceError("an SVD did not converge: try balance=True")
    return Q, M, B, costs[::-1]


cdef lapack_int turn_stair(
    scalar[::1, :] Q, scalar[::1, :] M, scalar[::1, :] B, lapack_int p, scalar value,
    double[::1] costs, scalar[::1] work,
) noexcept:
    cdef lapack_int g = M.shape[0], r = g - p, info, j
    cdef scalar *V = &work[0]
    cdef scalar *Vh = V + r * r
    cdef scalar *spare = Vh + r * r
    with nogil:
        for j in range(r):
            memcpy(Vh + j * r, &M[p, p + j], r * sizeof(scalar))
            Vh[j + j * r] = Vh[j + j * r] - value
        gemm(AS_IS, AS_IS, r, r, r, 1, &B[p, p], g, Vh, r, 0, V, r)
        info = least_first(r, V, &costs[0])
        multiply_right(g, r, &Q[0, p], g, V, spare)
        multiply_right(g, r, &M[0, p], g, V, spare)
        multiply_right(g, r, &B[0, p], g, V, spare)
        multiply_left(r, g, &M[p, 0], g, V, spare)
        make_triangular(B, p, spare)
    return info


cdef lapack_int least_first(lapack_int r, scalar *V, double *values) noexcept nogil:
    """Replace V by its right singular vectors, from the least on. Workspace follows it."""
    cdef scalar *Vh = V + r * r
    cdef scalar *real_work = Vh + r * r + svd_work(r)  # its last 8r entries hold the integers
    cdef lapack_int info, i, j
    info = svd(r, V, values, Vh, Vh + r * r, <double *> real_work,
               <lapack_int *> (real_work + svd_work(r) - 8 * r))
    for j in range(r):
        for i in range(r):
            V[i + j * r] = conj(Vh[r - 1 - j + i * r])
    return info


def deflate_stairs(N, double limit, Py_ssize_t most):
    """Deflate the null vectors of N again and again, with no weight: at most so many stairs."""
    cdef Py_ssize_t g = order(N), count = 0
    dtype = common_type((N,))
    N, Q = np.array(N, dtype, order="F"), np.eye(g, dtype=dtype, order="F")
    widths = np.empty(max(min(most, g), 0), np.intp)
    work = np.empty(2 * g * g + g + 2 * svd_work(g), dtype)
    if g and dtype is float:
        count = deflate[double](N, Q, limit, widths, work)
    elif g:
        count = deflate[cdouble](N, Q, limit, widths, work)
    if count < 0:
        raise ConvergenceError("an SVD did not converge: try balance=True")
    weyr = tuple(widths[:count].tolist())
    return Q[:, :sum(weyr)], weyr


cdef Py_ssize_t deflate(
    scalar[::1, :] N, scalar[::1, :] Q, double limit, Py_ssize_t[::1] widths, scalar[::1] work
) noexcept:
    """Write the widths and count them, or return −1."""
    cdef lapack_int g = N.shape[0], p = 0, count = 0, widest = g, r, width, j
    cdef double *sigma = <double *> &work[0]
    cdef scalar *V = &work[g]
    cdef double distance = 0
    with nogil:
        while p < g and count < widths.shape[0]:
            r, width = g - p, 0
            for j in range(r):
                memcpy(V + j * r, &N[p, p + j], r * sizeof(scalar))
            if least_first(r, V, sigma):
                return -1
            while width < min(r, widest) and hypot(distance, sigma[r - 1 - width]) <= limit:
                distance, width = hypot(distance, sigma[r - 1 - width]), width + 1
            if not width:
                break
            multiply_right(g, r, &Q[0, p], g, V, V + r * r)
            multiply_right(r, r, &N[p, p], g, V, V + r * r)
            if width < r:
                multiply_left(r, r - width, &N[p, p + width], g, V, V + r * r)
            widths[count], widest = width, width
            p, count = p + width, count + 1
    return count


def split_staircase(M, B, values, const Py_ssize_t[:, :] layout):
    """M = T + E with T a staircase. Returns T, the forbidden entries F of B E, and ‖F‖_F."""
    cdef Py_ssize_t g = order(M), m = layout.shape[0], k = len(values), j
    require(order(B) == g and m <= g and layout.shape[1] == 5, "M, B and the layout do not fit")
    for j in range(m):
        require(0 <= layout[j, 0] <= j and 0 <= layout[j, 4] < k, "bad layout")
    dtype = common_type((M, B, values))
    T = np.array(M, dtype, order="F")
    E, F = np.zeros((g, m), dtype, "F"), np.empty((g, m), dtype, "F")
    B, values = np.asarray(B, dtype, "F"), np.asarray(values, dtype)
    if m == 0:
        return T, F, 0.0
    if dtype is float:
        return T, F, move_forbidden[double](T, B, values, layout, E, F)
    return T, F, move_forbidden[cdouble](T, B, values, layout, E, F)


cdef double move_forbidden(
    scalar[::1, :] T, const scalar[::1, :] B, const scalar[:] values,
    const Py_ssize_t[:, :] layout, scalar[::1, :] E, scalar[::1, :] F,
) noexcept:
    cdef Py_ssize_t g = T.shape[0], m = F.shape[1], p, i, j
    with nogil:
        for j in range(m):
            p = layout[j, 0]
            T[j, j] = T[j, j] - values[layout[j, 4]]
            for i in range(p, g):
                E[i, j], T[i, j] = T[i, j], 0
            T[j, j] = values[layout[j, 4]]
        gemm(AS_IS, AS_IS, g, m, g, 1, <scalar *> &B[0, 0], g, &E[0, 0], g, 0, &F[0, 0], g)
        for j in range(m):
            for i in range(layout[j, 0]):
                F[i, j] = 0
        return length(g * m, &F[0, 0])


def sort_stairs(T, Y, ranks, widths, values):
    """The columns Y of a staircase T, after swapping its stairs until their ranks ascend."""
    cdef Py_ssize_t m = order(T)
    cdef lapack_int info = 0
    ranks, widths = np.array(ranks, np.intp), np.array(widths, np.intp)
    require(len(ranks) == len(widths) == len(values), "each stair needs a rank and a value to fit")
    require(m == Y.shape[1] == widths.sum() and (widths > 0).all(), "the stairs do not fit T and Y")
    dtype = common_type((T, Y, values))
    T, Y = np.array(T, dtype, order="F"), np.array(Y, dtype, order="F")
    values, work = values.astype(dtype), np.empty(m * (4 * m + len(Y) + 2 * PANEL), dtype)
    if Y.size and dtype is float:
        info = sort_all[double](T, Y, ranks, widths, values, work)
    elif Y.size:
        info = sort_all[cdouble](T, Y, ranks, widths, values, work)
    if info:
        raise ConvergenceError("an SVD did not converge: try balance=True")
    return Y


cdef lapack_int sort_all(
    scalar[::1, :] T, scalar[::1, :] Y, Py_ssize_t[::1] ranks, Py_ssize_t[::1] widths,
    scalar[::1] values, scalar[::1] work,
) noexcept:
    with nogil:
        return swap_stairs(T.shape[0], &T[0, 0], T.shape[0], Y.shape[0], &Y[0, 0], ranks.shape[0],
                           &ranks[0], &widths[0], &values[0], &work[0])


cdef lapack_int swap_stairs(
    lapack_int m, scalar *T, lapack_int ldt, lapack_int g, scalar *Y, Py_ssize_t count,
    Py_ssize_t *ranks, Py_ssize_t *widths, scalar *values, scalar *work,
) noexcept nogil:
    """An insertion sort, which keeps the order of equal ranks."""
    cdef Py_ssize_t end = 0, last, k, p, a, b
    for last in range(count):
        p, b, k = end, widths[last], last
        end += b
        while k and ranks[k - 1] > ranks[k]:
            a = widths[k - 1]
            p -= a
            if exchange(a, b, T + p + (p + a) * ldt, ldt, values[k] - values[k - 1], work):
                return 1
            multiply_left(a + b, m - p, T + p + p * ldt, ldt, work, work + m * m)
            multiply_right(p + a + b, a + b, T + p * ldt, ldt, work, work + m * m)
            multiply_right(g, a + b, Y + p * g, g, work, work + m * m)
            ranks[k - 1], ranks[k], widths[k - 1], widths[k] = ranks[k], ranks[k - 1], b, a
            values[k - 1], values[k] = values[k], values[k - 1]
            k -= 1
    return 0


cdef lapack_int exchange(
    lapack_int a, lapack_int b, scalar *C, lapack_int ld, scalar gap, scalar *G
) noexcept nogil:
    """The unitary G that swaps the stairs of [[0, C], [0, gap · I]]. Space follows it."""
    cdef lapack_int s = a + b, size = PANEL * s, info = 0, i, j
    cdef scalar *copy = G + s * s
    cdef scalar *U = copy + a * b
    cdef scalar *Vh = U + a * a
    cdef scalar *spare = Vh + b * b
    cdef double *sigma = <double *> (spare + size)
    cdef double top, both
    cdef scalar bottom
    for j in range(b):
        memcpy(copy + j * a, C + j * ld, a * sizeof(scalar))
    if s == 2:
        sigma[0], Vh[0] = abs(C[0]), 1
        U[0] = C[0] / sigma[0] if sigma[0] else 1
    elif scalar is double:
        lapack.dgesvd(b"A", b"A", &a, &b, copy, &a, sigma, U, &a, Vh, &b, spare, &size, &info)
    else:
        lapack.zgesvd(b"A", b"A", &a, &b, copy, &a, sigma, U, &a, Vh, &b, spare, &size,
                      sigma + s, &info)
    for j in range(max(a, b)):  # rotate the plane of the j-th singular vectors
        top = sigma[j] if j < min(a, b) else 0
        both = hypot(top, abs(gap))
        top, bottom = top / both if both else 0, gap / both if both else 1
        for i in range(a):
            if j < b:
                G[i + j * s] = top * U[i + j * a] if top else 0
            if j < a:
                G[i + (b + j) * s] = conj(bottom) * U[i + j * a]
        for i in range(b):
            if j < b:
                G[a + i + j * s] = bottom * conj(Vh[j + i * b])
            if j < a:
                G[a + i + (b + j) * s] = -top * conj(Vh[j + i * b]) if top else 0
    return info

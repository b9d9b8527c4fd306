# Both short cuts, steps 3 and 4: the stairs of the estimates, and Gauss–Newton on all of them.

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, sqrt
from libc.string cimport memcpy, memset

from .jacobian cimport BOTTOM, LEFT, OWNER, RIGHT, TOP, assemble, factor
from .lapack cimport ADJOINT, AS_IS, gemm
from .reflections cimport reflect_rows, reflection, sum_of_squares, turn_to
from .residual cimport split_product
from .scalars cimport conj, narrow, scalar, squared
from .small_spectrum cimport LARGEST, Estimates
from .triangular cimport substitute

cdef enum:
    STEPS = 3  # of Gauss–Newton, whose start is accurate already
    GAP = 100  # between a link, and the errors that could pass for one

cdef struct Stairs:  # in the order of the columns
    Py_ssize_t count
    Py_ssize_t owners[LARGEST]
    Py_ssize_t widths[LARGEST]
    double cost  # the largest singular value that counted as zero
    double link  # the least that did not
    double second  # the next least, from another stair


cdef inline bint find_stairs(
    Py_ssize_t n, scalar *Q, scalar *M, const Estimates *found, double norm, double weakest,
    Stairs *stairs, scalar *work,
) noexcept nogil:
    """Let the eigenvalues take turns, each with one more stair, if every rank is clear."""
    cdef Py_ssize_t left[LARGEST]
    cdef Py_ssize_t last[LARGEST]
    cdef Py_ssize_t p = 0, e
    cdef double size = sqrt(sum_of_squares(n * n, M))
    cdef double small = 1e-9 * norm  # rounding grows from stair to stair, but seldom beyond this
    stairs.count, stairs.cost, stairs.link, stairs.second = 0, 0, INFINITY, INFINITY
    for e in range(found.count):
        left[e] = last[e] = found.multiplicities[e]
    while p < found.columns:
        for e in range(found.count):
            if left[e]:
                last[e] = next_stair(
                    n, p, Q, M, narrow(found.values[e], M[0]), min(left[e], last[e]), small, stairs,
                    work,
                )
                if not last[e]:
                    return False
                stairs.owners[stairs.count], stairs.widths[stairs.count] = e, last[e]
                stairs.count += 1
                left[e] -= last[e]
                p += last[e]
    # A link ℓ magnifies the errors of later stairs by ‖M‖/ℓ, and those can pass for links.
    return not (
        stairs.link <= weakest or stairs.link * min(stairs.second, size) <= GAP * stairs.cost * size
    )


cdef inline Py_ssize_t next_stair(
    Py_ssize_t n, Py_ssize_t p, scalar *Q, scalar *M, scalar value, Py_ssize_t widest,
    double small, Stairs *stairs, scalar *G,
) noexcept nogil:
    """Turn the null vectors of the block from p on to its front, and count them.

    QR with column pivoting stands in for the SVD. It bounds the singular values from both sides.
    """
    cdef Py_ssize_t r = n - p, rank = 0, best, i, j
    cdef scalar *Y = G + r * r
    cdef double tau[LARGEST]
    cdef double rest, own, largest, link
    for j in range(r):
        for i in range(r):
            G[i + j * r] = conj(M[p + j + (p + i) * n])
        G[j + j * r] = G[j + j * r] - conj(value)
    while True:
        rest, largest, best = 0, -1, rank
        for j in range(rank, r):
            own = sum_of_squares(r - rank, G + rank + j * r)
            rest += own
            if own > largest:
                largest, best = own, j
        if rank == r or (rank >= r - widest and rest <= small * small):
            break
        for i in range(r):
            G[i + rank * r], G[i + best * r] = G[i + best * r], G[i + rank * r]
        tau[rank] = reflection(r - rank, G + rank * (r + 1))
        reflect_rows(
            r - rank, G + rank * (r + 1), tau[rank], G + rank * (r + 1) + r, r, r - rank - 1
        )
        rank += 1
    stairs.cost = max(stairs.cost, sqrt(rest))
    if 0 < r - rank < widest:
        link = least_singular_value(rank, G, r, Y)
        stairs.second = min(stairs.second, max(stairs.link, link))
        stairs.link = min(stairs.link, link)
    memset(Y, 0, r * (r - rank) * sizeof(scalar))
    for j in range(r - rank):
        Y[rank + j + j * r] = 1
    for j in range(rank - 1, -1, -1):
        reflect_rows(r - j, G + j * (r + 1), tau[j], Y + j, r, r - rank)
    turn_to(n, p, r - rank, Y, Q, M, Y + r * r)
    return r - rank


cdef inline double least_singular_value(
    Py_ssize_t n, const scalar *R, Py_ssize_t ld, scalar *x
) noexcept nogil:
    """The lower bound 1/‖R⁻¹‖_F, for a triangular R."""
    cdef double total = 0
    cdef Py_ssize_t i, j, k
    for j in range(n):
        for i in range(j + 1):
            x[i] = i == j
        for k in range(j, -1, -1):
            x[k] = x[k] / R[k + k * ld]
            for i in range(k):
                x[i] = x[i] - x[k] * R[i + k * ld]
        total += sum_of_squares(j + 1, x)
    return 1 / sqrt(total) if total < INFINITY else 0


cdef inline void lay_out(
    Py_ssize_t n, const Stairs *stairs, Py_ssize_t[:, ::1] layout
) noexcept nogil:
    """A row for each column of the staircase, as the Jacobian takes it."""
    cdef Py_ssize_t p = 0, q, s, j
    for s in range(stairs.count):
        q = p + stairs.widths[s]
        for j in range(p, q):
            layout[j, TOP], layout[j, BOTTOM], layout[j, LEFT], layout[j, RIGHT] = p, n, q, n
            layout[j, OWNER] = stairs.owners[s]
        p = q


cdef inline double staircase_part(
    Py_ssize_t n, Py_ssize_t g, scalar *A, scalar *Q, const Estimates *found,
    Py_ssize_t[:, ::1] layout, scalar *T, scalar *work,
) noexcept nogil:
    """Set T to Qᴴ A Q without its forbidden entries, and return the distance ‖A U − U T‖_F.

    Q has g columns, and U is those of the stairs.
    """
    cdef Py_ssize_t m = found.columns, i, j
    gemm(AS_IS, AS_IS, n, g, n, 1, A, n, Q, n, 0, work, n)
    gemm(ADJOINT, AS_IS, g, g, n, 1, Q, n, work, n, 0, T, g)
    for j in range(m):
        for i in range(layout[j, TOP], g):
            T[i + j * g] = 0
        T[j + j * g] = narrow(found.values[layout[j, OWNER]], T[0])
    gemm(AS_IS, AS_IS, n, m, m, -1, Q, n, T, g, 1, work, n)
    return sqrt(sum_of_squares(n * m, work))


cdef inline void residual_in_basis(
    Py_ssize_t n, Py_ssize_t m, scalar *A, scalar *U, scalar *T, Py_ssize_t ldt, scalar *Q,
    scalar *F, scalar *work,
) noexcept nogil:
    """F ← Qᴴ (A U − U T), in extended precision, for m columns U and a square Q."""
    cdef Py_ssize_t k = n + m, i, j
    cdef scalar *right = work + 2 * n * k
    cdef scalar *both = right + 3 * k * m
    memcpy(work, A, n * n * sizeof(scalar))
    memcpy(work + n * n, U, n * m * sizeof(scalar))
    for j in range(m):
        memcpy(right + j * k, U + j * n, n * sizeof(scalar))
        for i in range(m):
            right[n + i + j * k] = -T[i + j * ldt]
    split_product(n, k, m, work, right, both)
    for i in range(n * m):
        both[i] = both[i] + both[i + n * m]
    gemm(ADJOINT, AS_IS, n, m, n, 1, Q, n, both, n, 0, F, n)


cdef inline bint has_converged(
    double distance, double length, double predicted, double size, double slack, double inexact
) noexcept nogil:
    """The twin of `jcf_reference.beyond.nearest.polish.has_converged`."""
    if distance <= min(slack * size, inexact * predicted):
        return True
    return length * length <= max(predicted / size, DBL_EPSILON / 1000)


cdef inline (double, double) newton_step(
    scalar[::1, :] Q, scalar[::1, :] T, scalar[::1, :] F, Estimates *found,
    Py_ssize_t[:, ::1] layout, scalar[:, :, ::1] space, scalar *work,
) noexcept nogil:
    """A step with no weight: turn Q by I + L, and return what `solve_step` does."""
    cdef Py_ssize_t n = Q.shape[0], m = found.columns, i, j
    cdef (double, double) step
    for i in range(n):
        for j in range(n):
            space[2, i, j] = i == j
    step = solve_step(T, T, F, found, layout, space, work, work + n * m)
    for j in range(m):
        work[j + j * n] = 1
    turn_to(n, 0, m, work, &Q[0, 0], <scalar *> NULL, work + n * m)
    return step


cdef inline (double, double) solve_step(
    scalar[::1, :] BT, scalar[::1, :] T, scalar[::1, :] F, Estimates *found,
    Py_ssize_t[:, ::1] layout, scalar[:, :, ::1] space, scalar *L, scalar *work,
) noexcept nogil:
    """Eq. (48). Write L, move the eigenvalues, and return the length and the predicted distance.

    The layers of `space` are the Jacobian, the carried rows, and the weight B above the solution.
    """
    cdef Py_ssize_t n = T.shape[0], m = found.columns, rows = 0, sigma = 0, columns, i, j
    cdef scalar[:, ::1] J
    cdef scalar[::1] x
    for j in range(m):
        layout[n + m - 1 - j, 0], layout[n + m - 1 - j, 1] = n - layout[j, TOP], n - layout[j, LEFT]
        rows, sigma = rows + n - layout[j, TOP], sigma + n - layout[j, LEFT]
    columns = sigma + found.count + 1
    J, x = space[0, :rows, :columns], space[2, n, :columns]
    for i in range(rows):
        memset(&J[i, 0], 0, columns * sizeof(scalar))
    assemble[scalar](BT, space[2], T, space[2], F, layout[:m], sigma, J)
    factor[scalar](J, layout[n:n + m, 0], layout[n:n + m, 1], J[:columns], space[1], work)
    memset(&x[0], 0, columns * sizeof(scalar))
    x[columns - 1] = 1
    substitute[scalar](J[:columns], x, columns - 1)
    for j in range(found.count):
        found.values[j] = found.values[j] + x[sigma + j]
    for j in range(m):  # x holds the columns of L from the last one on
        sigma -= n - layout[j, LEFT]
        for i in range(n):
            L[i + j * n] = x[sigma + i - layout[j, LEFT]] if i >= layout[j, LEFT] else 0
    return sqrt(sum_of_squares(columns - 1, &x[0])), sqrt(squared(J[columns - 1, columns - 1]))

"""A short cut for small matrices, from end to end and without the GIL.

It takes no decision that is close. It declines, and leaves the matrix to the search, if a cluster
is not plainly one or two eigenvalues, if a rank is not clear, or if Gauss–Newton does not converge
at once.
"""

import numpy as np

from jcf_reference.beyond.diagnosis import scale
from jcf_reference.beyond.nearest import limits, polish, propose, search
from jcf_reference.beyond.scaling import similarity, stiff
from jcf_reference.core import arrays
from jcf_reference.core.forms import clusters, long_chains
from jcf_reference.core.kernels import merging, modular

from libc.math cimport INFINITY, fabs, frexp, ldexp, sqrt
from libc.stdint cimport int64_t

from .arrays cimport common_type, require
from .blocks cimport split_pairs
from .chains cimport centre
from .francis cimport trailing_schur
from .graph cimport label_components
from .lapack cimport PANEL, largest
from .merging cimport BATCH, grow_tree, spread
from .small_basis cimport chains_of, simple_vector, sort_ascending
from .small_spectrum cimport LARGEST, Estimates, are_apart, estimate
from .small_stairs cimport (
    STEPS, Stairs, find_stairs, has_converged, lay_out, newton_step, residual_in_basis,
    staircase_part,
)
from .small_quiet cimport as_integers, has_blocks, is_well_scaled, least_modulus
from .reflections cimport sum_of_squares, turn_to
from .scalars cimport cdouble, conj, magnitude, narrow, scalar
from .triangular cimport fill_eigenvectors
from .windows cimport swap_stairs

cdef double DOUBLE_TOL = arrays.DOUBLE_TOL, ROUNDING = arrays.ROUNDING, SLACK = limits.SLACK
cdef double SHARE = search.SHARES[0]
cdef double LINK = 1e-8  # of ‖A‖: a weaker link is for the search to judge
cdef double WHOLE = propose.WHOLE, FLAT = polish.FLAT, INEXACT = polish.INEXACT
cdef double DISC_MARGIN = merging.DISC_MARGIN, WORST_CONDITION = clusters.WORST_CONDITION
cdef double BADLY_SCALED = similarity.BADLY_SCALED, SMALL = stiff.SMALL, LEADING = stiff.LEADING
cdef double ILL_CONDITIONED = scale.ILL_CONDITIONED
cdef Py_ssize_t LONG = long_chains.LONG, PRIME = modular.prime(0)
cdef Py_ssize_t FAR = 900  # powers of two: beyond, an eigenvalue or a chain may overflow

cdef enum:  # the verdicts: QUIET is certified, and known to draw no diagnostic
    DECLINED, CERTIFIED, QUIET
cdef enum:  # the header of a report, which the places and the blocks follow
    VERDICT, EXPONENT, COUNT, IS_REAL, HAS_CHAINS, HEADER

cdef list spare = []  # the latest scratch, as making one takes longer than a small matrix


cdef class Scratch:
    """The arrays that the steps share, for one order. Most are real or complex, like A."""

    cdef object key
    cdef double[::1, :, :] real_layers
    cdef cdouble[::1, :, :] complex_layers, triangles
    cdef double[:, :, ::1] real_space
    cdef cdouble[:, :, ::1] complex_space
    cdef cdouble[:, ::1] vectors
    cdef cdouble[::1] values
    cdef double[:, ::1] numbers
    cdef Py_ssize_t[:, ::1] layout, indices, edges, degrees
    cdef int64_t[:, ::1] integers
    cdef float[:, :, ::1] residues
    cdef unsigned char[:, ::1] arcs

    def __init__(self, Py_ssize_t n, dtype):
        unknowns = n * (n + 1) // 2 + 2
        layers = np.empty((n, n, 32 + n + 4 * PANEL // n), dtype, "F")  # three, and workspace
        space = np.empty((3, n * n + 1, unknowns), dtype)
        if dtype is float:
            self.real_layers, self.real_space = layers, space
        else:
            self.complex_layers, self.complex_space = layers, space
        self.key, self.triangles = (n, dtype), np.empty((n, n, 5), complex, "F")
        self.vectors = np.array([arrays.fixed_start(n)] * (2 + 2 * BATCH), complex)
        self.numbers, self.arcs = np.empty((3, n + 1)), np.empty((n, n), np.uint8)
        self.layout, self.indices = np.empty((2 * n, 5), np.intp), np.empty((6, n + 1), np.intp)
        self.edges, self.degrees = np.empty((n - 1, 2), np.intp), np.empty((4, 2 * n + 1), np.intp)
        self.values, self.integers = np.empty(n, complex), np.empty((n, n), np.int64)
        self.residues = np.empty((3, n + 1, n + 1), np.float32)


def solve_small_matrices(stack, double tol):
    """The factors A, U, T, the forms and the reports. `small.Reports` unpacks them."""
    count, n, columns = stack.shape
    require(0 < n <= LARGEST and columns == n, "the matrices must be square, and in range")
    dtype = common_type((stack,))
    cdef Scratch s = spare.pop() if spare else None
    if s is None or s.key != (n, dtype):
        s = Scratch(n, dtype)
    factors, forms = np.empty((count, 3, n, n), dtype), np.empty((count, n + 2, n), complex)
    reports = np.zeros((count, HEADER + 3 * n), np.intp)
    if dtype is float:
        run[double](stack, tol, factors.T, forms.T, reports, s.real_layers, s.real_space, s)
    else:
        run[cdouble](stack, tol, factors.T, forms.T, reports, s.complex_layers, s.complex_space, s)
    spare[:] = [s]
    return factors, forms, reports


cdef void run(
    const scalar[:, :, :] stack, double tol, scalar[::1, :, :, :] factors, cdouble[::1, :, :] forms,
    Py_ssize_t[:, ::1] reports, scalar[::1, :, :] layers, scalar[:, :, ::1] space, Scratch s,
) noexcept:
    cdef Py_ssize_t k
    with nogil:
        for k in range(stack.shape[0]):
            if load(stack[k], &factors[0, 0, 0, k], &reports[k, EXPONENT]):
                reports[k, VERDICT] = solve(
                    factors[:, :, :, k], tol, forms[:, :, k], reports[k], layers, space, s
                )


cdef bint load(const scalar[:, :] given, scalar *A, Py_ssize_t *exponent) noexcept nogil:
    """Scale the matrix as `Problem.scaled` does, unless it is zero, extreme or not finite."""
    cdef Py_ssize_t n = given.shape[0], count = n * n * (sizeof(scalar) // sizeof(double)), i, j
    cdef double *parts = <double *> A
    cdef double peak = 0, total = 0
    cdef int e
    for j in range(n):
        for i in range(n):
            A[i + j * n] = given[i, j]
    for i in range(count):
        peak, total = max(peak, fabs(parts[i])), total + fabs(parts[i])
    frexp(peak, &e)
    if not (0 < total < INFINITY and -FAR < e < FAR):
        return False
    exponent[0], total = e, ldexp(1, -e)
    for i in range(count):
        parts[i] *= total
    return True


cdef Py_ssize_t solve(
    scalar[::1, :, :] factors, double tol, cdouble[::1, :] form, Py_ssize_t[::1] report,
    scalar[::1, :, :] layers, scalar[:, :, ::1] space, Scratch s,
) noexcept nogil:
    """One matrix, and its verdict."""
    cdef Py_ssize_t n = factors.shape[0], parts, attempt, i
    cdef scalar *A = &factors[0, 0, 0]
    cdef scalar *U = &factors[0, 0, 1]
    cdef scalar *T = &factors[0, 0, 2]
    cdef double size = sqrt(sum_of_squares(n * n, A)), radius = (tol + SLACK) * size, distance
    cdef Estimates found
    cdef Stairs stairs
    stairs.count = 0
    parts = permute(n, A, U, T, s)
    cdef bint alone[LARGEST]
    for i in range(n):
        alone[i] = parts > 1 and is_alone(n, &s.indices[5, 0], i)
    if not trailing_schur(n, 0, U, T, &layers[0, 0, 3]):
        return DECLINED
    right_vectors(n, 0, U, T, s)
    conditions(n, s)
    if not are_apart(n, &s.values[0], &s.numbers[0, 0], DISC_MARGIN * radius):
        for attempt in range(2):  # the whole spectrum as one cluster, and then each of them
            if not cluster(n, T, radius, attempt, s):
                break
            if tol > DOUBLE_TOL or parts == n or not estimate_all(n, A, size, radius, &found, s):
                continue
            if parts > 1 and found.columns < n:
                continue
            distance = certify(factors, size, &found, &stairs, layers, space, s)
            if distance <= SHARE * radius and keeps_entries(n, A, alone, &found):
                if not trailing_schur(n, found.columns, U, T, &layers[0, 0, 3]):
                    return DECLINED
                right_vectors(n, found.columns, U, T, s)
                finish(factors, size, &stairs, form, report, layers, s)
                form[0, n + 1] = distance / size
                return QUIET if is_quiet(n, A, size, tol, report, s) else CERTIFIED
            if not attempt:  # restore the Schur form
                permute(n, A, U, T, s)
                trailing_schur(n, 0, U, T, &layers[0, 0, 3])
        else:
            return DECLINED
    stairs.count, form[0, n + 1] = 0, 0
    finish(factors, size, &stairs, form, report, layers, s)
    return QUIET if is_quiet(n, A, size, tol, report, s) else CERTIFIED


cdef Py_ssize_t permute(Py_ssize_t n, scalar *A, scalar *U, scalar *T, Scratch s) noexcept nogil:
    """A = U T Uᵀ, with T block triangular and U a permutation. Return the number of blocks."""
    cdef Py_ssize_t order[LARGEST]
    cdef Py_ssize_t parts = 1, placed = 0, label, i, j
    cdef bint full = True
    for j in range(n):
        s.indices[5, j] = 0
        for i in range(n):
            s.arcs[j, i] = A[i + j * n] != 0
            full = full and (i == j or s.arcs[j, i])
    if not full:
        parts = label_components(s.arcs, s.indices[5], s.indices)
    for label in range(parts):
        for i in range(n):
            if s.indices[5, i] == label:
                order[placed], placed = i, placed + 1
    for j in range(n):
        for i in range(n):
            U[i + j * n], T[i + j * n] = i == order[j], A[order[i] + order[j] * n]
    return parts


cdef bint is_alone(Py_ssize_t n, const Py_ssize_t *labels, Py_ssize_t i) noexcept nogil:
    """Whether index i is a diagonal block of its own, and so gives an eigenvalue exactly."""
    cdef Py_ssize_t j
    for j in range(n):
        if j != i and labels[j] == labels[i]:
            return False
    return True


cdef bint keeps_entries(
    Py_ssize_t n, const scalar *A, const bint *alone, const Estimates *found
) noexcept nogil:
    """Whether each such eigenvalue was found to the last digit."""
    cdef Py_ssize_t i, k
    for i in range(n):
        if alone[i]:
            for k in range(found.count):
                if found.values[k] == <cdouble> A[i + i * n]:
                    break
            else:
                return False
    return True


cdef void right_vectors(Py_ssize_t n, Py_ssize_t m, scalar *U, scalar *T, Scratch s) noexcept nogil:
    """The first triangles become the complex U and T, and their eigenvectors from place m on."""
    cdef cdouble *Z = &s.triangles[0, 0, 0]
    cdef Py_ssize_t i
    for i in range(n * n):
        Z[i], Z[i + n * n], Z[i + 2 * n * n] = U[i], T[i], 0
    split_pairs(s.triangles[:, :, 0], s.triangles[:, :, 1])
    if m < n:
        fill_eigenvectors[cdouble](s.triangles[:, :, 1], s.triangles[:, m:, 2], False)
    for i in range(n):
        s.values[i] = s.triangles[i, i, 1]


cdef void conditions(Py_ssize_t n, Scratch s) noexcept nogil:
    """Those of the eigenvalues, from the left eigenvectors."""
    cdef Py_ssize_t i, j
    for j in range(n):
        for i in range(n):
            s.triangles[i, j, 3], s.triangles[i, j, 4] = s.triangles[n - 1 - j, n - 1 - i, 1], 0
    fill_eigenvectors[cdouble](s.triangles[:, :, 3], s.triangles[:, :, 4], False)
    for i in range(n):
        j = n - 1 - i
        s.numbers[0, i] = 1 / max(
            magnitude(s.triangles[i, i, 2] * s.triangles[j, j, 4]), 1 / WORST_CONDITION
        )


cdef bint cluster(Py_ssize_t n, scalar *T, double radius, bint by_level, Scratch s) noexcept nogil:
    """Label each eigenvalue by a member of its cluster. Return whether any two share one."""
    cdef Py_ssize_t *labels = &s.indices[5, 0]
    cdef Py_ssize_t e, i, j
    cdef bint merged = False
    for i in range(n):
        labels[i], s.vectors[1, i] = i if by_level else 0, 0
    if not by_level:
        return True
    grow_tree(s.values, s.edges, &s.numbers[1, 0], &s.indices[0, 0])
    spread[cdouble](s.triangles[:, :, 1], s.edges, s.numbers[0], radius, s.numbers[1], s.vectors)
    for e in range(n - 1):
        if s.numbers[1, e] <= radius:
            i, j, merged = s.edges[e, 0], s.edges[e, 1], True
            join(n, labels, labels[i], labels[j])
            join(n, labels, labels[partner(n, T, i)], labels[partner(n, T, j)])
    return merged


cdef inline Py_ssize_t partner(Py_ssize_t n, scalar *T, Py_ssize_t i) noexcept nogil:
    """The other place of a 2×2 block, or i itself."""
    if i + 1 < n and T[i + 1 + i * n] != 0:
        return i + 1
    return i - 1 if i and T[i + (i - 1) * n] != 0 else i


cdef inline void join(Py_ssize_t n, Py_ssize_t *labels, Py_ssize_t a, Py_ssize_t b) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        if labels[i] == b:
            labels[i] = a


cdef bint estimate_all(
    Py_ssize_t n, scalar *A, double size, double radius, Estimates *found, Scratch s
) noexcept nogil:
    cdef Py_ssize_t i
    found.count = found.columns = 0
    for i in range(n):
        if s.indices[5, i] == i and not estimate(
            n, &s.values[0], &s.numbers[0, 0], &s.indices[5, 0], i, size, radius, WHOLE,
            scalar is double, found,
        ):
            return False
    return True


cdef double certify(
    scalar[::1, :, :] factors, double size, Estimates *found, Stairs *stairs,
    scalar[::1, :, :] layers, scalar[:, :, ::1] space, Scratch s,
) noexcept nogil:
    """Find the stairs, refine and sort them. Return the distance, or infinity to decline."""
    cdef Py_ssize_t n = factors.shape[0], m = found.columns, i, _
    cdef scalar *A = &factors[0, 0, 0]
    cdef scalar *Q = &factors[0, 0, 1]
    cdef scalar *T = &factors[0, 0, 2]
    cdef scalar *work = &layers[0, 0, 3]
    cdef scalar values[LARGEST]
    cdef double length, predicted, distance
    for i in range(n * n):
        Q[i], T[i] = i % (n + 1) == 0, A[i]
    if not find_stairs(n, Q, T, found, size, LINK * size, stairs, work):
        return INFINITY
    lay_out(n, stairs, s.layout)
    staircase_part(n, n, A, Q, found, s.layout, T, work)
    for _ in range(STEPS):
        residual_in_basis(n, m, A, Q, T, n, Q, &layers[0, 0, 0], work)
        length, predicted = newton_step(
            factors[:, :, 1], factors[:, :, 2], layers[:, :, 0], found, s.layout, space, work
        )
        distance = staircase_part(n, n, A, Q, found, s.layout, T, work)
        if not length < FLAT:
            return INFINITY
        if has_converged(distance, length, predicted, size, SLACK, INEXACT):
            break
    else:
        return INFINITY
    for i in range(stairs.count):
        values[i] = narrow(found.values[stairs.owners[i]], A[0])
    if swap_stairs(m, T, n, n, Q, stairs.count, stairs.owners, stairs.widths, values, work):
        return INFINITY
    for i in range(n * n):  # undo the rounding of so many turns
        work[i], Q[i] = Q[i], i % (n + 1) == 0
    turn_to(n, 0, n, work, Q, <scalar *> NULL, work + n * n)
    lay_out(n, stairs, s.layout)
    return staircase_part(n, n, A, Q, found, s.layout, T, work)


cdef void finish(
    scalar[::1, :, :] factors, double size, const Stairs *stairs, cdouble[::1, :] form,
    Py_ssize_t[::1] report, scalar[::1, :, :] layers, Scratch s,
) noexcept nogil:
    """Write X, the diagonal of J, and where each eigenvalue starts in T with its blocks."""
    cdef Py_ssize_t n = factors.shape[0], count = 0, m = 0, column = 0, chains = 0
    cdef Py_ssize_t new, place, i, j, _
    cdef Py_ssize_t[::1] places = report[HEADER:], exponents = s.indices[2], blocks = s.indices[3]
    cdef Py_ssize_t *listed = &report[HEADER + n]
    cdef cdouble *z = &s.values[0]
    cdef bint real = scalar is double, lower
    for i in range(stairs.count):
        if not i or stairs.owners[i] != stairs.owners[i - 1]:
            places[count], count = m, count + 1
        m += stairs.widths[i]
    for i in range(m, n):
        places[count], count = i, count + 1
    sort_ascending(count, places, z, ROUNDING * size)
    report[COUNT], report[IS_REAL], report[HAS_CHAINS] = count, real, True
    for i in range(count):
        place, new, blocks[chains], exponents[column] = places[i], 1, 1, 0
        if place < m:
            new = chains_of(
                factors[:, :, 1], factors[:, :, 2], stairs, place, &form[0, column],
                &exponents[column], &blocks[chains], layers, s.indices, LONG, &layers[0, 0, 3],
            )
        else:
            lower = real and z[place].imag < 0  # it follows its conjugate, and mirrors it
            simple_vector(
                n, &s.triangles[0, 0, 0], &s.triangles[0, place - lower, 2], place - lower,
                real and z[place].imag == 0, &form[0, column],
            )
            for j in range(n if lower else 0):
                form[j, column] = conj(form[j, column])
        report[IS_REAL] &= z[place].imag == 0
        for _ in range(new):
            for j in range(blocks[chains]):
                form[column + j, n] = z[place]
            listed[0], listed = blocks[chains], listed + 1
            column, chains = column + blocks[chains], chains + 1
        listed += 1  # a zero ends the blocks of one eigenvalue
    if not centre[cdouble](form[:, :n], exponents, blocks[:chains], report[EXPONENT]) < FAR:
        report[HAS_CHAINS] = False


cdef bint is_quiet(
    Py_ssize_t n, scalar *A, double size, double tol, Py_ssize_t[::1] report, Scratch s
) noexcept nogil:
    """Simple eigenvalues need a fair scale. Multiple ones need integers with just these blocks."""
    cdef Py_ssize_t *listed = &report[HEADER + n]
    cdef Py_ssize_t i
    cdef double modulus
    cdef bint singular = False
    if report[COUNT] == n:
        if tol >= DOUBLE_TOL and least_modulus(n, &s.values[0]) > LEADING * size:
            if largest(n, &s.numbers[0, 0]) <= ILL_CONDITIONED:
                return True
        return is_well_scaled(n, A, size, SMALL, BADLY_SCALED)
    if tol != DOUBLE_TOL or sizeof(scalar) > sizeof(double):
        return False
    if not as_integers(<double *> A, report[EXPONENT], s.integers):
        return False
    if not has_blocks(
        s.integers, PRIME, report[COUNT], listed, s.residues, s.numbers[1:], s.degrees, &singular
    ):
        return False
    for i in range(report[COUNT]):  # `has_sure_digits`
        modulus = abs(s.values[report[HEADER + i]])
        if singular and modulus <= tol * size:
            singular = False
        elif modulus <= size * (LEADING if listed[0] == 1 and not listed[1] else SMALL):
            return False
        while listed[0]:
            listed += 1
        listed += 1
    return True

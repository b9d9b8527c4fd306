"""What every answer promises, checked from its matrices alone."""

import numpy as np
from numpy.linalg import norm

ULP = 2.0**-52
RATIO = 20  # LAPACK's threshold for a dimensionless test ratio
ROUNDING = 1e-14  # of a Schur form: the certificate may exceed tol by this


def scaled(M, exponent):
    """M · 2^exponent, exactly."""
    M = np.asarray(M)
    if np.iscomplexobj(M):
        return np.ldexp(M.real, exponent) + 1j * np.ldexp(M.imag, exponent)
    return np.ldexp(M.astype(float), exponent)


def to_unit(M):
    """The exponent that brings the largest entry of M near 1."""
    return -int(np.frexp(abs(np.asarray(M)).max(initial=0))[1])


def transposed(partition):
    return tuple(sum(part > i for part in partition) for i in range(max(partition, default=0)))


def multiple(result):
    """The multiple eigenvalues of a result, with their blocks."""
    return [(z, s) for z, s in zip(result.eigenvalues, result.segre, strict=True) if s != (1,)]


def assert_structure(result, expected, atol=1e-8):
    """The multiple eigenvalues are exactly these pairs (eigenvalue, segre), in any order."""
    found, expected = multiple(result), [(z, tuple(s)) for z, s in expected if tuple(s) != (1,)]
    assert sorted(s for _, s in found) == sorted(s for _, s in expected), found
    for value, segre in expected:
        nearest, blocks = min(found, key=lambda pair: abs(pair[0] - value))
        assert blocks == segre, found
        assert abs(nearest - value) <= atol, found


def check_listing(A, result):
    """The eigenvalues, their order and symmetry, and the two characteristics."""
    z, segre = result.eigenvalues, result.segre
    assert len(set(z.tolist())) == len(z) == len(segre)
    assert sum(map(sum, segre)) == len(A)
    assert all(s == tuple(sorted(s, reverse=True)) and s[-1] > 0 for s in segre)
    assert result.weyr == tuple(map(transposed, segre))
    assert result.codimension == sum(
        sum((2 * i + 1) * size for i, size in enumerate(s)) - 1 for s in segre
    )
    e = to_unit(A)
    steps, rounding = np.diff(scaled(z, e)), len(A) * ROUNDING * norm(scaled(A, e))
    assert ((steps.real > 0) | ((steps.real >= -rounding) & (steps.imag >= 0))).all(), z
    if not np.imag(A).any():
        blocks = dict(zip(z.tolist(), segre, strict=True))
        assert all(blocks.get(value.conjugate()) == s for value, s in blocks.items()), z


def check_staircase(A, result, bound=None):
    """The certificate: U T Uᴴ is within the bound of A, and has the structure exactly."""
    A, (U, T), n = np.asarray(A), result, len(A)
    check_listing(A, result)
    assert U.shape == T.shape == (n, n)
    assert norm(U.conj().T @ U - np.eye(n)) <= RATIO * n * ULP
    assert not np.tril(T, -1).any()
    for value, weyr in zip(result.eigenvalues, result.weyr, strict=True):
        run = np.flatnonzero(T.diagonal() == value)
        assert run.tolist() == list(range(run[0], run[0] + sum(weyr)))
        for stair in np.split(run, np.cumsum(weyr)[:-1]):
            assert not np.triu(T[np.ix_(stair, stair)], 1).any()
    A, T = scaled(A, to_unit(A)), scaled(T, to_unit(A))
    distance = norm(A - U @ T @ U.conj().T) / (norm(A) or 1)
    assert distance <= (result.tol if bound is None else bound) + ROUNDING
    assert abs(result.backward_error - distance) <= 1e-6 * distance + 4 * ULP
    return distance


def check_jordan(A, result, bound=None):
    """J is the Jordan matrix of the listing, and X holds its chains for a matrix near A."""
    A, (X, J), n = np.asarray(A), result, len(A)
    check_listing(A, result)
    sizes = [size for segre in result.segre for size in segre]
    links = [float(i > 0) for size in sizes for i in range(size)][1:]
    diagonal = np.repeat(result.eigenvalues, list(map(sum, result.segre)))
    assert np.array_equal(J, np.diag(diagonal) + np.diag(links, 1)[:n, :n])
    if not np.imag(A).any() and not diagonal.imag.any():
        assert X.dtype == J.dtype == float
    assert np.isfinite(X).all()
    assert X.any(axis=0).all()
    bound = result.tol if bound is None else bound
    assert result.backward_error <= bound + ROUNDING
    residuals = chain_residuals(A, X, J)
    assert (residuals <= bound + ROUNDING + RATIO * n * ULP).all(), residuals.max()
    return residuals.max(initial=0)


def chain_residuals(A, X, J):
    """‖A x_j − λ x_j − x_(j−1)‖ / (‖A‖_F ‖x_j‖) for each column, without overflow."""
    e, residuals = to_unit(A), []
    A = scaled(A, e)
    for j in range(len(A)):
        f = to_unit(X[:, j])
        x = scaled(X[:, j], f)
        before = scaled(X[:, j - 1], e + f) if j and J[j - 1, j] else 0
        residuals.append(norm(A @ x - scaled(J[j, j], e) * x - before) / norm(x) / (norm(A) or 1))
    return np.array(residuals)


def certified(jcf, A, tol=None, *, bound=None, **options):
    """The Jordan form of A, after checking both forms and that they agree."""
    staircase = jcf.staircase_form(A, tol, **options)
    jordan = jcf.jordan_form(A, tol, **options)
    check_staircase(A, staircase, bound)
    check_jordan(A, jordan, bound)
    assert jordan.segre == staircase.segre
    return jordan

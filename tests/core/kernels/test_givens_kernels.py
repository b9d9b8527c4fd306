"""QR updating and downdating, against SciPy's."""

import numpy as np
import pytest
import scipy.linalg
from contract import scaled
from samples import assert_close, assert_unitary, draw

SHAPES = [(1, 1), (1, 4), (2, 1), (4, 4), (3, 6), (9, 4), (37, 33)]
KINDS = pytest.mark.parametrize("kinds", ["rr", "cc", "rc", "cr"])


def assert_factors(factors, A):
    Q, R = factors
    assert Q.shape == (len(A), len(A))
    assert_unitary(Q)
    assert not np.tril(R, -1).any()
    assert_close(Q @ R, A)


def problems(kinds):
    """A with its factors, those factors in the common type, a row and a column."""
    rng = np.random.default_rng(0)
    for m, n in SHAPES:
        A, row, column = draw(rng, kinds[0], m, n), draw(rng, kinds[1], n), draw(rng, kinds[1], m)
        Q, R = scipy.linalg.qr(A)
        yield A, (Q, R), (Q + 0j, R + 0j), row, column


@KINDS
def test_insert_row(kernels, kinds):
    for A, factors, common, row, _ in problems(kinds):
        for k in {0, len(A) // 2, len(A)}:
            Q, R = kernels.qr_insert_row(*factors, row, k)
            assert_factors((Q, R), np.vstack([A[:k], row, A[k:]]))
            assert_close(abs(R), abs(scipy.linalg.qr_insert(*common, row + 0j, k)[1]))


@pytest.mark.parametrize("kinds", ["rr", "cc"])
def test_delete_row(kernels, kinds):
    for A, factors, *_ in problems(kinds):
        for k in {0, len(A) // 2, len(A) - 1}:
            Q, R = kernels.qr_delete_row(*factors, k)
            assert_factors((Q, R), np.delete(A, k, axis=0))
            if len(A) > 1:
                assert_close(abs(R), abs(scipy.linalg.qr_delete(*factors, k)[1]))


@KINDS
def test_append_column(kernels, kinds):
    for A, factors, common, _, column in problems(kinds):
        Q, R = kernels.qr_append_column(*factors, column)
        assert_factors((Q, R), np.column_stack([A, column]))
        expected = scipy.linalg.qr_insert(*common, column + 0j, A.shape[1], "col")[1]
        assert_close(abs(R), abs(expected))


@KINDS
@pytest.mark.parametrize("rank", ["full", "zero", "holes"])
def test_append_rows_keeps_the_gram_matrix(kernels, kinds, rank):
    rng = np.random.default_rng(1)
    for m, n in [(0, 3), (2, 0), *SHAPES]:
        R, rows = np.triu(draw(rng, kinds[0], n, n)), draw(rng, kinds[1], m, n)
        if rank != "full":
            R *= rng.random(R.shape) < (0.5 if rank == "holes" else 0)
            rows *= rng.random(rows.shape) < 0.5
        new = kernels.qr_append_rows(R, rows)
        assert not np.tril(new, -1).any()
        assert_close(new.conj().T @ new, R.conj().T @ R + rows.conj().T @ rows)


def test_factors_grow_from_nothing(kernels):
    row = np.array([3.0, -4.0])
    assert_factors(kernels.qr_insert_row(np.eye(0), np.zeros((0, 2)), row, 0), row[None])
    assert_factors(kernels.qr_append_column(np.eye(2), np.zeros((2, 0)), row), row[:, None])
    assert_factors(kernels.qr_insert_row(np.eye(2), np.zeros((2, 0)), row[:0], 1), np.zeros((3, 0)))
    assert_factors(kernels.qr_delete_row(np.eye(2), np.zeros((2, 0)), 1), np.zeros((1, 0)))
    assert_factors(kernels.qr_append_column(np.eye(0), np.zeros((0, 2)), row[:0]), np.zeros((0, 3)))


@pytest.mark.parametrize("A", [np.zeros((4, 3)), np.ones((4, 3)), np.eye(4, 3, k=1) * 1j])
def test_exactly_singular_matrices(kernels, A):
    factors = scipy.linalg.qr(A)
    assert_factors(kernels.qr_insert_row(*factors, A[0], 4), np.vstack([A, A[0]]))
    assert_factors(kernels.qr_delete_row(*factors, 0), A[1:])
    assert_factors(kernels.qr_append_column(*factors, A[:, 0]), np.column_stack([A, A[:, 0]]))


@pytest.mark.parametrize("kind", "rc")
@pytest.mark.parametrize("e", [-900, -665, -530, 520, 665, 1000])  # 2^665 is 1e200
def test_entries_whose_squares_leave_the_range(kernels, kind, e):
    A = draw(np.random.default_rng(2), kind, 7, 5)

    def updated(kernel, part, *arguments):
        Q, R = scipy.linalg.qr(part)
        Q, R = kernel(Q, scaled(R, e), *arguments)
        return Q, scaled(R, -e)

    assert_factors(updated(kernels.qr_insert_row, A[1:], scaled(A[0], e), 0), A)
    assert_factors(updated(kernels.qr_delete_row, A, 0), A[1:])
    assert_factors(updated(kernels.qr_append_column, A[:, :-1], scaled(A[:, -1], e)), A)
    expected = abs(np.linalg.qr(A, mode="r"))
    R = kernels.qr_append_rows(np.zeros((5, 5)), scaled(A, e))
    assert_close(abs(scaled(R, -e)), expected)
    R = kernels.structured_qr(scaled(A, e), np.array([7]), np.array([3]))
    assert_close(abs(scaled(R, -e)), expected)


@pytest.mark.parametrize("phase", [1, 0.6 + 0.8j])
@pytest.mark.parametrize(("f", "g"), [(1e200, 1e-200), (1e-200, 1e200), (1e-170, 1), (5e-324, 1)])
def test_a_rotation_of_entries_far_apart(kernels, f, g, phase):
    Q, R = kernels.qr_insert_row(np.eye(1), np.array([[f * phase]]), np.array([g * phase]), 1)
    assert_unitary(Q)
    assert abs(R[0, 0]) == pytest.approx(max(f, g), rel=1e-15)


@pytest.mark.parametrize("kind", "rc")
def test_a_sliding_window_of_rows_does_not_drift(kernels, kind):
    A = draw(np.random.default_rng(3), kind, 108, 5)
    factors = scipy.linalg.qr(A[:8])
    for row in A[8:]:
        factors = kernels.qr_delete_row(*kernels.qr_insert_row(*factors, row, 8), 0)
    assert_factors(factors, A[-8:])

"""Null vectors without an SVD, and the memory that a graph takes."""

import tracemalloc

import numpy as np
import pytest
import scipy.linalg
from numpy.linalg import norm
from samples import assert_close, assert_unitary, draw

import jcf_fast
from jcf_reference import gallery
from jcf_reference.api import build
from jcf_reference.beyond.nearest.null_vectors import null_vectors
from jcf_reference.beyond.zeros.null_spaces import null_space

SPECTRA = {
    "clear": [1.0] * 8 + [0] * 4,
    "mostly null": [1.0] * 2 + [0] * 10,
    "graded": [*np.logspace(0, -9, 10), 0, 0],
    "nearly null": [1.0] * 8 + [1e-11, 1e-12, 0, 0],
    "regular": [1.0] * 12,
    "zero": [0.0] * 12,
}


def with_spectrum(name, kind):
    U, V = (np.linalg.qr(draw(np.random.default_rng(k), kind, 12, 12)).Q for k in (0, 1))
    return U * SPECTRA[name] @ V, SPECTRA[name].count(0)


@pytest.mark.parametrize("kind", "rc")
@pytest.mark.parametrize("name", SPECTRA)
def test_null_vectors_are_as_many_as_the_svd_has(kernels, name, kind):
    M, nullity = with_spectrum(name, kind)
    Y = null_vectors(kernels, M, 1e-13)
    assert Y.shape == (12, nullity)
    assert_unitary(Y)
    assert norm(M @ Y) < 5e-15


@pytest.mark.parametrize("kind", "rc")
@pytest.mark.parametrize("name", SPECTRA)
def test_the_turns_of_a_null_space_are_unitary_and_leave_its_residuals(kernels, name, kind):
    M, nullity = with_spectrum(name, kind)
    Q, (turns, places, residuals) = np.eye(12, dtype=M.dtype), null_space(kernels, M.copy(), 1e-13)
    for turn in turns:
        turn.on_columns(kernels, Q)
    assert_unitary(Q)
    assert_close(norm(M @ Q[:, places], axis=0), residuals, 1)
    assert (residuals < 5e-15).sum() == nullity


def test_a_null_vector_turns_only_the_columns_that_it_uses(kernels):
    M = scipy.linalg.block_diag(np.ones((1, 2)), 4 * np.eye(3) + 1)
    M[1, :2] = 1  # which joins all the columns into one set
    (turn,), places, _ = null_space(kernels, M, 1e-13)
    assert sorted(turn.columns) == [0, 1]
    assert len(places) == 1


@pytest.mark.parametrize("acyclic", [False, True])
def test_a_graph_takes_under_eight_real_arrays(monkeypatch, acyclic):
    A = 1.0 * (np.random.default_rng(0).random((700, 700)) < (5 if acyclic else 1.5) / 700)
    A = np.tril(A, -1) if acyclic else A
    monkeypatch.setattr(build, "LARGEST_KEPT", 0)
    tracemalloc.start()
    form = jcf_fast.jordan_form(A)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * A.nbytes
    assert form.residual < 1e-12


@pytest.mark.parametrize("real", [False, True])
def test_chains_that_were_not_kept_come_back_though_x_has_changed(monkeypatch, real):
    A = gallery.example7(40)
    kept = jcf_fast.jordan_form(A, real=real)
    monkeypatch.setattr(build, "LARGEST_KEPT", 0)
    form = jcf_fast.jordan_form(A, real=real)
    form.X[:] = 0
    assert form.residual == pytest.approx(kept.residual, abs=1e-14)
    assert_close(form.chains(0)[0], kept.chains(0)[0])

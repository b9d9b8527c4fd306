"""Normal matrices, whose spectra are known in closed form, take no search."""

import logging
from collections import Counter

import numpy as np
import pytest
import scipy.linalg
from contract import certified

N = 6


def grid():
    path = np.eye(N, k=1) + np.eye(N, k=-1)
    waves = 2 * np.cos(np.pi * np.arange(1, N + 1) / (N + 1))
    return np.kron(path, np.eye(N)) + np.kron(np.eye(N), path), np.add.outer(waves, waves).ravel()


def cycles():
    lengths = 12, 12, 8, 3
    A = scipy.linalg.block_diag(*(np.roll(np.eye(k), 1, 0) for k in lengths))
    return A, np.concatenate([np.exp(2j * np.pi * np.arange(k) / k) for k in lengths])


def fourier():
    return scipy.linalg.dft(N * N, "sqrtn"), np.repeat([1, -1, -1j, 1j], [10, 9, 9, 8])


def skew():
    Q = np.linalg.qr(np.random.default_rng(0).standard_normal((40, 40))).Q
    rates = np.repeat([0, 1, 2, 5], 5)
    A = Q @ np.kron(np.diag(rates), [[0, 1], [-1, 0]]) @ Q.T
    return A, np.concatenate([1j * rates, -1j * rates])


def hermitian():
    A, spectrum = grid()
    phases = np.exp(1j * np.arange(N * N))
    A = np.triu(A * phases / phases[:, None])
    return A + A.conj().T, spectrum


@pytest.mark.parametrize("build", [grid, cycles, fourier, skew, hermitian])
def test_each_eigenvalue_is_semisimple_and_the_basis_is_unitary(jcf, build, caplog):
    A, spectrum = build()
    with caplog.at_level(logging.INFO, "jcf"):
        form = certified(jcf, A)
    assert "cluster of" not in caplog.text  # none was searched
    found = dict(zip(form.eigenvalues.round(9).tolist(), form.segre, strict=True))
    assert found == {z: (1,) * m for z, m in Counter(spectrum.round(9).tolist()).items()}
    np.testing.assert_allclose(form.X.conj().T @ form.X, np.eye(len(A)), atol=1e-12)


@pytest.mark.parametrize(("gap", "count"), [(1e-6, 40), (1e-10, 39)])
def test_close_eigenvalues_merge_only_within_tol(jcf, gap, count):
    Q = np.linalg.qr(np.random.default_rng(0).standard_normal((40, 40))).Q
    A = Q @ np.diag([1 + gap, *np.arange(1, 40)]) @ Q.T
    assert len(certified(jcf, A + A.T, 1e-11).segre) == count


def test_a_small_link_is_not_taken_for_normal(jcf):
    A = np.diag(np.arange(40.0) // 2)
    A[6, 7] = 1e-8
    assert Counter(certified(jcf, A).segre) == {(1, 1): 19, (2,): 1}

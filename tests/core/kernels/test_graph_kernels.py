"""Strongly connected components, and the Schur form that starts from them."""

import numpy as np
import pytest
from samples import draw
from scipy.sparse.csgraph import connected_components

from jcf_reference.core.forms.schur import schur_form


@pytest.mark.parametrize("n", [0, 1, 2, 7, 40])
@pytest.mark.parametrize("degree", [0, 1, 2, 50])
def test_components_are_scipys_in_triangular_order(kernels, n, degree):
    for seed in range(5):
        A = 1.0 * (n * np.random.default_rng(seed).random((n, n)) < degree)
        labels, (count, true) = (
            kernels.strong_components(A),
            connected_components(A, True, "strong"),
        )
        assert set(labels) == set(range(count))
        assert np.array_equal(labels[:, None] == labels, true[:, None] == true)
        assert not A[labels[:, None] > labels].any()


def test_a_triangular_matrix_keeps_its_order(kernels):
    A = np.triu(np.random.default_rng(0).random((30, 30)) < 0.2) * 1e-300j
    assert kernels.strong_components(A).tolist() == list(range(30))


def test_a_path_longer_than_pythons_stack(kernels):
    assert kernels.strong_components(np.eye(1200, k=-1)).tolist() == list(range(1200))[::-1]


@pytest.mark.parametrize("kind", "rc")
@pytest.mark.parametrize("sizes", [[1] * 9, [1, 3, 1, 2, 2], [9]])
def test_the_schur_form_keeps_isolated_eigenvalues_exactly(kernels, kind, sizes):
    rng, labels = np.random.default_rng(1), np.repeat(range(len(sizes)), sizes)
    B, order = draw(rng, kind, 9, 9) * (labels[:, None] <= labels), rng.permutation(9)
    A = B[np.ix_(order, order)]
    Z, T = schur_form(kernels, A)
    assert Z.dtype == T.dtype == A.dtype
    assert not np.tril(T, -2 if kind == "r" else -1).any()
    assert np.allclose(Z.conj().T @ Z, np.eye(9), rtol=0, atol=1e-14)
    assert np.allclose(Z @ T @ Z.conj().T, A, rtol=0, atol=1e-13)
    assert set(B.diagonal()[np.repeat(sizes, sizes) == 1]) <= set(T.diagonal())

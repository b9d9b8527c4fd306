"""Jacobian assembly against finite differences, and its structured QR against a dense one."""

import numpy as np
import pytest
from samples import assert_close, draw

LAYOUTS = {
    "one column": [(0, 6, 1, 6, 0)],
    "two eigenvalues": [(0, 6, 2, 6, 0), (0, 6, 2, 6, 0), (2, 6, 3, 6, 0), (3, 6, 4, 6, 1)],
    "no unknowns": [(0, 6, 6, 6, 0), (0, 6, 6, 6, 0)],
    "uneven": [(1, 4, 0, 2, 1), (2, 2, 3, 6, 0), (0, 5, 1, 1, 1)],
}


@pytest.mark.parametrize("kinds", ["rrrrr", "ccccc", "crrrr", "rcrrr", "rrcrr", "rrrcr", "rrrrc"])
@pytest.mark.parametrize("name", LAYOUTS)
def test_jacobian_is_the_derivative_of_the_staircase_equations(kernels, kinds, name):
    rng, layout = np.random.default_rng(0), np.array(LAYOUTS[name])
    m, owners = len(layout), layout[:, 4]
    shapes = [(6, 6), (6, 6), (m, m), (6, m), (6, m)]
    P, B, T, Y, F = (draw(rng, kind, *shape) for kind, shape in zip(kinds, shapes, strict=True))
    T = np.triu(T)
    unknowns = [(i, j) for j in reversed(range(m)) for i in range(*layout[j, 2:4])]

    def equations(x):
        """With the quadratic term B Z diag(σ), which the derivative at zero must not see."""
        Z, sigma = np.zeros((6, m)), x[len(unknowns) :][owners]
        for place, value in zip(unknowns, x, strict=False):
            Z[place] = value
        E = P @ Z - B @ Z @ (T + np.diag(sigma)) - Y * sigma + F
        return np.concatenate([E[slice(*layout[j, :2]), j] for j in reversed(range(m))])

    steps = np.eye(len(unknowns) + owners.max() + 1)
    differences = [(equations(h) - equations(-h)) / 2 for h in steps]  # exact for a quadratic
    expected = np.column_stack([*differences, equations(0 * steps[0])])
    assert_close(kernels.jacobian(P, B, T, Y, F, layout), expected)


def test_jacobian_of_no_columns(kernels):
    M, layout = np.eye(3), np.zeros((0, 5), np.intp)
    assert kernels.jacobian(M, M, M[:0, :0], M, M, layout).shape == (0, 1)


BLOCKS = {
    "empty": ([], [], 0),
    "dense columns alone": ([], [], 2),
    "one row": ([1], [1], 1),
    "no dense columns": ([5, 4], [3, 3], 0),
    "empty blocks": ([3, 0, 4, 2], [0, 2, 3, 0], 2),
    "too few rows": ([2, 3], [4, 4], 2),
    "rotations": ([6, 7, 8, 9], [4, 5, 7, 8], 3),
    "reflections": ([50, 45, 60, 40], [20, 37, 17, 33], 3),
    "reflections to the last column": ([90, 40], [20, 40], 0),
    "reflections in the dense columns": ([70], [5], 40),
}


@pytest.mark.parametrize("kind", "rc")
@pytest.mark.parametrize("density", [1, 0.1, 0])
@pytest.mark.parametrize("name", BLOCKS)
def test_structured_qr_keeps_the_gram_matrix(kernels, kind, density, name):
    heights, widths, dense = BLOCKS[name]
    rng, shape = np.random.default_rng(0), (sum(heights), sum(widths) + dense)
    J = draw(rng, kind, *shape) * (rng.random(shape) < density)
    for bottom, right in zip(np.cumsum(heights), np.cumsum(widths), strict=True):
        J[bottom:, :right] = 0
    R = kernels.structured_qr(J.copy(), np.array(heights, np.intp), np.array(widths, np.intp))
    assert not np.tril(R, -1).any()
    assert_close(R.conj().T @ R, J.conj().T @ J)
    if density == 1 and shape[0] >= shape[1]:
        assert_close(abs(R), abs(np.linalg.qr(J, mode="r")))

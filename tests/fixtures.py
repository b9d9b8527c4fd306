from typing import NamedTuple

import numpy as np
import pytest
import scipy.linalg
import sympy

from jcf_tools.cli import main


class Exact(NamedTuple):
    """An integer matrix A = P J P⁻¹, as an array and in SymPy."""

    A: np.ndarray
    M: sympy.Matrix
    P: sympy.Matrix

    def similar(self, F):
        """P F P⁻¹ as an array."""
        return np.array((self.P * F * self.P.inv()).evalf(30), dtype=complex)


@pytest.fixture(scope="session")
def exact():
    """Blocks (2, 1) at 0, (2) at 1 ± 2i, (3) at 2 and (1) at −1, in that order before P."""
    pair = sympy.Matrix([[1, 2, 1, 0], [-2, 1, 0, 1], [0, 0, 1, 2], [0, 0, -2, 1]])
    block = sympy.Matrix.jordan_block
    J = sympy.diag(block(2, 0), 0, pair, block(3, 2), -1)
    signs = np.random.default_rng(0).choice([-1, 0, 1], (11, 11), p=[0.2, 0.6, 0.2])
    identity = np.eye(11, dtype=int)
    P = sympy.Matrix((np.tril(signs, -1) + identity) @ (np.triu(signs, 1) + identity))
    M = P * J * P.inv()
    return Exact(np.array(M, dtype=float), M, P)


@pytest.fixture(params=range(4))
def pairs(request):
    """A real matrix with a defective pair, a defective real eigenvalue and six simple ones."""
    rng = np.random.default_rng(request.param)
    a, b = rng.uniform(-2, 2), rng.uniform(0.5, 2)
    N = scipy.linalg.block_diag(np.eye(4, k=1), np.eye(rng.integers(1, 5), k=1))
    pair = np.kron(np.eye(len(N)), [[a, b], [-b, a]]) + np.kron(N, np.eye(2))
    J = scipy.linalg.block_diag(pair, 3 * np.eye(3) + np.eye(3, k=1), 3, rng.uniform(-1, 1, (6, 6)))
    X = rng.uniform(-1, 1, J.shape)
    return np.linalg.solve(X.T, (X @ J).T).T


@pytest.fixture
def command(tmp_path, capsys):
    """The exit status, output and messages of the command on a text or a matrix."""

    def run(content, *options):
        path = tmp_path / "input"
        path.write_text(content if isinstance(content, str) else str(content.tolist()), "utf-8")
        try:
            status = main([str(path), *options])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run

"""The certified matrix is locally the nearest, whichever solver finds the steps."""

import numpy as np
import pytest
import scipy.linalg
import scipy.optimize
from contract import assert_structure, check_staircase
from numpy.linalg import norm
from samples import draw, triangular

import jcf_fast
from jcf_reference import gallery
from jcf_reference.beyond.nearest import large_step, propose, refine
from jcf_reference.beyond.nearest.step import (
    System,
    direct_solver,
    pattern_of,
    stairs_of,
    values_of,
)
from jcf_reference.core.characteristics import Eigenvalue, staircase_part
from jcf_reference.core.work import WorkLimit

STRUCTURES = {
    "one block": [(2, (3,))],
    "two eigenvalues": [(2, (2, 1)), (-2, (2,))],
    "pair": [(1 + 2j, (2,)), (1 - 2j, (2,))],
    "complex": [(2j, (2, 2))],
}


def noisy(structure, size, simple=2):
    """A matrix at this relative distance from one that has the structure."""
    A = gallery.with_structure(structure, simple=simple, condition=10)
    E = draw(np.random.default_rng(1), "rc"[np.iscomplexobj(A)], *A.shape)
    return A + size * norm(A) / norm(E) * E


def minimized_distance(A, result):
    """Minimize over unitary U and the eigenvalues by SciPy, starting from the certificate."""
    (U, T), n = result, len(A)
    forbidden, runs = np.tri(n, dtype=bool), []
    for value, weyr in zip(result.eigenvalues, result.weyr, strict=True):
        runs.append(np.flatnonzero(T.diagonal() == value))
        for stair in np.split(runs[-1], np.cumsum(weyr)[:-1]):
            forbidden[np.ix_(stair, stair)] = True

    def residual(x):
        K = np.zeros((n, n), complex)
        K[np.tril_indices(n, -1)] = x[::2] + 1j * x[1::2]
        Q = U @ scipy.linalg.expm(K - K.conj().T)
        M = Q.conj().T @ A @ Q
        for run in runs:
            M[run, run] -= M[run, run].mean()
        return M[forbidden].view(float) / norm(A) / result.backward_error

    least = scipy.optimize.least_squares(residual, np.zeros(n * (n - 1)), "3-point", max_nfev=8)
    return norm(least.fun) * result.backward_error


@pytest.mark.parametrize("given", [False, True], ids=["searched", "prescribed"])
@pytest.mark.parametrize("name", STRUCTURES)
def test_an_independent_optimizer_finds_nothing_nearer(jcf, name, given):
    structure = STRUCTURES[name]
    A = noisy(structure, 1e-5)
    result = jcf.staircase_form(A, 1e-5, structure=structure if given else None)
    assert_structure(result, structure, 1e-3)
    assert check_staircase(A, result) == pytest.approx(minimized_distance(A, result), rel=2e-3)


def linear_problem(kind, weyrs, g):
    """A staircase in a window of order g, with a weight and a small forbidden part."""
    rng = np.random.default_rng(g)
    structure = tuple(Eigenvalue(3.0 * (i + 1), weyr) for i, weyr in enumerate(weyrs))
    pattern, T = (
        pattern_of(stairs_of(structure), g),
        staircase_part(draw(rng, kind, g, g), structure),
    )
    forbidden = np.arange(g)[:, None] >= pattern.layout[:, 0]
    F = 1e-6 * forbidden * draw(rng, kind, *forbidden.shape)
    return System(T, triangular(rng, kind, g), F, values_of(structure), pattern, kind == "r")


def least_squares_step(system):
    """The step from the dense matrix of (L, δλ) ↦ B (T L − L T − δλ I), built column by column."""
    T, B, F, layout = system.T, system.B, system.F, system.pattern.layout
    (g, m), rows = F.shape, np.arange(len(T))[:, None]
    forbidden, unknown = rows >= layout[:, 0], rows >= layout[:, 2]
    units = np.eye(g * m)[unknown.ravel()].reshape(-1, g, m)
    images = [B @ (T @ L - L @ T[:m, :m]) for L in units]
    images += [-B[:, :m] * (layout[:, 4] == i) for i in range(len(system.values))]
    J = np.column_stack([image[forbidden] for image in images])
    x = scipy.linalg.lstsq(J, -F[forbidden])[0]
    return np.tensordot(x[: len(units)], units, 1), x[len(units) :], norm(J @ x + F[forbidden])


@pytest.mark.parametrize("kind", "rc")
@pytest.mark.parametrize(
    ("weyrs", "g"), [([(3,)], 3), ([(2, 1)], 3), ([(3, 2, 2)], 9), ([(2, 2), (3, 1)], 10)], ids=str
)
def test_both_solvers_take_the_least_squares_step(kernels, monkeypatch, kind, weyrs, g):
    system = linear_problem(kind, weyrs, g)
    L, shifts, distance = least_squares_step(system)
    monkeypatch.setattr(large_step, "LEAST_GAIN", 1e-14)
    iterative = large_step.krylov_solver(kernels, system, 0.0, WorkLimit(np.inf))
    for solve in (direct_solver(kernels, system), iterative):
        step = solve(0.0)
        assert step.predicted == pytest.approx(distance, rel=1e-8)
        assert norm(step.L - L) <= 1e-5 * norm(L)
        assert norm(step.values - system.values - shifts) <= 1e-5 * norm(shifts)


@pytest.mark.parametrize("name", STRUCTURES)
def test_the_krylov_solver_alone_reaches_the_same_matrix(jcf, monkeypatch, name):
    A = noisy(STRUCTURES[name], 1e-8)
    direct = jcf.staircase_form(A, 1e-8)
    monkeypatch.setattr(refine, "DIRECT_ENTRIES", -1)
    monkeypatch.setattr(propose, "LARGE", 0)
    result = jcf.staircase_form(A, 1e-8)
    assert_structure(result, STRUCTURES[name], 1e-6)
    assert check_staircase(A, result) == pytest.approx(direct.backward_error, rel=0.01)


def test_a_noisy_multiplicity_of_200():
    """Noise spreads evenly over n² directions, and the codimension counts those that remain."""
    structure = [(5, (3,) * 20 + (2,) * 40 + (1,) * 60)]
    A = noisy(structure, 1e-10, simple=10)
    result = jcf_fast.staircase_form(A, 1e-10)
    assert_structure(result, structure)
    expected = 1e-10 * np.sqrt(result.codimension) / len(A)
    assert check_staircase(A, result) == pytest.approx(expected, rel=0.05)

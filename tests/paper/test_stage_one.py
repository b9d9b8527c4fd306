import contextlib

import numpy as np
import pytest
import sympy
from numpy.testing import assert_allclose

from jcf_reference import ConvergenceError, gallery
from jcf_reference.paper.minimal import krylov, polynomials
from jcf_reference.paper.minimal.stage_one import find_structure


def exact_minimal_polynomials(A):
    """Eq. (49), from SymPy's Jordan form."""
    blocks = sympy.Matrix(A.astype(int)).jordan_form(calc_transform=False).get_diag_blocks()
    segres = {}
    for block in sorted(blocks, key=len, reverse=True):
        segres.setdefault(float(block[0, 0]), []).append(block.rows)
    count = max(map(len, segres.values()))
    sizes = np.array([segre + [0] * (count - len(segre)) for segre in segres.values()])
    return [np.poly(np.repeat(list(segres), column)) for column in sizes.T]


@pytest.mark.parametrize(
    "A",
    [gallery.example5(), gallery.collatz(11), gallery.example4(1, 2, 3), gallery.example6(1)],
    ids=["example5", "collatz", "example4", "example6"],
)
def test_minimal_polynomials_agree_with_sympy(jcf, A):
    for p, q in zip(jcf.minimal_polynomials(A), exact_minimal_polynomials(A), strict=True):
        assert p.dtype == float
        assert_allclose(p, q, rtol=1e-8, atol=1e-8)


def test_multroot_turns_them_into_blocks(jcf):
    A = gallery.with_structure([(0, (3, 2, 1)), (1j, (2,))])
    found = [jcf.multroot(p).multiplicities for p in jcf.minimal_polynomials(A)]
    assert [sorted(sizes) for sizes in found] == [[2, 3], [2], [1]]


def test_a_generic_matrix_has_only_its_characteristic_polynomial(jcf):
    A = np.random.default_rng(0).standard_normal((60, 60))
    (p,) = jcf.minimal_polynomials(A)
    assert_allclose(p, np.poly(A), rtol=1e-8)


@pytest.mark.parametrize(
    ("A", "expected"),
    [
        (np.zeros((0, 0)), []),
        ([[2]], [[1, -2]]),
        (np.zeros((2, 2)), [[1, 0]] * 2),
        (np.eye(3), [[1, -1]] * 3),
        (np.eye(3, k=1), [[1, 0, 0, 0]]),
        (1e300 * np.eye(2), [[1, -1e300]] * 2),
        (1e-300 * np.eye(2), [[1, -1e-300]] * 2),
    ],
)
def test_edge_cases(jcf, A, expected):
    assert [p.tolist() for p in jcf.minimal_polynomials(A)] == expected


def test_tol_decides_the_degrees(jcf):
    A = gallery.example5() + 1e-8 * np.random.default_rng(0).standard_normal((10, 10))
    assert [len(p) - 1 for p in jcf.minimal_polynomials(A, 1e-13)] == [10]
    assert [len(p) - 1 for p in jcf.minimal_polynomials(A, 1e-6)] == [6, 4]


def test_coefficients_beyond_doubles(jcf):
    with pytest.raises(OverflowError, match="scale A down"):
        jcf.minimal_polynomials(1e300 * gallery.example5())


def test_rising_degrees_are_a_failure(jcf, monkeypatch):
    rising = [np.poly([1]), np.poly([1, 1])]
    monkeypatch.setattr(polynomials, "minimal_polynomials", lambda *_: rising)
    with pytest.raises(np.linalg.LinAlgError, match="change tol or rng"):
        jcf.minimal_polynomials(np.eye(3))


def test_rank_test_follows_the_singular_values(kernels):
    _, H = kernels.hessenberg(gallery.collatz(11), np.random.default_rng(0).standard_normal(11))
    R = np.hstack([np.eye(11, 1), H])
    exact = [np.linalg.svd(R[:k, :k], compute_uv=False)[-1] for k in range(1, 8)]
    sigmas = krylov.krylov_singular_values(kernels, H)
    assert_allclose(sigmas[:7], exact, rtol=1)
    assert krylov.proposed_degrees(sigmas, 0, 1e-4)[0] == 7


def test_refinement_lowers_the_residual_of_a_krylov_space(kernels):
    rng = np.random.default_rng(0)
    A = gallery.example5() + 1e-9 * rng.standard_normal((10, 10))
    _, H = kernels.hessenberg(A, rng.standard_normal(10))
    Q = np.linalg.qr(krylov.refine_krylov(kernels, H, 6)).Q
    assert np.linalg.norm(H @ Q - Q @ np.triu(Q.T @ H @ Q, -1)) < abs(H[6, 5]) / 2


def test_find_structure(kernels):
    found = find_structure(kernels, gallery.example5(), 1e-10, np.random.default_rng(0))
    assert sorted((round(value, 8), weyr) for value, weyr in found) == [
        (1, (1,)),
        (2, (2, 2, 1)),
        (3, (2, 2)),
    ]


def test_a_simple_eigenvalue_that_hides_beside_a_long_block(kernels):
    A = gallery.with_structure([(0, (5, 4, 3, 1)), (0.001, (1,))], condition=1)
    right = 0
    for seed in range(20):  # a rank here is a close call, which some random vectors get wrong
        with contextlib.suppress(ConvergenceError):
            found = find_structure(kernels, A, 1e-10, np.random.default_rng(seed))
            right += sorted(weyr for _, weyr in found) == [(1,), (4, 3, 3, 2, 1)]
    assert right >= 8

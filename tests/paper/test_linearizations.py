"""Every Jacobian against central differences, which are exact for a quadratic system."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from jcf_reference.core.characteristics import Eigenvalue, codimension, staircase_part
from jcf_reference.paper.eigentriplets import system
from jcf_reference.paper.eigentriplets.refine import Refinement, moved
from jcf_reference.paper.minimal import krylov
from jcf_reference.paper.newton import gauss_newton
from jcf_reference.paper.roots import gcdroot, pejroot

STRUCTURES = [
    (Eigenvalue(0.5, (1,)),),
    (Eigenvalue(0.5j, (3, 2, 1)),),
    (Eigenvalue(0.5, (2, 1)), Eigenvalue(-1.0, (1, 1))),
]


@pytest.fixture(params=[0, 1j], ids=["real", "complex"])
def draw(request):
    rng = np.random.default_rng(0)
    return lambda *shape: rng.standard_normal(shape) + request.param * rng.standard_normal(shape)


def differences(f, unknowns, h=1e-5):
    return np.column_stack([(f(h * e) - f(-h * e)) / (2 * h) for e in np.eye(unknowns)])


def random_triplet(draw, n, structure):
    m = sum(sum(weyr) for _, weyr in structure)
    return system.Triplet(structure, draw(n, m), staircase_part(draw(m, m), structure))


def left_sides(A, C, triplet):
    """The system (23) written out, from the last column to the first."""
    structure, Y, T = triplet
    ends = np.cumsum(widths := [w for _, weyr in structure for w in weyr]).repeat(widths)
    residual, gauge = A @ Y - Y @ T, C.conj().T @ Y - np.eye(len(T))
    return np.concatenate([[*residual[:, j], *gauge[: ends[j], j]] for j in range(len(T))][::-1])


@pytest.mark.parametrize("structure", STRUCTURES)
def test_staircase_jacobian(kernels, draw, structure):
    triplet = random_triplet(draw, 6, structure)
    A, C = draw(6, 6), draw(*triplet.Y.shape)
    F = system.equations(kernels, A, C, triplet.Y, triplet.T)
    Jf = system.linearization(kernels, A, C, triplet, F)
    height, width = system.jacobian_shape(6, structure)
    J = differences(
        lambda x: left_sides(A, C, moved(triplet, *system.unpack(x, 6, structure))), width
    )
    assert_allclose(Jf, np.column_stack([J, left_sides(A, C, triplet)]), atol=1e-8)
    assert height - width == codimension(weyr for _, weyr in structure)


@pytest.mark.parametrize("structure", STRUCTURES)
def test_structured_step_is_the_least_squares_step(kernels, draw, structure):
    triplet = random_triplet(draw, 7, structure)
    A, C = draw(7, 7), draw(*triplet.Y.shape)
    F = system.equations(kernels, A, C, triplet.Y, triplet.T)
    Jf = system.linearization(kernels, A, C, triplet, F)
    refinement = Refinement.of(kernels, A)
    step = refinement.direction(refinement.factor(C, triplet), triplet)
    expected = np.linalg.lstsq(Jf[:, :-1], -Jf[:, -1])[0]
    for part, true in zip(step, system.unpack(expected, 7, structure), strict=True):
        assert_allclose(part, true, atol=1e-9)


@pytest.mark.parametrize("j", [1, 2, 4])
def test_krylov_jacobian(draw, j):
    A, C, Q, H = draw(6, 6), draw(6, j), draw(6, j), np.triu(draw(j, j), -1)

    def f(x):
        dQ, dH = krylov.unpack(x, 6, j)
        residual, gauge = A @ (Q + dQ) - (Q + dQ) @ (H + dH), C.conj().T @ (Q + dQ) - np.eye(j)
        blocks = [[*residual[:, i], *gauge[: i + 2, i + 1 : i + 2].ravel()] for i in range(j)]
        return np.concatenate(blocks[::-1])

    Jf = krylov.krylov_linearization(A, C, Q, H)
    width = Jf.shape[1] - 1
    assert_allclose(Jf, np.column_stack([differences(f, width), f(np.zeros(width))]), atol=1e-8)
    heights, widths = (np.arange(j).repeat(sizes) for sizes in krylov.block_sizes(6, j))
    assert not Jf[:, :-1][heights[:, None] > widths].any()


def test_gcd_jacobian(draw):
    f, g, x = draw(7), draw(6), draw(11)

    def gcd(dx):
        return gcdroot.Gcd(*np.split(x + dx, [4, 8]))

    J = differences(lambda dx: gcdroot.gcd_equations(f, g, gcd(dx)), len(x))
    assert_allclose(gcdroot.gcd_jacobian(gcd(0)), J, atol=1e-8)


def test_pejorative_jacobian(draw):
    z, multiplicities = draw(3), np.array([3, 1, 2])
    G, J = pejroot.coefficients_and_jacobian(z, multiplicities)
    assert_allclose(G, np.poly(z.repeat(multiplicities))[1:], atol=1e-12)
    expected = differences(lambda dz: np.poly((z + dz).repeat(multiplicities))[1:], 3)
    assert_allclose(J, expected, atol=1e-7)


@pytest.mark.parametrize(
    ("lengths", "patience", "taken"),
    [
        ([1, 1e-4, 1e-12, 1e-20], 0, 3),
        ([1, 0.1, 0.2, 0.01], 0, 2),
        ([1, 2, 0.1, 0.2, 0.01], 1, 3),
        ([1, np.nan], 5, 1),
        ([np.inf], 5, 0),
    ],
)
def test_gauss_newton_stops(lengths, patience, taken):
    iterates = gauss_newton(lambda k: (k + 1, lengths[k]), 0, patience)
    assert [k for k, _ in iterates] == list(range(1, taken + 1))

import numpy as np
import pytest
import sympy
from sympy.polys.matrices import DomainMatrix

from jcf_reference import gallery


def exact_segre(A, eigenvalue):
    """The block sizes of an integer matrix at an integer eigenvalue, from exact ranks."""
    assert np.array_equal(A, A.round())
    shifted = (A - eigenvalue * np.eye(len(A))).astype(int).tolist()
    M = DomainMatrix.from_Matrix(sympy.Matrix(shifted)).to_field()
    ranks, power = [len(A), M.rank()], M
    while ranks[-1] < ranks[-2]:
        power = power * M
        ranks.append(power.rank())
    weyr = -np.diff(ranks)
    return tuple(int((weyr > j).sum()) for j in range(weyr[0]))


def nullity(M):
    return len(M) - np.linalg.matrix_rank(M, tol=1e-9 * np.linalg.norm(M, 2))


@pytest.mark.parametrize("name", ["example1", "example5", "example6", "collatz", "pascal"])
def test_integer_examples_have_exactly_the_stated_blocks(name):
    for eigenvalue, segre in gallery.STRUCTURES[name]:
        assert exact_segre(gallery.example(name), eigenvalue) == segre


@pytest.mark.parametrize("t", [1, 5, -25])
def test_example6_keeps_its_blocks_for_every_t_and_seed(t):
    A = gallery.example6(t, rng=abs(t))
    assert [exact_segre(A, 2), exact_segre(A, 3)] == [(3, 1), (4, 2)]


def test_example4_has_its_parameters_as_eigenvalues():
    A = gallery.example4(4, -1, 7)
    assert [exact_segre(A, z) for z in (4, -1, 7)] == [(1,), (2,), (3,)]


@pytest.mark.parametrize("name", ["example2", "example7"])
def test_random_examples_have_the_stated_eigenvectors(name):
    A = gallery.example(name)
    for eigenvalue, segre in gallery.STRUCTURES[name]:
        assert nullity(A - eigenvalue * np.eye(len(A))) == len(segre)


@pytest.mark.parametrize("name", gallery.NAMES)
def test_examples_are_repeatable_square_arrays(name):
    A = gallery.example(name)
    assert type(A) is np.ndarray
    assert A.shape == (len(A), len(A))
    assert np.array_equal(A, gallery.example(name))


def test_frank_has_determinant_one():
    assert sympy.Matrix(gallery.frank(12).astype(int)).det() == 1


def test_pascal_matrices():
    binomials = [[sympy.binomial(i + j, i) for j in range(7)] for i in range(7)]
    assert gallery.pascal(7).tolist() == np.array(binomials, float).tolist()
    Y = gallery.pascal(7, "involutory")
    assert np.array_equal(Y @ Y, np.eye(7))
    assert np.array_equal(abs(Y), gallery.pascal(7, "lower"))


@pytest.mark.parametrize("condition", [None, 1, 10])
@pytest.mark.parametrize(
    ("structure", "kind"),
    [
        ([(2, (3, 1)), (3 + 1j, (2, 1)), (3 - 1j, (2, 1))], "f"),
        ([(3 + 1j, (2, 1)), (3 - 1j, (3,))], "c"),
    ],
)
def test_with_structure(structure, kind, condition):
    A = gallery.with_structure(structure, simple=2, condition=condition)
    assert A.dtype.kind == kind
    assert len(A) == 2 + sum(sum(segre) for _, segre in structure)
    for eigenvalue, segre in structure:
        M = A - eigenvalue * np.eye(len(A))
        assert [nullity(M), nullity(M @ M)] == [len(segre), sum(min(k, 2) for k in segre)]


def test_a_perfectly_conditioned_basis_keeps_the_norm():
    A = gallery.with_structure([(0, (5,))], condition=1)
    assert np.linalg.norm(A) == pytest.approx(2)


def test_directed_graph_is_sparse_heavy_tailed_and_defective():
    A = gallery.directed_graph(400)
    assert set(A.ravel()) == {0, 1}
    assert A.mean() < 0.05
    assert A.sum(axis=0).max() > 5 * A.sum(axis=0).mean()
    assert 100 < nullity(A) < nullity(A @ A) < 300


@pytest.mark.parametrize(
    "build", [gallery.frank, gallery.collatz, gallery.pascal, gallery.directed_graph]
)
def test_smallest_orders(build):
    assert [build(n).shape for n in range(3)] == [(0, 0), (1, 1), (2, 2)]


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: gallery.example("eight"), ValueError, "choose from example1"),
        (lambda: gallery.frank(-1), ValueError, "n must lie"),
        (lambda: gallery.collatz(2.5), TypeError, "n must be an integer"),
        (lambda: gallery.example7(20), ValueError, "between 21"),
        (lambda: gallery.pascal(4, "upper"), ValueError, "kind"),
        (lambda: gallery.pascal(600), ValueError, "overflow"),
        (lambda: gallery.with_structure([(0, (1, 2))]), ValueError, "largest first"),
        (lambda: gallery.with_structure([(0, (2,))], condition=0.5), ValueError, "condition"),
    ],
)
def test_bad_arguments(call, error, message):
    with pytest.raises(error, match=message):
        call()

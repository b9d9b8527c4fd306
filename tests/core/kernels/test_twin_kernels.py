"""Every Cython kernel against its twin, and what all kernels promise about their arguments."""

import numpy as np
import pytest
import scipy.linalg
from numpy.linalg import norm
from samples import draw, triangular

from jcf_fast.kernels import KERNELS as FAST
from jcf_reference.core.kernels import KERNELS as REFERENCE

AGREEMENT = 1e-10  # rounding differs, and some of the problems amplify it
KINDS = ["rr", "cc", "rc", "cr"]


class Sample:
    """Arguments of order n. The first arrays are of one kind, and the last of another."""

    def __init__(self, kinds, n):
        self.rng, self.n, (self.first, self.last) = np.random.default_rng(n), n, kinds

    def square(self):
        return draw(self.rng, self.first, self.n, self.n)

    def other(self, *shape):
        return draw(self.rng, self.last, *shape)

    def triangle(self):
        return triangular(self.rng, self.first, self.n)

    def sparse(self):
        shape = 65, 70 + self.n
        return draw(self.rng, self.first, *shape) * (self.rng.random(shape) < 0.05)

    def semidefinite(self):
        M = self.square()[1:]
        return M.conj().T @ M

    def factors(self):
        return np.linalg.qr(draw(self.rng, self.first, self.n + 2, self.n), mode="complete")

    def schur(self):
        return scipy.linalg.schur(self.square())[::-1]

    def shift(self):
        return self.other(1).item()

    def layout(self):
        """Stairs of width 2, for two eigenvalues."""
        n = self.n
        return np.array([(j - j % 2, n, j - j % 2 + 2, n, j // 4) for j in range(min(n - 1, 6))])

    def selection(self):
        Z, T = self.schur()
        return Z, T, T.diagonal().real > 0

    def staircase(self):
        T = self.triangle()
        T[-3:, -3:] = [[5, 0, T[-3, -1]], [0, 5, T[-2, -1]], [0, 0, 5]]
        return T, (2, 1), triangular(self.rng, self.last, 3)

    def stairs(self):
        """Three stairs of two eigenvalues, of which the second must pass the first."""
        T, values = self.triangle()[:4, :4], draw(self.rng, self.first, 2)[[0, 1, 0]]
        T[0, 1] = 0
        np.fill_diagonal(T, values.repeat([2, 1, 1]))
        return T, self.other(self.n, 4), np.array([1, 0, 1]), np.array([2, 1, 1]), values

    def chains(self):
        """Blocks (2, 1) at zero, among other eigenvalues, in a unitary basis."""
        T, Q = self.triangle(), np.linalg.qr(self.square()).Q
        T[:3, :3] = np.eye(3, k=2)
        return Q @ T @ Q.conj().T

    def tree(self):
        T = self.triangle()
        return T, REFERENCE.spanning_tree(T.diagonal()), np.full(self.n, 1e3), 0.1

    def blocks(self):
        n = self.n
        J = draw(self.rng, self.first, 2 * n + 5, 2 * n + 2)
        J[n + 2 :, :n] = 0
        return J, np.array([n + 2, n + 3]), np.array([n, n])


def unique(*results):
    return results


def up_to_phases(*results):
    return [abs(result) for result in results]


def thin_factors(Q, R):
    return up_to_phases(Q[:, : R.shape[1]], R)


def schur_invariants(Z, T):
    values = np.linalg.eigvals(T)
    return Z @ T @ Z.conj().T, np.sort(values.real), np.sort(values.imag)


def ordered_schur_invariants(Z, T):
    k = np.count_nonzero(T.diagonal().real > 0)
    return Z @ T @ Z.conj().T, Z[:, :k] @ Z[:, :k].conj().T


def sorted_rule(nodes, weights):
    return nodes[nodes.real.argsort()], weights[nodes.real.argsort()]


def chain_invariants(Y, exponents):
    return abs(Y[:, :2]), np.ldexp(abs(Y[:, 2]), exponents[1] - exponents[0])


def stair_projectors(Y):
    return [stair @ stair.conj().T for stair in np.split(Y, [1, 3], axis=1)]


def stair_widths(Y, weyr):
    return [np.array(weyr), *(stair @ stair.conj().T for stair in np.split(Y, [2], axis=1))]


def finite_heights(heights):
    return [np.minimum(heights, 1)]


# For each kernel: its arguments, and the invariants of its results.
CASES = {
    "qr_insert_row": (lambda s: (*s.factors(), s.other(s.n), 1), thin_factors),
    "qr_delete_row": (lambda s: (*s.factors(), 1), thin_factors),
    "qr_append_column": (lambda s: (*s.factors(), s.other(s.n + 2)), thin_factors),
    "qr_append_rows": (lambda s: (s.triangle(), s.other(3, s.n)), up_to_phases),
    "back_substitute": (lambda s: (s.triangle(), s.other(2)), unique),
    "solve_triangular": (lambda s: (s.triangle(), s.other(s.n, 2)), unique),
    "inverse_iteration": (lambda s: (s.triangle(), s.other(s.n), 2, s.shift()), unique),
    "eigenvectors": (lambda s: (s.triangle(), 2, False), unique),
    "jacobian": (
        lambda s: (s.square(), s.square(), s.triangle(), s.square(), s.other(s.n, s.n), s.layout()),
        unique,
    ),
    "structured_qr": (Sample.blocks, up_to_phases),
    "strong_components": (lambda s: (s.square() * (s.rng.random((s.n, s.n)) < 1.5 / s.n),), unique),
    "null_supports": (
        lambda s: (s.square() * (s.rng.random((s.n, s.n)) < 2 / s.n), 0.01, 0.1),
        unique,
    ),
    "hessenberg": (lambda s: (s.square(), s.other(s.n)), up_to_phases),
    "schur": (lambda s: (s.square(),), schur_invariants),
    "triangularize": (Sample.schur, up_to_phases),
    "reorder": (Sample.selection, ordered_schur_invariants),
    "sylvester": (lambda s: (s.schur()[1], s.schur()[1], s.other(s.n, s.n)), unique),
    "product": (lambda s: (s.sparse(), s.other(70 + s.n, 64)), unique),
    "pivoted_cholesky": (lambda s: (s.semidefinite(), 1e-9), unique),
    "qr": (lambda s: (s.square()[:, 1:], True), up_to_phases),
    "spanning_tree": (lambda s: (s.other(s.n),), unique),
    "merge_levels": (Sample.tree, finite_heights),
    "scale_chains": (lambda s: (s.square(), np.arange(s.n), np.array([s.n - 1, 1]), 3), unique),
    "least_link": (lambda s: (s.square(), (s.n - s.n // 2, s.n // 2 - 1, 1)), unique),
    "chain_norm": (lambda s: (np.triu(s.square(), 1),), lambda R: [R.conj().T @ R]),
    "jordan_chains": (Sample.staircase, chain_invariants),
    "gauss_rule": (lambda s: (s.other(s.n), 3), sorted_rule),
    "change_basis": (lambda s: (s.square(), s.triangle(), s.other(s.n, s.n - 1)), up_to_phases),
    "next_stair": (lambda s: (s.square(), s.square(), s.triangle(), 2, s.shift()), up_to_phases),
    "deflate_stairs": (lambda s: (s.chains(), 1e-9, 3), stair_widths),
    "split_staircase": (lambda s: (s.square(), s.triangle(), s.other(2), s.layout()), unique),
    "sort_stairs": (Sample.stairs, stair_projectors),
    "modular_degrees": (
        lambda s: (np.triu(s.rng.integers(-1, 2, (s.n, s.n))), 4194301),
        unique,
    ),
    "extended_residual": (lambda s: (s.square(), s.other(s.n, 3), s.other(3, 3)), unique),
}


def call(kernels, name, arguments):
    if name in ("structured_qr", "scale_chains"):  # the kernels that may overwrite an argument
        arguments = (arguments[0].copy("K"), *arguments[1:])
    results = getattr(kernels, name)(*arguments)
    if name == "modular_degrees":
        return (*map(np.array, results[0]), np.array(int(results[1])))
    if name == "deflate_stairs":
        return results[0], np.array(results[1])
    return results if isinstance(results, tuple) else (results,)


def assert_agree(name, results, others):
    invariants = CASES[name][1]
    for a, b in zip(invariants(*results), invariants(*others), strict=True):
        assert np.shape(a) == np.shape(b)
        assert norm(a - b) <= AGREEMENT * norm(b)


def strided(array):
    return np.repeat(array, 2, axis=-1)[..., ::2]


def backwards(array):
    return np.flip(np.flip(array).copy())


def read_only(array):
    array = array.copy("K")
    array.flags.writeable = False
    return array


def read_only_fortran(array):
    return read_only(np.asfortranarray(array))


def test_every_kernel_has_an_agreement_test():
    assert set(CASES) == {name for name, kernel in vars(REFERENCE).items() if callable(kernel)}


@pytest.mark.parametrize("n", [5, 31])
@pytest.mark.parametrize("kinds", KINDS)
@pytest.mark.parametrize("name", CASES)
def test_twins_agree(name, kinds, n):
    arguments = CASES[name][0](Sample(kinds, n))
    fast, reference = call(FAST, name, arguments), call(REFERENCE, name, arguments)
    assert np.result_type(*fast) == np.result_type(*reference)
    assert_agree(name, fast, reference)


@pytest.mark.parametrize("name", CASES)
def test_any_layout_is_accepted_and_left_unchanged(kernels, name):
    for kinds in KINDS:
        arguments = CASES[name][0](Sample(kinds, 7))
        expected = call(kernels, name, arguments)
        for layout in (
            np.copy,
            np.asfortranarray,
            strided,
            backwards,
            read_only,
            read_only_fortran,
        ):
            given = [layout(a.copy()) if isinstance(a, np.ndarray) else a for a in arguments]
            assert_agree(name, call(kernels, name, given), expected)
            assert all(map(np.array_equal, given, arguments)), (kinds, layout.__name__)


@pytest.mark.parametrize("name", sorted(set(CASES) - {"gauss_rule", "triangularize"}))
def test_real_arguments_give_real_results(kernels, name):
    results = call(kernels, name, CASES[name][0](Sample("rr", 6)))
    assert not any(map(np.iscomplexobj, results))


M, TALL, V = np.eye(3), np.ones((4, 3)), np.ones(3)
LAYOUT = np.array([[0, 3, 1, 3, 0]])
MISFITS = {
    "modular_degrees": [(np.ones((2, 3), int), 5), (np.ones((2, 2), int), 2**31 - 1)],
    "qr_insert_row": [(M, M, V[1:], 0), (M, TALL, V, 0), (M, M, V, 4), (M, M, V, -1)],
    "qr_delete_row": [(M, TALL, 0), (TALL, M, 0), (M, M, 3), (M, M, -1)],
    "qr_append_column": [(M, TALL, V), (M, M, V[1:])],
    "qr_append_rows": [(M, TALL.T), (TALL, M)],
    "back_substitute": [(TALL, V), (M, np.ones(4))],
    "solve_triangular": [(M, TALL), (TALL, TALL)],
    "inverse_iteration": [(M, V[1:], 1, 0), (TALL, V, 1, 0)],
    "eigenvectors": [(TALL, 0, False), (M, 4, False), (M, -1, False), (M + 1, 1, False)],
    "jacobian": [
        *[(M, M, M, M, M, LAYOUT + k * np.eye(5, dtype=int)[i]) for i in range(4) for k in (-4, 4)],
        (M, M, M, M, M, LAYOUT - [0, 0, 0, 0, 1]),
        (M, M, M, M, M, LAYOUT[:, :4]),
        (M, M, M, M, M[:2], LAYOUT),
        (M, M, M[:0, :0], M, M, LAYOUT),
    ],
    "structured_qr": [(M, [4], [1]), (M, [1], [4]), (M, [1, 1], [1]), (M, [-1], [1])],
    "strong_components": [(TALL,)],
    "null_supports": [(TALL, 0, 0)],
    "hessenberg": [(TALL, V), (M, V[1:])],
    "schur": [(TALL,)],
    "product": [(M, TALL)],
    "pivoted_cholesky": [(TALL, 0)],
    "triangularize": [(M, TALL), (TALL.T, M)],
    "reorder": [(M, M, V[1:] > 0), (TALL.T, M, V > 0)],
    "sylvester": [(M, M, TALL), (TALL, M, TALL)],
    "merge_levels": [(M, np.array([[0, 3]]), V, 1), (M, np.array([[0, 1]]), V[1:], 1)],
    "scale_chains": [
        (M, np.arange(3), np.array([2, 2]), 0),
        (M, np.arange(3), np.array([3, 0]), 0),
    ],
    "least_link": [(M, (1, 2)), (M, (2,)), (TALL, (3,))],
    "chain_norm": [(TALL,)],
    "jordan_chains": [
        *((M, weyr, M) for weyr in [(), (1, 2), (2, 2), (3, 0), (1,)]),
        (TALL, (1,), M),
    ],
    "gauss_rule": [(V, 0), (V[:0], 1)],
    "change_basis": [(M, M, TALL), (M, M, TALL.T), (M, np.eye(2), M)],
    "next_stair": [(M, M, M, 3, 0), (M, M, M, -1, 0), (M, M, np.eye(2), 0, 0)],
    "deflate_stairs": [(TALL, 0, 1)],
    "split_staircase": [(M, M, V[:0], LAYOUT), (M, M, V, LAYOUT + 1), (M, np.eye(2), V, LAYOUT)],
    "sort_stairs": [(M, M, [0], [2], V[:1]), (M, M, [0, 1], [3], V[:1]), (M, M, [0], [3], V)],
    "extended_residual": [(M, TALL, M), (M, M, np.eye(2))],
}


@pytest.mark.parametrize("name", sorted(set(CASES) - {"qr", "spanning_tree"}))  # any shape fits
def test_compiled_kernels_refuse_shapes_that_do_not_fit(name):
    for arguments in MISFITS[name]:
        with pytest.raises(ValueError, match=r"fit|square|layout|range|block|tail|partition|rule"):
            getattr(FAST, name)(*arguments)

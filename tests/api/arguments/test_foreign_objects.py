import decimal
import pickle
from fractions import Fraction
from types import SimpleNamespace

import control
import flint
import mpmath
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.linalg
import sympy
from numpy.polynomial import Chebyshev, Hermite, Legendre, Polynomial
from scipy import signal
from sympy.physics.control import TransferFunction

from jcf_reference.api.arguments.numbers import as_matrix

DENOMINATOR = 2 * np.poly([-0.5, -0.5, -0.5, 1 + 2j, 1 - 2j])
SYSTEMS = {
    "scipy tf": signal.TransferFunction([1, 3], DENOMINATOR),
    "scipy tf, two outputs": signal.TransferFunction([[1, 3], [2, 0]], DENOMINATOR),
    "scipy discrete": signal.dlti([1, 3], DENOMINATOR, dt=0.1),
    "scipy ss": signal.lti([1, 3], DENOMINATOR).to_ss(),
    "scipy zpk": signal.ZerosPolesGain([-3], [-0.5, 1 + 2j, -0.5, -0.5, 1 - 2j], 2),
    "control tf": control.tf([1, 3], DENOMINATOR),
    "control discrete": control.tf([1, 3], DENOMINATOR, 0.1),
    "control zpk": control.zpk([-3], np.array([-0.5, -0.5, -0.5, 1 + 2j, 1 - 2j]), 2),
    "control ss, 2 x 3": control.ss(
        scipy.linalg.companion(DENOMINATOR), np.ones((5, 3)), np.ones((2, 5)), 0
    ),
}


@pytest.mark.parametrize("name", SYSTEMS)
def test_systems(jcf, name):
    form = jcf.jordan_form(SYSTEMS[name], real=True)
    assert form.segre == ((3,), (1,), (1,))
    np.testing.assert_allclose(form.eigenvalues, [-0.5, 1 - 2j, 1 + 2j], rtol=1e-12)


def test_a_transfer_function_has_the_states_of_scipy():
    system = SYSTEMS["scipy tf"]
    np.testing.assert_array_equal(as_matrix(system)[0], system.to_ss().A)


def test_a_gain_has_no_states(jcf):
    for gain in control.tf(2, 1), signal.ZerosPolesGain([], [], 2), control.ss([], [], [], 2):
        assert jcf.jordan_structure(gain).segre == ()


def test_balancing_keeps_the_poles_of_a_narrow_filter(jcf):
    system = signal.dlti(*signal.butter(12, 0.002, output="zpk"))
    found = jcf.jordan_structure(system, balance=True).eigenvalues
    np.testing.assert_allclose(np.sort(found), np.sort(system.poles), rtol=1e-15)


def test_several_channels_need_a_realization(jcf):
    system = control.tf([[[1], [1]]], [[[1, 1], [1, 1]]])
    with pytest.raises(ValueError, match=r"1 outputs and 2 inputs.*state-space"):
        jcf.jordan_form(system)
    assert jcf.jordan_form(system[0, 1]).segre == ((1,),)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_graphs_have_the_matrix_of_networkx(kind):
    graph = kind()
    graph.add_nodes_from(["z", (1, 2), "alone"])
    graph.add_weighted_edges_from([("a", "z", 2.5), ("a", "z", 4), ("z", "z", 3), ("z", "a", -1)])
    graph.add_edge((1, 2), "a")
    np.testing.assert_array_equal(as_matrix(graph)[0], nx.to_numpy_array(graph), strict=True)


def test_bad_graphs(jcf):
    with pytest.raises(TypeError, match="edge from 'a' to 'b' is 'heavy'"):
        jcf.jordan_form(nx.DiGraph([("a", "b", {"weight": "heavy"})]))
    with pytest.raises(ValueError, match="order 20000"):
        jcf.jordan_form(nx.empty_graph(20_000))
    assert jcf.jordan_form(nx.Graph()).segre == ()


def test_a_frame_is_no_system():
    frame = pd.DataFrame(np.eye(4), columns=list("ABCD"))
    np.testing.assert_array_equal(as_matrix(frame)[0], np.eye(4))


@pytest.mark.parametrize("kind", [Polynomial, Chebyshev, Legendre, Hermite])
@pytest.mark.parametrize("domain", [[-1, 1], [1000, 1001], [9, 0]])
def test_series(jcf, kind, domain):
    low, width = min(domain), np.ptp(domain)
    truth = low + width * np.array([0.25, 0.875])
    found = jcf.multroot(kind.fromroots(truth.repeat([3, 2]), domain=domain))
    assert found.multiplicities == (3, 2)
    np.testing.assert_allclose(found.roots, truth, rtol=1e-12)
    assert 0.01 < found.condition / width < 100


def test_poly1d(jcf):
    np.testing.assert_allclose(jcf.multroot(np.poly1d([2, 2, 5], r=True)).roots, [2, 5])


def test_exact_forms_round_nothing(jcf):
    third = jcf.exact_jordan_form(control.tf([1], [9, 6, 1]))
    assert (list(third.eigenvalues), third.segre) == ([Fraction(-1, 3)], ((2,),))
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from([(0, 0, 0.1), (0, 0, 0.2), (1, 1, 0.3), (2, 2, 10**30 + 1)])
    assert list(jcf.exact_jordan_form(graph).eigenvalues) == [Fraction(3, 10), 10**30 + 1]
    for name in "scipy zpk", "scipy ss", "control ss, 2 x 3":
        assert jcf.exact_jordan_form(SYSTEMS[name]).segre == ((3,), (1,), (1,))


def test_rounded_coefficients_get_no_second_opinion(jcf):
    assert jcf.jordan_form(control.tf([1], np.poly([-0.1] * 3))).segre == ((3,),)


@pytest.mark.parametrize(
    "system",
    [control.frd([1, 2], [1, 2]), control.nlsys(lambda t, x, u, p: x, states=1)],
    ids=["frequency data", "nonlinear"],
)
def test_a_system_without_a_state_matrix(jcf, system):
    for function in jcf.jordan_form, jcf.exact_jordan_form:
        with pytest.raises(TypeError, match="has no state matrix"):
            function(system)


@pytest.mark.parametrize(
    ("A", "z"),
    [
        (mpmath.matrix([[0.5 + 1j, 1], [0, 0.5 + 1j]]), 0.5 + 1j),
        (flint.fmpz_mat([[3, 1], [-1, 1]]), 2),
        (flint.fmpq_mat([[3, 1], [-1, 1]]) / 3, Fraction(2, 3)),
    ],
    ids=["mpmath", "fmpz", "fmpq"],
)
def test_matrices_of_mpmath_and_flint(jcf, A, z):
    exact, rounded = jcf.exact_jordan_form(A), jcf.jordan_form(A)
    assert exact.segre == rounded.segre == ((2,),)
    assert exact.eigenvalues.tolist() == [z]


def test_an_operator_of_qutip(jcf):
    operator = SimpleNamespace(full=lambda: np.eye(3, k=1), isoper=True, dims=[], shape=(3, 3))
    assert jcf.jordan_form(operator).segre == ((3,),)


def test_a_transfer_function_of_sympy(jcf):
    s = sympy.Symbol("s")
    form = jcf.exact_jordan_form(TransferFunction(1, (3 * s + 1) ** 2 * (s - 2), s))
    assert (list(form.eigenvalues), form.segre) == ([Fraction(-1, 3), 2], ((2,), (1,)))


@pytest.mark.parametrize("make", [flint.fmpz_poly, flint.fmpq_poly])
def test_polynomials_of_flint_start_at_the_constant(jcf, make):
    np.testing.assert_allclose(jcf.multroot(make([4, -4, 1])).roots, [2])


def test_an_unknown_type_is_not_iterated_over(jcf):
    with pytest.raises(TypeError, match="no known order"):
        jcf.multroot(flint.arb_poly([4, -4, 1]))


def test_a_system_is_not_read_without_its_e(jcf):
    system = SimpleNamespace(A=np.eye(2), B=None, C=None, D=None, E=np.diag([1, 0]))
    with pytest.raises(TypeError, match="has an E"):
        jcf.jordan_form(system)


@pytest.mark.parametrize("name", ["jordan_form", "exact_jordan_form"])
def test_a_sampled_system_has_powers_for_modes(jcf, name):
    form = getattr(jcf, name)(control.tf(1, [1, -1, 0.25], 0.1))
    assert form.modes().discrete
    assert pickle.loads(pickle.dumps(form)).modes().discrete
    assert not form.modes(discrete=False).discrete


def test_a_frame_in_single_precision(jcf):
    assert jcf.jordan_form(pd.DataFrame([[1, 2], [3, 4]], dtype="Float32")).tol == 1e-6


@pytest.mark.parametrize("make", [mpmath.matrix, sympy.Matrix])
def test_sixteen_digits_are_not_rounded(jcf, make):
    assert jcf.exact_jordan_form(make([[1.0, 1], [0, 1 + 2.0**-52]])).segre == ((1,), (1,))


def test_the_order_of_a_list_is_checked_before_it_is_read(jcf):
    with pytest.raises(ValueError, match=r"order 100,?000"):
        jcf.jordan_form([[None] * 100_000] * 100_000)


def test_the_settings_of_the_caller_change_no_result(jcf):
    A = [[1e-200, 1, 0], [0, 0.5, 1], [0, 0.1, 2]]

    def results():
        form, exact = jcf.jordan_form(A), jcf.exact_jordan_form(A)
        return str(form), form.tol_range, form.power(3).tolist(), str(exact), exact.X.tolist()

    expected = results()
    traps = list(decimal.getcontext().traps)
    with np.errstate(all="raise"), decimal.localcontext(prec=3, traps=traps):
        assert results() == expected

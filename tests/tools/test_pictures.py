import io
import sys

import matplotlib
import numpy as np
import pytest
import scipy.linalg
from matplotlib.figure import Figure

import jcf_fast as jcf
from jcf_tools import plots
from jcf_tools.plots.pseudospectra import smallest_singular_values


@pytest.fixture
def ax():
    return Figure(layout="constrained").subplots()


def render(ax):
    """Draw the whole figure, which is when Matplotlib meets bad data."""
    ax.figure.savefig(picture := io.BytesIO(), format="png", dpi=30)
    return picture.getvalue()


def squares(patch):
    """The first and last-plus-one column of each square in a patch."""
    corners = patch.get_path().vertices.reshape(-1, 5, 2)
    return (corners[:, [0, 2], 0] + 0.5).tolist()


def test_pseudospectra_agree_with_the_svd(exact):
    T = scipy.linalg.schur(exact.A, output="complex")[0]
    points = np.random.default_rng(0).uniform(-3, 3, (200, 2)) @ [1, 1j]
    truth = [scipy.linalg.svdvals(exact.A - z * np.eye(11))[-1] for z in points]
    ratios = smallest_singular_values(T, points) * np.linalg.norm(exact.A) / truth
    assert 0.999 < ratios.min() <= np.median(ratios) < 1.01
    assert ratios.max() < 2
    assert smallest_singular_values(T, T.diagonal()).max() < 1e-16


def test_spectrum(exact, ax):
    assert plots.plot_spectrum(exact.A, jcf.jordan_structure(exact.A), ax) is ax
    dots = ax.collections[-1].get_offsets() @ np.array([1, 1j])
    np.testing.assert_allclose(dots, np.linalg.eigvals(exact.A))
    rings = {line.get_label(): line.get_xydata() for line in ax.lines}
    np.testing.assert_allclose(rings["λ = 1−2i: (2)"], [[1, -2]])


def test_spectrum_keeps_a_window_that_was_set(exact, ax):
    ax.axis((1.9, 2.1, -0.1, 0.1))
    plots.plot_spectrum(exact.A, jcf.jordan_structure(exact.A), ax)
    assert ax.axis() == (1.9, 2.1, -0.1, 0.1)


def test_blocks_of_the_real_form(exact, ax):
    plots.plot_blocks(jcf.jordan_form(exact.A, real=True), ax)
    assert {p.get_label(): squares(p) for p in ax.patches if p.get_label()} == {
        "λ = 0: (2, 1)": [[1, 3], [3, 4]],
        "λ = 1+2i and conjugate: (2)": [[4, 8]],
        "λ = 2: (3)": [[8, 11]],
    }


def test_staircase_outlines_the_scalar_blocks(exact, ax):
    form = jcf.staircase_form(exact.A)
    plots.plot_staircase(form, ax)
    np.testing.assert_array_equal(ax.images[0].get_array().mask, form.T == 0)
    outlined = np.array([square for p in ax.patches for square in squares(p)], dtype=int)
    assert sorted(np.diff(outlined).ravel()) == [1] * 8 + [2]
    for p, q in outlined:
        np.testing.assert_array_equal(form.T[p:q, p:q], form.T[p, p] * np.eye(q - p))


def test_sweep_steps_at_the_distances(ax):
    sweep = jcf.tolerance_sweep([[1, 1], [1e-8, 1]])
    values, edges, _ = plots.plot_sweep(sweep, ax).patches[0].get_data()
    assert (values.tolist(), edges[1]) == ([0, 1], sweep.distances[1])
    assert render(ax)


def test_stratification_has_the_edges_of_figure_1(ax):
    plots.plot_stratification(4, ax)
    assert sum(np.isnan(line.get_xdata()).sum() for line in ax.lines) == 20
    assert len({text.get_position() for text in ax.texts}) == 14
    assert render(ax)


@pytest.mark.parametrize(
    "A",
    [
        np.zeros((0, 0)),
        np.zeros((2, 2)),
        [[5]],
        [[3e300, 1e300], [-1e300, 1e300]],
        [[3e-300j, 1e-300], [0, 1e-300]],
        np.diag(np.arange(16) // 2),
    ],
    ids=["empty", "zero", "scalar", "huge", "tiny", "many"],
)
def test_unusual_matrices(A):
    form, axes = jcf.staircase_form(A), Figure().subplots(1, 3)
    plots.plot_spectrum(A, form, axes[0])
    plots.plot_blocks(form, axes[1])
    assert render(plots.plot_staircase(form, axes[2])).startswith(b"\x89PNG")


def test_makes_a_figure_when_given_none():
    matplotlib.use("agg")
    from matplotlib import pyplot as plt

    figure = plots.plot_stratification(1).figure
    assert plt.fignum_exists(figure.number)
    plt.close(figure)


def test_names_the_extra_when_matplotlib_is_missing(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.pyplot", None)
    with pytest.raises(ImportError, match=r"jcf\[plot\]"):
        plots.plot_stratification(2)


def test_bad_arguments(ax):
    form = jcf.jordan_form(np.eye(2))
    with pytest.raises(TypeError, match="must come from staircase_form"):
        plots.plot_staircase(form, ax)
    with pytest.raises(TypeError, match="must come from tolerance_sweep"):
        plots.plot_sweep(form, ax)
    with pytest.raises(ValueError, match="A has order 3, but result has order 2"):
        plots.plot_spectrum(np.eye(3), form, ax)
    with pytest.raises(ValueError, match="between 1 and 7"):
        plots.plot_stratification(8, ax)


def test_an_exceptional_point_shows_its_eigenvalues():
    def circuit(R):
        return [[0, 1e12], [-1e6, -1e6 * R]]

    point, axes = jcf.exceptional_point(circuit, 1500), Figure().subplots(2)
    real, _ = plots.plot_exceptional_point(circuit, point, axes=axes)
    t, lower = real.lines[0].get_data()
    R = 2000 + t
    assert (t[0], t[-1]) == pytest.approx((-500, 500))
    assert lower == pytest.approx(-5e5 * (R + np.sqrt(R**2 - 4e6 + 0j).real), rel=1e-6)
    assert render(real)
    with pytest.raises(ValueError, match="span must be positive"):
        plots.plot_exceptional_point(circuit, point, span=0, axes=axes)

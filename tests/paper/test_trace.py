"""`trace` records the run that `method="paper"` makes."""

import json
import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

from jcf_reference import PaperControls, gallery
from jcf_tools import plot_trace


@pytest.mark.parametrize("seed", [0, 1])
def test_it_is_the_real_run(jcf, seed):
    A = gallery.example7(30)
    run, form = jcf.trace(A, rng=seed), jcf.staircase_form(A, method="paper", rng=seed)
    assert np.array_equal(run.form.U, form.U)
    assert run.deflated.sum() == form.segre.count((1,))
    assert sorted(t.segre for t in run.triplets) == sorted(s for s in form.segre if s != (1,))


@pytest.mark.parametrize("scale", [1, 1e6])
def test_example_5(jcf, scale):
    run = pickle.loads(pickle.dumps(jcf.trace(scale * gallery.example5())))
    assert_allclose(run.eigenvalues[run.deflated], [scale])
    clusters = sorted(run.clusters, key=lambda cluster: cluster.centre.real)
    for cluster, z, segre in zip(clusters, (2, 3), [(3, 2), (2, 2)], strict=True):
        for p, size in zip(cluster.polynomials, segre, strict=True):
            assert_allclose(p.coefficients, np.poly([z * scale] * size), 1e-6)
            assert_allclose(p.roots, [z * scale], 1e-6)
        before, at = cluster.polynomials[0].singular_values[segre[0] - 2 : segre[0]]
        assert at < 1e-6 * before
    assert all(t.residuals[-1] < 1e-14 for t in run.triplets)
    assert "so by (49), λ = 2" in str(run)


def test_a_run_that_fails_is_shown(jcf):
    noise = 1e-9 * np.random.default_rng(0).standard_normal((20, 20))
    run = jcf.trace(gallery.example1() + noise, controls=PaperControls(attempts=1))
    assert run.form is None
    assert all(run.faults)
    assert "No result" in str(run)


def test_the_residuals_of_an_eigentriplet_fall_quadratically(jcf):
    triplet = jcf.eigentriplet(gallery.example5(), 2.01, (3, 2))
    assert triplet.residuals[-1] == triplet.backward_error < 1e-14 < 1e-5 < triplet.residuals[0]
    assert len(triplet.residuals) <= 8
    (ax,) = plot_trace(triplet, Figure().subplots())
    assert_allclose(ax.lines[0].get_ydata(), triplet.residuals, atol=1e-17)


@pytest.mark.parametrize("A", [np.zeros((0, 0)), np.eye(3), np.eye(3, k=1), np.diag([1j, 2])])
def test_plain_matrices(jcf, A):
    run = jcf.trace(A)
    assert sum(map(sum, run.form.segre)) == len(run.eigenvalues) == len(A)
    assert "Result" in str(run)
    assert len(plot_trace(run, Figure().subplots(1, 2))) == 2


def test_the_picture_rings_each_gap(jcf):
    left, _ = plot_trace(jcf.trace(gallery.example5()), Figure().subplots(1, 2))
    rings = [line.get_xydata()[0] for line in left.lines if line.get_fillstyle() == "none"]
    assert sorted(j for j, sigma in rings if sigma < 1e-10) == [2, 3]


def test_the_command(command, tmp_path):
    A, picture = gallery.example5(), tmp_path / "run.svg"
    status, out, err = command(A, "--trace", "--plot", str(picture))
    assert (status, err) == (0, "")
    assert out.index("minimal polynomial p1") < out.index("multiplicity")
    assert "the gap gives the degree" in picture.read_text()
    assert json.loads(command(A, "--trace", "--json")[1])["trace"] in out
    assert "--balance" in command(A, "--trace", "--balance")[2]

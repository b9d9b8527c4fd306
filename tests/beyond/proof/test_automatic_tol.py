"""tol="auto" takes the answer that holds over the widest range."""

import json

import numpy as np
import pytest
from contract import assert_structure, check_jordan
from numpy.linalg import norm
from warned import warns

import jcf_fast
from jcf_reference import gallery
from jcf_tools.cli import main

BLOCKS = [(1, (3, 1)), (2, (2,))]


def noisy(level, seed=0):
    A = gallery.with_structure(BLOCKS, simple=2, condition=10, rng=seed)
    E = np.random.default_rng(seed).standard_normal(A.shape)
    return A + level * norm(A) / norm(E) * E


@pytest.mark.parametrize("level", [0, 1e-12, 1e-10])
def test_the_planted_blocks_are_found_in_unknown_noise(jcf, level):
    form = jcf.jordan_form(A := noisy(level), "auto")
    assert_structure(form, BLOCKS, 1e-6)
    check_jordan(A, form)
    assert form.backward_error <= form.tol <= max(100 * level, 1e-13)


def test_every_call_takes_it():
    A = noisy(1e-10)
    for found in (
        jcf_fast.jordan_structure(A, "auto"),
        jcf_fast.jordan_structure(A, "auto", balance=True),
        jcf_fast.staircase_form(A, "auto"),
        *jcf_fast.jordan_forms([A, A], "auto"),
    ):
        assert_structure(found, BLOCKS, 1e-6)


@pytest.mark.parametrize("n", [0, 1, 2, 12])
def test_nothing_is_invented(jcf, n):
    found = jcf.jordan_structure(np.random.default_rng(n).standard_normal((n, n)), "auto")
    assert (found.codimension, found.tol) == (0, 1e-13)


def test_a_rival_is_named(jcf):
    A = [[1, 1], [2e-8, 1]]  # six decades with two eigenvalues, and six with one
    with warns("ambiguous_tol"):
        found = jcf.jordan_structure(A, "auto")
    other = jcf.jordan_structure(A, **found.diagnostics[-1].remedy)
    assert {found.segre, other.segre} == {((1,), (1,)), ((2,),)}


def test_in_coarse_noise_the_warning_leads_to_the_blocks():
    with warns("ambiguous_tol"):
        found = jcf_fast.jordan_structure(A := noisy(3e-6), "auto")
    assert_structure(jcf_fast.jordan_structure(A, **found.diagnostics[-1].remedy), BLOCKS, 1e-3)


@pytest.mark.parametrize("options", [{"method": "paper"}, {"structure": [(1, (2,))]}])
def test_it_needs_the_search(jcf, options):
    with pytest.raises(ValueError, match="tol='auto' needs the default method"):
        jcf.jordan_form(np.eye(2), "auto", **options)


def test_the_command_reports_its_choice(tmp_path, capsys):
    np.save(path := tmp_path / "A.npy", noisy(1e-10))
    assert main([str(path), "--tol", "auto", "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert record["codimension"] == 6
    assert record["backward_error"] <= record["tol"] <= 1e-8

"""What the search tells the user: its log, its bound, and the clusters that it cannot explain."""

import logging
import re
import warnings

import numpy as np
import pytest
from contract import check_jordan, check_staircase
from theory import rotated
from warned import told, warns

from jcf_reference import JordanWarning, gallery
from jcf_reference.beyond import default
from jcf_reference.beyond.nearest import search
from jcf_reference.core import work


def test_the_log_follows_the_search_in_the_users_units(jcf, caplog):
    with caplog.at_level(logging.INFO, logger="jcf"):
        jcf.jordan_structure(1000 * gallery.example5(), 1e-12)
    assert "clusters among 10 eigenvalues: 2" in caplog.messages
    assert "cluster of 5 eigenvalues around 2000" in caplog.messages
    assert any(line.startswith("proposed 3000 (2, 2): accepted") for line in caplog.messages)
    polished = re.fullmatch(r"polished (.*): accepted at distance (.*)", caplog.messages[-1])
    assert sorted(polished[1].split("; ")) == ["2000 (3, 2)", "3000 (2, 2)"]
    assert float(polished[2]) < 1e-13


@pytest.mark.filterwarnings("ignore::jcf_reference.JordanWarning")
def test_a_rejection_is_logged_with_its_distance(jcf, caplog):
    with caplog.at_level(logging.INFO, logger="jcf"):
        jcf.jordan_structure([[0, 1], [1e-6, 0]], 0.9e-6)
    assert "(2,): rejected at distance 1.0e-06" in caplog.text


def test_nothing_is_printed_and_logging_changes_no_answer(jcf, caplog, capsys):
    silent = jcf.jordan_form(gallery.example5())
    assert not caplog.records
    assert capsys.readouterr() == ("", "")
    with caplog.at_level(logging.DEBUG, logger="jcf"):
        assert np.array_equal(jcf.jordan_form(gallery.example5()).X, silent.X)


@pytest.mark.parametrize("steps", [0, 1, 2, 3, 5])
@pytest.mark.parametrize("noise", [0, 1e-9])
def test_at_its_bound_the_search_warns_and_still_certifies(jcf, monkeypatch, steps, noise):
    monkeypatch.setattr(work, "NOISY_WORK", 3 * steps * work.CALL)
    monkeypatch.setattr(work, "NOISY_SVDS", 0)
    A = gallery.example5() + noise * np.random.default_rng(0).standard_normal((10, 10))
    for solver, check in [(jcf.staircase_form, check_staircase), (jcf.jordan_form, check_jordan)]:
        result, said = told(lambda solver=solver: solver(A, 1e-8))
        # Only the proof may silence the warning. But it draws on the same bound, and may starve.
        allowed = [["search_cut_short"], []] if result.proved else [["search_cut_short"]]
        assert [record.kind for record in said] in allowed
        check(A, result)


def test_a_cluster_that_takes_all_the_work_does_not_starve_the_next(jcf, monkeypatch):
    class Wasteful(search.Search):
        def run(self):
            super().run()
            self.work.left = -1

    monkeypatch.setattr(search, "Search", Wasteful)
    A = gallery.with_structure([(1, (3, 2)), (2, (2, 2)), (3, (4,))], rng=0)
    with warnings.catch_warnings(action="ignore", category=JordanWarning):
        assert jcf.jordan_structure(A, 1e-10).segre == ((3, 2), (2, 2), (4,))


@pytest.mark.parametrize("A", [np.tri(4), np.eye(5, k=1)], ids=["L", "N"])
def test_equal_eigenvalues_that_the_search_never_reached_are_moved_apart(jcf, monkeypatch, A):
    monkeypatch.setattr(work, "BASE_WORK", 0)
    monkeypatch.setattr(work, "SVDS", 0)
    assert jcf.staircase_form(A).segre == ((len(A),),)  # its own blocks take no search
    monkeypatch.setattr(default, "own_form", lambda *_: None)
    with warns("balance_changes_blocks"):
        result = jcf.staircase_form(A)
    check_staircase(A, result)


def test_an_unexplained_cluster_is_reported_with_its_place_and_a_tol_that_helps(jcf):
    A = rotated(7 * np.eye(4) + np.eye(4, k=1) + 1e-6 * np.eye(4, k=-3), np.random.default_rng(0))
    with warns("ambiguous_blocks"):
        first = jcf.staircase_form(A, 0.9e-6 / np.linalg.norm(A))
    check_staircase(A, first)
    (record,) = first.diagnostics
    assert record.eigenvalue == pytest.approx(7)
    assert jcf.jordan_structure(A, **record.remedy).codimension > first.codimension

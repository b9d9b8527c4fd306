import dataclasses
import pickle
from types import SimpleNamespace

import numpy as np
import pytest

from jcf_reference import gallery
from jcf_reference.api.sweep import DECADES
from jcf_reference.beyond.nearest.sweep import MOST_STEPS, Outcome, sweep
from jcf_reference.core.forms import problem


def finding(tol, codimension, distance, clear=True, exhausted=False):
    return Outcome(tol, distance, codimension, clear, exhausted)


def tolerance_sweep(solve, tols=DECADES):
    """The sweep over a solver that needs no matrix."""
    tried = {}
    kept, doubtful = sweep(lambda tol: tried.setdefault(tol, solve(tol)), sorted(tols))
    return SimpleNamespace(
        found_at=kept,
        distances=np.array([tried[tol].distance for tol in kept]),
        codimensions=tuple(tried[tol].codimension for tol in kept),
        tols=tuple(sorted({*tols, *tried})),
        doubtful=tuple(doubtful),
    )


def ideal(distances, **verdict):
    """A solver for a matrix at these distances from the bundles of codimension 1, 2, …"""

    def solve(tol):
        solve.calls.append(tol)
        k = int(np.searchsorted(distances, tol, side="right"))
        return finding(tol, k, [0, *distances][k], **verdict)

    solve.calls = []
    return solve


def test_finds_every_structure_between_two_tolerances():
    distances = [2e-9, 3e-9, 3.2e-9, 7e-9, 4e-5]
    sweep = tolerance_sweep(ideal(distances))
    assert sweep.distances.tolist() == [0, *distances]
    assert (sweep.codimensions, sweep.doubtful) == ((0, 1, 2, 3, 4, 5), ())


def test_stays_within_the_given_tolerances():
    sweep = tolerance_sweep(ideal([1e-9, 1e-7, 1e-6, 1e-5, 1e-3]), [2e-5, 2e-7])
    assert sweep.codimensions == (2, 3, 4)
    assert (sweep.tols[0], sweep.tols[-1]) == (2e-7, 2e-5)


def test_work_is_bounded():
    sweep = tolerance_sweep(ideal(np.geomspace(1e-12, 1e-3, 500)), [1e-13, 1e-2])
    assert len(sweep.tols) == 2 + MOST_STEPS


def test_a_clear_finding_answers_the_tolerances_down_to_its_distance():
    sweep = tolerance_sweep(solve := ideal([2e-9]))
    assert solve.calls == [1e-2, 1e-8, 1e-9, 1e-13, 1.96e-9]
    assert sweep.found_at == [1e-13, 1e-8]
    assert set(DECADES) < set(sweep.tols)


def test_a_finding_in_doubt_answers_no_other_tolerance():
    tolerance_sweep(solve := ideal([2e-9], clear=False))
    assert set(DECADES) < set(solve.calls)


def test_a_search_that_ran_out_of_work_is_doubtful_and_is_not_followed_up():
    sweep = tolerance_sweep(ideal([2e-9, 3e-9], clear=False, exhausted=True), [1e-10, 1e-8])
    assert sweep.tols == sweep.doubtful == (1e-10, 1e-8)


@pytest.mark.parametrize(("balance", "orders"), [(False, [5]), (True, [2, 3])])
def test_one_schur_form_serves_every_tolerance(jcf, monkeypatch, balance, orders):
    seen, schur_form = [], problem.schur_form
    monkeypatch.setattr(problem, "schur_form", lambda k, A: seen.append(len(A)) or schur_form(k, A))
    A = np.full((5, 5), 0.0 if balance else 1e-12)
    A[:2, :2], A[2:, 2:] = [[1, 1], [1e-8, 1]], [[4, 1, 0], [1, 6, 1], [0, 1, 8]]
    assert len(jcf.tolerance_sweep(A, balance=balance).tols) >= len(DECADES)
    assert sorted(seen) == orders


def test_drops_what_a_nearer_structure_beats():
    answers = {1e-10: (0, 0), 1e-8: (5, 2e-9), 1e-6: (3, 1e-7), 1e-4: (5, 1e-9), 1e-2: (5, 1e-3)}

    def solve(tol):
        return finding(tol, *answers.get(tol, (0, 0)), clear=False)

    sweep = tolerance_sweep(solve, answers)
    assert sweep.distances.tolist() == [0, 1e-9]
    assert sweep.doubtful == (1e-6,)


def test_distances_of_a_normal_matrix(jcf):
    A = np.diag([1, 1 + 2e-7, 2, 2 + 5e-7])
    sweep = jcf.tolerance_sweep(A, [1e-13, 1e-5])
    assert sweep.distances[1] <= 2e-7 / 2**0.5 / np.linalg.norm(A) * 1.001
    assert sweep[0].segre == ((1,),) * 4
    assert sweep[-1].segre == ((1, 1), (1, 1))
    assert sweep.distances[-1] == pytest.approx(np.hypot(2e-7, 5e-7) / 2**0.5 / np.linalg.norm(A))


def test_frank_matrix_meets_the_papers_table(jcf):
    sweep = jcf.tolerance_sweep(gallery.frank(12), [1e-13, 1e-9])
    assert [s.segre[:2] for s in sweep][1:] == [((2,), (1,)), ((2,), (2,))]  # nearer than its (3,)
    np.testing.assert_allclose(sweep.distances[1:], [3.45e-12, 2.84e-10], rtol=0.01)


def test_the_truth_behind_noise_has_the_widest_step(jcf):
    A = gallery.with_structure([(1, (3, 1)), (3, (2,))])
    sweep = jcf.tolerance_sweep(A + 1e-10 * np.random.default_rng(0).standard_normal(A.shape))
    widths = np.diff(np.log([sweep.tols[0], *sweep.distances[1:], sweep.tols[-1]]))
    assert sweep[widths.argmax()].segre == ((3, 1), (2,))


def test_is_a_frozen_printable_picklable_sequence(jcf):
    sweep = pickle.loads(pickle.dumps(jcf.tolerance_sweep([[1, 1], [1e-8, 1]])))
    assert (len(sweep), len(sweep[1:])) == (2, 1)
    assert str(sweep).splitlines()[2].split() == ["5.77e-09", "1e-08", "1", "(2)", "at", "1"]
    assert repr(sweep) == "<ToleranceSweep from tol 1e-13 to 0.01: codimensions [0, 1]>"
    assert sweep._repr_html_().count("<tr>") == 3
    assert "fell short at tol 1e-05" in str(dataclasses.replace(sweep, doubtful=(1e-5,)))
    with pytest.raises(dataclasses.FrozenInstanceError):
        sweep.tols = ()


@pytest.mark.parametrize(
    ("tols", "error", "message"),
    [
        (1e-8, TypeError, "sequence"),
        ([], ValueError, "empty"),
        ([0.1, 2], ValueError, r"tols\[1\]"),
    ],
)
def test_bad_tolerances(jcf, tols, error, message):
    with pytest.raises(error, match=message):
        jcf.tolerance_sweep([[1]], tols)

"""One call has one bound on its work and its memory, whatever stages it runs."""

import tracemalloc

import numpy as np
import pytest
import scipy.linalg
from contract import check_jordan
from theory import rotated
from warned import told

import jcf_fast
from jcf_reference import gallery
from jcf_reference.core.work import CALL, WorkLimit


def hopping(n, below):
    return np.eye(n, k=1) + below * np.eye(n, k=-1)


IN_DOUBT = {
    "hopping": hopping(60, 0.01),
    "rotated": rotated(hopping(50, 0.2), np.random.default_rng(0)),
    "frank": gallery.frank(30),
    "many blocks": scipy.linalg.block_diag(*(hopping(20, 0.01) + k * np.eye(20) for k in range(4))),
}


def test_a_share_is_spent_from_the_whole_and_gives_back_the_rest():
    whole = WorkLimit(10 * CALL)
    share = whole.share(1 / 2)
    assert share.spend(CALL)
    assert (share.left, whole.left) == (3 * CALL, 8 * CALL)
    assert not share.spend(5 * CALL)  # a step that is refused costs the whole nothing
    assert share.exhausted
    assert share.anew(1 / 4).left == 2 * CALL


def test_a_share_ends_with_the_whole():
    whole = WorkLimit(4 * CALL)
    first, second = whole.share(1), whole.share(1)
    assert first.spend(2 * CALL)
    assert not second.spend(2 * CALL)
    assert first.exhausted


@pytest.mark.parametrize("balance", [False, True])
@pytest.mark.parametrize("name", IN_DOUBT)
def test_all_stages_of_a_call_share_one_bound(monkeypatch, name, balance):
    A, spend, spent = IN_DOUBT[name], WorkLimit.spend, []

    def counted(limit, multiplications):
        if (granted := spend(limit, multiplications)) and limit.whole is None:
            spent.append(CALL + multiplications)
        return granted

    monkeypatch.setattr(WorkLimit, "spend", counted)
    form, _ = told(lambda: jcf_fast.jordan_form(A, balance=balance))
    assert sum(spent) <= WorkLimit.of(len(A)).left
    if not balance:
        assert sum(spent) > WorkLimit.of(len(A)).left / 4
        check_jordan(A, form)


def test_a_step_too_dear_for_a_jacobian_is_taken_without_one():
    """The chain of dimers at its exceptional point, whose Jacobian would take all the work."""
    between = np.kron(np.eye(30, k=1), [[0, 0], [1, 0]])
    U = np.kron(np.eye(30), np.array([[1, 1j], [1j, 1]]) / np.sqrt(2))
    A = U @ (np.kron(np.eye(30), [[0, 1.5], [0, 0]]) + between + between.T) @ U.conj().T
    assert jcf_fast.jordan_structure(A).segre == ((29,), (2,), (29,))


@pytest.mark.parametrize("phase", [1, 1j])
def test_a_prescribed_block_of_order_60_takes_under_200_megabytes(phase):
    A = np.random.default_rng(0).standard_normal((60, 60)) * phase
    tracemalloc.start()
    form, said = told(lambda: jcf_fast.staircase_form(A, structure=[(0, (60,))]))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert form.segre == ((60,),)
    assert [record.kind for record in said] == ["refinement_cut_short"]
    assert peak < 200e6

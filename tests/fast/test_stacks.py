"""Small matrices of one order, which one kernel takes in runs, and their deferred forms."""

import copy
import dataclasses
import pickle

import numpy as np
import pytest
from contract import check_jordan

import jcf_fast as jcf

DEFECTIVE = np.kron(np.eye(2), [[-6, -9], [1, 0]])


def sweep(count=40):
    """Mostly simple, with matrices that the recipe settles, certifies or declines."""
    stack = np.random.default_rng(0).standard_normal((count, 4, 4))
    stack[3:7] = DEFECTIVE, DEFECTIVE / 3, np.eye(4, k=1), np.zeros((4, 4))
    return stack


def mixed():
    return sweep() * np.resize([1, 1j, 1], 40)[:, None, None]


@pytest.mark.parametrize(
    "stack",
    [
        sweep(),
        list(sweep()),
        sweep().astype("f"),
        (4 * sweep()).astype(int),
        mixed(),
        sweep()[::2].mT,
    ],
    ids=["double", "list", "single", "integer", "real among complex", "strided"],
)
@pytest.mark.parametrize("tol", [None, 1e-5])
def test_each_form_is_that_of_a_single_call(stack, tol):
    for A, form in zip(stack, jcf.jordan_forms(stack, tol), strict=True):
        single = jcf.jordan_form(A, tol)
        assert (form.segre, form.tol, form.X.dtype) == (single.segre, single.tol, single.X.dtype)
        np.testing.assert_array_equal(form.X, single.X)
        check_jordan(A, form)


def test_the_order_is_kept_over_many_runs():
    stack = sweep(5000)
    stack[4321] = DEFECTIVE
    forms = jcf.jordan_forms(stack, workers=2)
    assert [k for k, form in enumerate(forms) if form.segre == ((2, 2),)] == [3, 4, 4321]


def test_later_changes_to_the_stack_do_not_reach_a_form():
    stack = sweep()
    forms = jcf.jordan_forms(stack, real=True)
    stack[:] = 0
    X, J = forms[0]
    assert J.dtype == float
    np.testing.assert_allclose(sweep()[0] @ X, X @ J, atol=1e-13)


@pytest.mark.parametrize(
    "duplicate",
    [copy.copy, copy.deepcopy, dataclasses.replace, lambda form: pickle.loads(pickle.dumps(form))],
)
def test_a_copy_of_an_unread_form_is_whole(duplicate):
    check_jordan(DEFECTIVE, duplicate(jcf.jordan_forms(sweep())[3]))


def test_a_pickle_holds_one_form_and_not_its_run():
    form = jcf.jordan_forms(sweep(1000))[0]
    assert len(pickle.dumps(form)) <= 1.5 * len(pickle.dumps(jcf.jordan_form(sweep()[0])))


def test_an_unknown_attribute_is_still_an_error():
    with pytest.raises(AttributeError, match="serge"):
        _ = jcf.jordan_forms(sweep())[0].serge


def test_errors_and_warnings_come_at_once_and_name_their_matrix():
    stack = np.tile([[1.0, 2], [3, 4]], (3000, 1, 1))
    stack[1500], stack[2500, 0, 1] = [[1, 1e20], [1e-20, 1]], np.nan
    with pytest.warns(jcf.JordanWarning, match=r"^matrices\[1500\]: "):
        forms = jcf.jordan_forms(stack, errors="return")
    assert [k for k, form in enumerate(forms) if isinstance(form, Exception)] == [2500]
    assert str(forms[2500]).startswith("matrices[2500]: A[0, 1] is nan")

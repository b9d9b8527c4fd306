"""An answer and its warnings hold the same records, and their remedies work."""

import warnings

import numpy as np
import pytest
from doubtful import DOUBTFUL
from numpy.testing import assert_allclose, assert_equal
from structured import precise_real_eigenvalues
from warned import told, warns

import jcf_fast

ZERO = 1e-100  # above the error of the true eigenvalues, which come from high precision
EACH = pytest.mark.parametrize("kind", DOUBTFUL)
BALANCE_KINDS = ["balance_changes_blocks", "balance_changes_eigenvalues"]


def first_answer(function, kind):
    A, options = DOUBTFUL[kind]
    found, said = told(lambda: function(A, **options))
    assert said[0].kind == kind
    return found, said


def remedied(jcf, function, kind):
    """The answer that the remedy gives. A warning would be an error."""
    (A, options), (_, said) = DOUBTFUL[kind], first_answer(function, kind)
    remedy = dict(said[0].remedy)
    return getattr(jcf, remedy.pop("function", function.__name__))(A, **options | remedy)


@EACH
@pytest.mark.parametrize("name", ["jordan_form", "jordan_structure"])
def test_an_answer_holds_the_records_of_its_warnings(jcf, name, kind):
    A, options = DOUBTFUL[kind]
    with warns(kind) as caught:
        found = getattr(jcf, name)(A, **options)
    assert found.diagnostics == tuple(warning.message.diagnostic for warning in caught)
    assert [str(w.message) for w in caught] == list(map(str, found.diagnostics))


@EACH
@pytest.mark.parametrize("workers", [1, 2])
def test_a_batch_gives_each_form_its_own_records(kind, workers):
    (A, options), (_, said) = DOUBTFUL[kind], first_answer(jcf_fast.jordan_form, kind)
    plain = np.diag(np.arange(1.0, len(A) + 1))
    for matrices in [A, plain, A], np.array([A, plain] * 20):
        forms, heard = told(lambda M=matrices: jcf_fast.jordan_forms(M, workers=workers, **options))
        expected = [tuple(said) if i % 2 == 0 else () for i in range(len(matrices))]
        assert [form.diagnostics for form in forms] == expected
        assert heard == [record for records in expected for record in records]


@EACH
def test_ignoring_the_warnings_changes_no_answer(jcf, kind):
    (A, options), (shown, _) = DOUBTFUL[kind], first_answer(jcf.jordan_form, kind)
    with warnings.catch_warnings(action="ignore"):
        ignored = jcf.jordan_form(A, **options)
    assert (ignored.segre, ignored.diagnostics) == (shown.segre, shown.diagnostics)
    assert_equal([*ignored, ignored.backward_error], [*shown, shown.backward_error])


@pytest.mark.parametrize("kind", [*BALANCE_KINDS, "merged_slow_rates"])
def test_the_remedy_brings_out_the_slow_rates(jcf, kind):
    true = precise_real_eigenvalues(DOUBTFUL[kind][0])
    before, after = first_answer(jcf.jordan_form, kind)[0], remedied(jcf, jcf.jordan_form, kind)
    assert after.segre == ((1,),) * len(true)
    assert (before.segre == after.segre) == (kind == "balance_changes_eigenvalues")
    assert_allclose(after.eigenvalues, true, 1e-6, 1e-15 if kind == "merged_slow_rates" else ZERO)
    if before.segre == after.segre:
        assert not np.allclose(before.eigenvalues, true, 1e-3, 0)


@pytest.mark.parametrize(
    ("kind", "segre"),
    [("ambiguous_blocks", ((4,),)), ("exact_blocks_differ", ((1,), (1,))), ("weak_link", ((4,),))],
)
def test_the_remedy_gives_blocks_that_are_in_no_doubt(jcf, kind, segre):
    after = remedied(jcf, jcf.jordan_form, kind)
    assert (after.segre, after.diagnostics) == (segre, ())


@pytest.mark.parametrize("kind", BALANCE_KINDS)
def test_a_staircase_form_names_the_function_that_can_balance(jcf, kind):
    staircase, said = first_answer(jcf.staircase_form, kind)
    assert staircase.diagnostics == tuple(said)
    assert said[0].remedy == {"function": "jordan_form", "balance": True}
    true = precise_real_eigenvalues(DOUBTFUL[kind][0])
    assert_allclose(remedied(jcf, jcf.staircase_form, kind).eigenvalues, true, 1e-6, ZERO)


def test_the_remedy_keeps_a_small_eigenvalue_apart_from_zero(jcf):
    A = np.array([[1e-3, 100], [0, 1]])
    (record,) = told(jcf.jordan_form(A, 2e-7).drazin_inverse)[1]
    assert (record.kind, record.eigenvalue) == ("taken_as_zero", pytest.approx(1e-3))
    assert_allclose(jcf.jordan_form(A, 2e-7, **record.remedy).drazin_inverse(), np.linalg.inv(A))

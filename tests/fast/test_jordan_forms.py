import multiprocessing
import pickle
import signal
import threading
import warnings
from concurrent.futures import CancelledError, ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

import jcf_fast as jcf
from jcf_fast import gallery, workers

MATRICES = [gallery.example7(n, rng=n) for n in (101, 25, 40)] + [gallery.example5(), [[2]]]
BADLY_SCALED = [[1, 1e20], [1e-20, 1]]  # its eigenvalues 0 and 2 merge unless it is balanced
NOT_FINITE = [[1, np.nan], [0, 1]]
PATIENCE = 60  # seconds, after which a test that would hang fails


def assert_identical(forms, expected):
    for form, other in zip(forms, expected, strict=True):
        assert form.segre == other.segre
        np.testing.assert_array_equal(form.X, other.X)
        np.testing.assert_array_equal(form.J, other.J)


@pytest.fixture(autouse=True)
def one_blas_thread():
    """Only then do two runs agree to the last bit."""
    with threadpool_limits(1):
        yield


def one_by_one(matrices, **options):
    return [jcf.jordan_form(A, **options) for A in matrices]


class Spy:
    """A matrix that calls a function when its worker reads it."""

    def __init__(self, function, A=((1, 1), (0, 1))):
        self.function, self.A = function, A

    def __array__(self, dtype=None, copy=None):
        self.function()
        return np.array(self.A)


@pytest.fixture(scope="module", params=["default", "threads", "processes", "dask"])
def executor(request):
    if request.param == "default":
        yield None
    elif request.param == "threads":
        with ThreadPoolExecutor(3) as pool:
            yield pool
    elif request.param == "processes":
        with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
            yield pool
    else:
        from distributed import Client, LocalCluster

        no_dashboard = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
        with (
            LocalCluster(
                n_workers=2,
                threads_per_worker=2,
                processes=True,
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_kwargs=no_dashboard,
            ) as cluster,
            Client(cluster) as client,
        ):
            yield client.get_executor()


def test_results_are_those_of_single_calls_in_order(executor):
    forms = jcf.jordan_forms(MATRICES, executor=executor)
    assert_identical(forms, one_by_one(MATRICES))
    assert forms[3].segre == ((1,), (3, 2), (2, 2))


def test_results_still_work_after_the_call(executor):
    (form,) = jcf.jordan_forms([gallery.example5()], executor=executor)
    (expected,) = one_by_one([gallery.example5()])
    for result in pickle.loads(pickle.dumps(form)), form:
        np.testing.assert_allclose(result.conditions, expected.conditions)


def test_the_first_bad_matrix_is_named(executor):
    with pytest.raises(ValueError, match=r"^matrices\[1\]: A\[0, 1\] is nan"):
        jcf.jordan_forms([MATRICES[0], NOT_FINITE, "text"], executor=executor)


def test_other_results_can_be_kept(executor):
    matrices = [NOT_FINITE, [[3]], "text", NOT_FINITE]
    first, form, text, last = jcf.jordan_forms(matrices, errors="return", executor=executor)
    assert form.eigenvalues.tolist() == [3]
    assert (type(first), type(text)) == (ValueError, TypeError)
    for index, error in (0, first), (2, text), (3, last):
        assert str(error).startswith(f"matrices[{index}]: A")


def test_every_warning_reaches_the_caller_with_its_index(executor):
    with pytest.warns(jcf.JordanWarning) as caught:
        jcf.jordan_forms([[[1]], BADLY_SCALED] * 6, executor=executor)
    places = [str(warning.message).partition(":")[0] for warning in caught]
    assert places == [f"matrices[{i}]" for i in range(1, 12, 2)]
    assert {warning.filename for warning in caught} == {__file__}


def test_the_callers_warning_filter_decides(executor):
    with (
        warnings.catch_warnings(action="error"),
        pytest.raises(jcf.JordanWarning, match=r"^matrices"),
    ):
        jcf.jordan_forms([BADLY_SCALED], executor=executor)
    with warnings.catch_warnings(record=True, action="ignore") as caught:
        jcf.jordan_forms([BADLY_SCALED], executor=executor)
    assert not caught


def test_a_matrix_that_cannot_be_sent_is_named():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        error, form = jcf.jordan_forms([threading.Lock(), [[3]]], errors="return", executor=pool)
    assert str(error).startswith("matrices[0]: cannot pickle")
    assert form.eigenvalues.tolist() == [3]


@pytest.mark.parametrize("count", [1, 2, 5])
def test_the_number_of_workers_changes_no_bit(count):
    forms = jcf.jordan_forms(MATRICES, workers=count)
    assert_identical(forms, one_by_one(MATRICES))


@pytest.mark.parametrize("source", [np.random.default_rng, np.random.PCG64, int])
def test_workers_share_no_random_state(source):
    stack = np.stack([gallery.example5()] * 4)
    serial, parallel, other = (
        jcf.jordan_forms(stack, method="paper", rng=source(seed), workers=count)
        for seed, count in [(1, 1), (1, 3), (2, 1)]
    )
    assert_identical(serial, parallel)
    assert not np.array_equal(serial[0].X, other[0].X)


@pytest.mark.parametrize(
    ("A", "options"),
    [
        ([[3, 1], [-1 + 1e-8, 1]], {"tol": 1e-6}),
        ([[0, 1], [-1, 0]], {"real": True}),
        (BADLY_SCALED, {"balance": True}),
        (gallery.example5(), {"method": "paper", "rng": 5}),
        (np.array([[3, 1], [-1 + 1e-7, 1]], np.float32), {}),
    ],
)
def test_options_reach_every_matrix(A, options):
    assert_identical(jcf.jordan_forms([A, A], **options), one_by_one([A, A], **options))


def test_iterators_serve_every_matrix():
    matrices = ([[1, 1], [t, 1]] for t in (1e-3, 1e-4))
    forms = jcf.jordan_forms(matrices, structure=iter([(1, (2,))]))
    assert [form.segre for form in forms] == [((2,),), ((2,),)]


@pytest.mark.parametrize("matrices", [[], np.empty((0, 3, 3))])
def test_no_matrices(matrices):
    assert jcf.jordan_forms(matrices) == []


def test_workers_overlap_and_touch_no_warning_filter():
    both, seen = threading.Barrier(2, timeout=PATIENCE), []
    spy = Spy(lambda: (both.wait(), seen.append((warnings.showwarning, list(warnings.filters)))))
    jcf.jordan_forms([spy] * 4, workers=2)
    assert seen == [(warnings.showwarning, warnings.filters)] * 4


def test_a_retry_after_a_failed_batch_keeps_every_matrix(executor):
    good = [gallery.example7(30, rng=seed) for seed in range(6)]
    for _ in range(3):
        with pytest.raises(ValueError, match="nan"):
            jcf.jordan_forms([NOT_FINITE, *good], executor=executor)
        _, *forms = jcf.jordan_forms([NOT_FINITE, *good], errors="return", executor=executor)
        assert [form.codimension for form in forms] == [57] * 6


def test_warnings_of_other_threads_are_left_alone():
    other = threading.Thread(target=warnings.warn, args=["unrelated"])
    with pytest.warns(UserWarning, match="^unrelated$"):
        jcf.jordan_forms([Spy(lambda: (other.start(), other.join()))])


def test_progress_is_shown_only_on_request(capsys):
    jcf.jordan_forms([[[1]]] * 3)
    assert capsys.readouterr() == ("", "")
    jcf.jordan_forms([[[1]]] * 3, progress=True)
    assert "3/3" in capsys.readouterr().err


@pytest.mark.skipif(not hasattr(signal, "pthread_kill"), reason="needs POSIX signals")
@pytest.mark.parametrize("own_pool", [True, False])
def test_ctrl_c_stops_a_running_matrix_at_its_next_kernel(own_pool, monkeypatch):
    outcomes, run = [], workers.Task.run
    monkeypatch.setattr(workers.Task, "run", lambda task: outcomes.append(run(task)))

    def press_ctrl_c():
        stop = workers.CURRENT.get().stop
        stop.wait(0.2)  # let the caller finish submitting
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        stop.wait(PATIENCE)

    matrices = [Spy(press_ctrl_c, gallery.example7()), *MATRICES]
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with ThreadPoolExecutor(1) as pool, pytest.raises(KeyboardInterrupt):
            jcf.jordan_forms(matrices, **({"workers": 1} if own_pool else {"executor": pool}))
    finally:
        signal.signal(signal.SIGINT, previous)
    assert [type(result) for (result,), _ in outcomes] == [CancelledError]


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"matrices": np.eye(3)}, ValueError, "single matrix"),
        ({"matrices": 3}, TypeError, "sequence of matrices"),
        ({"matrices": {"a": [[1]]}}, TypeError, "not dict"),
        ({"workers": 0}, ValueError, "at least 1"),
        ({"workers": 1.5}, TypeError, "integer"),
        ({"executor": "dask"}, TypeError, "get_executor"),
        ({"executor": ThreadPoolExecutor(), "workers": 2}, ValueError, "not both"),
        ({"errors": "ignore"}, ValueError, "'raise' or 'return'"),
        ({"tol": 2}, ValueError, "^tol"),
        ({"method": "best"}, ValueError, "^method"),
        ({"structure": [1]}, TypeError, "^structure"),
    ],
)
def test_bad_options_raise_at_once(arguments, error, message):
    with pytest.raises(error, match=message):
        jcf.jordan_forms(**{"matrices": [[[1]]], "errors": "return", **arguments})

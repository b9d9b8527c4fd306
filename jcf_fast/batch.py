"""The Jordan forms of many matrices, on threads or on any executor."""

import os
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from concurrent.futures import Executor, Future
from contextlib import ExitStack, contextmanager
from copy import copy
from typing import Any, Literal, overload

import numpy as np

from jcf_fast.stacks import as_stack, runs_of
from jcf_fast.threads import one_blas_thread
from jcf_fast.workers import Outcome, Stop, Task, Threads
from jcf_reference import JordanForm
from jcf_reference.api.arguments.numbers import (
    MAX_ORDER,
    MatrixLike,
    Seed,
    as_integer,
    as_structure,
    as_tolerance,
)
from jcf_reference.api.arguments.request import Blocks, Method, Tol, as_controls, is_auto
from jcf_reference.core.arrays import DOUBLE_TOL, Matrix
from jcf_reference.core.diagnostics.record import warn


@overload
def jordan_forms(
    matrices: Iterable[MatrixLike],
    tol: Tol = ...,
    *,
    real: bool = ...,
    balance: bool = ...,
    structure: Blocks | None = ...,
    fixed: bool = ...,
    method: Method = ...,
    rng: Seed = ...,
    errors: Literal["raise"] = ...,
    workers: int | None = ...,
    executor: Executor | None = ...,
    progress: bool = ...,
) -> list[JordanForm]: ...
@overload
def jordan_forms(
    matrices: Iterable[MatrixLike],
    tol: Tol = ...,
    *,
    real: bool = ...,
    balance: bool = ...,
    structure: Blocks | None = ...,
    fixed: bool = ...,
    method: Method = ...,
    rng: Seed = ...,
    errors: Literal["return"],
    workers: int | None = ...,
    executor: Executor | None = ...,
    progress: bool = ...,
) -> list[JordanForm | Exception]: ...
def jordan_forms(
    matrices: Iterable[MatrixLike],
    tol: Tol = None,
    *,
    real: bool = False,
    balance: bool = False,
    structure: Blocks | None = None,
    fixed: bool = False,
    method: Method = "auto",
    rng: Seed = 0,
    errors: Literal["raise", "return"] = "raise",
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> list[Any]:
    """Compute the Jordan forms of many matrices in parallel.

    The results do not depend on the number of workers. BLAS is held to one thread meanwhile,
    unless other threads share the process: then its setting is left to you.

    Ctrl-C cancels the matrices that wait. Threads stop at their next kernel, and other
    processes finish the matrices that they have been handed.

    Parameters
    ----------
    matrices : sequence of array_like, or ndarray of shape (count, n, n)
        Square matrices, whose orders may differ. Arrays of one order up to 32 are far quicker:
        one kernel takes them in runs, and each form is completed when it is first read.
    tol, real, balance, structure, fixed, method
        As for `jordan_form`, and the same for every matrix.
    rng : int or numpy.random.Generator, optional
        Every matrix starts from this seed. A generator gives one seed for them all.
    errors : {"raise", "return"}
        Whether to raise the error of the first bad matrix, or to return each error in the
        place of its form and keep the others. The message begins with ``matrices[i]``.
    workers : int, optional
        The number of threads: by default, one for each available core. Matrices that need a long
        search spend much time in Python, and gain more from an `executor` with processes.
    executor : concurrent.futures.Executor, optional
        Use this in place of the threads, and leave it open: a ``ProcessPoolExecutor``, say,
        or Dask's ``client.get_executor()``.
    progress : bool
        Show a progress bar.

    Returns
    -------
    list of JordanForm
        In the order of `matrices`.

    Warns
    -----
    JordanWarning
        As `jordan_form` does, at the end and in order. The message begins with ``matrices[i]``.

    Examples
    --------
    >>> import jcf_fast as jcf
    >>> sweep = [[[1j * gain, 1], [1, -1j * gain]] for gain in (0.5, 1.0, 1.5)]
    >>> [form.segre for form in jcf.jordan_forms(sweep)]
    [((1,), (1,)), ((2,),), ((1,), (1,))]
    >>> jcf.jordan_forms([[[1]], [[1, 2]]], errors="return")[1]
    ValueError('matrices[1]: A must be a square matrix, but its shape is (1, 2)')
    """
    if errors not in ("raise", "return"):
        raise ValueError(f"errors must be 'raise' or 'return', not {errors!r}")
    check_pool(workers, executor)
    options = shared_options(tol, structure, method, rng)
    options |= {"real": real, "balance": balance, "fixed": fixed}
    matrices, stop = as_matrices(matrices), Stop()
    stack = as_stack(matrices, options) if executor is None else None
    if stack is None:
        tasks = [Task([A], options, stop) for A in matrices]
    else:
        turn = threading.Lock()
        tasks = [Task(run, options, stop, turn) for run in runs_of(stack)]
    results, remarkable = list[Any](), list[int]()
    with ExitStack() as context:
        if executor is None:
            context.enter_context(one_blas_thread())
            executor = context.enter_context(Threads(workers or available_cores()))
        for new, positions in context.enter_context(submitted(executor, tasks, stop, progress)):
            remarkable += [len(results) + k for k in positions]
            results += new
            if errors == "raise" and any(isinstance(new[k], Exception) for k in positions):
                break
    for index in remarkable:
        for diagnostic in getattr(results[index], "diagnostics", ()):
            warn(diagnostic, about=f"matrices[{index}]")
        if isinstance(results[index], Exception):
            name_matrix(results[index], index)
            if errors == "raise":
                raise results[index]
    return results


@contextmanager
def submitted(
    executor: Executor, tasks: list[Task], stop: Stop, progress: bool
) -> Iterator[Iterator[Outcome]]:
    """The outcomes of the tasks. Leaving early, by an error or Ctrl-C, stops the rest."""
    futures = []
    try:
        for task in tasks:
            futures.append(executor.submit(task.run))
        outcomes = map(outcome, futures, tasks)
        if progress:
            from tqdm import tqdm  # slow to import

            unmonitored = type("Bar", (tqdm,), {"monitor_interval": 0})  # that thread never ends
            total = sum(len(task.matrices) for task in tasks)
            with unmonitored(total=total, unit="matrix", miniters=1) as bar:
                yield counted(outcomes, bar.update)
        else:
            yield outcomes
    finally:
        stop.set()
        for future in reversed(futures):
            future.cancel()


def counted(outcomes: Iterator[Outcome], count: Callable[[int], object]) -> Iterator[Outcome]:
    """The outcomes, as the number of matrices in each is reported."""
    for done in outcomes:
        count(len(done.results))
        yield done


def outcome(future: Future[Outcome], task: Task) -> Outcome:
    """What the task returned, or the executor's own error, such as a lost worker."""
    try:
        return future.result()
    except Exception as error:
        errors = [error, *(copy(error) for _ in task.matrices[1:])]
        return Outcome(errors, list(range(len(errors))))


def name_matrix(error: Exception, index: int) -> None:
    """Put the index of its matrix before the message of an error."""
    if error.args == (str(error),):
        error.args = (f"matrices[{index}]: {error}",)
    else:
        error.add_note(f"in matrices[{index}]")


def as_matrices(matrices: Any) -> list[MatrixLike] | Matrix:
    """The matrices as a list or an array. Each is checked by its own task."""
    if len(getattr(matrices, "shape", ())) == 2:
        raise ValueError(
            f"matrices is a single matrix of shape {matrices.shape}: call jordan_form, or pass"
            " a sequence or an array of shape (count, n, n)"
        )
    if isinstance(matrices, str | bytes | Mapping | Set) or not isinstance(matrices, Iterable):
        raise TypeError(f"matrices must be a sequence of matrices, not {type(matrices).__name__}")
    return matrices if isinstance(matrices, np.ndarray) else list(matrices)


def shared_options(tol: Any, structure: Any, method: Method, rng: Seed) -> dict[str, Any]:
    """Check the options once, and replace those that one matrix would use up for the next."""
    as_tolerance(None if is_auto(tol) else tol, DOUBLE_TOL)
    as_controls(method)
    if structure is not None:
        structure = as_structure(structure, MAX_ORDER)
    generator = np.random.default_rng(rng)
    if isinstance(rng, np.random.Generator | np.random.BitGenerator | np.random.RandomState):
        rng = int(generator.integers(2**63))
    return {"tol": tol, "structure": structure, "method": method, "rng": rng}


def check_pool(workers: Any, executor: Any) -> None:
    """At most one of the two may be given."""
    if executor is not None and not isinstance(executor, Executor):
        raise TypeError(
            f"executor must be a concurrent.futures.Executor, not {type(executor).__name__}."
            " For Dask, pass client.get_executor()"
        )
    if workers is None:
        return
    if executor is not None:
        raise ValueError("give workers or executor, not both: an executor has its own workers")
    if as_integer(workers, "workers") < 1:
        raise ValueError(f"workers must be at least 1, or None for every core, but is {workers}")


def available_cores() -> int:
    """The cores on which this process may run."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

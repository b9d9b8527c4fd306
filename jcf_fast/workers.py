"""One task of a batch, as a worker in any thread or process solves it."""

import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Executor, Future
from contextlib import AbstractContextManager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from functools import partial
from queue import SimpleQueue
from typing import Any, NamedTuple
from uuid import UUID, uuid4

from jcf_fast.backend import QuietBackend
from jcf_fast.kernels import KERNELS
from jcf_fast.stacks import Run
from jcf_fast.threads import one_blas_thread
from jcf_reference import JordanForm
from jcf_reference.api.arguments.numbers import MatrixLike
from jcf_reference.core.arrays import Matrix


class Outcome(NamedTuple):
    """The form or the error of each matrix of a task."""

    results: list[Any]
    remarkable: list[int]
    """The position of each matrix that has diagnostics, or has failed."""


class Stop(threading.Event):
    """Asks the workers of this process to give up. A copy in another process is never set."""

    def __reduce__(self) -> tuple[type["Stop"], tuple[()]]:
        return Stop, ()


@dataclass
class Task:
    """Calls of `jordan_form`. Their warnings are left to the caller, who issues them in order."""

    matrices: list[MatrixLike] | Matrix
    """One matrix in a list, or a run of small ones in an array."""
    options: dict[str, Any]
    stop: Stop
    turn: AbstractContextManager[Any] = field(default_factory=nullcontext)
    """Runs take turns to search. Two small searches at once mostly pass the GIL to and fro."""
    key: UUID = field(default_factory=uuid4)
    """Dask merges equal calls, and cancels them together. This makes each call unique."""

    def run(self) -> Outcome:
        """Solve the matrices. No warning filter is involved, as all threads share those."""
        token = CURRENT.set(self)
        try:
            with one_blas_thread():
                if isinstance(self.matrices, list):
                    A = self.matrices[0]
                    return completed([None], lambda _: STOPPABLE.jordan_form(A, **self.options))
                run = Run(self.matrices, self.options, STOPPABLE)
                results = run.quiet()
                with self.turn if None in results else nullcontext():
                    return completed(results, run.form)
        finally:
            CURRENT.reset(token)


def completed(results: list[Any], solve: Callable[[int], JordanForm]) -> Outcome:
    """Solve each matrix that has no result yet."""
    unsolved = [k for k, result in enumerate(results) if result is None]
    for k in unsolved:
        try:
            results[k] = solve(k)
        except Exception as error:
            results[k] = error
    return Outcome(results, [k for k in unsolved if getattr(results[k], "diagnostics", True)])


CURRENT: ContextVar[Task | None] = ContextVar("task", default=None)


def unless_stopped(kernel: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
    """Call the kernel. Results keep their kernels, so outside a task nothing is checked."""
    if (task := CURRENT.get()) and task.stop.is_set():
        raise CancelledError
    return kernel(*arguments, **keywords)


CHECKED: dict[str, Any] = {
    name: partial(unless_stopped, kernel)
    for name, kernel in vars(KERNELS).items()
    if callable(kernel)
}
STOPPABLE = QuietBackend(replace(KERNELS, **CHECKED))


class Threads(Executor):
    """A pool of threads. Unlike `ThreadPoolExecutor`, it works after the main thread has ended."""

    def __init__(self, count: int) -> None:
        self.count, self.threads = count, list[threading.Thread]()
        self.queue: SimpleQueue[tuple[Future[Any], Callable[[], Any]] | None] = SimpleQueue()

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        """Queue a call, and start another thread if one is still allowed."""
        future: Future[Any] = Future()
        self.queue.put((future, partial(fn, *args, **kwargs)))
        if len(self.threads) < self.count:
            self.threads.append(threading.Thread(target=self.work, name="jcf"))
            try:
                self.threads[-1].start()
            except RuntimeError:  # Python 3.12 starts no thread once the main one has ended
                self.threads.pop()
        if not self.threads:
            self.queue.put(None)
            self.work()
        return future

    def work(self) -> None:
        """Run the calls that have not been cancelled, until the queue says to stop."""
        for future, call in iter(self.queue.get, None):
            if future.set_running_or_notify_cancel():
                try:
                    future.set_result(call())
                except BaseException as error:  # or its caller would wait for ever
                    future.set_exception(error)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Let the threads end, and wait for them."""
        for _ in self.threads:
            self.queue.put(None)
        for thread in filter(threading.Thread.is_alive, self.threads):
            thread.join()

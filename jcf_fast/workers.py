"""One matrix of a batch, as a worker in any thread or process solves it."""

import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Executor, Future
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from functools import partial
from queue import SimpleQueue
from typing import Any, TypeAlias
from uuid import UUID, uuid4

from jcf_fast.kernels import KERNELS
from jcf_fast.threads import one_blas_thread
from jcf_reference import JordanForm
from jcf_reference.backend import Backend
from jcf_reference.inputs import MatrixLike
from jcf_reference.kernels import Kernels

Outcome: TypeAlias = tuple[JordanForm | Exception, list[str]]
"""The form or the error, and the texts of the warnings."""


class Stop(threading.Event):
    """Asks the workers of this process to give up. A copy in another process is never set."""

    def __reduce__(self) -> tuple[type["Stop"], tuple[()]]:
        return Stop, ()


@dataclass
class Task:
    """A call of `jordan_form`. It keeps its warnings, for the caller to issue in order."""

    A: MatrixLike
    options: dict[str, Any]
    stop: Stop
    key: UUID = field(default_factory=uuid4)
    """Dask merges equal calls, and cancels them together. This makes each call unique."""

    def run(self) -> Outcome:
        """Solve the matrix. No warning filter is involved, as all threads share those."""
        token, doubts = CURRENT.set(self), list[str]()
        try:
            with one_blas_thread():
                backend = replace(STOPPABLE, _report=doubts.extend)
                return backend.jordan_form(self.A, **self.options), doubts
        except Exception as error:
            return error, doubts
        finally:
            CURRENT.reset(token)


CURRENT: ContextVar[Task | None] = ContextVar("task", default=None)


def unless_stopped(kernel: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
    """Call the kernel. Results keep their kernels, so outside a task nothing is checked."""
    if (task := CURRENT.get()) and task.stop.is_set():
        raise CancelledError
    return kernel(*arguments, **keywords)


STOPPABLE = Backend(
    Kernels(**{name: partial(unless_stopped, kernel) for name, kernel in vars(KERNELS).items()})
)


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
            self.threads[-1].start()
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

"""One matrix of a batch, as a worker in any thread or process solves it."""

import threading
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from jcf_fast.kernels import KERNELS
from jcf_fast.threads import thread_pools
from jcf_reference import JordanForm, JordanWarning
from jcf_reference.backend import Backend
from jcf_reference.inputs import MatrixLike
from jcf_reference.kernels import Kernels


class Stop(threading.Event):
    """Asks the workers of this process to give up. A copy in another process is never set."""

    def __reduce__(self) -> tuple[type["Stop"], tuple[()]]:
        return Stop, ()


@dataclass
class Task:
    """A call of `jordan_form`. It keeps its warnings, for the caller to issue in order."""

    index: int  # keeps equal matrices apart on an executor that merges equal calls, as Dask does
    A: MatrixLike
    options: dict[str, Any]
    stop: Stop
    caught: list[Warning] = field(default_factory=list)

    def run(self) -> tuple[JordanForm | Exception, list[Warning]]:
        """The form or the error, and the warnings."""
        token = CURRENT.set(self)
        try:
            with PROCESS.prepared():
                return STOPPABLE.jordan_form(self.A, **self.options), self.caught
        except Exception as error:
            return error, self.caught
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


def keep_or_show(show: Callable[..., None], warning: Warning, *place: Any, **more: Any) -> None:
    """Give a warning to the task of this thread, or else show it as usual."""
    if task := CURRENT.get():
        task.caught.append(warning)
    else:
        show(warning, *place, **more)


@contextmanager
def shared_settings() -> Iterator[None]:
    """One BLAS thread and every warning kept. Another thread may leave than has entered."""
    with (
        warnings.catch_warnings(action="always", category=JordanWarning),
        ThreadPoolExecutor(1) as keeper,  # only the thread that sets a limit can lift it
    ):
        warnings.showwarning = partial(keep_or_show, warnings.showwarning)
        limit = keeper.submit(thread_pools().limit, limits=1).result()
        try:
            yield
        finally:
            keeper.submit(limit.restore_original_limits).result()


class Process:
    """The BLAS thread count and the warning filters, which all threads of a process share.

    The first user to start changes them, and the last to finish puts them back.
    """

    def __init__(self) -> None:
        self.lock, self.users, self.undo = threading.Lock(), 0, ExitStack()

    @contextmanager
    def prepared(self) -> Iterator[None]:
        """Hold the shared settings. With one BLAS thread, every worker rounds alike."""
        with self.lock:
            if not self.users:
                self.undo.enter_context(shared_settings())
            self.users += 1
        try:
            # Some libraries count for each thread, and this thread may hold a limit already.
            with thread_pools().limit(limits=1):
                yield
        finally:
            with self.lock:
                self.users -= 1
                if not self.users:
                    self.undo.close()


PROCESS = Process()

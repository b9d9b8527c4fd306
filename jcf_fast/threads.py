"""How many threads BLAS may use.

That count belongs to the whole process. If we changed it while another thread ran, that thread
could save our value and later restore it for good. So we change it only when there is no other.
"""

import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController

SMALL = 600  # below this order, threads cost more than they gain
TINY = 10  # up to this one, BLAS has no call that is large enough for them
UNCHANGED = nullcontext()


@cache
def thread_pools() -> Any:
    """The BLAS libraries of NumPy and SciPy. Finding them takes longer than a small task."""
    return ThreadpoolController().select(user_api="blas")


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Hold BLAS to one thread, if ours is the only Python thread of the process."""
    pools = thread_pools().lib_controllers if threading.active_count() == 1 else []
    counts = [(pool, count) for pool in pools if (count := pool.get_num_threads()) != 1]
    try:
        for pool, _ in counts:  # threadpoolctl's own `limit` is too slow for a tiny matrix
            pool.set_num_threads(1)
        yield
    finally:
        for pool, count in counts:
            pool.set_num_threads(count)


def threads_for(A: Any) -> AbstractContextManager[None]:
    """One BLAS thread for a small matrix.

    NumPy and SciPy each bring a pool of threads, and we call the two in quick turns. The idle
    pool then spins on the cores that the other needs, which can triple the time.
    """
    shape = (len(A),) if isinstance(A, (list, tuple)) else getattr(A, "shape", None)
    order = (shape and shape[0]) or TINY + 1  # that of a system may hold None
    return one_blas_thread() if TINY < order < SMALL else UNCHANGED

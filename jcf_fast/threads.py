"""How many threads BLAS may use."""

from contextlib import AbstractContextManager, nullcontext
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController

SMALL = 600  # below this order, threads cost more than they gain


@cache
def thread_pools() -> Any:
    """The BLAS libraries of NumPy and SciPy. Finding them takes longer than a small task."""
    return ThreadpoolController().select(user_api="blas")


class OneThread:
    """Hold BLAS to one thread. threadpoolctl's own `limit` is too slow for a tiny matrix."""

    def __enter__(self) -> None:
        counts = [(pool, pool.get_num_threads()) for pool in thread_pools().lib_controllers]
        self.changed = [(pool, count) for pool, count in counts if count != 1]
        for pool, _ in self.changed:
            pool.set_num_threads(1)

    def __exit__(self, *_: object) -> None:
        for pool, count in self.changed:
            pool.set_num_threads(count)


def threads_for(A: Any) -> AbstractContextManager[None]:
    """One BLAS thread for a small matrix.

    NumPy and SciPy each bring a pool of threads, and we call the two in quick turns. The idle
    pool then spins on the cores that the other needs, which can triple the time.
    """
    shape = (len(A),) if isinstance(A, list | tuple) else getattr(A, "shape", ())
    return OneThread() if max(shape, default=0) < SMALL else nullcontext()

"""Time contestants in turns, so that a change in the machine's load reaches them all."""

import math
from collections.abc import Callable, Sequence
from statistics import median
from time import perf_counter

SHORTEST = 0.005  # seconds; a shorter call is repeated, to rise above the clock and cold caches
WARM = 0.5  # seconds; in a longer call, what only a first call pays does not show

Call = Callable[[], object]


def seconds(call: Call, repeats: int = 1) -> float:
    """The mean time of a call."""
    start = perf_counter()
    for _ in range(repeats):
        call()
    return (perf_counter() - start) / repeats


def medians(calls: Sequence[Call], rounds: int) -> list[float]:
    """The median time of each call. A first round warms up, and counts only if all were long."""
    first = [seconds(call) for call in calls]
    repeats = [math.ceil(SHORTEST / time) for time in first]
    times = [first] if min(first) > WARM else []
    while len(times) < rounds:
        times.append(list(map(seconds, calls, repeats)))
    return [median(column) for column in zip(*times, strict=True)]

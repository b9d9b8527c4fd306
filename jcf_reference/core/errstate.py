"""The caller's `numpy.errstate` must change no result. We underflow on purpose, for one thing."""

import inspect
from collections.abc import Callable
from functools import cached_property, wraps
from typing import ParamSpec, TypeVar

import numpy as np

P = ParamSpec("P")
R = TypeVar("R")


def own_errstate(function: Callable[P, R]) -> Callable[P, R]:
    """Run a function with NumPy's default handling of floating-point errors."""

    @wraps(function)
    def call(*arguments: P.args, **keywords: P.kwargs) -> R:
        with np.errstate(all="warn", under="ignore"):
            return function(*arguments, **keywords)

    return call


def own_errstates(cls: type[R]) -> type[R]:
    """The same for each public method and property of a class, and for those that print it.

    Every call reads `diagnostics`, which computes nothing, so that is spared the microseconds.
    """
    for name, member in list(vars(cls).items()):
        is_shown = name.startswith(("__call", "__str", "__repr", "_repr"))
        if name.startswith(("_", "diagnostics")) and not is_shown:
            continue
        if isinstance(member, cached_property):
            member.func = own_errstate(member.func)
        elif isinstance(member, property) and member.fget:
            setattr(cls, name, member.getter(own_errstate(member.fget)))
        elif inspect.isfunction(member):
            setattr(cls, name, own_errstate(member))
    return cls

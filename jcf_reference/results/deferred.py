"""A result that fills in its fields when the first of them is read."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Self


class Deferrable:
    """A sweep makes results by the thousand, and often reads only their `segre`."""

    @classmethod
    def _deferred(cls, segre: object, build: Callable[[int], Self], number: int) -> Self:
        """A stand-in for ``build(number)``, which must neither warn nor fail."""
        result = object.__new__(cls)
        # One object for the garbage collector to walk: a dict or a tuple would be another.
        object.__setattr__(result, "segre", segre)
        object.__setattr__(result, "_build", build)
        object.__setattr__(result, "_number", number)
        return result

    def _fill(self) -> None:
        own = vars(self)
        if (number := own.get("_number")) is not None and (build := own.get("_build")):
            for name, value in vars(build(number)).items():
                own.setdefault(name, value)  # another thread may have come first
        own.pop("_build", None)
        own.pop("_number", None)

    def __getstate__(self) -> dict[str, Any]:
        self._fill()
        return vars(self)

    if not TYPE_CHECKING:  # or a type checker would allow any attribute

        def __getattr__(self, name: str) -> Any:
            if not name.startswith("__"):
                self._fill()
            return object.__getattribute__(self, name)

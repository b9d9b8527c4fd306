"""A result that fills in its fields when the first of them is read."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Self


class Deferrable:
    """A sweep makes results by the thousand, and often reads only their `segre`."""

    @classmethod
    def _deferred(cls, segre: object, build: Callable[[int], Self], number: int) -> Self:
        """A stand-in for ``build(number)``, which must neither warn nor fail."""
        result = object.__new__(cls)
        vars(result).update(segre=segre, _later=(build, number))
        return result

    def _fill(self) -> None:
        if later := vars(self).get("_later"):
            build, number = later
            for name, value in vars(build(number)).items():
                vars(self).setdefault(name, value)  # another thread may have come first
            vars(self).pop("_later", None)

    def __getstate__(self) -> dict[str, Any]:
        self._fill()
        return vars(self)

    if not TYPE_CHECKING:  # or a type checker would allow any attribute

        def __getattr__(self, name: str) -> Any:
            if not name.startswith("__"):
                self._fill()
            return object.__getattribute__(self, name)

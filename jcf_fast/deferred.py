"""A Jordan form that fills in its fields when the first of them is read."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, SupportsIndex

from jcf_reference.api.results.forms import JordanForm
from jcf_reference.released.stored import reduce


class DeferredForm(JordanForm):
    """A sweep makes forms by the thousand, and often reads only their `segre`."""

    @classmethod
    def of(cls, segre: object, build: Callable[[int], JordanForm], number: int) -> JordanForm:
        """A stand-in for ``build(number)``, which must neither warn nor fail."""
        form = object.__new__(cls)
        # One object for the garbage collector to walk: a dict or a tuple would be another.
        object.__setattr__(form, "segre", segre)
        object.__setattr__(form, "_build", build)
        object.__setattr__(form, "_number", number)
        return form

    def __reduce_ex__(self, protocol: SupportsIndex) -> Any:
        return reduce(complete(self))

    if not TYPE_CHECKING:  # or a type checker would allow any attribute

        def __getattr__(self, name: str) -> Any:
            return object.__getattribute__(self if name.startswith("__") else complete(self), name)


DeferredForm.__name__ = JordanForm.__name__  # which it prints before it has read a field


def complete(form: JordanForm) -> JordanForm:
    """Fill in the fields, and make it an ordinary `JordanForm`."""
    own = vars(form)
    if (number := own.get("_number")) is not None and (build := own.get("_build")):
        for name, value in vars(build(number)).items():
            own.setdefault(name, value)  # another thread may have come first
    own.pop("_build", None)
    own.pop("_number", None)
    object.__setattr__(form, "__class__", JordanForm)
    return form

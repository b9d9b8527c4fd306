"""The choice of backend: the one that was asked for, or else the fastest that was built."""

import importlib
from collections.abc import Callable
from types import ModuleType

NOTICE = (
    "running on the slower reference backend, as the compiled kernels were not built; "
    "install jcf again with a C compiler, or pass --backend reference to hide this line"
)


def load_backend(name: str | None, say: Callable[[str], None]) -> ModuleType:
    """Import a backend. Kernels that are there but do not load are always an error."""
    try:
        return importlib.import_module(f"jcf_{name or 'fast'}")
    except ImportError as error:
        unbuilt = isinstance(error, ModuleNotFoundError) and error.name == "jcf_fast.kernels"
        if name or not unbuilt:
            raise ImportError(f"{str(error).rstrip('.')}. Try --backend reference.") from error
    say(NOTICE)
    return importlib.import_module("jcf_reference")
